package traci_test

import (
	"context"
	"image/color"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/crosstalk-sim/crosstalk/traci"
)

type readable[T any] interface {
	Get(context.Context, *traci.Client, string) (T, error)
}

type writable[T any] interface {
	Set(context.Context, *traci.Client, string, T) error
}

func get[T any](s sim, v readable[T], id string) T {
	s.Helper()
	got, err := v.Get(s.Context(), s.c, id)
	must(s.T, err)
	return got
}

func set[T any](s sim, v writable[T], id string, value T) {
	s.Helper()
	must(s.T, v.Set(s.Context(), s.c, id, value))
}

func is[T any](s sim, v readable[T], id string, want T) {
	s.Helper()
	if diff := cmp.Diff(want, get(s, v, id), cmpopts.EquateApprox(0, 1e-6), cmpopts.EquateEmpty()); diff != "" {
		s.Errorf("-want +got:\n%s", diff)
	}
}

func keeps[T any](s sim, v traci.Var[T], id string, value T) {
	s.Helper()
	set(s, v, id, value)
	is(s, v, id, value)
}

var teal = color.NRGBA{R: 1, G: 128, B: 130, A: 200}

// Every readable field of every domain is found by reflection, so a new one
// cannot escape: it must be known to SUMO, have its type, and be subscribable.
func TestEveryVariableCanBeReadAndSubscribed(t *testing.T) {
	s := start(t)
	set(s, traci.POI.Add, "poi", traci.NewPOI{})
	set(s, traci.Polygon.Add, "poly", traci.NewPolygon{Shape: []traci.Point{{}, {X: 1}}})
	checked := 0
	var walk func(name, id string, v reflect.Value)
	walk = func(name, id string, v reflect.Value) {
		variable, ok := v.Interface().(traci.Variable)
		if !ok {
			for i := 0; v.Kind() == reflect.Struct && i < v.NumField(); i++ {
				if f := v.Type().Field(i); f.IsExported() {
					walk(name+"."+f.Name, id, v.Field(i))
				}
			}
			return
		}
		if name == "Simulation.Option" {
			id = "net-file"
		}
		var results traci.Results
		if err := s.c.Subscribe(t.Context(), id, variable); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		must(t, s.c.Step(t.Context(), &results))
		got := v.MethodByName("Get").Call([]reflect.Value{reflect.ValueOf(t.Context()), reflect.ValueOf(s.c), reflect.ValueOf(id)})
		sent := v.MethodByName("From").Call([]reflect.Value{reflect.ValueOf(&results), reflect.ValueOf(id)})
		if !got[1].IsNil() || !sent[1].IsNil() || !cmp.Equal(got[0].Interface(), sent[0].Interface()) {
			t.Errorf("%s: get gives %v, %v; the subscription %v, %v", name, got[0], got[1], sent[0], sent[1])
		}
		checked++
	}
	set(s, traci.Vehicle.Speed, "lead", 0.2) // so that it lasts
	walk("Vehicle", "lead", reflect.ValueOf(traci.Vehicle))
	walk("VehicleType", "car", reflect.ValueOf(traci.VehicleType))
	walk("Simulation", "", reflect.ValueOf(traci.Simulation))
	walk("Route", "r", reflect.ValueOf(traci.Route))
	walk("TrafficLight", "C", reflect.ValueOf(traci.TrafficLight))
	walk("Lane", "in_0", reflect.ValueOf(traci.Lane))
	walk("Edge", "in", reflect.ValueOf(traci.Edge))
	walk("Junction", "C", reflect.ValueOf(traci.Junction))
	walk("Polygon", "poly", reflect.ValueOf(traci.Polygon))
	walk("POI", "poi", reflect.ValueOf(traci.POI))
	if checked < 150 {
		t.Errorf("only %d variables were found", checked)
	}
}

func TestSimulation(t *testing.T) {
	s, v := start(t), traci.Simulation
	is(s, v.Time, "", 0.5)
	is(s, v.EndTime, "", 90)
	is(s, v.StepLength, "", 0.5)
	is(s, v.Expected, "", 2)
	is(s, v.Departed, "", []string{"lead", "né"})
	is(s, v.Bounds, "", []traci.Point{{}, {X: 400, Y: 100}})
	is(s, v.Option, "net-file", "n.net.xml")
	keeps(s, v.Scale, "", 2)
	set(s, v.Message, "", "hello")
	set(s, v.ClearPending, "", "")

	place, point := traci.RoadPosition{Edge: "in", Offset: 30, Lane: 1}, traci.Point{X: 30, Y: -1.6}
	is(s, v.FromRoad(place), "", point)
	is(s, v.ToRoad(point), "", place)
	is(s, v.FromLonLat(get(s, v.ToLonLat(point), "")), "", point)
	is(s, v.DrivingDistance(place, traci.RoadPosition{Edge: "in", Offset: 100}), "", 70)
	if way := get(s, v.FindRoute("in", "up", "car"), ""); !slices.Equal(way.Edges, []string{"in", "up"}) || way.TravelTime < 14 || way.Length < 280 {
		t.Errorf("route: %+v", way)
	}

	state := filepath.Join(t.TempDir(), "state.xml")
	set(s, v.SaveState, "", state)
	s.steps(4)
	set(s, v.LoadState, "", state)
	is(s, v.Time, "", 0.5)
}

