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
	// standingSpeed, in m/s, is the speed under which a move may be a satellite receiver's noise.
	standingSpeed = 0.5
)

// state is what the CAM rules look at.
type state struct {
	at      r2.Vec
	heading r2.Vec // of length 1, or 0 until the station has moved
	speed   float64
}

// motion is a station's own knowledge of how it moves, from its positions at the
// starts of the steps.
type motion struct {
	known       bool
	time        float64 // of the last position
	step        float64 // the time between the last two, or 0 while there is only one
	before, now state
	rear        r2.Vec
	settled     r2.Vec // the last position that was not taken for noise
}

func (m *motion) update(time float64, at r2.Vec, speed float64) {
	if !m.known {
		*m = motion{known: true, time: time, now: state{at: at, speed: speed}, rear: at, settled: at}
		return
	}
	m.time, m.step, m.before = time, time-m.time, m.now
	m.now.at, m.now.speed = at, speed
	fastest := max(math.Abs(speed), math.Abs(m.before.speed))
	driven, move, body := fastest*m.step, r2.Sub(at, m.before.at), r2.Sub(at, m.rear)
	if fastest < standingSpeed && r2.Norm2(move) > square(2*driven) {
		if body = r2.Sub(at, m.settled); r2.Norm2(body) < square(moveLimit) {
			m.rear = r2.Add(m.rear, move) // Noise shifts a standing car, and does not turn it.
			return
		}
	}
	// A source that gives no speeds has none to hold a jump against.
	jumped := driven > 0 && r2.Norm2(move) > square(driven)+square(sideJump)
	switch {
	case move == r2.Vec{}:
		return
	case jumped && m.now.heading != r2.Vec{}:
		m.rear = r2.Sub(at, r2.Scale(wheelbase, m.now.heading))
	case r2.Norm2(body) >= square(firstMove):
		m.now.heading = unit(body)
		m.rear = r2.Sub(at, r2.Scale(wheelbase, m.now.heading))
	}
	m.settled = at
}

// lags reports whether a step holds several checks of the CAM rules. If these saw
// each new position at once, all stations would find their changes in the first check of
// a step, and send together. So the checks follow the movement one step late.
func (m *motion) lags() bool { return m.step > checkInterval+tolerance }

// stateAt returns the state for a check within the step.
func (m *motion) stateAt(time float64) state {
	s := m.now
	if !m.lags() {
		s.at = r2.Add(s.at, r2.Scale(math.Abs(s.speed)*(time-m.time), s.heading))
		return s
	}
	share := (time - m.time) / m.step
	between := func(a, b r2.Vec) r2.Vec { return r2.Add(a, r2.Scale(share, r2.Sub(b, a))) }
	s.at, s.speed = between(m.before.at, s.at), m.before.speed+share*(s.speed-m.before.speed)
	if heading := between(m.before.heading, s.heading); r2.Norm2(heading) > tolerance {
		s.heading = unit(heading)
	}
	return s
}

func unit(v r2.Vec) r2.Vec { return r2.Scale(1/math.Sqrt(r2.Norm2(v)), v) }

func square(x float64) float64 { return x * x }
