package hearing

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"
)

// Obstacles finds the buildings on the straight line between two radios. Its
// answers are the same either way round, and it is safe for concurrent use.
//
// A line that only touches a corner or runs along an outer wall meets nothing.
// Ground that several outlines cover counts once, and so do its outer walls.
type Obstacles struct {
	index *buildingIndex
	// overlapsMarked spares that search for laws that only ask whether a wall is in the way.
	overlapsMarked *sync.Once
	heights        [2]float64 // of a line's two ends; see Raised
}

// NewObstacles indexes a copy of the buildings.
func NewObstacles(buildings []Building) (*Obstacles, error) {
	index, err := newBuildingIndex(buildings)
	if err != nil {
		return nil, err
	}
	return &Obstacles{index: index, overlapsMarked: new(sync.Once)}, nil
}

// Raised returns the same buildings for a ray from a to b whose ends are so many metres
// high. It does not meet one whose height is known, if it stays above that roof all the way.
func (o *Obstacles) Raised(a, b float64) Obstacles {
	return Obstacles{o.index, o.overlapsMarked, [2]float64{a, b}}
}

// Len is the number of buildings.
func (o *Obstacles) Len() int { return len(o.index.items) }

// Inside reports whether a point is in a building. A courtyard is outside.
func (o *Obstacles) Inside(point r2.Vec) bool {
	for _, i := range o.index.entriesAt(point) {
		b := &o.index.items[i]
		if math.Abs(point.X-b.centre.X) <= b.half.X && math.Abs(point.Y-b.centre.Y) <= b.half.Y && b.plan.holds(point) {
			return true
		}
	}
	return false
}

// Loss returns n·perWall + m·perMetre for the n walls and m metres indoors
// between a and b, and whether the two are in sight. It stops adding once the
// loss is above limit.
func (o *Obstacles) Loss(a, b r2.Vec, perWall, perMetre, limit float64) (loss float64, inSight bool) {
	line := o.newRay(a, b)
	loss, first := o.walk(&line, perWall, perMetre, limit)
	if first != nil && line.touched {
		line.shift = -touchDistance
		if other, blocking := o.walk(&line, perWall, perMetre, limit); blocking == nil || other < loss {
			return other, blocking == nil
		}
	}
	return loss, first == nil
}

// Wall returns the direction, of length 1, of the longest wall of the first
// building between a and b. Among blocks, that is the direction of a street.
func (o *Obstacles) Wall(a, b r2.Vec) (direction r2.Vec, inSight bool) {
	line := o.newRay(a, b)
	_, first := o.walk(&line, 0, 0, -1)
	if first != nil && line.touched {
		line.shift = -touchDistance
		_, first = o.walk(&line, 0, 0, -1)
	}
	if first == nil {
		return r2.Vec{}, true
	}
	return first.longestWall(), false
}

// walk adds up the loss along the line until it is above limit, so a limit below 0
// stops at the first building in the way. It returns that building too, or nil.
func (o *Obstacles) walk(line *sightLine, perWall, perMetre, limit float64) (loss float64, first *groundPlan) {
	sums := limit >= 0
	if sums {
		o.overlapsMarked.Do(o.index.markOverlaps)
	}
	metOverlap := false
	for building := range o.index.along(line) {
		walls, depth := building.cut(line)
		if walls == 0 && depth <= touchDistance || line.clears(building) {
			continue
		}
		if first == nil {
			first = building
		}
		if sums && building.overlaps {
			metOverlap = true
			continue
		}
		loss += float64(walls)*perWall + depth*perMetre
		if loss > limit {
			return loss, first
		}
	}
	if metOverlap {
		walls, depth := o.index.cutOverlapping(line)
		loss += float64(walls)*perWall + depth*perMetre
	}
	return loss, first
}

// newRay is newSightLine with the heights of its ends.
func (o *Obstacles) newRay(a, b r2.Vec) sightLine {
	line := newSightLine(a, b)
	line.heights = o.heights
	if line.from != a {
		line.heights = [2]float64{o.heights[1], o.heights[0]}
	}
	return line
}

// newSightLine starts at the end with the lower x, so that the arithmetic is the
// same either way round.
func newSightLine(a, b r2.Vec) sightLine {
	if b.X < a.X || b.X == a.X && b.Y < a.Y {
		a, b = b, a
	}
	d := r2.Sub(b, a)
	length := math.Sqrt(r2.Norm2(d))
	if length == 0 {
		return sightLine{from: a, dir: r2.Vec{X: 1}, shift: touchDistance}
	}
	return sightLine{from: a, dir: r2.Scale(1/length, d), length: length, shift: touchDistance}
}

func (p *groundPlan) longestWall() r2.Vec {
	ring := p.rings[0]
	longest, before := r2.Vec{}, ring[len(ring)-1]
	for _, corner := range ring {
		if wall := r2.Sub(corner, before); r2.Norm2(wall) > r2.Norm2(longest) {
			longest = wall
		}
		before = corner
	}
	return r2.Scale(1/math.Sqrt(r2.Norm2(longest)), longest)
}