func TestTypeVariables(t *testing.T) {
	s := start(t)
	set(s, traci.VehicleType.Copy, "car", "van")
	keeps(s, traci.VehicleType.SpeedDeviation, "van", 0.25)
	for id, v := range map[string]traci.TypeVars{"van": traci.VehicleType.TypeVars, "lead": traci.Vehicle.TypeVars} {
		numbers := []traci.Var[float64]{v.Imperfection, v.Length, v.Width, v.Height, v.MinGap, v.MaxSpeed,
			v.SpeedFactor, v.Accel, v.Decel, v.EmergencyDecel, v.ApparentDecel, v.Tau, v.ActionStepLength}
		for i, n := range numbers {
			set(s, n, id, 0.5*float64(i+1))
		}
		for i, n := range numbers { // no two are the same variable
			is(s, n, id, 0.5*float64(i+1))
		}
		keeps(s, v.Class, id, "taxi")
		keeps(s, v.ShapeClass, id, "bus")
		keeps(s, v.EmissionClass, id, "HBEFA3/Bus")
		keeps(s, v.Color, id, teal)
	}
}

func TestVehicleState(t *testing.T) {
	s, v := start(t), traci.Vehicle
	is(s, v.IDs(), "", []string{"lead", "né"})
	is(s, v.Count(), "", 2)
	is(s, v.Position, "né", traci.Point{X: 10, Y: -4.8})
	is(s, v.Position3, "né", traci.Point3{X: 10, Y: -4.8})
	is(s, v.Angle, "né", 90)
	is(s, v.Speed, "né", 10)
	is(s, v.AllowedSpeed, "né", 20)
	is(s, v.Edge, "né", "in")
	is(s, v.Lane, "né", "in_0")
	is(s, v.LanePosition, "né", 10)
	is(s, v.Leader(100), "né", traci.Neighbor{ID: "lead", Gap: 32.5})
	is(s, v.Follower(100), "lead", traci.Neighbor{ID: "né", Gap: 32.5})
	is(s, v.NextLights, "né", []traci.UpcomingLight{{ID: "C", Distance: get(s, traci.Lane.Length, "in_0") - 10, State: 'G'}})
	s.steps(1)
	is(s, v.Acceleration, "lead", 2.6)
	is(s, v.Distance, "lead", 11.3*0.5)

	keeps(s, v.SpeedMode, "né", 32)
	keeps(s, v.LaneChangeMode, "né", 0)
	keeps(s, v.Signals, "né", 2)
	keeps(s, v.Line, "né", "7")
	keeps(s, v.Type, "né", "DEFAULT_VEHTYPE")
	keeps(s, v.Parameter("note"), "né", "ça va")
	keeps(s, v.Route, "né", []string{"in", "up"})
	set(s, traci.Route.Add, "again", []string{"in", "out"})
	is(s, traci.Route.Edges, "again", []string{"in", "out"})
	keeps(s, v.RouteID, "né", "again")
	set(s, v.ChangeTarget, "né", "up")
	set(s, v.Reroute, "né", struct{}{})
	is(s, v.Route, "né", []string{"in", "up"})
}

func TestVehicleCommands(t *testing.T) {
	s, v := start(t), traci.Vehicle
	set(s, v.Remove, "né", traci.RemoveVaporized)
	set(s, v.Add, "new", traci.Departure{Route: "r", Type: "car", Lane: "1", Position: "20", Speed: "3"})
	is(s, v.Speed, "new", traci.NoValue)
	set(s, v.ChangeLane, "lead", traci.LaneChange{Lane: 1, Duration: 9})
	set(s, v.SlowDown, "lead", traci.SpeedChange{Speed: 8, Duration: 0.5})
	s.steps(1)
	is(s, v.Position, "new", traci.Point{X: 20, Y: -1.6})
	is(s, v.Speed, "new", 3)
	s.steps(1)
	is(s, v.LaneIndex, "lead", 1)
	if speed := get(s, v.Speed, "lead"); speed > 9.5 {
		t.Errorf("slowed down to %g", speed)
	}
	set(s, v.MoveTo, "lead", traci.LanePlace{Lane: "out_0", Offset: 15})
	is(s, v.LanePosition, "lead", 15)

	set(s, v.MoveToXY, "new", traci.Placement{X: 70, Y: -1, Angle: 80, KeepRoute: 3})
	set(s, v.Speed, "new", 4)
	set(s, v.Stop, "lead", traci.Stop{At: traci.RoadPosition{Edge: "out", Offset: 60}, Duration: 99, Parking: true})
	s.steps(1)
	is(s, v.Position, "new", traci.Point{X: 70, Y: -1})
	is(s, v.Angle, "new", 80)
	is(s, v.Speed, "new", 4)
	s.steps(20)
	is(s, v.StopState, "lead", 3)
	set(s, v.Resume, "lead", struct{}{})
	s.steps(2)
	is(s, v.StopState, "lead", 0)
}

