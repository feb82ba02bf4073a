package messages

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// camLoad does step k of 0.1 s.
func camLoad(f *Flow, access *edca.Params, k int, at r2.Vec, speed, busy float64) Load {
	var loads [edca.Classes]Load
	f.Step(&loads, access, 0.1*float64(k), 0.1, at, speed, busy)
	return loads[CAMClass]
}

func TestFlowIsSteadyAtASteadySpeed(t *testing.T) {
	access := edca.ITSG5()
	for kmh, want := range map[float64]float64{0: 1, 30: 2, 50: 10.0 / 3, 100: 5, 150: 10} {
		f := NewFlow(camParams(Adaptive), "car", 0)
		for k := range 100 {
			at, speed := steady(kmh / 3.6)(0.1 * float64(k))
			if l := camLoad(&f, &access, k, at, speed, 0.05); k > 20 && math.Abs(l.Passed/want-1) > 0.01 {
				t.Fatalf("%g km/h, step %d: %g Hz, want %g", kmh, k, l.Passed, want)
			}
		}
	}
}

func TestFlowCountsEachCAMOnce(t *testing.T) {
	stopAndGo := func(t float64) (r2.Vec, float64) {
		return r2.Vec{X: 7 * (t - 3*math.Sin(t/3))}, 7 * (1 - math.Cos(t/3))
	}
	access, f, sum := edca.ITSG5(), NewFlow(camParams(Off), "car", 0), 0.0
	for k := range 2000 {
		at, speed := stopAndGo(0.1 * float64(k))
		sum += 0.1 * camLoad(&f, &access, k, at, speed, 0).Offered
	}
	if want := float64(len(intervals(stopAndGo, 0.1, -1, 200, 0)) + 1); math.Abs(sum-want) > 3 {
		t.Errorf("the rates add up to %.1f CAMs, but there were %g", sum, want)
	}
}

func TestGateQueueMatchesASimulation(t *testing.T) {
	const interval, until = 0.1, 10000.0
	rng := rand.New(rand.NewPCG(1, 1))
	for _, rates := range [][edca.Classes]float64{{2: 2}, {2: 10}, {2: 40}, {1, 2, 1, 3}, {5, 10, 15, 20}, {2, 0, 8, 0}} {
		var (
			loads, counted [edca.Classes]Load
			waiting        [edca.Classes][]float64
			opens, rate    float64
		)
		for ac := range loads {
			loads[ac].Offered, rate = rates[ac], rate+rates[ac]
		}
		for now := 0.0; now < until; now += rng.ExpFloat64() / rate {
			for ac := range waiting {
				for c := &counted[ac]; len(waiting[ac]) > 0 && opens <= now; opens += interval {
					c.Passed, c.Held, c.Wait, waiting[ac] = c.Passed+1, c.Held+1, c.Wait+opens-waiting[ac][0], waiting[ac][1:]
				}
			}
			ac := 0
			for draw := rate * rng.Float64(); draw >= rates[ac]; ac++ {
				draw -= rates[ac]
			}
			if opens <= now {
				counted[ac].Passed, opens = counted[ac].Passed+1, now+interval
			} else if waiting[ac] = append(waiting[ac], now); len(waiting[ac]) > GateQueue {
				waiting[ac] = waiting[ac][1:]
			}
		}
		new(Params).queueAtGate(&loads, rate, interval)
		for ac, c := range counted {
			l, want := loads[ac], Load{Passed: c.Passed / until, Held: c.Held / c.Passed, Wait: c.Wait / c.Passed}
			if math.Abs(l.Passed-want.Passed) > 0.025*rates[ac] || want.Passed > 0.1 && (math.Abs(l.Held-want.Held) > 0.05 || math.Abs(l.Wait/want.Wait-1) > 0.12) {
				t.Errorf("%v Hz, AC%d: %+v; simulated: %+v", rates, ac, l, want)
			}
		}
	}
}
