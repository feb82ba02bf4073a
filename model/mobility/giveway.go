package mobility

import "math"

// mustGiveWay tells whether a platoon has to wait at a gate for another. Whole
// platoons take turns: one that has decided to pass keeps its rivals out until
// its last vehicle has left the junction. Without priority, a platoon also
// waits for a rival that would arrive before it is through.
func (s *Sim) mustGiveWay(pl *platoon, g *gate, t float64) bool {
	yields := g.signal.At(t) == Yield
	for i := range g.rivals {
		r := &g.rivals[i]
		for _, other := range r.road.platoons {
			if s.occupies(other, r) || yields && r.first && s.arrives(other, r, t, s.timeToClear(pl, g)) {
				return true
			}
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
