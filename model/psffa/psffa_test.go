package psffa

import (
	"math"
	"math/rand/v2"
	"testing"
)

func rungeKutta(l Load, n, dt float64) float64 {
	f := func(n float64) float64 { return l.Arrival - l.Service*l.Utilization(n) }
	steps := 200 + int(20*l.Service*dt)
	h := dt / float64(steps)
	for range steps {
		k1 := f(n)
		k2 := f(n + h/2*k1)
		k3 := f(n + h/2*k2)
		n += h / 6 * (k1 + 2*k2 + 2*k3 + f(n+h*k3))
	}
	return n
}

func TestAdvanceFollowsRungeKuttaThroughOverloadAndRecovery(t *testing.T) {
	for _, c2 := range []float64{0, 0.5, 1, 4} {
		var got, want, peak float64
		for _, phase := range []struct {
			service float64
			steps   int
		}{{5000, 3}, {60, 10}, {20, 20}, {2, 50}, {25, 30}, {300, 10}, {0.05, 20}, {5000, 3}} {
			l := Load{Arrival: 20, Service: phase.service, C2: c2}
			for range phase.steps {
				got, want = l.Advance(got, 0.1), rungeKutta(l, want, 0.1)
				peak = max(peak, got)
				if math.Abs(got-want) > 1e-5*want {
					t.Fatalf("%+v: N = %g, Runge-Kutta gives %g", l, got, want)
				}
			}
		}
		if peak < 90 || got > 0.005 {
			t.Errorf("c² = %g: the queue peaked at %g and ended at %g; it should fill and drain", c2, peak, got)
		}
	}
}

func TestSteadyStateOfMM1(t *testing.T) {
	l := NewLoad(3, 0.25, 0.0625)
	if n, ok := l.Steady(); !ok || n != 3 || l.Utilization(n) != 0.75 || l.Served(n) != 1 {
		t.Errorf("N = %g, ρ = %g; want ρ/(1 − ρ) = 3 at ρ = 0.75", n, l.Utilization(n))
	}
	if n := NewLoad(4, 0.25, 0).Start(); n != 0 {
		t.Errorf("a saturated queue starts at %g, want empty", n)
	}
}

func TestAdvanceStaysBetweenStartAndSteadyState(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	decades := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*rng.Float64()) }
	for range 5000 {
		l := Load{Arrival: decades(-3, 4), Service: decades(-20, 6), C2: decades(-4, 20)}
		n, dt := float64(rng.IntN(2))*decades(-8, 7), decades(-3, 1)
		goal, ok := l.Steady()
		if !ok {
			goal = n + l.Arrival*dt
		}
		if got := l.Advance(n, dt); !(got >= min(n, goal)*(1-1e-5) && got <= max(n, goal)*(1+1e-5)) {
			t.Fatalf("%+v from %g for %g s gives %g; the goal is %g", l, n, dt, got, goal)
		}
	}
}
