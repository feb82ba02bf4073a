package messages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

var steps = []float64{0.02, 0.1, 0.15, 0.25, 0.3, 0.5, 1}

func TestTurnsCountAlikeAtAnyStep(t *testing.T) {
	// At 3 m/s on a circle of 10 m, the heading turns by 4° in 233 ms.
	circle := func(t float64) (r2.Vec, float64) { return r2.Vec{X: 10 * math.Cos(0.3*t), Y: 10 * math.Sin(0.3*t)}, 3 }
	for _, step := range steps {
		if got := slices.Compact(intervals(circle, step, 6, 30, 0)); !slices.Equal(got, []int{300}) {
			t.Errorf("in steps of %g s: %v ms, want 300", step, got)
		}
	}
}

// Stations that enter together, or change their speed together, must not send together.
func TestCAMsDoNotBunchAtTheSteps(t *testing.T) {
	const stations, until = 600, 6
	for _, acceleration := range []float64{0, 2} {
		for _, step := range steps {
			var by100ms [10 * until]float64
			for i := range stations {
				g, first := NewGenerator(camParams(Off), fmt.Sprint("v", i), 0), 14+5*float64(i)/stations
				for k := 0.0; k*step < until; k++ {
					now := k * step
					g.Move(now, r2.Vec{Y: (first + acceleration*now/2) * now}, first+acceleration*now)
					for g.NextCheck() < min(now+step, until) {
						at := g.NextCheck()
						if _, generated := g.Check(0); generated {
							by100ms[int(10*at)]++
						}
					}
				}
			}
			// Each sends in every second or third 100 ms.
			if most := slices.Max(by100ms[:]) / stations; most < 0.33 || most > 0.62 {
				t.Errorf("at %g m/s² in steps of %g s, up to %.2f of the stations send in 100 ms", acceleration, step, most)
			}
		}
	}
}

func TestAStandingCarIsNotTurnedByNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, noise := range []struct{ place, speed float64 }{{0.3, 0}, {0.7, 0}, {0.3, 0.05}} {
		// The car arrives at 2 m/s, so that it has a heading.
		stand := func(t float64) (r2.Vec, float64) {
			if t < 5 {
				return r2.Vec{X: 2 * t}, 2
			}
			return r2.Vec{X: 10 + noise.place*rng.NormFloat64(), Y: noise.place * rng.NormFloat64()}, noise.speed * rng.Float64()
		}
		for _, step := range steps {
			if got := intervals(stand, step, 10, 60, 0); len(got) > 55 {
				t.Errorf("with noise of %+v in steps of %g s: %d CAMs in 50 s", noise, step, len(got))
			}
		}
	}
}
