// Package blocking finds the vehicles in the way of a link, and the loss that they
// cause. Lengths are in metres. docs/theory/vehicles.md has the method.
package blocking

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/station"
)

const (
	// tallFrom parts cars from vans and lorries. Those are few, so a grid of their own is quick to cross.
	tallFrom = 2
	// touching is how near an antenna must be to a body to be that vehicle's own.
	touching = 0.01
)

// Ray is the straight line between two antennas.
type Ray struct {
	from, along r2.Vec // along has length 1.
	length      float64
	heights     [2]float64
	wavelength  float64
}

// NewRay takes the antennas' places and heights.
func NewRay(from, to r2.Vec, heights [2]float64, wavelength float64) Ray {
	way := r2.Sub(to, from)
	length := math.Sqrt(r2.Norm2(way))
	return Ray{from, r2.Scale(1/length, way), length, heights, wavelength}
}

func (r *Ray) heightAt(at float64) float64 {
	return r.heights[0] + (r.heights[1]-r.heights[0])*at/r.length
}

// Edge is the roof of a vehicle in the way.
type Edge struct {
	Body       int32   // its index in the step's bodies
	At, Height float64 // At is measured along the ray.
}

// Traffic is the vehicles of one step. Between two calls of Place it is safe for concurrent use.
type Traffic struct {
	grids [2]grid // of the tall vehicles, and of the others
}

// Place replaces the vehicles. One without a size is in nobody's way.
func (t *Traffic) Place(bodies []station.Body) {
	tall, low := &t.grids[0], &t.grids[1]
	tall.boxes, low.boxes = tall.boxes[:0], low.boxes[:0]
	for i, b := range bodies {
		switch {
		case min(b.Length, b.Width, b.Height) <= 0:
		case b.Height > tallFrom:
			tall.boxes = append(tall.boxes, newBox(int32(i), b))
		default:
			low.boxes = append(low.boxes, newBox(int32(i), b))
		}
	}
	tall.sort()
	low.sort()
}

// Tallest finds the tallest vehicle in the way, and of several such the nearest to the ray's start.
// It passes over those that are lower than both antennas.
func (t *Traffic) Tallest(r *Ray) (best Edge, found bool) {
	best = Edge{At: math.Inf(1), Height: min(r.heights[0], r.heights[1])}
	for k := 0; k < len(t.grids) && !found; k++ {
		g := &t.grids[k]
		if g.tallest < best.Height {
			continue
		}
		g.along(r, func(b *box) float64 {
			if b.height > best.Height || b.height == best.Height && b.nearest(r) <= best.At {
				if e, inWay := b.edge(r); inWay && e.outranks(best) {
					best, found = e, true
				}
			}
			if found && best.Height == g.tallest {
				return best.At
			}
			return r.length
		})
	}
	return best, found
}

func (e Edge) outranks(other Edge) bool {
	if e.Height != other.Height {
		return e.Height > other.Height
	}
	return e.At < other.At || e.At == other.At && e.Body < other.Body
}

// All lists the vehicles in the way from the ray's start to its end, in the memory of edges.
func (t *Traffic) All(edges []Edge, r *Ray) []Edge {
	edges = edges[:0]
	for k := range t.grids {
		t.grids[k].along(r, func(b *box) float64 {
			if e, inWay := b.edge(r); inWay {
				edges = append(edges, e)
			}
			return r.length
		})
	}
	slices.SortFunc(edges, func(a, b Edge) int {
		if a.At != b.At {
			return cmp.Compare(a.At, b.At)
		}
		return cmp.Or(cmp.Compare(a.Height, b.Height), cmp.Compare(a.Body, b.Body))
	})
	return slices.Compact(edges)
}

// box is a body by its centre.
type box struct {
	centre, along         r2.Vec
	halfLength, halfWidth float64
	height                float64
	body                  int32
}

func newBox(index int32, b station.Body) box {
	if b.Heading == (r2.Vec{}) {
		return box{b.Front, r2.Vec{X: 1}, b.Width / 2, b.Width / 2, b.Height, index}
	}
	return box{r2.Sub(b.Front, r2.Scale(b.Length/2, b.Heading)), b.Heading, b.Length / 2, b.Width / 2, b.Height, index}
}

// extent is how far the box reaches from its centre in a direction.
func (b *box) extent(direction r2.Vec) float64 {
	return b.halfLength*math.Abs(r2.Dot(b.along, direction)) + b.halfWidth*math.Abs(r2.Cross(b.along, direction))
}

// nearest is a distance along the ray before which the box does not begin.
func (b *box) nearest(r *Ray) float64 {
	return r2.Dot(r.along, r2.Sub(b.centre, r.from)) - b.halfLength - b.halfWidth
}

// edge reports whether the box is in the way: it stands on the ray's line, holds neither
// antenna, and its roof is high enough for a knife edge to cost anything.
func (b *box) edge(r *Ray) (e Edge, inWay bool) {
	start := r2.Sub(r.from, b.centre)
	start = r2.Vec{X: r2.Dot(b.along, start), Y: r2.Cross(b.along, start)}
	if b.holds(start) {
		return e, false
	}
	along := r2.Vec{X: r2.Dot(b.along, r.along), Y: r2.Cross(b.along, r.along)}
	enter, leave := clip(0, r.length, start.X, along.X, b.halfLength)
	enter, leave = clip(enter, leave, start.Y, along.Y, b.halfWidth)
	if enter >= leave || b.holds(r2.Add(start, r2.Scale(r.length, along))) {
		return e, false
	}
	// The edge is in the middle of the crossing, or of its part under the roof if the ray pierces that.
	first, last := b.height-r.heightAt(enter), b.height-r.heightAt(leave)
	if first > 0 && last < 0 {
		leave = enter + (leave-enter)*first/(first-last)
	} else if first < 0 && last > 0 {
		enter += (leave - enter) * first / (first - last)
	}
	e = Edge{b.body, (enter + leave) / 2, b.height}
	return e, max(first, last) >= 0 || fresnel(r.start(), e, r.end(), r.wavelength) > clearFrom
}

// holds takes a point in the box's own coordinates.
func (b *box) holds(p r2.Vec) bool {
	return math.Abs(p.X) <= b.halfLength+touching && math.Abs(p.Y) <= b.halfWidth+touching
}

// clip narrows enter..leave to where |from + t·along| < half.
func clip(enter, leave, from, along, half float64) (float64, float64) {
	if along == 0 {
		if math.Abs(from) < half {
			return enter, leave
		}
		return leave, leave
	}
	middle, spread := -from/along, half/math.Abs(along)
	return max(enter, middle-spread), min(leave, middle+spread)
}
