package osm

import (
	"fmt"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/geom"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
)

const (
	laneWidth = 3.2 // m, as netconvert makes it
	pathWidth = 3   // m, of a passage that is no road for cars
	// leastCrossing, in m, tells a road that crosses a building from one that ends at its wall.
	leastCrossing = 1
	// leastArea, in m², is the smallest part of a building that is kept beside a passage.
	leastArea = 1
)

// streetLevelRoad is a road or a passage that is neither a bridge nor a tunnel.
type streetLevelRoad struct {
	line    geom.Geometry // in m from the circle's centre
	corners []r2.Vec
	bounds  geom.Envelope
	layer   float64
	roofed  bool // Its tags say that it leads through or under a building.
	width   float64
}

func (a *Area) streetLevelRoads() (roads []streetLevelRoad) {
	for _, id := range sortedIDs(a.ways) {
		t := a.ways[id].tags
		passage := t["highway"] != "" && t["tunnel"] == "building_passage"
		if !passage && (!t.isRoad() || t.has("bridge") || t.has("tunnel") || t["location"] == "underground") {
			continue
		}
		var corners []r2.Vec
		for _, node := range a.ways[id].nodes {
			if p, known := a.nodes[node]; known {
				corners = append(corners, a.circle.offset(p))
			}
		}
		corners = slices.Compact(corners)
		if len(corners) < 2 {
			continue
		}
		line := lineString(corners).AsGeometry()
		roads = append(roads, streetLevelRoad{
			line: line, corners: corners, bounds: line.Envelope(),
			layer: number(t["layer"]), roofed: passage || t.has("covered"), width: t.width(),
		})
	}
	return roads
}

func (t tags) has(key string) bool { return t[key] != "" && t[key] != "no" }

// width is that of a strip around the way that holds all the lanes which netconvert gives it.
func (t tags) width() float64 {
	if !t.isRoad() {
		return max(metres(t["width"]), pathWidth)
	}
	lanes, eachWay := number(t["lanes"]), 1.0
	if lanes < 1 && slices.Contains([]string{"motorway", "trunk", "primary"}, t["highway"]) {
		eachWay = 2
	}
	if t.has("oneway") {
		return max(metres(t["width"]), max(lanes, eachWay)*laneWidth)
	}
	eachWay = max(eachWay, math.Ceil(lanes/2), number(t["lanes:forward"]), number(t["lanes:backward"]))
	return max(metres(t["width"]), 2*eachWay*laneWidth)
}

// liesUnderRoad reports whether a building that may be underground has an open road on top of it.
func (a *Area) liesUnderRoad(b Building, t tags, roads []streetLevelRoad) bool {
	layer := number(t["layer"])
	if layer >= 0 && !t.suggestsBasement() {
		return false
	}
	plan := a.polygon(b)
	return slices.ContainsFunc(roads, func(road streetLevelRoad) bool {
		return !road.roofed && (road.layer > layer || road.layer == 0) && road.lengthIn(plan) > leastCrossing
	})
}

// withoutPassages returns what is left of a building beside the roads that lead
// through or under it. An outline that crosses itself cannot be cut, and stays whole.
func (a *Area) withoutPassages(b Building, roads []streetLevelRoad) []Building {
	plan := a.polygon(b)
	rest, wasCut := plan, false
	for _, road := range roads {
		if road.lengthIn(plan) < leastCrossing {
			continue
		}
		for _, strip := range road.strips() {
			if cut, err := geom.Difference(rest, strip); err == nil {
				rest, wasCut = cut, true
			}
		}
	}
	if !wasCut {
		return []Building{b}
	}
	return a.parts(b, rest)
}

// lengthIn is how many metres of the road are inside a ground plan, or 0 if that is not a valid polygon.
func (r streetLevelRoad) lengthIn(plan geom.Geometry) float64 {
	if !r.bounds.Intersects(plan.Envelope()) || plan.Validate() != nil {
		return 0
	}
	within, err := geom.Intersection(r.line, plan)
	if err != nil {
		return 0
	}
	onWalls, _ := geom.Intersection(r.line, plan.Boundary()) // It is empty after an error.
	return within.Length() - onWalls.Length()
}

// strips returns a rectangle around each straight of the road. They go on past
// the road's ends, so that the opening is whole in a slanting wall too.
func (r streetLevelRoad) strips() (strips []geom.Geometry) {
	for i := 1; i < len(r.corners); i++ {
		from, to := r.corners[i-1], r.corners[i]
		along := r2.Scale(r.width/2, r2.Unit(r2.Sub(to, from)))
		left := r2.Vec{X: -along.Y, Y: along.X}
		from, to = r2.Sub(from, along), r2.Add(to, along)
		if i == 1 {
			from = r2.Sub(from, along)
		}
		if i == len(r.corners)-1 {
			to = r2.Add(to, along)
		}
		ring := []r2.Vec{r2.Add(from, left), r2.Sub(from, left), r2.Sub(to, left), r2.Add(to, left), r2.Add(from, left)}
		strips = append(strips, geom.NewPolygon([]geom.LineString{lineString(ring)}).AsGeometry())
	}
	return strips
}

func (a *Area) polygon(b Building) geom.Geometry {
	lines := []geom.LineString{lineString(a.circle.offsets(b.Outline))}
	for _, courtyard := range b.Courtyards {
		lines = append(lines, lineString(a.circle.offsets(courtyard)))
	}
	return geom.NewPolygon(lines).AsGeometry()
}

// parts turns each polygon that is left of a building into a building.
func (a *Area) parts(b Building, rest geom.Geometry) (parts []Building) {
	for _, piece := range rest.Dump() {
		polygon, ok := piece.AsPolygon()
		if !ok || polygon.Area() < leastArea {
			continue
		}
		var all [][]geo.Point
		for _, ring := range polygon.DumpRings() {
			corners := ring.Coordinates()
			places := make([]geo.Point, corners.Length())
			for i := range places {
				places[i] = a.circle.place(r2.Vec(corners.GetXY(i)))
			}
			all = append(all, places)
		}
		parts = append(parts, Building{ID: fmt.Sprint(b.ID, ".part", len(parts)), Outline: all[0], Courtyards: all[1:], Height: b.Height})
	}
	return parts
}

func lineString(corners []r2.Vec) geom.LineString {
	flat := make([]float64, 0, 2*len(corners))
	for _, p := range corners {
		flat = append(flat, p.X, p.Y)
	}
	return geom.NewLineString(geom.NewSequence(flat, geom.DimXY))
}
