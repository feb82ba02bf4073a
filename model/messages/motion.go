package messages

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	// wheelbase, in m, is how far behind its position a station's rear trails. The
	// heading is the line from there, which turns as a car does and is not upset by
	// positions that are rounded.
	wheelbase = 2.7
	// firstMove, in m, is how far a station moves before its heading is known.
	firstMove = 0.5
	// sideJump, in m, is a move that the speed does not explain. SUMO changes lanes by
	// a sideways jump of 3.2 m in one step, which is no turn.
	sideJump = 2
)

// motion is a station's own knowledge of how it moves, from its positions at the
// starts of the steps.
type motion struct {
	known       bool
	time, speed float64
	at, rear    r2.Vec
	heading     r2.Vec // of length 1, or 0 until the station has moved
}

func (m *motion) update(time float64, at r2.Vec, speed float64) {
	driven := max(math.Abs(speed), math.Abs(m.speed)) * (time - m.time)
	body := r2.Sub(at, m.rear)
	// A source that gives no speeds has none to hold a jump against.
	jumped := driven > 0 && r2.Norm2(r2.Sub(at, m.at)) > square(driven)+square(sideJump)
	switch {
	case !m.known:
		m.rear = at
	case at == m.at:
	case jumped && m.heading != r2.Vec{}:
		m.rear = r2.Sub(at, r2.Scale(wheelbase, m.heading))
	case r2.Norm2(body) >= square(firstMove):
		m.heading = r2.Scale(1/math.Sqrt(r2.Norm2(body)), body)
		m.rear = r2.Sub(at, r2.Scale(wheelbase, m.heading))
	}
	m.known, m.time, m.at, m.speed = true, time, at, speed
}

// placeAt extrapolates within the step.
func (m *motion) placeAt(time float64) r2.Vec {
	return r2.Add(m.at, r2.Scale(math.Abs(m.speed)*(time-m.time), m.heading))
}

func square(x float64) float64 { return x * x }
