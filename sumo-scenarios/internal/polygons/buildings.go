package polygons

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/rings"
)

// Found is the buildings of a List.
type Found struct {
	Buildings []hearing.Building
	Others    int      // polygons that are no buildings
	Warnings  []string // on what was left out or guessed
}

// outline is a building with the polygon that names it.
type outline struct {
	hearing.Building
	source *polygon
}

type assembly struct {
	outlines []*outline
	pieces   []*polygon            // open lines, which may be parts of one outline
	seen     map[r2.Vec][]*outline // by their leftmost corner
	omitted  osm.Omitted
	others   int
	warnings []string
}

// Buildings puts the buildings together.
func (l *List) Buildings() Found {
	a := &assembly{seen: map[r2.Vec][]*outline{}, omitted: l.omitted}
	var last *outline
	for _, p := range l.polygons {
		if p.courtyard && last != nil {
			last.Courtyards = append(last.Courtyards, withoutRepeat(p.corners))
			continue
		}
		last = a.add(p)
	}
	a.joinPieces()
	a.findCourtyards()
	found := Found{Others: a.others, Warnings: append(mapimport.OmissionWarnings(a.omitted), a.warnings...)}
	for _, o := range a.outlines {
		found.Buildings = append(found.Buildings, o.Building)
	}
	return found
}

// add returns the polygon's outline, or nil if it gives no new one by itself.
func (a *assembly) add(p *polygon) *outline {
	switch {
	case !p.building || len(p.corners) < 2:
	case osm.OffStreetLevel(p.tags):
		a.omitted.OffStreetLevel++
	case p.unfilled && !rings.IsClosed(p.corners):
		a.pieces = append(a.pieces, p)
		return nil
	default:
		return a.addOutline(p.corners, p)
	}
	a.others++
	return nil
}

func (a *assembly) addOutline(corners []r2.Vec, source *polygon) *outline {
	o := &outline{hearing.Building{Outline: withoutRepeat(corners), Height: osm.Height(source.tags)}, source}
	if len(o.Outline) < 3 {
		a.others++
		return nil
	}
	key := slices.MinFunc(o.Outline, byPlace)
	for _, earlier := range a.seen[key] {
		if sameRing(earlier.Outline, o.Outline) {
			earlier.Height = max(earlier.Height, o.Height)
			a.others++
			return nil
		}
	}
	a.seen[key], a.outlines = append(a.seen[key], o), append(a.outlines, o)
	return o
}

// joinPieces closes the outlines that polyconvert wrote way by way.
func (a *assembly) joinPieces() {
	var lines [][]r2.Vec
	bySide := map[[2]r2.Vec]*polygon{}
	for _, p := range a.pieces {
		if bySide[[2]r2.Vec(p.corners)] != nil { // A way comes once for each of its types.
			a.others++
			continue
		}
		lines = append(lines, p.corners)
		for i := 1; i < len(p.corners); i++ {
			bySide[[2]r2.Vec{p.corners[i-1], p.corners[i]}], bySide[[2]r2.Vec{p.corners[i], p.corners[i-1]}] = p, p
		}
	}
	closed, open := rings.Join(lines)
	for _, ring := range closed {
		a.addOutline(ring, bySide[[2]r2.Vec(ring)])
	}
	var ids []string
	for _, line := range open {
		if o := a.addOutline(line, bySide[[2]r2.Vec(line)]); o != nil {
			ids = append(ids, o.source.id)
		}
	}
	if len(ids) > 0 {
		a.warnings = append(a.warnings, fmt.Sprintf("a straight wall was added to close %s of buildings, which may block too much or too little; check polygon %s",
			format.Count(len(ids), "open outline"), format.List(ids, 3)))
	}
}

// findCourtyards makes a hole of each of polyconvert's outlines that lies inside
// another, since it gives a multipolygon's inner rings the type of the whole. One
// that shares a wall with the other is a part of that building.
func (a *assembly) findCourtyards() {
	var candidates []*outline
	var corners [][]r2.Vec
	for _, o := range a.outlines {
		if o.source.fromWay && o.Courtyards == nil {
			candidates, corners = append(candidates, o), append(corners, o.Outline)
		}
	}
	var ids []string
	isHole := map[*outline]bool{}
	for i, owner := range rings.Holes(corners) {
		if owner < 0 || sharedCorners(corners[i], corners[owner]) > 1 {
			continue
		}
		candidates[owner].Courtyards = append(candidates[owner].Courtyards, corners[i])
		ids, isHole[candidates[i]] = append(ids, candidates[i].source.id), true
	}
	a.outlines = slices.DeleteFunc(a.outlines, func(o *outline) bool { return isHole[o] })
	if len(ids) > 0 {
		a.warnings = append(a.warnings, fmt.Sprintf("polyconvert writes courtyards as buildings, so an outline inside another is taken for one (polygon %s); "+
			"crosstalk import tells the two apart", format.List(ids, 3)))
	}
}

func sharedCorners(a, b []r2.Vec) (count int) {
	for _, p := range a {
		if slices.Contains(b, p) {
			count++
		}
	}
	return count
}

// withoutRepeat drops a last corner that is the first again.
func withoutRepeat(ring []r2.Vec) []r2.Vec {
	if rings.IsClosed(ring) {
		return ring[:len(ring)-1]
	}
	return ring
}

func byPlace(a, b r2.Vec) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }

// sameRing reports whether two rings differ at most in their first corner and their direction.
func sameRing(a, b []r2.Vec) bool {
	start := slices.Index(b, a[0])
	if len(a) != len(b) || start < 0 {
		return false
	}
	turned := slices.Concat(b[start:], b[:start])
	if slices.Equal(a, turned) {
		return true
	}
	slices.Reverse(turned[1:])
	return slices.Equal(a, turned)
}
