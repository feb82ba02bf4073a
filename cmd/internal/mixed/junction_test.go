package mixed

import (
	"fmt"
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

// pastJunction returns how far a vehicle's front is outside the nearest junction
// of the grid, in m. It is negative within one.
func pastJunction(v bridge.Vehicle) float64 {
	const halfWidth = 10.4
	fromCentre := func(at float64) float64 { return min(math.Abs(at-100), math.Abs(at-200)) }
	return max(fromCentre(v.X), fromCentre(v.Y)) - halfWidth
}

func vehiclesByID(s *bridge.Step) map[string]bridge.Vehicle {
	vehicles := map[string]bridge.Vehicle{}
	for _, v := range s.Vehicles() {
		vehicles[v.ID] = v
	}
	return vehicles
}

func TestCarsChangeLanesOnlyOutsideJunctions(t *testing.T) {
	config := grid(t, "actuated")
	for _, step := range []float64{0.1, 0.5} {
		t.Run(fmt.Sprint(step), func(t *testing.T) {
			t.Parallel()
			r := newTrial(config, control.Ploeg, 1, 120)
			r.Control.Ideal, r.Vehicles, r.step = true, []string{"passenger", "lorry"}, step
			var before map[string]bridge.Vehicle
			changes := 0
			r.each = func(s *bridge.Step, _ []runfolder.FollowerRow) {
				for _, v := range s.Vehicles() {
					last, seen := before[v.ID]
					moved, ahead := math.Hypot(v.X-last.X, v.Y-last.Y), v.Speed*step
					sideways := math.Sqrt(moved*moved - ahead*ahead)
					if seen && sideways > 3 { // A lane is 3.2 m wide.
						changes++
						if pastJunction(v) < 0 {
							t.Errorf("at %g s, %s changed lanes in a junction", s.Time, v.ID)
						}
					}
				}
				before = vehiclesByID(s)
			}
			if r.run(t); changes < 20 {
				t.Errorf("there were only %d lane changes", changes)
			}
		})
	}
}

// A vehicle that has crossed the car's way is SUMO's leader until its rear has left the junction.
func TestTheRadarTakesUpNoVehicleThatIsStillInAJunction(t *testing.T) {
	r := newTrial(grid(t, "actuated"), control.Ploeg, 1, 120)
	r.Control.Ideal = true
	fronts, pastBefore := map[string]string{}, map[string]float64{}
	takenUp := 0
	r.each = func(s *bridge.Step, cars []runfolder.FollowerRow) {
		vehicles := vehiclesByID(s)
		for _, c := range cars {
			if c.Front != "" && c.Front != fronts[c.Vehicle] {
				takenUp++
				const shortest = 4.9 // m
				if past := pastJunction(vehicles[c.Front]); past < shortest && past > pastBefore[c.Front] {
					t.Errorf("at %g s, %s took up %s, whose front is %.1f m past a junction", s.Time, c.Vehicle, c.Front, past)
				}
			}
			fronts[c.Vehicle] = c.Front
		}
		for id, v := range vehicles {
			pastBefore[id] = pastJunction(v)
		}
	}
	if r.run(t); takenUp < 100 {
		t.Errorf("only %d vehicles were taken up", takenUp)
	}
}
