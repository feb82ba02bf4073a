package encounter

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// A driver needs reaction seconds to begin braking, and then brakes by braking m/s².
const (
	reaction = 1
	braking  = 4
)

// A path is kept for at least so many metres and seconds.
const (
	keptMetres  = 2 * armDistance
	keptSeconds = 20
)

// sample is a vehicle at one moment.
type sample struct {
	time, speed float64
	at          r2.Vec
	driven      float64 // m since it entered
}

func between(a, b sample, share float64) sample {
	mix := func(from, to float64) float64 { return from + share*(to-from) }
	return sample{mix(a.time, b.time), mix(a.speed, b.speed), r2.Vec{X: mix(a.at.X, b.at.X), Y: mix(a.at.Y, b.at.Y)}, mix(a.driven, b.driven)}
}

// path is where a vehicle has been of late, oldest first.
type path []sample

// add appends a sample. Of a standstill, only the first and the last are kept.
func (p *path) add(s sample) {
	kept := *p
	if n := len(kept); n > 1 && kept[n-1].at == s.at && kept[n-2].at == s.at {
		kept = kept[:n-1]
	}
	for len(kept) > 2 && kept[1].time < s.time-keptSeconds && kept[1].driven < s.driven-keptMetres {
		kept = kept[1:]
	}
	*p = append(kept, s)
}

// lastWhere returns the last moment before end at which a margin was not negative.
// If the path has none, it returns its start and false.
func (p path) lastWhere(end sample, margin func(sample) float64) (sample, bool) {
	later := end
	for k := len(p) - 1; k >= 0; k-- {
		if p[k].time >= end.time {
			continue
		}
		if m := margin(p[k]); m >= 0 {
			return between(p[k], later, m/math.Max(m-margin(later), 1e-12)), true
		}
		later = p[k]
	}
	return later, false
}

// lastChance is the last moment at which the vehicle could have stopped short of a
// point of its path: at least v·t + v²/(2a) before it.
func (p path) lastChance(point sample) (sample, bool) {
	return p.lastWhere(point, func(s sample) float64 {
		return point.driven - s.driven - (s.speed*reaction + s.speed*s.speed/(2*braking))
	})
}

// before is where the vehicle was so many metres before a point of its path, or where it entered.
func (p path) before(point sample, metres float64) r2.Vec {
	s, _ := p.lastWhere(point, func(s sample) float64 { return point.driven - s.driven - metres })
	return s.at
}

// move is the straight way of a vehicle from one step to the next.
type move struct {
	vehicle  *vehicle
	from, to sample
}

// crosses returns each vehicle's sample at the point where two moves cross. Paths that
// meet at a flat angle merge, and do not cross.
func (m *move) crosses(n *move) (own, other sample, found bool) {
	const flat = 0.34 // the sine of 20°
	u, v, w := r2.Sub(m.to.at, m.from.at), r2.Sub(n.to.at, n.from.at), r2.Sub(n.from.at, m.from.at)
	area := r2.Cross(u, v)
	if area*area <= flat*flat*r2.Norm2(u)*r2.Norm2(v) {
		return own, other, false
	}
	s, t := r2.Cross(w, v)/area, r2.Cross(w, u)/area
	const slack = 1e-9 // Rounding must not let a crossing slip between two moves.
	if min(s, t) < -slack || max(s, t) > 1+slack {
		return own, other, false
	}
	return between(m.from, m.to, s), between(n.from, n.to, t), true
}
