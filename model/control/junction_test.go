package control_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// drive runs platoons with no loss, and checks what must hold on any junction.
func drive(t *testing.T, law control.Law, m mobility.Params, paths []*mobility.Path, duration float64) control.Safety {
	t.Helper()
	p := ideal(law, control.NoEvent)
	vehicles, _, err := control.Place(p, m, paths, 1)
	must(t, err)
	sim, err := control.NewSim(p, m, vehicles)
	must(t, err)
	leaderBraking, overLimit, apart := 0.0, 0.0, math.Inf(1)
	for ; sim.Time() < duration; runUntil(sim, sim.Time()+0.1) {
		var inside []int
		for i, v := range vehicles {
			state := sim.State(i)
			lane, _ := v.Path.LaneAt(state.Distance)
			if v.Predecessor < 0 {
				leaderBraking = max(leaderBraking, -state.Accel)
				if limit := v.Path.Lanes[lane].Limit; limit > 0 {
					overLimit = max(overLimit, state.Speed-limit)
				}
			}
			if state.Distance < v.Path.StopLine || state.Distance > v.Path.Exit {
				continue
			}
			for _, k := range inside {
				a, b := v.Path.At(state.Distance), vehicles[k].Path.At(sim.State(k).Distance)
				apart = min(apart, math.Hypot(a.X-b.X, a.Y-b.Y))
			}
			inside = append(inside, i)
		}
	}
	got := sim.Safety()
	t.Logf("least gap %.2f m, braking %.2f (leaders %.2f) m/s², %d through at %.0f an hour", got.MinGap, got.MaxBraking, leaderBraking, got.Through, 3600*got.Discharge)
	if len(got.Crashes) > 0 || got.RedLights > 0 || leaderBraking > m.Decel+0.05 || got.MaxBraking > p.MaxDecel || overLimit > 0.3 || apart < 3 {
		t.Errorf("crashes %v, %d red lights, leaders brake at %g m/s², %g m/s over a limit, %g m apart in the junction",
			got.Crashes, got.RedLights, leaderBraking, overLimit, apart)
	}
	return got
}

func TestEveryLawTakesAllPlatoonsThroughThePapersIntersection(t *testing.T) {
	for _, law := range engineLaws {
		t.Run(string(law), func(t *testing.T) {
			m := mobility.Defaults()
			if got := drive(t, law, m, mobility.Intersection(m), 180); got.Through != 72 || len(got.Greens) != 12 || len(got.Blocked) > 0 {
				t.Errorf("%d vehicles passed in %d greens, and %v wait", got.Through, len(got.Greens), got.Blocked)
			}
		})
	}
}

func TestAGreenPassesWholePlatoonsAndMoreOfThemAtShortGaps(t *testing.T) {
	for _, size := range []int{3, 6} {
		through := map[control.Law]int{}
		for _, law := range engineLaws {
			t.Run(fmt.Sprint(law, size), func(t *testing.T) {
				m := mobility.Defaults()
				m.PlatoonSize, m.PlatoonsPerLane, m.GreenTime = size, 24/size, 20
				paths := mobility.Intersection(m)
				// The green of W.right is followed at once by that of N.left, which it crosses.
				got := drive(t, law, m, []*mobility.Path{paths[0], paths[1], paths[11]}, 80)
				for _, green := range got.Greens {
					if green.Vehicles%size != 0 || green.Last > green.Start+m.GreenTime {
						t.Errorf("%+v", green)
					}
				}
				through[law] = got.Through
			})
		}
		if through[control.PATH] <= through[control.ACC] || through[control.Ploeg] <= through[control.ACC] || through[control.ACC] == 0 {
			t.Errorf("vehicles through, in platoons of %d: %v", size, through)
		}
	}
}

// avenue is a road with a light 12 m before that of the main junction, which
// is too close for a platoon to stand between them, and then a slow lane.
func avenue(t *testing.T, first, second mobility.Signal) []*mobility.Path {
	var lanes []mobility.Lane
	x := 0.0
	for k, length := range []float64{300, 4, 8, 20, 100} {
		lanes = append(lanes, mobility.Lane{ID: fmt.Sprint(k), Curve: mobility.Polyline(mobility.Point{X: x}, mobility.Point{X: x + length}), Limit: 14})
		x += length
	}
	lanes[3].Limit = 5
	path, err := mobility.NewPath(mobility.Route{
		Arm: "W", Lane: "straight", Lanes: lanes, Main: 1,
		Crossings: []mobility.Crossing{{First: 1, Last: 1, Signal: first}, {First: 3, Last: 3, Signal: second}},
	})
	must(t, err)
	return []*mobility.Path{path}
}

func TestAPlatoonDoesNotStandAcrossALight(t *testing.T) {
	signal := func(offset float64) mobility.Signal {
		return mobility.Signal{Offset: offset, Phases: []mobility.Phase{{Duration: 30, Light: mobility.Green}, {Duration: 30, Light: mobility.Red}}}
	}
	for _, law := range engineLaws {
		t.Run(string(law), func(t *testing.T) {
			m := mobility.Defaults()
			if got := drive(t, law, m, avenue(t, signal(0), signal(15)), 180); got.Through != 6 {
				t.Errorf("%d vehicles passed", got.Through)
			}
			// These two lights are never green together.
			if got := drive(t, law, m, avenue(t, signal(0), signal(30)), 130); got.Through != 0 || len(got.Blocked) != 1 {
				t.Errorf("%d vehicles passed, and %v wait", got.Through, got.Blocked)
			}
		})
	}
}

func TestTheMonitorCountsAPassingOnRed(t *testing.T) {
	m := mobility.Defaults()
	m.PlatoonsPerLane, m.PlatoonSize = 1, 1
	vehicles, _ := mobility.Place(m, mobility.Intersection(m), 1)
	monitor := control.NewMonitor(control.Defaults(control.IDM), m, vehicles)
	for time := range 10 {
		for i, v := range vehicles {
			monitor.Set(i, control.Sample{Distance: v.Distance + 10*float64(time), Speed: 10})
		}
		monitor.Observe(float64(time))
	}
	if got := monitor.Safety(); got.Through != 12 || got.RedLights != 10 {
		t.Errorf("%d vehicles passed, %d on red; two lanes of twelve have green", got.Through, got.RedLights)
	}
}
