package osm

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

func buildingsOf(a *Area) []Building {
	buildings, _ := a.Buildings()
	return buildings
}

func tagsOf(text string) tags {
	t := tags{}
	for pair := range strings.SplitSeq(text, "|") {
		if key, value, ok := strings.Cut(pair, "="); ok {
			t[key] = value
		}
	}
	return t
}

// sketch is a map in metres from its centre. Ways share the nodes at which they meet.
type sketch struct {
	*Area
	ids map[r2.Vec]int64
}

func newSketch(t *testing.T) sketch {
	return sketch{mustRead(t, "<osm/>", crossing, 500), map[r2.Vec]int64{}}
}

func (s sketch) way(text string, xy ...float64) int64 {
	way := element{kind: "way", id: int64(len(s.ways) + 1), tags: tagsOf(text)}
	for pair := range slices.Chunk(xy, 2) {
		p := r2.Vec{X: pair[0], Y: pair[1]}
		if s.ids[p] == 0 {
			s.ids[p] = int64(len(s.ids) + 1)
			s.nodes[s.ids[p]] = s.circle.place(p)
		}
		way.nodes = append(way.nodes, s.ids[p])
	}
	s.ways[way.id] = way
	return way.id
}

func (s sketch) square(text string, half float64) int64 {
	return s.way(text, -half, -half, half, -half, half, half, -half, half, -half, -half)
}

func (s sketch) multipolygon(text string, roles []string, ways ...int64) {
	relation := element{kind: "relation", id: 1, tags: tagsOf("type=multipolygon|" + text)}
	for i, id := range ways {
		relation.members = append(relation.members, member{"way", roles[i%len(roles)], id})
	}
	s.relations[1] = relation
}

func (s sketch) obstacles(t *testing.T) (*hearing.Obstacles, Omitted) {
	t.Helper()
	buildings, omitted := s.Buildings()
	var flat []hearing.Building
	for _, b := range buildings {
		plan := hearing.Building{Outline: s.circle.offsets(b.Outline)}
		for _, courtyard := range b.Courtyards {
			plan.Courtyards = append(plan.Courtyards, s.circle.offsets(courtyard))
		}
		flat = append(flat, plan)
	}
	obstacles, err := hearing.NewObstacles(flat)
	if err != nil {
		t.Fatal(err)
	}
	return obstacles, omitted
}

func TestABuildingAndARoadOnTheSameGround(t *testing.T) {
	const solid, passage, gone = "solid", "passage", "gone"
	for _, c := range []struct{ building, road, want string }{
		{"", "", solid},
		{"layer=-1", "", gone},
		{"layer=-1", "highway=footway", solid},
		{"layer=-1", "bridge=yes|layer=1", solid},
		{"layer=-1", "tunnel=yes|layer=-2", solid},
		{"", "bridge=yes|layer=1", solid},
		{"", "tunnel=yes|layer=-1", solid},
		{"", "tunnel=building_passage", passage},
		{"", "highway=service|tunnel=building_passage", passage},
		{"", "covered=yes", passage},
		{"", "covered=no", solid},
		{"layer=1", "", passage},
		{"layer=1", "highway=", solid},
		{"level=-1", "highway=", gone},
		{"level=-2;-1", "highway=", gone},
		{"level=-1;0", "highway=", solid},
		{"parking=underground", "highway=", gone},
		{"parking=underground|building:levels=4", "highway=", solid},
		{"parking=underground|building:levels=2", "", gone},
		{"building=parking|parking=underground|building:levels=2", "highway=", gone},
		{"building:levels=0", "highway=", gone},
		{"building:levels=0|roof:levels=1", "highway=", solid},
		{"min_height=4.5 m", "highway=", gone},
		{"min_height=0.5", "highway=", solid},
		{"min_height=4'", "highway=", solid},
	} {
		s := newSketch(t)
		s.square("building=yes|"+c.building, 20)
		s.way("highway=secondary|"+c.road, -99, 0, 99, 0)
		obstacles, omitted := s.obstacles(t)
		got := map[[2]bool]string{{true, true}: solid, {false, true}: passage, {false, false}: gone}[[2]bool{obstacles.Inside(r2.Vec{}), obstacles.Inside(r2.Vec{Y: 10})}]
		if got != c.want || (omitted.OffStreetLevel == 1) != (c.want == gone) {
			t.Errorf("building %q, road %q: %s with %+v, want %s", c.building, c.road, got, omitted, c.want)
		}
	}
}

