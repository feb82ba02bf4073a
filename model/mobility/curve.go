package mobility

import (
	"math"
	"sort"
)

// Point is a place in the plane, in metres.
type Point struct{ X, Y float64 }

// Pose is a place and a direction.
type Pose struct {
	X, Y    float64 // m
	Heading float64 // rad, anticlockwise from +x, in [−π, π]
}

// Curve is a chain of straight and circular pieces, measured by arc length.
type Curve struct {
	spans  []span
	length float64
}

// span is one piece of a curve.
type span struct {
	start, length float64 // along the curve
	from          Point
	cos, sin      float64 // of the heading at from
	heading       float64
	curvature     float64 // 1/m, positive to the left, 0 for a straight piece
}

// Polyline returns the curve through the points. Repeated points are skipped.
func Polyline(points ...Point) Curve {
	var c Curve
	for i := 1; i < len(points); i++ {
		dx, dy := points[i].X-points[i-1].X, points[i].Y-points[i-1].Y
		if d := math.Hypot(dx, dy); d > 0 {
			c.add(span{length: d, from: points[i-1], cos: dx / d, sin: dy / d, heading: math.Atan2(dy, dx)})
		}
	}
	return c
}

// quarterCircle starts at from in the unit direction dir and bends left, or
// right for a negative radius.
func quarterCircle(from, dir Point, radius float64) Curve {
	var c Curve
	c.add(span{
		length: math.Abs(radius) * math.Pi / 2, from: from, cos: dir.X, sin: dir.Y,
		heading: math.Atan2(dir.Y, dir.X), curvature: 1 / radius,
	})
	return c
}

func (c *Curve) add(s span) {
	s.start = c.length
	c.spans = append(c.spans, s)
	c.length += s.length
}

// Length returns the arc length in metres.
func (c *Curve) Length() float64 { return c.length }

// At returns the pose at distance d. The first and last pieces run on beyond
// the curve's ends.
func (c *Curve) At(d float64) Pose {
	if len(c.spans) == 0 {
		return Pose{}
	}
	k := sort.Search(len(c.spans)-1, func(k int) bool { return c.spans[k+1].start > d })
	return c.spans[k].at(d - c.spans[k].start)
}

func (s *span) at(d float64) Pose {
	ahead, left, heading := d, 0.0, s.heading
	if s.curvature != 0 {
		sin, cos := math.Sincos(d * s.curvature)
		ahead, left = sin/s.curvature, (1-cos)/s.curvature
		heading = math.Remainder(heading+d*s.curvature, 2*math.Pi)
	}
	return Pose{s.from.X + ahead*s.cos - left*s.sin, s.from.Y + ahead*s.sin + left*s.cos, heading}
}

// Project returns the distance along the curve of its point nearest to x, y,
// and how far off the curve x, y lies.
func (c *Curve) Project(x, y float64) (along, off float64) {
	best := math.Inf(1)
	for i := range c.spans {
		s := &c.spans[i]
		dx, dy := x-s.from.X, y-s.from.Y
		d := dx*s.cos + dy*s.sin
		if k := s.curvature; k != 0 {
			left := dy*s.cos - dx*s.sin
			d = math.Atan2(d*k, 1-left*k) / k
		}
		d = min(max(d, 0), s.length)
		p := s.at(d)
		if sq := (x-p.X)*(x-p.X) + (y-p.Y)*(y-p.Y); sq < best {
			along, best = s.start+d, sq
		}
	}
	return along, math.Sqrt(best)
}

// Points returns the curve as a polyline. An arc gets a point every degree,
// which keeps a radius of 25 m within a millimetre.
func (c *Curve) Points() []Point {
	var points []Point
	add := func(p Pose) { points = append(points, Point{p.X, p.Y}) }
	for i := range c.spans {
		s := &c.spans[i]
		n := max(1, int(math.Round(math.Abs(s.length*s.curvature)*180/math.Pi)))
		for k := range n {
			add(s.at(s.length * float64(k) / float64(n)))
		}
	}
	if len(points) > 0 {
		add(c.At(c.length))
	}
	return points
}
