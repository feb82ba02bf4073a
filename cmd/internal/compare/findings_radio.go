package compare

import (
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// A difference matters if it is beyond what the packet model is held to against
// ns-3, since a smaller one is lost in the error of the best model at hand.
const (
	mattersPDR = 0.01
	mattersPTD = 0.05 // as a share
)

func (f *facts) radioFindings(out *findings) {
	d, base := f.Mobilities[sumo].RadioDifference, f.radioBase()
	pdrClass, pdr := largest(d.PDR)
	ptdClass, ptd := largest(shares(d.PTD, base.PTD))
	if !pdr.Defined() || !ptd.Defined() {
		out.add(TopicRadio, true, "What the movement does to the radio is not compared: no packet had a receiver.")
		return
	}
	verdict := "On average the difference in movement does not matter to the radio"
	if abs(pdr) > mattersPDR || abs(ptd) > mattersPTD || !f.sameVerdict {
		verdict = "The difference in movement matters to the radio"
	}
	text := fmt.Sprintf("%s: with SUMO driving, and by %s, the largest change of a class's PDR is %+.2f points (AC%d) and of its mean PTD %+.1f%% (AC%d).",
		verdict, modelTitle(f.settings.Model), 100*pdr, pdrClass, 100*ptd, ptdClass)
	if !f.sameVerdict {
		text += " It changes the verdict on the PTD limit."
	}
	out.add(TopicRadio, true, text, fmt.Sprintf("%.1f%% of the links differ, and a radio has %.1f others in range against %.1f.",
		100*d.LinksShare, f.Mobilities[sumo].Radio.Neighbors, base.Neighbors))
	if d.PDRMax.Value.Defined() {
		text = fmt.Sprintf("For one vehicle at one step, SUMO's driving changes the vehicles in range by up to %.0f (%s at %g s) and PDR by up to %.1f points (%s at %g s).",
			d.NeighborsMax.Value, d.NeighborsMax.Vehicle, d.NeighborsMax.Time, 100*d.PDRMax.Value, d.PDRMax.Vehicle, d.PDRMax.Time)
		if models.Named(f.settings.Model).Packets {
			text += " A step holds few packets, so the latter is mostly chance."
		}
		out.add(TopicRadio, false, text)
	}
	for _, m := range f.Mobilities[replay:sumo] {
		if d := m.RadioDifference; d != nil && m.Deviation.Parting != nil {
			_, pdr := largest(d.PDR)
			out.add(TopicRadio, false, fmt.Sprintf("Under %s, %.1f%% of the links differ, and a class's PDR by up to %.2f points.", m.Name, 100*d.LinksShare, 100*abs(pdr)))
		}
	}
}

func (f *facts) modelFindings(out *findings) {
	if !f.sameMovement {
		out.add(TopicModels, true, "The three models did not get the same movement, so their differences are not theirs alone.",
			"Give --seed, and take SUMO's option \"random\" out of the scenario.")
	}
	packet := f.reference()
	var disagree []string
	for _, m := range f.Models[:len(f.Models)-1] {
		out.add(TopicModels, true, againstPackets(&m, packet))
		if m.WithinLimit != packet.WithinLimit {
			disagree = append(disagree, modelTitle(m.Name))
		}
	}
	if disagree != nil && !packet.WithinLimit {
		out.add(TopicModels, true, fmt.Sprintf("The packet model exceeds the PTD limit, which is not seen by %s:", strings.Join(disagree, " or ")),
			"it holds every packet to the limit, an analytical model only each step's mean.")
	} else if disagree != nil {
		out.add(TopicModels, true, fmt.Sprintf("By %s the PTD limit is exceeded, but no packet of the packet model exceeds it.", strings.Join(disagree, " and ")))
	}
	if len(f.Mobilities) == 0 {
		return
	}
	_, byModel := largest(f.Models[0].Difference.PDR)
	_, byMovement := largest(f.Mobilities[sumo].RadioDifference.PDR)
	if max(abs(byModel), abs(byMovement)) > mattersPDR && f.settings.Area.Radius == 0 {
		out.add(TopicModels, false, fmt.Sprintf("The choice of radio model moves PDR %s than the choice of movement: %.1f points against %.1f.",
			bySign(abs(byModel)-abs(byMovement), "more", "less"), 100*abs(byModel), 100*abs(byMovement)))
	}
}

func againstPackets(m, packet *Model) string {
	pdrClass, pdr := largest(m.Difference.PDR)
	ptdClass, ptd := largest(m.Difference.PTDRelative)
	title := "T" + modelTitle(m.Name)[1:]
	switch {
	case !pdr.Defined() || !ptd.Defined():
		return title + " is not compared with the packet model: no packet had a receiver."
	case abs(pdr) <= mattersPDR && abs(ptd) <= mattersPTD:
		return fmt.Sprintf("%s agrees with the packet model in every class: PDR within %.2f points, mean PTD within %.1f%%.", title, 100*abs(pdr), 100*abs(ptd))
	}
	return fmt.Sprintf("%s puts PDR up to %.1f points %s the packet model (AC%d: %.3f against %.3f), and mean PTD up to %.1f%% %s it (AC%d: %s against %s ms).",
		title, 100*abs(pdr), bySign(pdr, "above", "below"), pdrClass, m.PDR[pdrClass], packet.PDR[pdrClass],
		100*abs(ptd), bySign(ptd, "above", "below"), ptdClass, digits(1e3*m.PTD[ptdClass], 3), digits(1e3*packet.PTD[ptdClass], 3))
}
