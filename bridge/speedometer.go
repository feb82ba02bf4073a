package bridge

import "gonum.org/v1/gonum/spatial/r2"

// scatter is the radius in m within which satellite positions of a standing vehicle stay.
const scatter = 4

// speedometer gives a radio a realistic speed where the source knows only the mean
// speed between two of its samples. That speed jumps at each sample, for all vehicles
// at once, and it takes noise for movement. Either would trigger CAMs that no car sends.
type speedometer struct {
	known bool
	// The speed changes evenly between two values. share is how far it has got.
	from, to, share float64

	at, move  r2.Vec // the last position, and the last move that was not 0
	turnedAt  r2.Vec // where the vehicle last went back on its way
	reversals int    // how often it has done so without leaving that place
}

// read takes a vehicle's position and mean speed at each step. The samples are hold apart, in s.
func (s *speedometer) read(at r2.Vec, speed, step, hold float64) float64 {
	if !s.known {
		*s = speedometer{known: true, from: speed, to: speed, at: at}
	} else if step > hold { // The mean over the whole step has less noise.
		speed = r2.Norm(r2.Sub(at, s.at)) / step
	}
	if s.wanders(at) {
		s.from, s.to = 0, 0
	} else if speed != s.to {
		s.from, s.to, s.share = s.speed(), speed, 0
	}
	s.share = min(s.share+step/hold, 1)
	return s.speed()
}

func (s *speedometer) speed() float64 { return s.from + s.share*(s.to-s.from) }

// wanders reports whether the vehicle goes to and fro on the spot. One reversal may be a real turn.
func (s *speedometer) wanders(at r2.Vec) bool {
	if r2.Norm2(r2.Sub(at, s.turnedAt)) > scatter*scatter {
		s.reversals = 0
	}
	if move := r2.Sub(at, s.at); move != (r2.Vec{}) {
		if r2.Dot(move, s.move) < 0 {
			s.turnedAt = s.at
			s.reversals++
		}
		s.at, s.move = at, move
	}
	return s.reversals >= 2
}
