package messages

import (
	"math"
	"testing"
)

func TestAdaptiveFixedPoint(t *testing.T) {
	for stations, want := range map[float64]float64{10: 0.029143, 25: 0.017739, 50: 0.010737, 100: 0.006, 300: 0.00217} {
		g := NewGate(Adaptive)
		for k := 1.0; k <= 3000; k++ {
			g.Sample(k*SampleInterval, min(stations*g.Share(), 1))
		}
		if math.Abs(g.Share()-want) > 1e-6 {
			t.Errorf("%g stations: δ is %.6f, want %g", stations, g.Share(), want)
		}
	}
}

func TestGatekeeper(t *testing.T) {
	g := NewGate(Adaptive)
	if g.Opens() > -1e9 || g.Interval(1e-4) != 0.025 || g.Interval(0.1) != 1 {
		t.Errorf("a new gate opens at %g, and waits %g and %g s at its bounds", g.Opens(), g.Interval(1e-4), g.Interval(0.1))
	}
	g.Pass(0.1, 0.00306)
	if math.Abs(g.Opens()-0.3) > 1e-12 {
		t.Fatalf("the gate opens at %g s, want 0.1 + 3.06 ms/0.0153", g.Opens())
	}
	// Half of the wait is over when δ falls.
	g.Sample(0.2, 1)
	if want := 0.2 + 0.5*0.00306/(0.984*0.0153-0.00025); math.Abs(g.Opens()-want) > 1e-12 {
		t.Errorf("the gate opens at %g s, want %g", g.Opens(), want)
	}
}

func TestReactiveMovesOneStateForEachSample(t *testing.T) {
	g := NewGate(Reactive)
	g.Pass(0, 5e-4)
	for k, c := range [][2]float64{{0.29, 0.1}, {0.9, 0.2}, {0.9, 0.4}, {0.9, 0.5}, {0.6, 1}, {1, 1}, {0.1, 0.5}, {0.45, 0.4}, {0.4, 0.4}, {0, 0.2}, {0, 0.1}, {0, 0.1}} {
		g.Sample(float64(k)*1e-3, c[0])
		if g.Allowed() != c[1] || g.Opens() != c[1] {
			t.Errorf("sample %d of %g: an interval of %g s, want %g", k, c[0], g.Allowed(), c[1])
		}
	}
}

func TestReactiveGateKeepsItsPhase(t *testing.T) {
	g := NewGate(Reactive)
	g.Sample(0.1, 0.5)
	g.Sample(0.2, 0.5)
	g.Pass(0.23, 5e-4) // It shuts for 400 ms.
	g.Sample(0.5, 0)
	if math.Abs(g.Opens()-0.53) > 1e-12 {
		t.Errorf("the gate opens at %g s, want 0.53 s", g.Opens())
	}
}
