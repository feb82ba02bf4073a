package runfolder

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// AllPDR is the PDR over all radios in range, heard or not. A folder by the first
// release has only that among the radios which hear each other.
func (c *ClassSummary) AllPDR() Number {
	if c.PDRAll.Defined() {
		return c.PDRAll
	}
	return c.PDR
}

// PDRsDiffer tells whether a class's two PDRs differ in their four decimals. Every
// summary then leads with AllPDR, because the other leaves out whom a building hides.
func (t *Totals) PDRsDiffer() bool {
	return slices.ContainsFunc(t.Classes[:], func(c ClassSummary) bool { return format.Fixed(c.AllPDR(), 4) != format.Fixed(c.PDR, 4) })
}

// OnSidelink reports whether the radios were cellular.
func (t *Totals) OnSidelink() bool { return t.Technology != "" }

// ClassName is what the run's technology calls a class.
func (t *Totals) ClassName(m int) string { return settings.ClassName(t.OnSidelink(), m) }

// Cause is one reason why a packet misses a receiver.
type Cause struct {
	Label string
	Share func(*ClassSummary) Number
}

// The causes of loss.
var (
	CauseSameSlot     = Cause{"same slot", func(c *ClassSummary) Number { return c.SameSlot }}
	CauseHidden       = Cause{"hidden", func(c *ClassSummary) Number { return c.Hidden }}
	CauseWeak         = Cause{"too weak", func(c *ClassSummary) Number { return c.Weak }}
	CauseBusy         = Cause{"receiver busy", func(c *ClassSummary) Number { return c.ReceiverBusy }}
	CauseHalfDuplex   = Cause{"half duplex", CauseBusy.Share}
	CauseNoise        = Cause{"noise", func(c *ClassSummary) Number { return c.Noise }}
	CauseInterference = Cause{"interference", func(c *ClassSummary) Number { return c.Interference }}
	CauseQueue        = Cause{"queue", func(c *ClassSummary) Number { return c.Queue }}
)

// Causes lists the causes of loss that the run tells apart. They add up to 1 − PDR.
func (t *Totals) Causes() []Cause {
	if t.OnSidelink() { // Its threshold is the noise's doing, and its receiver locks on nothing.
		return []Cause{CauseWeak, CauseHalfDuplex, CauseInterference, CauseQueue}
	}
	if slices.ContainsFunc(t.Classes[:], func(c ClassSummary) bool { return c.Weak.Defined() }) {
		return []Cause{CauseWeak, CauseBusy, CauseNoise, CauseInterference, CauseQueue}
	}
	return []Cause{CauseSameSlot, CauseHidden, CauseQueue}
}

// Rates is each class's packets a second: as set, or as measured where CAM rules or
// congestion control decide them. It is above 0 for every class in use.
func (r *Run) Rates() PerClass {
	rates := r.Settings.Radio.Rates
	if r.Settings.MessageParams() == nil {
		return rates
	}
	for m, c := range r.Summary.Classes {
		if c.Rate > 0 {
			rates[m] = float64(c.Rate)
		} else if r.Settings.Sends(m) {
			rates[m] = cmp.Or(rates[m], 1) // the least rate of CAMs
		}
	}
	return rates
}
