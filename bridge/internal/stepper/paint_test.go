package stepper

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/traci"
)

func TestPDRColorsGetLighterWithPDR(t *testing.T) {
	previous := -1.0
	for percent := 50; percent <= 100; percent += 2 {
		c := pdrColor(float64(percent) / 100)
		luma := 0.2126*float64(c.R) + 0.7152*float64(c.G) + 0.0722*float64(c.B) // ITU-R BT.709
		if luma <= previous {
			t.Errorf("%d%% is no lighter than the colour before it", percent)
		}
		previous = luma
	}
	if grey := pdrColor(math.NaN()); grey.R != grey.B || pdrColor(0) != pdrColor(0.5) || pdrColor(math.Inf(1)) != pdrColor(1) {
		t.Error("the ends of the scale are wrong")
	}
}

func TestPainterSendsOnlyChangesOfPresentVehicles(t *testing.T) {
	p := NewPainter()
	var b traci.Batch
	for i, step := range []struct {
		pdr     float64
		present []string
		want    int
	}{{0.9, []string{"a"}, 1}, {0.901, []string{"a"}, 0}, {0.8, []string{"a"}, 1}, {0.7, []string{"b"}, 0}} {
		p.Paint("a", step.pdr)
		p.drain(&b, step.present)
		if b.Len() != step.want {
			t.Errorf("step %d: %d commands", i, b.Len())
		}
	}
	if n := len(p.shown) + len(p.wanted); n != 0 {
		t.Errorf("%d colours are kept for a vehicle that has gone", n)
	}
}
