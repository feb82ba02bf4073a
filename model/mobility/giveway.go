package mobility

import "math"

// standing is the speed, in m/s, under which SUMO too counts a vehicle as halted.
const standing = 0.1

// givesWayTo returns a platoon that pl has to wait for at a gate, or nil. Whole
// platoons take turns: one that has decided to pass keeps its rivals out until
// its last vehicle has left the junction. Without priority, a platoon also
// waits for a rival that would arrive before it is through.
func (s *Sim) givesWayTo(pl *platoon, g *gate, t float64) *platoon {
	yields := g.signal.At(t) == Yield
	for i := range g.rivals {
		r := &g.rivals[i]
		for _, other := range r.road.platoons {
			inside := s.occupies(other, r)
			if !inside && (!yields || !r.first || !s.arrives(other, r, t, s.timeToClear(pl, g))) {
				continue
			}
			if inside && r.merges || !s.gridlocked(other, pl) {
				return other
			}
		}
	}
	return nil
}

// gridlocked tells whether a rival stands in a chain of platoons that ends by
// waiting for pl, so that nobody would ever move unless pl goes.
func (s *Sim) gridlocked(rival, pl *platoon) bool {
	for range s.platoons {
		if rival = rival.waitsFor; rival == nil {
			break
		}
		if rival == pl {
			return true
		}
	}
	return false
}

func (s *Sim) occupies(pl *platoon, r *rival) bool {
	tail := &s.now[pl.tail()]
	entered := pl.granted >= r.line || s.now[pl.leader()].d > r.line
	return entered && !tail.gone && tail.d-s.p.Length < r.exit
}

// arrives tells whether a platoon that may pass reaches its line within the
// horizon. One that stands counts only at the line and on a full green: further
// back, or yielding too, it may be waiting for the one that asks.
func (s *Sim) arrives(pl *platoon, r *rival, t, horizon float64) bool {
	m, light := &s.now[pl.leader()], r.signal.At(t)
	d := r.line - m.d
	if d < 0 || light < Yield {
		return false
	}
	return d < m.v*horizon || light == Green && d <= s.p.AreaDepth
}

// timeToClear estimates when a platoon's rear will have left the junction: its
// leader speeds up to ve, and has to get a platoon's length beyond the exit.
func (s *Sim) timeToClear(pl *platoon, g *gate) float64 {
	m, ve := &s.now[pl.leader()], s.p.CruiseSpeed
	lost := math.Pow(max(0, ve-m.v), 2) / (2 * s.p.Accel)
	return (g.exit - m.d + s.p.platoonLength() + lost) / ve
}
