package mobility

import "math"

// lead moves the leader of the road's platoon k: by its zone's rule or, closer
// than s_e to the vehicle ahead, by the lower of that and IDM.
func (s *Sim) lead(r *road, k int, t float64) motion {
	pl := r.platoons[k]
	m := s.now[pl.leader()]
	rule, line := s.decide(r, pl, t)
	var v float64
	switch rule {
	case RuleCruise:
		v = s.towards(m.v, s.p.CruiseSpeed)
	case RuleGo:
		v = s.towards(m.v, s.p.MaxSpeed)
	default:
		v = s.brake(m.v, line-m.d)
	}
	stopRule := rule
	ahead, rear := s.ahead(r, k)
	if gap := rear - m.d; gap < s.equilibriumGap {
		if idm := s.idm(m.v, s.now[ahead.tail()].v, gap); idm < v {
			v, rule = idm, RuleKeepGap
		}
	}
	pl.blocked = m.v <= haltSpeed && (stopRule == RuleGiveWay || rule == RuleKeepGap)
	next := s.notBeyond(m, s.move(r, m, v, rule), line, stopRule)
	return s.notBeyond(m, next, rear-guardGap, RuleGuard)
}

// towards accelerates at a or brakes at b, and lands on the target speed.
func (s *Sim) towards(v, target float64) float64 {
	return min(max(target, v-s.p.Decel*s.dt), v+s.p.Accel*s.dt)
}

// brake returns the speed after a step at −v²/2d, which stops in the distance d.
func (s *Sim) brake(v, d float64) float64 {
	if 2*d <= v*s.dt {
		return 0
	}
	return v - v*v/(2*d)*s.dt
}

// decide returns the leader's zone rule, and the line that it must not pass.
// Deciding anew at each step gives the paper's single decision for a leader
// with a free road, and also serves one that waits or is held up.
func (s *Sim) decide(r *road, pl *platoon, t float64) (rule Rule, line float64) {
	m := s.now[pl.leader()]
	// A long step must not take the leader through the whole area without a decision.
	sight := max(s.p.AreaDepth, (m.v+s.p.Accel*s.dt/2)*s.dt)
	rule = RuleCruise
	for i := range r.entries {
		e := &r.entries[i]
		if e.line < m.d {
			continue
		}
		if e.hold-m.d > sight {
			break
		}
		if !s.passesOnGreen(r, m, e, t) {
			pl.claimed = min(pl.claimed, e.stop(m.d))
			return RuleStop, e.stop(m.d)
		}
		if s.givesWay(pl, e, t) {
			return RuleGiveWay, e.stop(m.d)
		}
		if len(e.signal.Phases) > 0 {
			rule = RuleGo
		}
	}
	return rule, math.Inf(1)
}

// passesOnGreen tells whether full acceleration takes the leader over the line
// in the green that remains. It simulates the steps that the leader would take.
func (s *Sim) passesOnGreen(r *road, m motion, e *entry, t float64) bool {
	left := e.signal.GreenLeft(t)
	if math.IsInf(left, 1) {
		return true
	}
	for ; left > s.dt-2*timeSlack; left -= s.dt {
		if m = s.move(r, m, s.towards(m.v, s.p.MaxSpeed), RuleGo); m.d > e.line {
			return true
		}
	}
	return false
}

// ahead returns the platoon ahead of the road's platoon k and where on the road
// its rear is, or nil and infinity. Nobody gets between the members of a
// platoon, so only last members count.
func (s *Sim) ahead(r *road, k int) (nearest *platoon, rear float64) {
	front := math.Inf(1)
	if k > 0 {
		if m := &s.now[r.platoons[k-1].tail()]; !m.gone {
			nearest, front = r.platoons[k-1], m.d
		}
	}
	own := s.now[r.platoons[k].leader()].d
	for _, o := range r.overlaps {
		for _, pl := range o.other.platoons {
			m := &s.now[pl.tail()]
			if d := m.d + o.shift; !m.gone && m.d >= o.from && m.d-s.p.Length < o.to && d > own && d < front {
				nearest, front = pl, d
			}
		}
	}
	return nearest, front - s.p.Length
}
