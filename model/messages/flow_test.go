package messages

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

func TestFlowIsSteadyAtASteadySpeed(t *testing.T) {
	access := edca.ITSG5()
	for kmh, want := range map[float64]float64{0: 1, 30: 2, 50: 10.0 / 3, 100: 5, 150: 10} {
		f := NewFlow(camParams(Adaptive), "car", 0)
		for k := range 100 {
			at, speed := steady(kmh / 3.6)(0.1 * float64(k))
			if l := f.Step(&access, 0.1*float64(k), 0.1, at, speed, 0.05)[CAMClass]; k > 20 && math.Abs(l.Passed/want-1) > 0.01 {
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
		sum += 0.1 * f.Step(&access, 0.1*float64(k), 0.1, at, speed, 0)[CAMClass].Offered
	}
	if want := float64(len(intervals(stopAndGo, 0.1, -1, 200, 0)) + 1); math.Abs(sum-want) > 3 {
		t.Errorf("the rates add up to %.1f CAMs, but there were %g", sum, want)
	}
}

func TestGateQueueMatchesASimulation(t *testing.T) {
	const interval, until = 0.1, 20000.0
	rng := rand.New(rand.NewPCG(1, 1))
	for _, rate := range []float64{2, 10, 40} {
		var waiting []float64
		var opens, passed, held, wait float64
		for now := 0.0; now < until; now += rng.ExpFloat64() / rate {
			for ; len(waiting) > 0 && opens <= now; opens += interval {
				passed, held, wait, waiting = passed+1, held+1, wait+opens-waiting[0], waiting[1:]
			}
			if opens <= now {
				passed, opens = passed+1, now+interval
			} else if waiting = append(waiting, now); len(waiting) > GateQueue {
				waiting = waiting[1:]
			}
		}
		p, h, w := gateQueue(rate, interval)
		if math.Abs(p*until/passed-1) > 0.02 || math.Abs(h-held/passed) > 0.01 || math.Abs(w*passed/wait-1) > 0.03 {
			t.Errorf("%g Hz: %.3f pass, %.3f are held, for %.4f s; simulated: %.3f, %.3f, %.4f", rate, p, h, w, passed/until, held/passed, wait/passed)
		}
	}
}
