package methods

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/mdtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// topics is the paragraph. Each gives a sentence without its capital and full stop, or "". They
// leave the numbers to the table, so that the runs of a sweep mostly share them.
var topics = []func(*Run) string{
	(*Run).vehicles, (*Run).driving, (*Run).beacons, (*Run).length, (*Run).model, (*Run).channel, (*Run).calibration,
	(*Run).units, (*Run).stations, (*Run).traffic, (*Run).congestion,
	func(*Run) string {
		return "the packet delivery ratio (PDR) is the share of the radios within `radio.range_m` that receive a packet, " +
			"and the packet transmission delay (PTD) runs from its arrival in the queue to the end of its frame"
	},
	(*Run).heardOnly,
}

func (r *Run) sumo() string {
	return "SUMO " + mdtext.Plain(strings.TrimPrefix(r.SUMOVersion, "SUMO "))
}

func (r *Run) vehicles() string {
	input := mdtext.Code(r.Input)
	switch {
	case r.Kind == runfolder.KindTrace:
		return "the vehicles' positions came from the trace " + input
	case r.Kind == runfolder.KindTraffic && r.Input == "":
		return "the traffic was that of a running " + r.sumo()
	case r.Kind == runfolder.KindTraffic:
		return r.sumo() + " simulated the traffic of " + input
	case r.Kind == runfolder.KindStraight:
		return "one platoon drove on a straight road"
	case r.Kind == runfolder.KindIntersection:
		return "platoons crossed the signalled intersection of Wu, Zhao and Fan"
	case r.Settings.Platoon.Background:
		return "platoons crossed a signalled junction of " + input + ", among that scenario's own traffic"
	}
	return "platoons crossed a signalled junction of " + input
}

func (r *Run) driving() string {
	if r.Settings.Control.Share > 0 {
		return "a share of its vehicles drove by the control law " + mdtext.Code(r.Settings.Control.Law)
	} else if !r.situation().Platoons {
		return ""
	}
	rules := "the rules of Wu, Zhao and Fan"
	if r.Settings.Controlled() {
		rules = "the control law " + mdtext.Code(r.Settings.Control.Law)
	}
	return map[string]string{
		"paper":  "the cars moved by " + rules,
		"replay": "the cars moved by " + rules + ", replayed in " + r.sumo(),
		"follow": "the cars moved by " + rules + ", with the followers driven by " + r.sumo(),
		"sumo":   r.sumo() + " drove the cars by its intelligent driver model",
	}[r.Mobility]
}

func (r *Run) beacons() string {
	if !r.Settings.Steered() {
		return ""
	}
	return fmt.Sprintf("the followers used the beacons of %s that the radio model delivered", r.Settings.ClassName(r.Settings.BeaconClass()))
}

func (r *Run) length() string {
	text := fmt.Sprintf("a run lasted %s s", format.Rounded(r.End-r.Start, 3))
	if r.Settings.Warmup > 0 {
		text += fmt.Sprintf(", of which the radio's results leave out the first %g s", r.Settings.Warmup)
	}
	return text
}

func (r *Run) model() string {
	if r.Settings.OnSidelink() {
		needs, basis := r.Settings.DescribeReceiver()
		return fmt.Sprintf("channel access followed %s, simulated slot by slot, where %s (%s)", settings.TechnologyName(r.Technology), needs, basis)
	}
	m := models.Named(r.Model)
	return fmt.Sprintf("channel access followed IEEE 802.11p in crosstalk's model `%s`, which is %s", m.Name, strings.TrimSuffix(m.About, "."))
}

func (r *Run) channel() string {
	h := r.Settings.Hearing
	if h.OnDisk() {
		return "radios heard each other within a fixed range"
	}
	text := "the path loss followed the law " + mdtext.Code(h.PathLoss)
	if r.Buildings > 0 {
		text += " among " + format.Grouped(r.Buildings) + " " + format.Plural(r.Buildings, "building")
	}
	if h.Blocks() {
		text += ", with an extra loss by the law " + mdtext.Code(h.Vehicles) + " behind the vehicles on the line between two antennas"
	}
	if h.Shadowing != [2]float64{} {
		text += ", with log-normal shadowing"
	}
	switch {
	case !h.BySINR() || models.Named(r.Model).OnPhysicalChannel != "":
		return text + ", and radios heard each other while their mean power reached a threshold"
	case h.Fading != "none" && !r.Settings.OnSidelink():
		text += "; fading followed the law " + mdtext.Code(h.Fading)
	}
	return text + ", and each frame was received by its ratio of signal to interference and noise"
}

