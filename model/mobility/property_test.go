package mobility

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line may override it
	os.Exit(m.Run())
}

// checkOrder steps a run in which vehicles share a road only with their own
// path's, and fails if one reverses, overlaps another, or leads across a red light.
func checkOrder(t failer, p Params, r run, duration float64) {
	t.Helper()
	before := make([]State, len(r.vehicles))
	for r.Time() < duration {
		then := r.Time()
		for i := range before {
			before[i] = r.State(i)
		}
		r.Step()
		for i, v := range r.vehicles {
			s, was := r.State(i), before[i]
			if !(s.Distance >= was.Distance && s.Speed >= 0) || math.IsNaN(s.X+s.Y+s.Accel) {
				t.Fatalf("%s at %g s: %g m after %g m, at %g m/s", v.ID, r.Time(), s.Distance, was.Distance, s.Speed)
			}
			// With under ten platoons and places, ids sort from front to back.
			if i > 0 && r.vehicles[i-1].Path == v.Path && !r.State(i-1).Gone && s.Distance > r.State(i-1).Distance-p.Length {
				t.Fatalf("%s overlaps the vehicle ahead at %g s", v.ID, r.Time())
			}
			if line := v.Path.StopLine; v.Place == 1 && was.Distance <= line && s.Distance > line && v.Path.Light(then) != Green {
				t.Fatalf("%s crosses on red at %g s", v.ID, r.Time())
			}
		}
	}
}

func TestDefaultsKeepOrderForAnySeed(t *testing.T) {
	for seed := range uint64(12) {
		p := Defaults()
		p.FirstGreen = Turn(seed % 3)
		r := start(t, p, Intersection(p), seed, 0.1)
		checkOrder(t, p, r, 250)
		for i, v := range r.vehicles {
			if s := r.State(i); !s.Gone {
				t.Fatalf("seed %d: %s has not left: %v", seed, v.ID, s.Rule)
			}
		}
	}
}

func TestAnySettingsKeepOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		between := func(name string, lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		p := Params{
			Accel: between("a", 0.2, 8), Decel: between("b", 0.5, 9), MaxSpeed: between("v0", 3, 60),
			Headway: between("T0", 0.05, 4), MinGap: between("s0", 0.05, 8), Length: between("L0", 1, 18),
			AreaDepth: between("D", 0.1, 120), StartSpread: between("spread", 0, 60), RoadLength: between("road", 10, 3000),
			LaneWidth: between("lane", 2, 5), GreenTime: between("green", 1, 60),
			PlatoonsPerLane: rapid.IntRange(1, 4).Draw(t, "platoons"), PlatoonSize: rapid.IntRange(1, 6).Draw(t, "size"),
			FirstGreen: Turn(rapid.IntRange(0, 2).Draw(t, "first")), RightHand: rapid.Bool().Draw(t, "right"),
		}
		p.CruiseSpeed, p.HalfWidth = p.MaxSpeed*between("ve/v0", 0.1, 0.99), 3*p.LaneWidth+between("margin", 0, 20)
		step := rapid.SampledFrom([]float64{0.1, 0.25, 1, 3}).Draw(t, "step")
		r := start(t, p, Intersection(p), rapid.Uint64().Draw(t, "seed"), step)
		if len(r.vehicles) != 12*p.PlatoonsPerLane*p.PlatoonSize {
			t.Fatalf("only %d vehicles fit", len(r.vehicles))
		}
		checkOrder(t, p, r, 1000*step)
	})
}