func TestTrafficLight(t *testing.T) {
	s, v := start(t), traci.TrafficLight
	is(s, v.Lanes, "C", []string{"in_0", "in_1", "in_1"})
	is(s, v.Links, "C", [][]traci.ControlledLink{
		{{From: "in_0", To: "out_0", Via: ":C_0_0"}}, {{From: "in_1", To: "out_1", Via: ":C_0_1"}}, {{From: "in_1", To: "up_0", Via: ":C_2_0"}},
	})
	program := traci.Program{ID: "mine", Current: 1, Parameters: map[string]string{"a": "b"}, Phases: []traci.Phase{
		{Duration: 10, State: "GGr", MinDuration: 5, MaxDuration: 15, Name: "straight"},
		{Duration: 20, State: "rrG", MinDuration: 20, MaxDuration: 20, Next: []int{0}},
	}}
	set(s, v.Program, "C", program)
	if diff := cmp.Diff(program, get(s, v.Programs, "C")[1]); diff != "" {
		t.Error(diff)
	}
	is(s, v.ProgramID, "C", "mine")
	keeps(s, v.Phase, "C", 0)
	is(s, v.PhaseDuration, "C", 10)
	keeps(s, v.PhaseName, "C", "first")
	set(s, v.PhaseRemaining, "C", 3)
	is(s, v.NextSwitch, "C", 3.5)
	keeps(s, v.State, "C", "ryG")
	keeps(s, v.ProgramID, "C", "0")
}

func TestRoads(t *testing.T) {
	s, lane, edge := start(t), traci.Lane, traci.Edge
	is(s, traci.Junction.Position, "N", traci.Point{X: 200, Y: 100})
	is(s, edge.StreetName, "in", "High Street")
	is(s, edge.LaneCount, "in", 2)
	is(s, edge.VehicleCount, "in", 2)
	is(s, lane.Vehicles, "in_0", []string{"né", "lead"})
	is(s, lane.MeanSpeed, "in_0", 10)
	is(s, lane.MeanLength, "in_0", 5)
	is(s, lane.Edge, "in_0", "in")
	is(s, lane.Width, "in_0", 3.2)
	is(s, lane.Links, "in_0", []traci.Link{{
		To: "out_0", Via: ":C_0_0", Priority: true, Open: true, State: "G", Direction: "s", Length: get(s, lane.Length, ":C_0_0"),
	}})
	keeps(s, lane.Length, "up_0", 80)
	keeps(s, lane.MaxSpeed, "up_0", 7)
	keeps(s, lane.Allowed, "up_0", []string{"bus"})
	keeps(s, lane.Disallowed, "up_0", []string{"truck"})
	set(s, edge.MaxSpeed, "out", 9)
	is(s, lane.MaxSpeed, "out_1", 9)
	set(s, edge.AssumedTravelTime, "up", 42)
	is(s, traci.NewVar(traci.DomainEdge, 0x58, traci.Double).With(traci.Double.Encode(0)), "up", 42)
}

func TestShapes(t *testing.T) {
	s, polygon, poi := start(t), traci.Polygon, traci.POI
	long := make([]traci.Point, 300) // needs the long forms of a command and of a shape
	for i := range long {
		long[i] = traci.Point{X: float64(i), Y: float64(i % 2)}
	}
	set(s, polygon.Add, "p", traci.NewPolygon{Type: "house", Shape: long, Color: teal, Filled: true, Layer: 3})
	is(s, polygon.Shape, "p", long)
	is(s, polygon.Color, "p", teal)
	is(s, polygon.Filled, "p", true)
	keeps(s, polygon.Type, "p", "shed")
	keeps(s, polygon.Shape, "p", long[:255])
	keeps(s, polygon.Color, "p", color.NRGBA{A: 9})
	keeps(s, polygon.Filled, "p", false)
	keeps(s, polygon.LineWidth, "p", 2)
	keeps(s, polygon.Shape, "p", nil)
	set(s, polygon.Remove, "p", struct{}{})
	is(s, polygon.Count(), "", 0)

	set(s, poi.Add, "q", traci.NewPOI{Type: "mast", Position: long[3], Color: teal})
	is(s, poi.Position, "q", long[3])
	keeps(s, poi.Type, "q", "sign")
	keeps(s, poi.Position, "q", long[4])
	keeps(s, poi.Color, "q", color.NRGBA{A: 9})
	keeps(s, poi.Image, "q", "sign.png")
	keeps(s, poi.Width, "q", 2)
	keeps(s, poi.Height, "q", 3)
	keeps(s, poi.Angle, "q", 45)
	set(s, poi.Remove, "q", struct{}{})
	is(s, poi.IDs(), "", nil)
}
