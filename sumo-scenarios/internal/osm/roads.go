package osm

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// firstNewID is far above OpenStreetMap's own ids. The nodes and ways that
// cutting makes are numbered from there.
const firstNewID = 1_000_000_000_000

// Roads is the roads of an area, cut off where they leave the circle.
type Roads struct {
	area   *Area
	nodes  map[int64]geo.Point
	pieces map[int64][]element // by the id of the way they were cut from
	lastID int64
}

// Roads cuts the area's roads out.
func (a *Area) Roads() *Roads {
	r := &Roads{area: a, nodes: map[int64]geo.Point{}, pieces: map[int64][]element{}, lastID: firstNewID}
	for _, id := range sortedIDs(a.ways) {
		if way := a.ways[id]; way.tags.isRoad() {
			r.cut(way)
		}
	}
	return r
}

// Empty reports whether no road touches the circle.
func (r *Roads) Empty() bool { return len(r.pieces) == 0 }

// cut adds a piece for each stretch of the way inside the circle. The first keeps the way's id.
func (r *Roads) cut(way element) {
	var stretch []int64
	finish := func() {
		if len(stretch) > 0 {
			piece := element{kind: "way", id: way.id, nodes: stretch, tags: way.tags.completed()}
			if len(r.pieces[way.id]) > 0 {
				piece.id = r.newID()
			}
			r.pieces[way.id] = append(r.pieces[way.id], piece)
		}
		stretch = nil
	}
	ids := slices.Compact(slices.Clone(way.nodes))
	for i := 1; i < len(ids); i++ {
		enter, leave, inside := r.area.span(ids[i-1], ids[i])
		if inside && len(stretch) == 0 {
			stretch = append(stretch, r.nodeAt(ids[i-1], ids[i], enter))
		}
		if inside {
			stretch = append(stretch, r.nodeAt(ids[i-1], ids[i], leave))
		}
		if !inside || leave < 1 {
			finish()
		}
	}
	finish()
}

// span returns the part of the line between two nodes that is inside the circle,
// as fractions t of its length: the roots of |p + t·d|² = radius², within 0..1.
func (a *Area) span(from, to int64) (enter, leave float64, inside bool) {
	start, knownStart := a.nodes[from]
	end, knownEnd := a.nodes[to]
	if !knownStart || !knownEnd {
		return 0, 0, false
	}
	p := a.circle.offset(start)
	d := r2.Sub(a.circle.offset(end), p)
	dd, pd, beyond := r2.Norm2(d), r2.Dot(p, d), r2.Norm2(p)-a.circle.radius*a.circle.radius
	if dd == 0 {
		return 0, 1, beyond <= 0
	}
	root := math.Sqrt(pd*pd - dd*beyond) // NaN if the line misses
	enter, leave = max(0, (-pd-root)/dd), min(1, (-pd+root)/dd)
	return enter, leave, enter < leave
}

// nodeAt returns the node at the fraction t of the line between two nodes, making one if need be.
func (r *Roads) nodeAt(from, to int64, t float64) int64 {
	p, q := r.area.nodes[from], r.area.nodes[to]
	switch t {
	case 0:
		r.nodes[from] = p
		return from
	case 1:
		r.nodes[to] = q
		return to
	}
	id := r.newID()
	r.nodes[id] = geo.Point{
		Lat: p.Lat + t*(q.Lat-p.Lat),
		Lon: math.Remainder(p.Lon+t*math.Remainder(q.Lon-p.Lon, 360), 360),
	}
	return id
}

func (r *Roads) newID() int64 {
	for {
		r.lastID++
		if _, taken := r.area.nodes[r.lastID]; !taken && r.area.ways[r.lastID].kind == "" {
			return r.lastID
		}
	}
}

// restriction returns a turn restriction with its ways replaced by their pieces
// at its via node, or false if any part of it was cut away.
func (r *Roads) restriction(relation element) (element, bool) {
	via := slices.IndexFunc(relation.members, func(m member) bool { return m.kind == "node" && m.role == "via" })
	if via < 0 || relation.tags["type"] != "restriction" { // netconvert cannot use one via a way
		return relation, false
	}
	node := relation.members[via].ref
	relation.members = slices.Clone(relation.members)
	for i, m := range relation.members {
		if m.kind != "way" {
			continue
		}
		k := slices.IndexFunc(r.pieces[m.ref], func(piece element) bool { return slices.Contains(piece.nodes, node) })
		if k < 0 {
			return relation, false
		}
		relation.members[i].ref = r.pieces[m.ref][k].id
	}
	return relation, true
}

// XML returns the roads as a file, in the order that netconvert needs.
func (r *Roads) XML() []byte {
	doc := xmlout.New("osm", "version", "0.6", "generator", "crosstalk")
	for _, id := range sortedIDs(r.nodes) {
		element{kind: "node", id: id, place: r.nodes[id], tags: r.area.nodeTags[id]}.write(doc)
	}
	for _, id := range sortedIDs(r.pieces) {
		for _, piece := range r.pieces[id] {
			piece.write(doc)
		}
	}
	for _, id := range sortedIDs(r.area.relations) {
		if relation, ok := r.restriction(r.area.relations[id]); ok {
			relation.write(doc)
		}
	}
	return doc.Bytes()
}

func (e element) write(doc *xmlout.Document) {
	attrs := []string{"id", fmt.Sprint(e.id)}
	if e.kind == "node" {
		attrs = append(attrs, "lat", format.Rounded(e.place.Lat, 7), "lon", format.Rounded(e.place.Lon, 7))
	}
	if len(e.nodes)+len(e.members)+len(e.tags) == 0 {
		doc.Add(e.kind, attrs...)
		return
	}
	doc.Open(e.kind, attrs...)
	for _, id := range e.nodes {
		doc.Add("nd", "ref", fmt.Sprint(id))
	}
	for _, m := range e.members {
		doc.Add("member", "type", m.kind, "ref", fmt.Sprint(m.ref), "role", m.role)
	}
	for _, key := range slices.Sorted(maps.Keys(e.tags)) {
		doc.Add("tag", "k", key, "v", e.tags[key])
	}
	doc.Close()
}

func sortedIDs[V any](m map[int64]V) []int64 { return slices.Sorted(maps.Keys(m)) }
