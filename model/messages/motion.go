package messages

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// headingBase, in m, is the least move over which a heading is taken. Positions
// that are rounded to 1 cm then give it within 1°.
const headingBase = 1

// motion is a station's own knowledge of how it moves, from its positions at the
// starts of the steps.
type motion struct {
	known       bool
	time, speed float64
	at          r2.Vec
	heading     r2.Vec // of length 1, or 0 until the station has moved
	base        r2.Vec // where the heading was last taken
}

func (m *motion) update(time float64, at r2.Vec, speed float64) {
	// SUMO changes lanes by a sideways jump of 3.2 m in one step, which is no turn.
	// A source that gives no speeds has none to hold the jump against.
	fastest := max(math.Abs(speed), math.Abs(m.speed))
	jumped := fastest > 0 && r2.Norm2(r2.Sub(at, m.at)) > square(fastest*(time-m.time))+square(2)
	switch moved := r2.Sub(at, m.base); {
	case !m.known || jumped && m.heading != r2.Vec{}:
		m.base = at
	case r2.Norm2(moved) >= square(headingBase):
		m.heading, m.base = r2.Scale(1/math.Sqrt(r2.Norm2(moved)), moved), at
	}
	m.known, m.time, m.at, m.speed = true, time, at, speed
}

// placeAt extrapolates within the step.
func (m *motion) placeAt(time float64) r2.Vec {
	return r2.Add(m.at, r2.Scale(math.Abs(m.speed)*(time-m.time), m.heading))
}

func square(x float64) float64 { return x * x }
