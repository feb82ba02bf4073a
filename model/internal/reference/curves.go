package reference

import (
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Curves is what a drive measures.
type Curves struct {
	Rings radio.Distance        // over all radios in each ring, heard or not
	Delay [edca.Classes]float64 // the mean of each class, s
	Busy  float64               // the mean channel busy ratio
}

// MinAddressed is the size from which a ring of ns-3 counts. Smaller ones are noise.
const MinAddressed = 3000

// Deviation is how far a model's curves are from ns-3's. All but MeanPDR have a sign.
type Deviation struct {
	MeanPDR  float64 // the mean absolute difference over classes and rings, in points
	WorstPDR float64 // in the worst of them, in points
	Delay    float64 // in the worst class, in per cent
	Busy     float64
}

// Deviation compares c with ns-3's result. A value that c lacks makes it NaN.
func (d *Drive) Deviation(c Curves) Deviation {
	worse := func(a, b float64) float64 {
		if math.IsNaN(a) || math.Abs(b) <= math.Abs(a) {
			return a
		}
		return b
	}
	dev, rings := Deviation{Busy: c.Busy - d.NS3.Busy}, 0.0
	for class, delay := range d.NS3.Delay {
		if delay > 0 {
			dev.Delay = worse(dev.Delay, 100*(c.Delay[class]/delay-1))
		}
		for ring, want := range d.NS3.Rings[class] {
			if want.Addressed >= MinAddressed {
				points := 100 * (c.Rings[class][ring].PDR() - want.PDR())
				dev.MeanPDR, dev.WorstPDR = dev.MeanPDR+math.Abs(points), worse(dev.WorstPDR, points)
				rings++
			}
		}
	}
	dev.MeanPDR /= rings
	return dev
}

// Within reports whether no part of d is larger than its limit.
func (d Deviation) Within(limit Deviation) bool {
	return d.MeanPDR <= limit.MeanPDR && math.Abs(d.WorstPDR) <= limit.WorstPDR &&
		math.Abs(d.Delay) <= limit.Delay && math.Abs(d.Busy) <= limit.Busy
}

func (d Deviation) String() string {
	return fmt.Sprintf("PDR %.2f points on average and %+.2f at worst, delay %+.1f%%, busy ratio %+.4f", d.MeanPDR, d.WorstPDR, d.Delay, d.Busy)
}
