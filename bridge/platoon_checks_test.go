package bridge

import (
	"math"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

func openJunctions(t *testing.T, path string) (*scenarios.Scenario, []scenarios.SignalledJunction) {
	t.Helper()
	sc, err := scenarios.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	n, err := sc.Network()
	if err != nil {
		t.Fatal(err)
	}
	return sc, n.SignalledJunctions()
}

func junctionPlatoons(t *testing.T, sc *scenarios.Scenario, id string, seed uint64) *scenarios.Platoons {
	t.Helper()
	p, err := scenarios.JunctionPlatoons(sc, id, mobility.Defaults(), seed)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// checkJunction runs all four modes on a real junction.
func checkJunction(t *testing.T, sc *scenarios.Scenario, id string, duration float64) {
	for seed := range uint64(3) {
		checkRoadManners(t, junctionPlatoons(t, sc, id, seed))
	}
	p := junctionPlatoons(t, sc, id, 1)
	t.Logf("%d vehicles on %d paths, %d platoons unplaced", len(p.Vehicles), len(p.Paths), len(p.Unplaced))
	checkAgainstPaper(t, p, 0.1, duration)
	checkSUMOStart(t, p, duration)
}

// checkSUMOStart has SUMO drive. It must begin with the model's vehicles, and
// in its first seconds stop none of them harder than a car can.
func checkSUMOStart(t *testing.T, p *scenarios.Platoons, duration float64) {
	t.Helper()
	frames := platoonFrames(t, p, PlatoonOptions{Mobility: MobilitySUMO, Duration: duration})
	start := frames[0].Vehicles
	if len(start) != len(p.Vehicles) {
		t.Fatalf("sumo starts with %d vehicles", len(start))
	}
	for i, v := range p.Vehicles {
		want, got := v.Path.At(v.Distance), start[i]
		if math.Hypot(got.X-want.X, got.Y-want.Y) > 0.01 || math.Abs(got.Speed-v.Speed) > 0.01 {
			t.Errorf("sumo starts %+v, not at %+v and %g m/s", got, want, v.Speed)
		}
		for k := 1; k <= 20; k++ {
			if braking := (frames[k-1].Vehicles[i].Speed - frames[k].Vehicles[i].Speed) / 0.1; braking > 9.01 {
				t.Errorf("sumo brakes %s at %.0f m/s² at %g s", v.ID, braking, frames[k].Time)
			}
		}
	}
}

// checkRoadManners runs the model until the roads are empty, and judges it by
// the vehicles' places on the ground alone.
func checkRoadManners(t *testing.T, p *scenarios.Platoons) {
	t.Helper()
	sim, err := mobility.NewSim(p.Params, p.Vehicles, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	states := make([]mobility.State, len(p.Vehicles))
	for left := len(states); left > 0; sim.Step() {
		if sim.Time() > 1800 {
			for i, s := range states {
				if !s.Gone && p.Vehicles[i].Place == 1 {
					lane, _ := s.Path.LaneAt(s.Distance)
					t.Logf("%s: %v on %s, %.1f m past its line", p.Vehicles[i].ID, s.Rule, s.Path.Lanes[lane].ID, s.Distance-s.Path.StopLine)
				}
			}
			t.Fatalf("%d vehicles are stuck", left)
		}
		left = 0
		for i, before := range states {
			s := sim.State(i)
			states[i] = s
			if s.Gone {
				continue
			}
			left++
			lane, _ := s.Path.LaneAt(s.Distance)
			jump := math.Hypot(s.X-before.X, s.Y-before.Y) - (s.Distance - before.Distance)
			if s.Distance < before.Distance || s.Speed > s.Path.Lanes[lane].Limit+1e-9 || sim.Time() > 0 && jump > 1e-6 || s.Rule == mobility.RuleGuard {
				t.Fatalf("%s at %g s: from %g m to %g m at %g m/s (%v), where the limit is %g m/s",
					p.Vehicles[i].ID, sim.Time(), before.Distance, s.Distance, s.Speed, s.Rule, s.Path.Lanes[lane].Limit)
			}
		}
		if a, b, ok := touching(states, p.Params.Length); ok {
			la, _ := states[a].Path.LaneAt(states[a].Distance)
			lb, _ := states[b].Path.LaneAt(states[b].Distance)
			t.Fatalf("%s on %s runs into %s on %s at %g s", p.Vehicles[a].ID, states[a].Path.Lanes[la].ID,
				p.Vehicles[b].ID, states[b].Path.Lanes[lb].ID, sim.Time())
		}
	}
}

// touching finds a front bumper within a metre of another vehicle's axis.
func touching(states []mobility.State, length float64) (a, b int, ok bool) {
	for a := range states {
		for b := range states {
			s, o := &states[a], &states[b]
			if a == b || s.Gone || o.Gone || math.Abs(s.X-o.X) > length+1 || math.Abs(s.Y-o.Y) > length+1 {
				continue
			}
			for back := 0.0; back <= length; back += 0.5 {
				if q := o.Path.At(o.Distance - back); math.Hypot(s.X-q.X, s.Y-q.Y) < 1 {
					return a, b, true
				}
			}
		}
	}
	return 0, 0, false
}

// checkLights compares every light on the paths with SUMO's own, running the
// scenario's files as they are.
func checkLights(t *testing.T, sc *scenarios.Scenario, p *scenarios.Platoons, config string) {
	t.Helper()
	n, _ := sc.Network()
	s, err := StartSUMO(t.Context(), SUMOOptions{Config: config, Step: 1, Args: []string{"--scale", "0"}})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	letters := map[mobility.Light]string{mobility.Red: "ru", mobility.Yellow: "yY", mobility.Yield: "gso", mobility.Green: "GO"}
	for time := range 200 {
		if err := s.Client().Step(t.Context(), nil); err != nil {
			t.Fatal(err)
		}
		states := map[string]string{}
		for _, path := range p.Paths {
			for _, c := range path.Crossings {
				for _, link := range n.Lane(path.Lanes[c.First-1].ID).Out {
					if link.To.ID != path.Lanes[c.Last+1].ID || n.Programs[link.Signal] == nil {
						continue
					}
					if states[link.Signal] == "" {
						if states[link.Signal], err = traci.TrafficLight.State.Get(t.Context(), s.Client(), link.Signal); err != nil {
							t.Fatal(err)
						}
					}
					if got, want := c.Signal.At(float64(time)), states[link.Signal][link.LinkIndex]; !strings.Contains(letters[got], string(want)) {
						t.Fatalf("link %d of signal %s at %d s is %v, but %c in SUMO", link.LinkIndex, link.Signal, time, got, want)
					}
				}
			}
		}
	}
}
