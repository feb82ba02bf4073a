package osm

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/rings"
)

// Building is a ground plan at street level. Each ring ends on its first point.
type Building struct {
	ID         string
	Outline    []geo.Point
	Courtyards [][]geo.Point
	Height     float64 // m; 0 if the map does not give it
}

// Omitted counts the buildings that were left out.
type Omitted struct {
	Incomplete     int // The file lacks nodes or ways of their outline, or does not close it.
	OffStreetLevel int // They lie under the ground, or start above the antennas.
}

// Buildings returns, whole, each building that touches the circle, less the
// passages that lead through it.
func (a *Area) Buildings() ([]Building, Omitted) {
	c := &buildingCollector{area: a, taken: map[int64]bool{}, roads: a.streetLevelRoads()}
	c.roofed = slices.DeleteFunc(slices.Clone(c.roads), func(road streetLevelRoad) bool { return !road.roofed })
	for _, id := range sortedIDs(a.relations) {
		if relation := a.relations[id]; relation.tags["type"] == "multipolygon" {
			c.addMultipolygon(relation)
		}
	}
	for _, id := range sortedIDs(a.ways) {
		if way := a.ways[id]; HasWalls(way.tags["building"]) && !c.taken[id] && a.touches(way.nodes) {
			c.addWay(way)
		}
	}
	return c.buildings, c.omitted
}

type buildingCollector struct {
	area          *Area
	roads, roofed []streetLevelRoad
	taken         map[int64]bool // the ways that are only parts of a relation's building
	buildings     []Building
	omitted       Omitted
}

func (c *buildingCollector) addWay(way element) {
	switch outline := c.area.ring(way.nodes); {
	case OffStreetLevel(way.tags):
		c.omitted.OffStreetLevel++
	case outline == nil:
		c.omitted.Incomplete++
	default:
		c.add(Building{ID: fmt.Sprint("way", way.id), Outline: outline}, way.tags)
	}
}

// add lets the roads decide what the tags leave open.
func (c *buildingCollector) add(b Building, t tags) {
	b.Height = Height(t)
	if c.area.liesUnderRoad(b, t, c.roads) {
		c.omitted.OffStreetLevel++
		return
	}
	passages := c.roofed
	if layer := number(t["layer"]); layer > 0 { // The building lies over the roads of lower layers.
		passages = slices.DeleteFunc(slices.Clone(c.roads), func(road streetLevelRoad) bool {
			return !road.roofed && (road.layer < 0 || road.layer >= layer)
		})
	}
	c.buildings = append(c.buildings, c.area.withoutPassages(b, passages)...)
}

// addMultipolygon adds a building for each outline of a relation.
func (c *buildingCollector) addMultipolygon(relation element) {
	a := c.area
	lines, whole := a.memberLines(relation)
	closed, open := rings.Join(lines)
	known := slices.DeleteFunc(slices.Clone(closed), func(ids []int64) bool { return a.ring(ids) == nil })
	whole = whole && len(open) == 0 && len(known) == len(closed)
	flat := make([][]r2.Vec, len(known))
	for i, ids := range known {
		flat[i] = a.circle.offsets(a.ring(ids))
	}
	holeIn := rings.Holes(flat)
	c.takeMembers(relation, known, holeIn)
	switch {
	case !slices.ContainsFunc(lines, a.touches):
		return
	case OffStreetLevel(relation.tags):
		c.omitted.OffStreetLevel++
		return
	case !whole:
		c.omitted.Incomplete++
	}
	count := 0
	for i, ids := range known {
		// Without its outline, only its role shows that a ring is a courtyard.
		if holeIn[i] >= 0 || !whole && a.hasInnerRole(relation, ids) {
			continue
		}
		b := Building{ID: fmt.Sprintf("relation%d.%d", relation.id, count), Outline: a.ring(ids)}
		count++
		for k, owner := range holeIn {
			if owner == i {
				b.Courtyards = append(b.Courtyards, a.ring(known[k]))
			}
		}
		if a.touches(ids) {
			c.add(b, relation.tags)
		}
	}
}

// memberLines returns the nodes of each way of a relation, and whether all its ways are there.
func (a *Area) memberLines(relation element) (lines [][]int64, whole bool) {
	whole = true
	seen := map[int64]bool{}
	for _, m := range relation.members {
		switch nodes := a.ways[m.ref].nodes; {
		case m.kind != "way" || seen[m.ref]:
		case len(nodes) < 2:
			whole = false
		default:
			lines, seen[m.ref] = append(lines, nodes), true
		}
	}
	return lines, whole
}

// takeMembers marks the ways that only repeat their relation's tags. The others
// are buildings of their own that fill a courtyard.
func (c *buildingCollector) takeMembers(relation element, closed [][]int64, holeIn []int) {
	own := maps.Clone(relation.tags)
	delete(own, "type")
	for _, m := range relation.members {
		way := c.area.ways[m.ref]
		if m.kind != "way" || !HasWalls(way.tags["building"]) {
			continue
		}
		ring := slices.IndexFunc(closed, func(ids []int64) bool { return slices.Equal(ids, way.nodes) })
		if ring < 0 || holeIn[ring] < 0 || maps.Equal(way.tags, own) {
			c.taken[m.ref] = true
		}
	}
}

func (a *Area) hasInnerRole(relation element, ring []int64) bool {
	return slices.ContainsFunc(relation.members, func(m member) bool {
		nodes := a.ways[m.ref].nodes
		return m.kind == "way" && m.role == "inner" && slices.Contains(nodes, ring[0]) && slices.Contains(nodes, ring[1])
	})
}

// ring returns the places of the nodes, or nil unless all are known and they close.
func (a *Area) ring(ids []int64) []geo.Point {
	if len(ids) < 4 || !rings.IsClosed(ids) {
		return nil
	}
	return a.places(ids)
}

// places is nil unless all the nodes are known.
func (a *Area) places(ids []int64) []geo.Point {
	places := make([]geo.Point, len(ids))
	for i, id := range ids {
		p, known := a.nodes[id]
		if !known {
			return nil
		}
		places[i] = p
	}
	return places
}

// touches reports whether what is known of a line reaches into the circle.
func (a *Area) touches(ids []int64) bool {
	for i, id := range ids {
		if _, _, inside := a.span(id, id); inside {
			return true
		}
		if _, _, inside := a.span(ids[max(i-1, 0)], id); inside {
			return true
		}
	}
	return false
}
