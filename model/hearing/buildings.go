package hearing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Building is the ground plan of a building, in m. A ring may run either way
// round, and may or may not repeat its first point at its end.
type Building struct {
	Outline    []r2.Vec
	Courtyards [][]r2.Vec
	// Height is that of the roof above the ground, or 0 if the map does not give it.
	Height float64
}

// touchDistance, in m, is how near a line must come to a corner, or its end to a wall,
// to touch it. It is far above rounding errors and far below a map's precision.
const touchDistance = 1e-6

// sightLine is the straight line between two radios.
type sightLine struct {
	from, dir r2.Vec // dir has length 1
	length    float64
	heights   [2]float64 // of its start and its end, m
	shift     float64    // a corner is on the left if it is further left than this
	touched   bool       // a corner has been seen whose side depends on the sign of shift
}

// crossesAt reports whether a wall at that distance from the start lies between the line's ends.
func (l *sightLine) crossesAt(at float64) bool {
	return at > touchDistance && at < l.length-touchDistance
}

// clears reports whether the line is above a building's roof wherever it is within its walls.
func (l *sightLine) clears(p *groundPlan) bool {
	if p.height <= 0 || max(l.heights[0], l.heights[1]) <= p.height {
		return false
	}
	heightAt := func(at float64) float64 { return l.heights[0] + (l.heights[1]-l.heights[0])*at/l.length }
	for _, s := range p.appendStretches(make([]stretch, 0, 8), l) {
		if enter, leave := max(s.enter, 0), min(s.leave, l.length); enter < leave && min(heightAt(enter), heightAt(leave)) <= p.height {
			return false
		}
	}
	return true
}

// crossing is how far along dir a line meets the wall from a to b. Both corners
// are measured from the line's start, and lie leftA and leftB to its left.
func crossing(dir, a, b r2.Vec, leftA, leftB float64) float64 {
	share := min(max(leftA/(leftA-leftB), 0), 1)
	return r2.Dot(dir, a) + share*r2.Dot(dir, r2.Sub(b, a))
}

// groundPlan is a building whose rings all have its inside on their left.
type groundPlan struct {
	rings    [][]r2.Vec
	height   float64 // 0 if it is not known
	overlaps bool    // It shares ground with another. Only markOverlaps finds that out.
}

func newGroundPlan(b Building) groundPlan {
	plan := groundPlan{rings: [][]r2.Vec{orientedRing(b.Outline, true)}, height: b.Height}
	for _, courtyard := range b.Courtyards {
		if len(courtyard) >= 3 {
			plan.rings = append(plan.rings, orientedRing(courtyard, false))
		}
	}
	return plan
}

func orientedRing(ring []r2.Vec, anticlockwise bool) []r2.Vec {
	area := 0.0
	for i := 2; i < len(ring); i++ {
		area += r2.Cross(r2.Sub(ring[i-1], ring[0]), r2.Sub(ring[i], ring[0]))
	}
	ring = slices.Clone(ring)
	if (area > 0) != anticlockwise {
		slices.Reverse(ring)
	}
	return ring
}

// cut returns how many walls the line crosses, and how many metres of it are inside.
//
// Extended without end, the line leaves the building as often as it enters. So
// the length inside is the sum of the places where it leaves, less those where
// it enters, each first clamped to the line's own ends. That needs no sorting,
// and holds for concave outlines, courtyards and radios indoors alike.
func (p *groundPlan) cut(line *sightLine) (walls int, depth float64) {
	from, dir, shift := line.from, line.dir, line.shift
	for _, ring := range p.rings {
		a := r2.Sub(ring[len(ring)-1], from)
		leftA := r2.Cross(dir, a)
		for _, corner := range ring {
			b := r2.Sub(corner, from)
			leftB := r2.Cross(dir, b)
			if math.Abs(leftB) <= touchDistance {
				line.touched = true
			}
			if leaves := leftB > shift; leaves != (leftA > shift) {
				at := crossing(dir, a, b, leftA, leftB)
				if line.crossesAt(at) {
					walls++
				}
				at = min(max(at, 0), line.length)
				if leaves {
					depth += at
				} else {
					depth -= at
				}
			}
			a, leftA = b, leftB
		}
	}
	return walls, math.Abs(depth) // an outline that crosses itself has parts that run backwards
}

// holds counts the walls to the east of a point, which are odd in number if it is indoors.
func (p *groundPlan) holds(point r2.Vec) (inside bool) {
	for _, ring := range p.rings {
		a := ring[len(ring)-1]
		for _, b := range ring {
			if (a.Y > point.Y) != (b.Y > point.Y) && point.X < a.X+(point.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
				inside = !inside
			}
			a = b
		}
	}
	return inside
}
