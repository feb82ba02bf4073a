package osm

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// Building is a ground plan. Each ring ends on its first point.
type Building struct {
	ID         string
	Outline    []geo.Point
	Courtyards [][]geo.Point
}

// Buildings returns, whole, each building that touches the circle. It leaves
// out those whose outline the file does not close.
func (a *Area) Buildings() []Building {
	var buildings []Building
	outer := map[int64]bool{}
	for _, id := range sortedIDs(a.relations) {
		if relation := a.relations[id]; relation.tags["type"] == "multipolygon" {
			parts := a.multipolygon(relation)
			buildings = append(buildings, parts...)
			for _, m := range relation.members {
				outer[m.ref] = outer[m.ref] || len(parts) > 0 && m.kind == "way" && m.role != "inner"
			}
		}
	}
	for _, id := range sortedIDs(a.ways) {
		// Some outlines repeat the tags of their relation.
		if way := a.ways[id]; way.tags.isBuilding() && !outer[id] && a.touches(way.nodes) {
			if outline := a.ring(way.nodes); outline != nil {
				buildings = append(buildings, Building{ID: fmt.Sprint("way", id), Outline: outline})
			}
		}
	}
	return buildings
}

// multipolygon returns a building for each outer ring of a relation.
func (a *Area) multipolygon(relation element) []Building {
	var outer, inner [][]int64
	for _, m := range relation.members {
		switch nodes := a.ways[m.ref].nodes; {
		case m.kind != "way" || len(nodes) < 2:
		case m.role == "inner":
			inner = append(inner, nodes)
		default:
			outer = append(outer, nodes)
		}
	}
	var parts []Building
	for i, ids := range joinWays(outer) {
		if outline := a.ring(ids); outline != nil && a.touches(ids) {
			parts = append(parts, Building{ID: fmt.Sprintf("relation%d.%d", relation.id, i), Outline: outline})
		}
	}
	for _, ids := range joinWays(inner) {
		courtyard := a.ring(ids)
		if owner := ownerOf(courtyard, parts); owner != nil {
			owner.Courtyards = append(owner.Courtyards, courtyard)
		}
	}
	return parts
}

// ownerOf returns the part that holds most of a courtyard's corners; some may be on its outline.
func ownerOf(courtyard []geo.Point, parts []Building) (owner *Building) {
	most := 0
	for i := range parts {
		held := 0
		for _, p := range courtyard {
			if encloses(parts[i].Outline, p) {
				held++
			}
		}
		if held > most {
			owner, most = &parts[i], held
		}
	}
	return owner
}

// encloses counts the sides of a closed ring to the east of p.
func encloses(ring []geo.Point, p geo.Point) bool {
	inside := false
	for i := 1; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		if (a.Lat > p.Lat) != (b.Lat > p.Lat) && p.Lon < a.Lon+(p.Lat-a.Lat)/(b.Lat-a.Lat)*(b.Lon-a.Lon) {
			inside = !inside
		}
	}
	return inside
}

// joinWays strings ways together at their ends, in any order and direction,
// until each string closes or can go no further.
func joinWays(ways [][]int64) [][]int64 {
	endingAt := map[int64][]int{}
	for i, way := range ways {
		for _, end := range []int64{way[0], way[len(way)-1]} {
			endingAt[end] = append(endingAt[end], i)
		}
	}
	used := make([]bool, len(ways))
	var joined [][]int64
	for i, way := range ways {
		if used[i] {
			continue
		}
		used[i] = true
		ids := slices.Clone(way)
		for end := ids[len(ids)-1]; end != ids[0] && len(endingAt[end]) > 0; end = ids[len(ids)-1] {
			k := endingAt[end][0]
			endingAt[end] = endingAt[end][1:]
			if used[k] {
				continue
			}
			used[k] = true
			next := slices.Clone(ways[k])
			if next[0] != end {
				slices.Reverse(next)
			}
			ids = append(ids, next[1:]...)
		}
		joined = append(joined, ids)
	}
	return joined
}

// ring returns the places of the nodes, or nil unless all are known and they close.
func (a *Area) ring(ids []int64) []geo.Point {
	if len(ids) < 4 || ids[0] != ids[len(ids)-1] {
		return nil
	}
	ring := make([]geo.Point, len(ids))
	for i, id := range ids {
		p, known := a.nodes[id]
		if !known {
			return nil
		}
		ring[i] = p
	}
	return ring
}

func (a *Area) touches(ids []int64) bool {
	for i := 1; i < len(ids); i++ {
		if _, _, inside := a.span(ids[i-1], ids[i]); inside {
			return true
		}
	}
	return false
}
