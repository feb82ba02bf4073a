package control

import (
	"cmp"
	"math"
	"slices"
)

// Followers heed no light, so a leader passes one only if its whole platoon will
// get through in the green that is left. To find out, it forecasts its own platoon
// and those ahead. Each of them stops at the first entry that it has not yet decided to pass.

const (
	forecastStep    = 0.1 // s
	forecastHorizon = 120 // s
	// greenMargin is the green, in s, that the forecast must leave after the last car.
	greenMargin = 1
	// forecastReach is the gap in m beyond which a platoon ahead is left out of a forecast.
	forecastReach = 250
)

// tryToPass lets the leader decide whether to pass its next entry. Where the platoon
// could not stand between a light and the entry after it, one decision covers both.
func (s *Sim) tryToPass(pl *platoon, t float64) {
	standing := float64(len(pl.members))*(s.m.Length+s.p.Standstill) + 2*stopMargin
	last, light := pl.next, math.Inf(-1) // the line of the last light among them
	for ; ; last++ {
		if e := &pl.entries[last]; len(e.Signal.Phases) > 0 {
			light = e.Line
		}
		if pl.lineOf(last+1)-light >= standing {
			break
		}
	}
	if leader := &s.cars[pl.leader()]; leader.v < crawl && pl.lineOf(pl.next)-leader.x < 3*stopMargin {
		pl.waited += seconds(idealPeriod)
	}
	if pl.entries[pl.next].Signal.GreenLeft(t) <= greenMargin {
		return
	}
	if (math.IsInf(light, -1) || s.getsThrough(pl, last, light, t)) && s.rules.Claim(pl.leader(), pl.next, last, t) {
		pl.next, pl.waited = last+1, 0
	}
}

// blocked tells whether the leader has waited for longer than its light's cycle.
func (pl *platoon) blocked() bool {
	if pl.waited == 0 {
		return false
	}
	cycle := 0.0
	for _, phase := range pl.entries[pl.next].Signal.Phases {
		cycle += phase.Duration
	}
	return pl.waited > cmp.Or(cycle, forecastHorizon)
}

// forecast holds the platoons of one forecast; the first is the one that asks.
type forecast []forecastPlatoon

type forecastPlatoon struct {
	*platoon
	line  float64  // where it stops
	cars  []motion // front to back
	slack []float64
}

// getsThrough forecasts whether the whole platoon gets past the line at light, and
// passes each light up to the entry last on green. It stops at the entry after that.
func (s *Sim) getsThrough(pl *platoon, last int, light, t float64) bool {
	s.beginForecast(pl, pl.lineOf(last+1))
	leader, tail := &s.forecast[0].cars[0], &s.forecast[0].cars[len(pl.members)-1]
	for end := t + forecastHorizon; t < end; t += forecastStep {
		for _, e := range pl.entries[pl.next : last+1] {
			// The leader may be a little earlier than forecast, as the tail may be later.
			if passing := leader.x+leader.v*greenMargin/2+stopMargin/2 > e.Line && tail.x <= e.Line; passing && e.Signal.GreenLeft(t) <= greenMargin {
				return false
			}
		}
		if tail.x > light+stopMargin {
			return true
		}
		if !s.stepForecast() {
			break
		}
	}
	return false
}

func (s *Sim) beginForecast(asking *platoon, line float64) {
	s.forecast = s.forecast[:0]
	s.addToForecast(asking, line)
	for k := 0; k < len(s.forecast); k++ {
		pl := s.forecast[k].platoon
		if s.steps == 0 {
			s.lookAhead(pl) // its own first decision may be yet to come
		}
		for _, ahead := range pl.ahead {
			other := s.cars[ahead.car].platoon
			if near := s.cars[ahead.car].x+ahead.shift-s.cars[pl.leader()].x < forecastReach; near && s.forecast.find(other) == nil {
				s.addToForecast(other, other.lineOf(other.next))
			}
		}
	}
}

func (s *Sim) addToForecast(pl *platoon, line float64) {
	s.forecast = slices.Grow(s.forecast, 1)[:len(s.forecast)+1]
	f := &s.forecast[len(s.forecast)-1]
	f.platoon, f.line, f.cars, f.slack = pl, line, f.cars[:0], f.slack[:0]
	for place, i := range pl.members {
		c, slack := &s.cars[i], 0.0
		if place > 0 {
			slack = max(0, s.radar(i).gap-s.p.Standstill-s.headwayOf(c)*c.v)
		}
		f.cars, f.slack = append(f.cars, c.motion), append(f.slack, slack)
	}
}

func (f forecast) find(pl *platoon) *forecastPlatoon {
	for k := range f {
		if f[k].platoon == pl {
			return &f[k]
		}
	}
	return nil
}

// headwayOf is the time gap of the law that a follower drives by now.
func (s *Sim) headwayOf(c *car) float64 {
	if c.law != s.p.Law {
		return s.p.FallbackHeadway
	}
	return s.p.Headway
}

// stepForecast advances the forecast, and tells whether anyone in it moves.
// Leaders drive by their real rules. A follower keeps its desired gap, plus
// whatever it had above that at the start.
func (s *Sim) stepForecast() (moving bool) {
	const dt = forecastStep
	for k := range s.forecast {
		f := &s.forecast[k]
		leader := f.cars[0]
		u := s.approach(f.platoon, leader, s.wantedSpeed(f.platoon, leader, f.cars[len(f.cars)-1].x), f.line, dt)
		for _, ahead := range f.ahead {
			if other := s.forecast.find(s.cars[ahead.car].platoon); other != nil {
				tail := other.cars[len(other.cars)-1]
				u = min(u, s.keepDistance(leader, tail.x+ahead.shift, tail.v, dt))
			}
		}
		for place, i := range f.members {
			switch m := &f.cars[place]; {
			case s.cars[i].crashed:
				m.v = 0
			case place == 0:
				*m = s.p.drive(*m, u, dt)
			default:
				// This is gap = s0 + h·v after the step, solved for v.
				spare := f.cars[place-1].x - s.m.Length - m.x - s.p.Standstill - f.slack[place]
				m.v = max(0, spare/(s.headwayOf(&s.cars[i])+dt))
				m.x += m.v * dt
			}
			moving = moving || f.cars[place].v > crawl || f.cars[place].a > crawl
		}
	}
	return moving
}
