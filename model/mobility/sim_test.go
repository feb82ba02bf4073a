package mobility

import (
	"math"
	"slices"
	"testing"
)

// run is a Sim with its starting vehicles.
type run struct {
	*Sim
	vehicles []Vehicle
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func start(t failer, p Params, paths []*Path, seed uint64, step float64) run {
	t.Helper()
	vehicles, _ := Place(p, paths, seed)
	sim, err := NewSim(p, vehicles, step)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return run{sim, vehicles}
}

func (r run) state(id string) State {
	return r.State(slices.IndexFunc(r.vehicles, func(v Vehicle) bool { return v.ID == id }))
}

func (r run) until(time float64) {
	for r.Time() < time {
		r.Step()
	}
}

// rules runs to a time, and lists the rules that acted on a vehicle in turn.
func (r run) rules(id string, time float64) []Rule {
	var rules []Rule
	for r.Time() < time {
		r.Step()
		rules = append(rules, r.state(id).Rule)
	}
	return slices.Compact(rules)
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func TestStart(t *testing.T) {
	p := Defaults()
	se := p.EquilibriumGap()
	if math.Abs(se-20.41) > 0.005 {
		t.Errorf("s_e = %g", se)
	}
	r := start(t, p, Intersection(p), 7, 0.1)
	if len(r.vehicles) != 72 {
		t.Fatalf("%d vehicles", len(r.vehicles))
	}
	for i, v := range r.vehicles {
		gap, spread := v.Path.StopLine-v.Distance, p.StartSpread
		if v.Platoon > 1 || v.Place > 1 {
			gap = r.vehicles[i-1].Distance - p.Length - v.Distance
		}
		predecessor := -1
		if v.Place > 1 {
			spread, predecessor = 0, i-1
		}
		if gap < se-1e-9 || gap > se+spread+1e-9 || v.Speed != p.CruiseSpeed || v.Predecessor != predecessor || v.Leader != i-v.Place+1 {
			t.Errorf("%s: gap %g, speed %g, predecessor %d, leader %d", v.ID, gap, v.Speed, v.Predecessor, v.Leader)
		}
	}
	same, other := start(t, p, Intersection(p), 7, 0.1), start(t, p, Intersection(p), 8, 0.1)
	if d := r.State(0).Distance; d != same.State(0).Distance || d == other.State(0).Distance {
		t.Error("the start does not follow from the seed")
	}
}

func TestLeaderPassesOnGreen(t *testing.T) {
	p := Defaults()
	r := start(t, p, Intersection(p), 1, 0.1)
	if got := r.rules("W.straight.1.1", 30); !slices.Equal(got, []Rule{RuleCruise, RuleGo, RuleCruise}) {
		t.Errorf("rules %v", got)
	}
	if s := r.state("W.straight.1.1"); s.Speed != p.CruiseSpeed || s.Accel != 0 || s.Zone != ZoneExit || !near(s.Y, 5.25) {
		t.Errorf("at 30 s: %+v", s)
	}
	if s := r.state("W.straight.1.3"); s.Rule != RuleFollow || math.Abs(s.Speed-p.CruiseSpeed) > 0.01 {
		t.Errorf("its follower: %+v", s)
	}
}

func TestLeaderWaitsAtRedAndGoesOnGreen(t *testing.T) {
	p := Defaults()
	r := start(t, p, Intersection(p), 1, 0.1)
	r.until(30)
	if s := r.state("W.right.1.1"); s.X != -16.5 || s.Speed != 0 || s.Zone != ZoneArea || s.Rule != RuleStop {
		t.Errorf("as the light changes: %+v", s)
	}
	r.Step()
	if s := r.state("W.right.1.1"); !near(s.Distance-s.Path.StopLine, 0.01) || !near(s.Speed, 0.2) || s.Rule != RuleGo {
		t.Errorf("one step later: %+v", s)
	}
}

func TestLeaderStopsIfGreenEndsTooSoon(t *testing.T) {
	// With no spread, the leader enters the area at 1.5 s, 3.65 m from the line.
	// Three steps at a cover 3.44 m, four 4.63 m.
	for green, want := range map[float64]Rule{1.8: RuleStop, 1.9: RuleGo} {
		p := Defaults()
		p.StartSpread, p.GreenTime = 0, green
		r := start(t, p, Intersection(p), 1, 0.1)
		if got := r.rules("W.straight.1.1", 1.9); !slices.Equal(got, []Rule{RuleCruise, want}) {
			t.Errorf("green for %g s: rules %v", green, got)
		}
	}
}

func TestHardestBraking(t *testing.T) {
	for depth, bounds := range map[float64][2]float64{4: {15.6, 21.7}, 21: {2.9, 3.2}} {
		p := Defaults()
		p.AreaDepth = depth
		for seed := range uint64(20) {
			r, hardest := start(t, p, Intersection(p), seed, 0.1), 0.0
			for range 150 {
				r.Step()
				hardest = max(hardest, -r.state("N.left.1.1").Accel)
			}
			if hardest < bounds[0] || hardest > bounds[1] {
				t.Errorf("D = %g m, seed %d: brakes at %g m/s²", depth, seed, hardest)
			}
		}
	}
}

func TestNobodyLeavesADefaultRun(t *testing.T) {
	p := Defaults()
	for time, gone := range map[float64]bool{30: false, 300: true} {
		r := start(t, p, Intersection(p), 1, 0.1)
		r.until(time)
		for i, v := range r.vehicles {
			if r.State(i).Gone != gone {
				t.Errorf("%s at %g s: %+v", v.ID, time, r.State(i))
			}
		}
	}
}

func TestStepDoesNotAllocate(t *testing.T) {
	p := Defaults()
	r := start(t, p, Intersection(p), 1, 0.1)
	if n := testing.AllocsPerRun(500, func() { r.Step(); r.State(3) }); n > 0 {
		t.Errorf("%g allocations a step", n)
	}
}

func BenchmarkDefaultRun(b *testing.B) {
	p := Defaults()
	for b.Loop() {
		r := start(b, p, Intersection(p), 1, 0.1)
		for range 300 {
			r.Step()
			for i := range r.vehicles {
				r.State(i)
			}
		}
	}
}
