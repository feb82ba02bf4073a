package bridge

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/station"
)

// leastMove, in m, is how far a vehicle must move to show its heading. Less may be noise in a trace.
const leastMove = 0.5

// compass finds a vehicle's heading from its movement.
type compass struct {
	started bool
	from    r2.Vec // where the heading was last found
	heading r2.Vec // zero until the vehicle has moved
}

func (c *compass) read(at r2.Vec) r2.Vec {
	if !c.started {
		c.started, c.from = true, at
	}
	if move := r2.Sub(at, c.from); r2.Norm2(move) >= leastMove*leastMove {
		c.from, c.heading = at, r2.Unit(move)
	}
	return c.heading
}

// body is the vehicle as something in the way of a link. Its profile has the last word on its size.
func (m *presence) body(v *Vehicle) station.Body {
	b := station.Body{ID: v.ID, Front: r2.Vec{X: v.X, Y: v.Y}, Size: station.Size{Length: v.Length, Width: v.Width, Height: v.Height}}
	if m.profile != nil {
		b.Size = m.profile.Size
	}
	if v.Length > 0 {
		b.Heading.Y, b.Heading.X = math.Sincos(v.Heading)
	} else {
		b.Heading = m.compass.read(b.Front)
	}
	return b
}
