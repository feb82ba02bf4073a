package source

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

func gapsOf(p pattern, count int) []float64 {
	s, gaps := newStream(p, random.New(1, "a"), 0), make([]float64, count)
	for i := range gaps {
		last := s.next
		s.advance()
		gaps[i] = float64(s.next-last) / float64(p.periods(1))
	}
	return gaps
}

func TestGaps(t *testing.T) {
	for _, c := range []struct {
		arrivals  pattern
		deviation float64
	}{
		{pattern{Rate: 10}, 1},
		{pattern{Rate: 10, Periodic: true}, 0},
		{pattern{Rate: 10, Periodic: true, Jitter: 0.6}, 0.6 / math.Sqrt(6)}, // of a difference of two uniform draws
		{pattern{Rate: 10, Periodic: true, Jitter: 1}, 1 / math.Sqrt(6)},
	} {
		gaps := gapsOf(c.arrivals, 200_000)
		mean, deviation := stat.MeanStdDev(gaps, nil)
		if math.Abs(mean-1) > 0.01 || math.Abs(deviation-c.deviation) > 0.01*c.deviation || slices.Min(gaps) < 0 {
			t.Errorf("%+v: mean gap %g, deviation %g, shortest %g", c.arrivals, mean, deviation, slices.Min(gaps))
		}
	}
}

func TestTrafficIsSteadyFromTheStart(t *testing.T) {
	const nodes, entry = 20_000, 7 * event.Second
	for _, p := range []pattern{{Rate: 10}, {Rate: 10, Periodic: true}, {Rate: 10, Periodic: true, Jitter: 1}} {
		var quarters [4]float64 // of the first mean gap
		for i := range nodes {
			for s := newStream(p, random.New(1, fmt.Sprint("v", i)), entry); s.next < entry+1e8; s.advance() {
				quarters[(s.next-entry)/25e6] += 4.0 / nodes
			}
		}
		if slices.Min(quarters[:]) < 0.95 || slices.Max(quarters[:]) > 1.05 {
			t.Errorf("%+v: the rate starts as %v times its mean", p, quarters)
		}
	}
}
