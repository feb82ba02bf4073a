package hearing

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// sharedWall, in m, is how far two outlines may reach into each other and still
// be neighbours with a wall each. Maps are not drawn more exactly than that.
const sharedWall = 0.1

// markOverlaps finds the buildings that share ground with another. Of two such,
// one has a wall whose inner side runs through the other.
func (x *buildingIndex) markOverlaps() {
	for i := range x.items {
		plan := &x.items[i].plan
		for _, ring := range plan.rings {
			before := ring[len(ring)-1]
			for _, corner := range ring {
				x.markAlongWall(plan, before, corner)
				before = corner
			}
		}
	}
}

func (x *buildingIndex) markAlongWall(plan *groundPlan, from, to r2.Vec) {
	wall := r2.Sub(to, from)
	length := r2.Norm(wall)
	if length <= 2*sharedWall {
		return
	}
	along := r2.Scale(sharedWall/length, wall)
	inwards := r2.Vec{X: -along.Y, Y: along.X}
	line := newSightLine(r2.Add(r2.Add(from, inwards), along), r2.Sub(r2.Add(to, inwards), along))
	for other := range x.along(&line) {
		if other == plan || other.overlaps && plan.overlaps {
			continue
		}
		if _, depth := other.cut(&line); depth > touchDistance {
			plan.overlaps, other.overlaps = true, true
		}
	}
}

// stretch is a part indoors of a line that is extended without end, in m from its start.
type stretch struct{ enter, leave float64 }

// cutOverlapping is groundPlan.cut for the union of the overlapping buildings on the line.
func (x *buildingIndex) cutOverlapping(line *sightLine) (walls int, depth float64) {
	stretches := make([]stretch, 0, 64)
	for plan := range x.along(line) {
		if plan.overlaps && !line.clears(plan) {
			stretches = plan.appendStretches(stretches, line)
		}
	}
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.enter, b.enter) })
	passed := 0.0
	for len(stretches) > 0 {
		var whole stretch
		whole, stretches = mergeFirst(stretches)
		for _, at := range [...]float64{whole.enter, whole.leave} {
			if line.crossesAt(at) {
				walls++
			}
		}
		depth += max(min(whole.leave, line.length)-max(whole.enter, passed), 0)
		passed = max(passed, whole.leave)
	}
	return walls, depth
}

// mergeFirst joins to the first of the sorted stretches all that begin within it,
// but for a neighbour that begins at its far wall.
func mergeFirst(stretches []stretch) (whole stretch, rest []stretch) {
	whole, rest = stretches[0], stretches[1:]
	for len(rest) > 0 {
		next := rest[0]
		nested := next.enter < whole.enter+touchDistance || next.leave < whole.leave+touchDistance
		if !nested && next.enter >= whole.leave-sharedWall {
			break
		}
		whole.leave, rest = max(whole.leave, next.leave), rest[1:]
	}
	return whole, rest
}

// appendStretches adds the stretches of the line that are inside the building.
func (p *groundPlan) appendStretches(stretches []stretch, line *sightLine) []stretch {
	crossings := make([]float64, 0, 32)
	for _, ring := range p.rings {
		a := r2.Sub(ring[len(ring)-1], line.from)
		for _, corner := range ring {
			b := r2.Sub(corner, line.from)
			leftA, leftB := r2.Cross(line.dir, a), r2.Cross(line.dir, b)
			if (leftA > line.shift) != (leftB > line.shift) {
				crossings = append(crossings, crossing(line.dir, a, b, leftA, leftB))
			}
			a = b
		}
	}
	slices.Sort(crossings)
	for k := 1; k < len(crossings); k += 2 {
		stretches = append(stretches, stretch{crossings[k-1], crossings[k]})
	}
	return stretches
}