func (r *Run) traffic() string {
	text := "packet arrivals were " + r.Settings.DescribeArrivals(models.Named(r.Model).Packets)
	return strings.Replace(text, "the CAM rules", "the rules of ETSI EN 302 637-2 for awareness messages (CAMs)", 1)
}

func (r *Run) congestion() string {
	if r.Settings.Messages.DCC == "off" {
		return ""
	}
	if r.Settings.OnSidelink() {
		return "congestion control kept each radio within the limits on channel occupancy of ETSI TS 103 574"
	}
	return "congestion control was the " + r.Settings.Messages.DCC + " one of ETSI TS 102 687"
}

func (r *Run) heardOnly() string {
	if !r.PDRsDiffer() {
		return ""
	}
	return "that is the column `pdr_all`; `pdr` counts only the radios that hear the sender"
}

func (r *Run) uses(key string) bool {
	return slices.ContainsFunc(r.Settings.InForce(r.situation()), func(e settings.Entry) bool { return e.Key == key })
}

// sources lists what a paper should cite for the run.
func (r *Run) sources() (cited []string) {
	s := r.Settings
	cite := func(used bool, source string) {
		if used {
			cited = append(cited, source)
		}
	}
	byPapersRules := r.situation().Platoons && !s.Controlled() && r.Mobility != "sumo"
	cite(true, "crosstalk, <https://github.com/crosstalk-sim/crosstalk>.")
	cite(byPapersRules || r.Kind == runfolder.KindIntersection || r.Model == models.Default.Name,
		"Q. Wu, Y. Zhao and Q. Fan, Time-Dependent Performance Modeling for Platooning Communications at Intersection, 2022, arXiv:2208.01213.")
	cite(r.SUMOVersion != "", "Eclipse SUMO, <https://eclipse.dev/sumo/>.")
	cite(r.uses("control.standstill_m"), "Plexe 3.2, for the control laws.")
	cite(r.uses("hearing.path_loss") && strings.HasPrefix(s.Hearing.PathLoss, "3gpp"), "3GPP TR 37.885, for the path loss.")
	cite(s.Hearing.Blocks() && s.Hearing.Vehicles == "3gpp", "3GPP TR 37.885, for the loss behind vehicles (NLOSv).")
	cite(s.Hearing.Blocks() && s.Hearing.Vehicles == "knife-edge", "ITU-R P.526, for the diffraction over vehicles.")
	cite(r.uses("hearing.effective_height_m"), "WINNER+ B1 as in 3GPP TR 36.885, for the path loss.")
	cite(r.uses("hearing.sense_dbm") && len(s.Hearing.ErrorCurve) == 0, "The NIST error model of ns-3, for the loss of frames.")
	cite(s.Messages.Generation == "cam", "ETSI EN 302 637-2, for the generation of awareness messages.")
	cite(s.Messages.DCC != "off" && !s.OnSidelink(), "ETSI TS 102 687 V1.2.1, for congestion control.")
	cite(s.Messages.DCC != "off" && s.OnSidelink(), "ETSI TS 103 574, for the sidelink's congestion control.")
	nr, byMCS := s.SidelinkParams().NR, math.IsInf(s.Sidelink.SINR, 1)
	cite(s.OnSidelink() && !nr, "3GPP TS 36.213, for LTE-V2X mode 4.")
	cite(s.OnSidelink() && !nr && byMCS, "WiLabV2Xsim, <https://github.com/V2Xgithub/WiLabV2Xsim>, for the SINR that LTE-V2X needs.")
	cite(nr, "3GPP TS 38.214 and TS 38.321, for NR-V2X mode 2.")
	cite(nr && byMCS, "L. Lusvarghi and others, IEEE Internet of Things Journal, 2024, for the SINR that NR-V2X needs.")
	cite(r.Credit != "", mdtext.Plain(r.Credit))
	return cited
}
