package report

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func TestLongTrendStaysSmallAndKeepsItsMean(t *testing.T) {
	const rows = 36_001
	tr := trend{step: 0.1}
	for k := range rows {
		tr.add(1.7e9+0.1*float64(k), float64(k), new(runfolder.Figures), &evenly)
	}
	first := tr.bins[0][qNeighbors].value()
	if all := pooled(tr.bins)[qNeighbors]; len(tr.bins) > maxBins || tr.span() != 3.2 || first != 15.5 || all.weight != rows || all.value() != rows/2 {
		t.Errorf("%d bins of %g s, the first %g, in all %+v", len(tr.bins), tr.span(), first, all)
	}
}

// Steps of a few packets each, whose delays have the mean 1.
func TestIntervalCoversTheMean(t *testing.T) {
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		window := make([]bin, 50)
		for k := range window {
			for range random.IntN(5) {
				window[k][qPTD].add(random.ExpFloat64(), 1)
			}
		}
		if _, low, high := interval(window, qPTD); low < 1 && 1 < high {
			covered++
		}
	}
	if covered < 1840 || covered > 1940 {
		t.Errorf("%d of 2000 intervals hold the mean, want about 1900", covered)
	}
}

// With p = 1 the lower bound is n / (n + z²).
func TestWilsonKeepsAWidth(t *testing.T) {
	if low, high := wilson(1, 20); math.Abs(low-20/(20+1.96*1.96)) > 1e-4 || math.Abs(high-1) > 1e-12 {
		t.Errorf("20 of 20 gives %g to %g", low, high)
	}
}
