// Package osm reads OpenStreetMap files, in XML or PBF, and cuts roads and buildings out of it.
package osm

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

const (
	// margin, in m beyond the radius, holds the far ends of the roads and
	// buildings that cross the circle.
	margin = 2000
	// metresPerDegree is that of a sphere of the Earth's mean radius, which is
	// good to 0.6% and so enough for cutting.
	metresPerDegree = 6371e3 * math.Pi / 180

	maxKept     = 20_000_000 // nodes, and references to nodes and ways
	maxChildren = 200_000    // of one element; OpenStreetMap allows 32,000
)

// Area is the part of a map in and around a circle.
type Area struct {
	// Min and Max bound all the nodes of the file, if HasNodes.
	Min, Max geo.Point
	HasNodes bool
	// Swapped says that the file has nodes around the centre with its latitude and longitude exchanged.
	Swapped bool
	// Remark is the runtime error that an Overpass server wrote into the file, if any.
	Remark string

	circle    circle
	nodes     map[int64]geo.Point
	nodeTags  map[int64]tags
	ways      map[int64]element
	relations map[int64]element
	links     int
	// farEnds are the nodes beyond the margin at which a road out of the circle next bends.
	farEnds map[int64]bool
}

type circle struct {
	centre         geo.Point
	radius, cosLat float64
}

func newCircle(centre geo.Point, radius float64) circle {
	return circle{centre, radius, math.Cos(centre.Lat * math.Pi / 180)}
}

func (c circle) offset(p geo.Point) r2.Vec {
	return r2.Scale(metresPerDegree, r2.Vec{X: math.Remainder(p.Lon-c.centre.Lon, 360) * c.cosLat, Y: p.Lat - c.centre.Lat})
}

func (c circle) offsets(places []geo.Point) []r2.Vec {
	offsets := make([]r2.Vec, len(places))
	for i, p := range places {
		offsets[i] = c.offset(p)
	}
	return offsets
}

// place is the inverse of offset.
func (c circle) place(offset r2.Vec) geo.Point {
	return geo.Point{Lat: c.centre.Lat + offset.Y/metresPerDegree, Lon: math.Remainder(c.centre.Lon+offset.X/metresPerDegree/c.cosLat, 360)}
}

func (c circle) distance(p geo.Point) float64 { return r2.Norm(c.offset(p)) }

// element is a node, a way or a relation.
type element struct {
	kind    string
	id      int64
	place   geo.Point
	nodes   []int64
	members []member
	tags    tags
}

type member struct {
	kind, role string
	ref        int64
}

// Read keeps what lies within radius metres of centre, so its memory does not
// grow with the file. A file in the usual order (nodes, ways, relations) is read
// once, any other up to three times, as is one whose roads have very long stretches.
func Read(ctx context.Context, r io.ReadSeeker, name string, centre geo.Point, radius float64) (*Area, error) {
	a := &Area{
		circle: newCircle(centre, radius),
		nodes:  map[int64]geo.Point{}, nodeTags: map[int64]tags{},
		ways: map[int64]element{}, relations: map[int64]element{}, farEnds: map[int64]bool{},
	}
	for count := 1; ; count++ {
		p := &pass{area: a, swapped: newCircle(geo.Point{Lat: centre.Lon, Lon: centre.Lat}, radius)}
		err := p.read(ctx, bufio.NewReader(r), name)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		if !p.again || count == 3 {
			return a, nil
		}
		if _, err := r.Seek(0, io.SeekStart); err != nil {
			return nil, fault.Inputf("%s: this map must be read twice; give a file, not a pipe", name)
		}
	}
}

// pass is one reading of a file from start to end.
type pass struct {
	area                *Area
	swapped             circle
	sawWay, sawRelation bool
	skippedNode         bool
	again               bool // something was kept after elements that may refer to it
}

func (r *pass) read(ctx context.Context, file *bufio.Reader, name string) error {
	if !isPBF(file) {
		x := xmlReader{xmlscan.New(file, name), r}
		x.scan(ctx)
		return x.Err()
	}
	if err := r.readPBF(ctx, file); err != nil {
		return fault.Inputf("%s: %w", name, err)
	}
	return nil
}

