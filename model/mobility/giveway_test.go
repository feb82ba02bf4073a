package mobility

import (
	"math"
	"slices"
	"testing"
)

// places are the ends of the test roads; lanes are named after theirs, as in "wW".
var places = map[byte]Point{
	'w': {-300, 0}, 'v': {-30, 0}, 'u': {-25, 0}, 'W': {-10, 0}, 'E': {10, 0}, 'e': {300, 0},
	's': {0, -300}, 'S': {0, -10}, 'N': {0, 10}, 'n': {0, 300},
	'X': {-10, 4}, 'y': {-25, 4},
	'a': {-26.5, -300}, 'b': {-26.5, -5}, 'c': {-26.5, 5}, 'd': {-26.5, 20}, 'f': {0, 20},
	'g': {300, 1}, 'h': {10, 1}, 'i': {-10, 1}, 'j': {-300, 1},
}

// through builds a path by way of places, with a junction on every second lane.
// The last is the one under study.
func through(arm, way string, signal Signal, yieldsTo ...string) *Path {
	r := Route{Arm: arm, Lane: "lane"}
	for i := 1; i < len(way); i++ {
		r.Lanes = append(r.Lanes, Lane{ID: way[i-1 : i+1], Curve: Polyline(places[way[i-1]], places[way[i]])})
		if i%2 == 0 {
			r.Main, r.Crossings = len(r.Crossings), append(r.Crossings, Crossing{First: i - 1, Last: i - 1})
		}
	}
	r.Crossings[r.Main].Signal, r.Crossings[r.Main].YieldsTo = signal, yieldsTo
	return newPath(r)
}

func always(l Light) Signal { return Signal{Phases: []Phase{{60, l}}} }

// passing runs until all have left, and returns the ids in the order in which
// they pass their stop lines. It fails if two come within a vehicle's length.
func passing(t *testing.T, p Params, paths ...*Path) []string {
	t.Helper()
	r := start(t, p, paths, 1, 0.1)
	var order []string
	for r.Time() < 200 {
		r.Step()
		for i, v := range r.vehicles {
			s := r.State(i)
			if s.Distance > v.Path.StopLine && !slices.Contains(order, v.ID) {
				order = append(order, v.ID)
			}
			for k := range i {
				if o := r.State(k); !s.Gone && !o.Gone && math.Hypot(s.X-o.X, s.Y-o.Y) < p.Length {
					t.Fatalf("%s meets %s at %g s", v.ID, r.vehicles[k].ID, r.Time())
				}
			}
		}
	}
	return order
}

func pairs(platoonsPerLane int) Params {
	p := Defaults()
	p.PlatoonsPerLane, p.PlatoonSize, p.StartSpread = platoonsPerLane, 2, 0
	return p
}

func wantOrder(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("passed in the order %v, want %v", got, want)
	}
}

func TestPlatoonsMergeWhole(t *testing.T) {
	got := passing(t, pairs(1), through("W", "wWEe", always(Green)), through("S", "sSEe", always(Green)))
	wantOrder(t, got, "S.lane.1.1", "S.lane.1.2", "W.lane.1.1", "W.lane.1.2") // a tie goes by id
}

func TestAYieldingGreenWaitsForTheWholeStream(t *testing.T) {
	got := passing(t, pairs(2), through("S", "sSNn", always(Yield), "WE"), through("W", "wWEe", always(Green)))
	wantOrder(t, got, "W.lane.1.1", "W.lane.1.2", "W.lane.2.1", "W.lane.2.2", "S.lane.1.1", "S.lane.1.2", "S.lane.2.1", "S.lane.2.2")
}

func TestNobodyYieldsToARedLight(t *testing.T) {
	got := passing(t, pairs(1), through("S", "sSNn", always(Yield), "WE"), through("W", "wWEe", always(Red)))
	wantOrder(t, got, "S.lane.1.1", "S.lane.1.2")
}

func TestLeadersStopAtYellow(t *testing.T) {
	wantOrder(t, passing(t, pairs(1), through("W", "wWEe", always(Yellow))))
}

func TestMutualYieldingEnds(t *testing.T) {
	if got := passing(t, pairs(1), through("S", "sSNn", Signal{}, "WE"), through("W", "wWEe", Signal{}, "SN")); len(got) != 4 {
		t.Errorf("only %v passed", got)
	}
}

func TestARedMovementHoldsUpItsSharedLane(t *testing.T) {
	late := Signal{Phases: []Phase{{40, Red}, {40, Green}}}
	paths := []*Path{through("W", "wWEe", late), through("W", "wWNn", always(Green))}
	wantOrder(t, passing(t, pairs(2), paths...), "W.lane.1.1", "W.lane.1.2", "W.lane.2.1", "W.lane.2.2")
	if vehicles, _ := Place(pairs(2), paths, 1); vehicles[0].Path != paths[0] || vehicles[2].Path != paths[1] {
		t.Error("the platoons do not take the lane's movements in turn")
	}
}

func TestLanesThatFanOutShareTheRoadBehind(t *testing.T) {
	p := pairs(4) // 300 m hold six platoons of 47 m
	paths := []*Path{through("A", "wvuWEe", always(Green)), through("B", "wvyXNn", always(Green))}
	if _, unplaced := Place(p, paths, 1); !slices.Equal(unplaced, []string{"A.lane.4", "B.lane.4"}) {
		t.Errorf("unplaced: %v", unplaced)
	}
	if got := passing(t, p, paths...); len(got) != 12 {
		t.Errorf("only %v passed", got)
	}
}

func TestSpeedLimitsAreMetByBrakingAtB(t *testing.T) {
	p, route := pairs(1), through("W", "wWEe", always(Green)).Route
	route.Lanes[0].Limit, route.Lanes[1].Limit = 10, 4
	path := newPath(route)
	r := start(t, p, []*Path{path}, 1, 0.1)
	for r.Time() < 20 {
		for i := range r.vehicles {
			s := r.State(i)
			lane, _ := path.LaneAt(s.Distance)
			if limit := path.Lanes[lane].Limit; limit > 0 && s.Speed > limit || s.Accel < -p.Decel-1e-9 {
				t.Fatalf("at %g s: %g m/s and %g m/s² on lane %d", r.Time(), s.Speed, s.Accel, lane)
			}
		}
		r.Step()
	}
	if v := r.State(0).Speed; v != p.CruiseSpeed {
		t.Errorf("%g m/s beyond the limits", v)
	}
}

// Two platoons meet at two junctions in opposite order. Each would fill its first
// while it waits at its second.
func TestPlatoonsDoNotEnterAGridlock(t *testing.T) {
	p := pairs(1)
	p.PlatoonSize = 8
	east, loop := through("A", "wvuWEe", Signal{}), through("B", "sSNfdcba", Signal{})
	// Both start before their first junction, so that they arrive together.
	east.Main, loop.Main = 0, 0
	if got := passing(t, p, newPath(east.Route), newPath(loop.Route)); len(got) != 16 {
		t.Errorf("only %v passed", got)
	}
}

func TestRoadsDrawnOnTopOfEachOtherAreUsedInTurn(t *testing.T) {
	east, west := through("A", "wWEe", always(Green)), through("B", "ghij", always(Green))
	if _, unplaced := Place(pairs(1), []*Path{east, west}, 1); !slices.Equal(unplaced, []string{"B.lane.1"}) {
		t.Errorf("unplaced: %v, but two platoons start head-on in one lane", unplaced)
	}
}
