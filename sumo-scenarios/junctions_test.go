package scenarios_test

import (
	"math"
	"os/exec"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// runTool runs a program of SUMO in a folder, and returns what it printed.
func runTool(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), sumoProgram(t, name), append(args, "--xml-validation", "never")...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", name, err, out)
	}
	return string(out)
}

func layOut(t *testing.T, sc *scenarios.Scenario, junction string, params mobility.Params, seed uint64) *scenarios.Platoons {
	t.Helper()
	p, err := scenarios.JunctionPlatoons(sc, junction, params, seed)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// corners outlines a car of SUMO's width behind its front bumper.
func corners(at mobility.State, length float64) [4]r2.Vec {
	rear := at.Path.At(at.Distance - length)
	sin, cos := math.Sincos(math.Atan2(at.Y-rear.Y, at.X-rear.X))
	front, back, left := r2.Vec{X: at.X, Y: at.Y}, r2.Vec{X: -length * cos, Y: -length * sin}, r2.Vec{X: -0.9 * sin, Y: 0.9 * cos}
	return [4]r2.Vec{r2.Add(front, left), r2.Add(r2.Add(front, back), left), r2.Sub(r2.Add(front, back), left), r2.Sub(front, left)}
}

// apart tells whether one outline lies wholly beyond a side of the other.
func apart(a, b [4]r2.Vec) bool {
	beyond := func(a, b [4]r2.Vec) bool {
		for i, p := range a {
			side, nearest := r2.Sub(a[(i+1)%4], p), math.Inf(-1)
			for _, q := range b {
				nearest = max(nearest, r2.Cross(side, r2.Sub(q, p)))
			}
			if nearest < 0 {
				return true
			}
		}
		return false
	}
	return beyond(a, b) || beyond(b, a)
}

// checkDriving runs the paper's rules until the roads are empty. No two cars may
// touch, and no leader may pass a light that the network shows as red or yellow.
func checkDriving(t *testing.T, n *scenarios.Network, p *scenarios.Platoons) {
	t.Helper()
	sim, err := mobility.NewSim(p.Params, p.Vehicles, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	states := make([]mobility.State, len(p.Vehicles))
	for left := len(states); left > 0; sim.Step() {
		if sim.Time() > 1800 {
			t.Fatalf("junction %s: %d vehicles are stuck", p.Junction, left)
		}
		left = 0
		for i, before := range states {
			s := sim.State(i)
			if states[i] = s; s.Gone {
				continue
			}
			left++
			if p.Vehicles[i].Place == 1 && sim.Time() > 0 {
				if lane := passesOnRed(n, before, s, p.Begin+sim.Time()-0.1); lane != "" {
					t.Fatalf("junction %s: %s leaves lane %s on red at %g s", p.Junction, p.Vehicles[i].ID, lane, sim.Time())
				}
			}
			for k, o := range states[:i] {
				near := !o.Gone && math.Abs(s.X-o.X)+math.Abs(s.Y-o.Y) < 3*p.Params.Length+3
				if near && !apart(corners(s, p.Params.Length), corners(o, p.Params.Length)) {
					t.Fatalf("junction %s: %s touches %s at %g s, at %.1f,%.1f", p.Junction, p.Vehicles[i].ID, p.Vehicles[k].ID, sim.Time(), s.X, s.Y)
				}
			}
		}
	}
}

// passesOnRed returns the lane that a vehicle has left against its light, if any.
func passesOnRed(n *scenarios.Network, before, after mobility.State, time float64) string {
	from, _ := after.Path.LaneAt(before.Distance)
	to, _ := after.Path.LaneAt(after.Distance)
	for _, c := range after.Path.Crossings {
		if from >= c.First || to < c.First {
			continue
		}
		lane := n.Lane(after.Path.Lanes[c.First-1].ID)
		for _, link := range lane.Out {
			if link.To.ID == after.Path.Lanes[c.Last+1].ID && n.Programs[link.Signal] != nil &&
				strings.IndexByte("ruyY", n.SignalPlan(link.Signal)(time)[link.LinkIndex]) >= 0 {
				return lane.ID
			}
		}
	}
	return ""
}

// checkStart has SUMO drive for two seconds, in which nobody may brake harder than the limit.
func checkStart(t *testing.T, p *scenarios.Platoons, limit float64) {
	t.Helper()
	s, err := bridge.StartPlatoons(t.Context(), p, bridge.PlatoonOptions{Mobility: bridge.MobilitySUMO, Step: 0.1, Duration: 2})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	speeds := map[string]float64{}
	for range s.Frames() {
		var f bridge.Frame
		if err := s.Next(t.Context(), &f); err != nil {
			t.Fatal(err)
		}
		for _, v := range f.Vehicles {
			if braking := (speeds[v.ID] - v.Speed) / 0.1; braking > limit {
				t.Errorf("junction %s: SUMO brakes %s at %.1f m/s² at %g s", p.Junction, v.ID, braking, f.Time)
				return
			}
			speeds[v.ID] = v.Speed
		}
	}
}

// emergency is the braking, in m/s², from which SUMO reports an emergency.
const emergency = 8.99

func checkEveryJunction(t *testing.T, path string, seeds uint64) {
	t.Helper()
	sc, n := openNetwork(t, path)
	for _, j := range n.SignalledJunctions() {
		for seed := range seeds {
			p := layOut(t, sc, j.ID, mobility.Defaults(), 1+seed)
			checkDriving(t, n, p)
			if seed == 0 {
				checkStart(t, p, emergency)
			}
		}
	}
}

func TestNobodyDrivesThroughAStandingPlatoon(t *testing.T) {
	checkEveryJunction(t, "testdata/drive-through.net.xml", 5)
}

func TestCarsStartSlowlyBeforeAGiveWayLine(t *testing.T) {
	sc, _ := openNetwork(t, "testdata/start.net.xml")
	params := mobility.Defaults()
	for seed := range uint64(4) {
		checkStart(t, layOut(t, sc, "J", params, seed), params.Decel+0.1)
	}
}