func (r *pass) keep(e element) error {
	a := r.area
	switch e.kind {
	case "node":
		r.keepNode(e)
	case "way":
		r.sawWay = true
		if a.wantsWay(e) {
			r.again = a.put(a.ways, e) && r.sawRelation || r.again
			r.again = a.noteFarEnds(e) && r.skippedNode || r.again
		}
	case "relation":
		r.sawRelation = true
		if a.wantsRelation(e) {
			a.put(a.relations, e)
		}
	}
	if len(a.nodes)+a.links > maxKept {
		return fmt.Errorf("the area holds more than the limit of %d nodes and references; use a smaller --radius", maxKept)
	}
	return nil
}

func (r *pass) keepNode(e element) {
	a, p := r.area, e.place
	if !a.HasNodes {
		a.Min, a.Max, a.HasNodes = p, p, true
	}
	a.Min = geo.Point{Lat: min(a.Min.Lat, p.Lat), Lon: min(a.Min.Lon, p.Lon)}
	a.Max = geo.Point{Lat: max(a.Max.Lat, p.Lat), Lon: max(a.Max.Lon, p.Lon)}
	if a.circle.distance(p) > a.circle.radius+margin && !a.farEnds[e.id] {
		r.skippedNode = true
		a.Swapped = a.Swapped || r.swapped.distance(p) <= r.swapped.radius
		return
	}
	if _, known := a.nodes[e.id]; !known {
		a.nodes[e.id] = p
		r.again = r.again || r.sawWay
	}
	if e.tags["highway"] != "" || e.tags["crossing"] != "" {
		a.nodeTags[e.id] = e.tags
	}
}

// put reports whether e is new. Overpass may list an element twice, once without its tags.
func (a *Area) put(into map[int64]element, e element) bool {
	earlier, known := into[e.id]
	if !known || len(e.tags) > len(earlier.tags) {
		into[e.id] = e
		a.links += len(e.nodes) + len(e.members)
	}
	return !known
}

// wantsWay takes other ways than roads and buildings too, since any may be part
// of a building's outline; but of those only the ones near the circle.
func (a *Area) wantsWay(way element) bool {
	reach := a.circle.radius + margin/4
	if way.tags.isRoad() {
		reach = math.Inf(1)
	}
	return slices.ContainsFunc(way.nodes, func(id int64) bool {
		p, known := a.nodes[id]
		return known && a.circle.distance(p) <= reach
	})
}

// noteFarEnds reports whether a road leads from the circle to a node that was not asked for yet.
func (a *Area) noteFarEnds(way element) (found bool) {
	if !way.tags.isRoad() {
		return false
	}
	for i, id := range way.nodes {
		if p, known := a.nodes[id]; !known || a.circle.distance(p) > a.circle.radius {
			continue
		}
		for _, next := range way.nodes[max(0, i-1):min(i+2, len(way.nodes))] {
			if _, known := a.nodes[next]; !known && !a.farEnds[next] {
				a.farEnds[next], found = true, true
			}
		}
	}
	return found
}

func (a *Area) wantsRelation(relation element) bool {
	kind := relation.tags["type"]
	wanted := kind == "restriction" || kind == "multipolygon" && HasWalls(relation.tags["building"])
	return wanted && slices.ContainsFunc(relation.members, func(m member) bool {
		return m.kind == "way" && a.ways[m.ref].kind != ""
	})
}

// Signal is a traffic light beside or over a road.
type Signal struct {
	Place    geo.Point
	Distance float64 // from the centre, m
}

// Signals returns the traffic lights in the circle and in the margin around it.
func (a *Area) Signals() []Signal {
	var signals []Signal
	for _, id := range sortedIDs(a.nodeTags) {
		p := a.nodes[id]
		if a.nodeTags[id].isSignal() {
			signals = append(signals, Signal{p, a.circle.distance(p)})
		}
	}
	return signals
}
