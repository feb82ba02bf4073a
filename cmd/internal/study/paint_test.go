package study

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func TestPaintedPDRIsUnderTwoSecondsOld(t *testing.T) {
	for _, step := range []float64{0.01, 0.1, 0.5} {
		var recent recentDelivery
		recent.advance(step, radio.Delivery{Addressed: 4, Delivered: 3})
		for k := 1; float64(k)*step < 4; k++ {
			recent.advance(step, radio.Delivery{})
			age, pdr := float64(k)*step, recent.PDR()
			if shown := math.Abs(pdr-0.75) < 1e-9; shown != (age < 1.999) || !shown && !math.IsNaN(pdr) {
				t.Fatalf("at steps of %g s, the PDR is %g after %g s", step, pdr, age)
			}
		}
	}
}
