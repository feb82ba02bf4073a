// Package body tells whether two vehicles touch. Lengths are in metres.
package body

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// CarWidth is that of SUMO's passenger car.
const CarWidth = 1.8

// Body is the rectangle of ground that a vehicle covers.
type Body struct {
	Centre        r2.Vec
	Along         r2.Vec // the unit vector from rear to front
	Length, Width float64
}

// Behind returns the body that has its front bumper at front, and points away from rear, as in SUMO.
func Behind(front, rear r2.Vec, length, width float64) Body {
	along := r2.Unit(r2.Sub(front, rear))
	return Body{r2.Sub(front, r2.Scale(length/2, along)), along, length, width}
}

// Touches applies the separating axis theorem: two rectangles are apart exactly
// if their projections on the direction of one of their sides are.
func (a Body) Touches(b Body) bool { return a.spans(b) && b.spans(a) }

// spans tells whether the projections overlap in both directions of a's sides.
func (a Body) spans(b Body) bool {
	between := r2.Sub(b.Centre, a.Centre)
	cos, sin := math.Abs(r2.Dot(a.Along, b.Along)), math.Abs(r2.Cross(a.Along, b.Along))
	return 2*math.Abs(r2.Dot(between, a.Along)) <= a.Length+b.Length*cos+b.Width*sin &&
		2*math.Abs(r2.Cross(between, a.Along)) <= a.Width+b.Width*cos+b.Length*sin
}
