package mobility

import "math"

// haltSpeed is the speed, in m/s, under which SUMO too counts a vehicle as halted.
const haltSpeed = 0.1

// givesWayTo returns a platoon that pl has to wait for at an entry, or nil. Whole
// platoons take turns: one that has decided to pass keeps its foes out until
// its last vehicle has left the junction. Without priority, a platoon also
// waits for a foe that would arrive before it is through.
func (s *Sim) givesWayTo(pl *platoon, e *entry, t float64) *platoon {
	yields := e.signal.At(t) == Yield
	for i := range e.foes {
		f := &e.foes[i]
		for _, other := range f.road.platoons {
			inside := s.occupies(other, f)
			if !inside && (!yields || !f.first || !s.arrives(other, f, t, s.timeToClear(pl, e))) {
				continue
			}
			if inside && f.merges || !s.gridlocked(other, pl) {
				return other
			}
		}
	}
	return nil
}

// gridlocked tells whether a foe stands in a chain of platoons that ends by
// waiting for pl, so that nobody would ever move unless pl goes.
func (s *Sim) gridlocked(foe, pl *platoon) bool {
	for range s.platoons {
		if foe = foe.waitsFor; foe == nil {
			break
		}
		if foe == pl {
			return true
		}
	}
	return false
}

func (s *Sim) occupies(pl *platoon, f *foe) bool {
	tail := &s.now[pl.tail()]
	entered := pl.committed >= f.line || s.now[pl.leader()].d > f.line
	return entered && !tail.gone && tail.d-s.p.Length < f.exit
}

// arrives tells whether a platoon that may pass reaches its line within the
// horizon. One that stands counts only at the line and on a full green: further
// back, or yielding too, it may be waiting for the one that asks.
func (s *Sim) arrives(pl *platoon, f *foe, t, horizon float64) bool {
	m, light := &s.now[pl.leader()], f.signal.At(t)
	d := f.line - m.d
	if d < 0 || light < Yield {
		return false
	}
	return d < m.v*horizon || light == Green && d <= s.p.AreaDepth
}

// timeToClear estimates when a platoon's rear will have left the junction: its
// leader speeds up to ve, and has to get a platoon's length beyond the exit.
func (s *Sim) timeToClear(pl *platoon, e *entry) float64 {
	m, ve := &s.now[pl.leader()], s.p.CruiseSpeed
	lost := math.Pow(max(0, ve-m.v), 2) / (2 * s.p.Accel)
	return (e.exit - m.d + s.p.platoonLength() + lost) / ve
}
