package compare

import (
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

func (f *facts) wordRadio(about Finding) Statement {
	switch title := models.Named(about.Subject).Title; about.Kind {
	case KindRadioEffect:
		return f.radioEffect()
	case KindVehicleEffect:
		d := f.Mobilities[sumo].RadioDifference
		return say("For one vehicle at one step, SUMO's driving changes the vehicles in range by up to %.0f (%s at %g s) and PDR by up to %.1f points (%s at %g s).",
			d.NeighborsMax.Value, d.NeighborsMax.Vehicle, d.NeighborsMax.Time, 100*d.PDRMax.Value, d.PDRMax.Vehicle, d.PDRMax.Time).
			AndIf(models.Named(f.settings.Model).Packets, "A step holds few packets, so the latter is mostly chance.")
	case KindMobilityEffect:
		d := f.mobility(about.Subject).RadioDifference
		_, pdr := largest(d.Delivery())
		return say("Under %s, %.1f%% of the links differ, and a class's PDR by up to %.2f points.", about.Subject, 100*d.LinksShare, 100*abs(pdr))
	case KindUnlikeMovement:
		return say("The radio models did not get the same movement, so their differences are not theirs alone.").
			And("Give --seed, and take SUMO's option \"random\" out of the scenario.")
	case KindUnheard:
		r := f.reference()
		class, _ := largest(r.minus(Radio{PDR: r.PDR, PDRAll: &r.PDR}).Delivery())
		return say("PDR counts all radios within %g m, also those that cannot hear the sender.", f.settings.Radio.Range).
			And("By %s it is %s in %s, against %s among the radios that hear each other. Figures of single vehicles and steps are among the latter.",
				models.Reference.Title, format.Fixed(r.PDRAll[class], 3), f.settings.ClassName(class), format.Fixed(r.PDR[class], 3))
	case KindModel:
		m := &f.Models[slices.Index(models.Names(), about.Subject)]
		s := modelAgreement(m, f.reference(), f.Channel)
		for _, out := range m.OutOfRange {
			s = s.And("Its %s is out of its valid range at %s of the vehicle-steps.", strings.ToUpper(out.Quantity), runfolder.Share(out.Share))
		}
		return s
	case KindLimit:
		if f.reference().WithinLimit {
			return say("By %s the PTD limit is exceeded, but %s does not exceed it.", title, models.Reference.Title)
		}
		return say("By %s the PTD limit is exceeded, which %s does not see.", models.Reference.Title, title).
			And("A simulator holds every packet to the limit, an analytical model only each step's mean.")
	}
	byModel, byMobility := f.pdrByChoice()
	return say("The choice of radio model moves PDR %s than the choice of movement: %.1f points against %.1f.",
		bySign(byModel-byMobility, "more", "less"), 100*byModel, 100*byMobility)
}

func (f *facts) radioEffect() Statement {
	d, base := f.Mobilities[sumo].RadioDifference, f.radioBase()
	pdrClass, pdr := largest(d.Delivery())
	ptdClass, ptd := largest(shares(d.PTD, base.PTD))
	s := say("On average the difference in movement does not matter to the radio, on %s.", f.Channel).
		AndIf(f.settings.Hearing.OnDisk(), "On a physical channel it may; try --channel urban.")
	if !pdr.Defined() || !ptd.Defined() {
		return say("What the movement does to the radio is not compared.").And("No packet had a receiver.")
	} else if matters(pdr, ptd) || !f.sameVerdict {
		s = say("The difference in movement matters to the radio, on %s.", f.Channel)
	}
	return s.And("With SUMO driving, and by %s, the largest change of a class's PDR is %+.2f points (%s) and of its mean PTD %+.1f%% (%s).",
		f.settings.RadioModel().Title, 100*pdr, f.settings.ClassName(pdrClass), 100*ptd, f.settings.ClassName(ptdClass)).
		AndIf(!f.sameVerdict, "It changes the verdict on the PTD limit.").
		And("%.1f%% of the links differ, and a radio has %.1f others in range against %.1f.", 100*d.LinksShare, f.Mobilities[sumo].Radio.Neighbors, base.Neighbors)
}

func modelAgreement(m, reference *Model, channel string) Statement {
	pdrClass, pdr := largest(m.Difference.Delivery())
	ptdClass, ptd := largest(m.Difference.PTDRelative)
	title, other := "T"+models.Named(m.Name).Title[1:], models.Reference.Title
	switch {
	case !pdr.Defined() || !ptd.Defined():
		return say("%s is not compared with %s.", title, other).And("No packet had a receiver.")
	case !matters(pdr, ptd):
		return say("%s agrees with %s in every class, on %s.", title, other, channel).
			And("PDR is within %.2f points, and mean PTD within %.1f%%.", 100*abs(pdr), 100*abs(ptd))
	}
	return say("%s puts PDR up to %.1f points %s %s, and mean PTD up to %.1f%% %s it.",
		title, 100*abs(pdr), bySign(pdr, "above", "below"), other, 100*abs(ptd), bySign(ptd, "above", "below")).
		And("AC%d has a PDR of %.3f against %.3f, and AC%d a mean PTD of %s against %s ms.",
			pdrClass, m.Delivery()[pdrClass], reference.Delivery()[pdrClass], ptdClass, format.Significant(1e3*m.PTD[ptdClass], 3), format.Significant(1e3*reference.PTD[ptdClass], 3))
}
