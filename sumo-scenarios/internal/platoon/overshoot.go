package platoon

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// Where two junctions overlap, netconvert may end a lane beyond the start of the
// next, and join them by an internal lane that runs backwards. Cars would then
// pass the next stop line early, and reverse into their followers. Paths end
// such a lane before the next one starts.

// overshoot returns how far a connection's first lane ends beyond the start of
// its second, in metres, if both lead the same way.
func overshoot(c *network.Connection) float64 {
	from, to := c.From.Shape[len(c.From.Shape)-2:], c.To.Shape
	along := r2.Unit(r2.Sub(from[1], from[0]))
	if beyond := r2.Dot(r2.Sub(from[1], to[0]), along); beyond > 0 && c.To.Edge.Function == "" && r2.Cos(along, r2.Sub(to[1], to[0])) > 0.5 {
		return beyond
	}
	return 0
}

// drivenShape is a lane's shape without its overshoot. A lane with a light stays
// whole, so that its stop line does not move.
func drivenShape(l *network.Lane) (shape []r2.Vec, shortened bool) {
	const margin = 0.1 // m that are left of the lane, and between it and the next
	cut := 0.0
	for _, c := range l.Out {
		if c.Signal != "" {
			return l.Shape, false
		}
		cut = max(cut, overshoot(c))
	}
	keep := shapeLength(l.Shape) - cut - margin
	if cut == 0 || keep < margin {
		return l.Shape, false
	}
	shape = slices.Clone(l.Shape)
	for shapeLength(shape[:len(shape)-1]) >= keep {
		shape = shape[:len(shape)-1]
	}
	curve := curveThrough(shape...)
	end := curve.At(keep)
	shape[len(shape)-1] = r2.Vec{X: end.X, Y: end.Y}
	return shape, true
}