func TestAPassageIsAsWideAsItsLanes(t *testing.T) {
	for road, half := range map[string]float64{
		"highway=residential": 3.2, "highway=primary": 6.4, "highway=primary|lanes=2": 3.2, "highway=tertiary|lanes=3": 6.4,
		"highway=tertiary|oneway=yes": 1.6, "highway=tertiary|oneway=yes|lanes=3": 4.8, "highway=residential|width=9 m": 4.5,
	} {
		s := newSketch(t)
		s.way("building=yes|height=12", -30, -20, -10, -20, 30, 20, 10, 20, -30, -20) // The road meets its walls at 45°.
		s.way(road+"|tunnel=building_passage", -10, 0, 10, 0)
		obstacles, _ := s.obstacles(t)
		for y, want := range map[float64]bool{half - 0.1: true, 0.1 - half: true, half + 0.1: false, -half - 0.1: false} {
			if _, inSight := obstacles.Wall(r2.Vec{X: -99, Y: y}, r2.Vec{X: 99, Y: y}); inSight != want {
				t.Errorf("%s: in sight %g m from the middle: %t", road, y, inSight)
			}
		}
		if parts := buildingsOf(s.Area); len(parts) != 2 || parts[0].Height != 12 || parts[0].ID == parts[1].ID {
			t.Errorf("%s: got %+v", road, parts)
		}
	}
}

func TestNestingMakesCourtyards(t *testing.T) {
	for _, roles := range [][]string{{""}, {"outer"}, {"inner"}, {"inner", "outer"}} {
		s := newSketch(t)
		// The courtyard comes in two pieces, and touches the outline at a joint of both.
		s.multipolygon("building=yes", roles,
			s.way("", -40, -40, 40, -40, 40, 40), s.way("", 40, 40, -30, 30, -30, -30), s.square("building=yes", 5),
			s.way("", 40, 40, 30, -30, -30, -30), s.way("building=yes", -40, -40, -40, 40, 40, 40))
		obstacles, omitted := s.obstacles(t)
		got := fmt.Sprint(obstacles.Len(), obstacles.Inside(r2.Vec{}), obstacles.Inside(r2.Vec{X: -20}), obstacles.Inside(r2.Vec{X: -35}), omitted)
		if want := "2 true false true {0 0}"; got != want {
			t.Errorf("roles %q: %s, want %s", roles, got, want)
		}
	}
}

func TestABuildingThatFillsACourtyard(t *testing.T) {
	for inner, want := range map[string]bool{"building=school": false, "building=garage": true} {
		s := newSketch(t)
		s.multipolygon("building=school", []string{"outer", "inner"}, s.square("", 30), s.square(inner, 10))
		if obstacles, _ := s.obstacles(t); obstacles.Inside(r2.Vec{}) != want {
			t.Errorf("%s: the middle is indoors: %t", inner, !want)
		}
	}
}

func TestIncompleteBuildingsAreCounted(t *testing.T) {
	for name, draw := range map[string]func(s sketch){
		"a missing corner": func(s sketch) { delete(s.nodes, s.ways[s.square("building=yes", 9)].nodes[1]) },
		"one corner alone": func(s sketch) {
			s.ways[1] = element{nodes: []int64{s.ways[s.way("", 0, 0)].nodes[0], 7, 8, 1}, tags: tagsOf("building=yes")}
		},
		"an open way":       func(s sketch) { s.way("building=yes", 0, 0, 9, 0, 9, 9) },
		"a courtyard alone": func(s sketch) { s.multipolygon("building=yes", []string{"outer", "inner"}, 99, s.square("", 9)) },
		"half a relation": func(s sketch) {
			s.multipolygon("building=yes", []string{""}, 99, s.way("building=yes", 0, 0, 9, 0, 9, 9))
		},
	} {
		s := newSketch(t)
		draw(s)
		s.way("building=yes", 600, 0, 609, 0, 609, 9) // beyond the circle
		if buildings, omitted := s.Buildings(); len(buildings) != 0 || omitted != (Omitted{Incomplete: 1}) {
			t.Errorf("%s: %d buildings, and %+v", name, len(buildings), omitted)
		}
	}
}

func TestHeight(t *testing.T) {
	for text, want := range map[string]float64{
		"": 0, "height=12.5": 12.5, "height=12,5 m": 12.5, "height=7m": 7, "height=40 ft": 12.192, `height=11'4"`: 3.4544,
		"height=tall": 0, "height=-3": 0, "height=3 storeys": 0, "building:levels=NaN": 0, "height=9|building:levels=5": 9,
		"height=?|building:levels=4": 12, "building:levels=2|roof:levels=1": 9, "building:levels=2|roof:height=4": 10,
	} {
		if got := Height(tagsOf(text)); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s: %g m, want %g", text, got, want)
		}
	}
}
