package mobility

import (
	"math"
	"slices"
)

// Platoons take turns by claiming road. A leader that passes an entry claims its
// path up to the next one, and the claim lasts until its last vehicle has passed.
// Whoever claims a conflict first goes through it first, which orders the
// platoons. A claim is refused if it would close a ring in that order. So some
// platoon always has nobody to wait for, and gridlock cannot arise.

// haltSpeed is the speed, in m/s, under which SUMO too counts a vehicle as halted.
const haltSpeed = 0.1

// conflict is a place that the platoons of two roads pass one after the other.
type conflict struct {
	other       *road
	own, theirs interval // of the front bumpers
	// queue marks common lanes, where a platoon follows the one before it
	// instead of waiting until that has left.
	queue bool
}

// givesWay tells whether a leader has to wait at an entry. If it need not, it
// claims the road beyond.
func (s *Sim) givesWay(pl *platoon, e *entry, t float64) bool {
	if pl.claimed >= e.until {
		return false
	}
	return e.signal.At(t) == Yield && s.foeArrives(pl, e, t) || !s.claim(pl, e.until)
}

// claim extends a platoon's claim to the distance until, unless another platoon
// holds a conflict on the way or gridlock could follow.
func (s *Sim) claim(pl *platoon, until float64) bool {
	before, ordered := pl.claimed, false
	pl.claimed = until
	for i := range pl.road.conflicts {
		c := &pl.road.conflicts[i]
		if c.own.from < before || !s.holds(pl, c.own) {
			continue
		}
		ordered = true
		if !c.queue && slices.ContainsFunc(c.other.platoons, func(o *platoon) bool { return o != pl && s.holds(o, c.theirs) }) {
			pl.claimed = before
			return false
		}
	}
	s.searches++
	if ordered && s.goesBefore(pl, pl) {
		pl.claimed = before
		return false
	}
	return true
}

// holds tells whether a platoon has claimed part of an interval, and not yet left it.
func (s *Sim) holds(pl *platoon, in interval) bool { return pl.claimed > in.from && !s.hasLeft(pl, in) }

func (s *Sim) hasLeft(pl *platoon, in interval) bool {
	tail := &s.now[pl.tail()]
	return tail.gone || tail.d >= in.to
}

// goesBefore tells whether last has to wait for pl at some conflict, directly
// or by way of other platoons. It is a depth-first search.
func (s *Sim) goesBefore(pl, last *platoon) bool {
	pl.searched = s.searches
	for i := range pl.road.conflicts {
		c := &pl.road.conflicts[i]
		if !s.holds(pl, c.own) {
			continue
		}
		for _, o := range c.other.platoons {
			if o == pl || s.hasLeft(o, c.theirs) {
				continue
			}
			if o.claimed > c.theirs.from && s.now[o.leader()].d-c.theirs.from >= s.now[pl.leader()].d-c.own.from {
				continue // Both are in a queue, and the other is ahead.
			}
			if o == last || o.searched != s.searches && s.goesBefore(o, last) {
				return true
			}
		}
	}
	return false
}

// foeArrives tells whether a platoon with the right of way would reach the
// junction before pl is through. One that stands counts only at its line, on a
// full green and with a free road: otherwise it may be waiting for pl.
func (s *Sim) foeArrives(pl *platoon, e *entry, t float64) bool {
	for i := range e.foes {
		f := &e.foes[i]
		light := f.signal.At(t)
		for _, other := range f.road.platoons {
			m := &s.now[other.leader()]
			if d := f.line - m.d; d >= 0 && light >= Yield && !other.blocked &&
				(d < m.v*s.timeToClear(pl, e) || light == Green && d <= s.p.AreaDepth) {
				return true
			}
		}
	}
	return false
}

// timeToClear estimates when a platoon's rear will have left the junction: its
// leader speeds up to ve, and has to get a platoon's length beyond the exit.
func (s *Sim) timeToClear(pl *platoon, e *entry) float64 {
	m, ve := &s.now[pl.leader()], s.p.CruiseSpeed
	lost := math.Pow(max(0, ve-m.v), 2) / (2 * s.p.Accel)
	return (e.exit - m.d + s.p.platoonLength() + lost) / ve
}

// nextStop returns the first place, from the distance d on, at which a leader can be made to wait.
func (r *road) nextStop(d float64) float64 {
	for i := range r.entries {
		if e := &r.entries[i]; e.line >= d {
			return e.stop(d)
		}
	}
	return math.Inf(1)
}

// stop is where a leader that is now at the distance d would wait.
func (e *entry) stop(d float64) float64 {
	if d > e.hold {
		return e.line
	}
	return e.hold
}
