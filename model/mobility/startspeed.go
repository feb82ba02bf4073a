package mobility

import "math"

// stopLineGap is how far before a stop line SUMO halts a vehicle, in metres.
const stopLineGap = 1

// setStartSpeeds gives the members of the platoon placed last their speeds. At
// the paper's intersection that is ve. On a map, each is slow enough for IDM to
// brake at no more than b, for the vehicle ahead and for any line where it may
// have to stop. Followers are included, since they heed lines when SUMO drives.
func (s *Sim) setStartSpeeds(pl *platoon) {
	p, r := s.p, pl.road
	for place, i := range pl.members {
		m := &s.now[i]
		m.v = p.CruiseSpeed
		if r.paper {
			continue
		}
		m.v = startSpeed(p, r.Path, m.d)
		free := 1 - pow4(m.v/min(p.MaxSpeed, r.SpeedCap(m.d, 0, p.Decel, 0))) // SUMO's IDM takes a lower limit for v0.
		if place > 0 {
			ahead := &s.now[pl.members[place-1]]
			m.v = min(m.v, p.approachSpeed(ahead.d-p.Length-m.d, p.MinGap, ahead.v, free))
		} else if ahead, rear := s.ahead(r, len(r.platoons)-1); ahead != nil {
			m.v = min(m.v, p.approachSpeed(rear-m.d, p.MinGap, s.now[ahead.tail()].v, 0))
		}
	}
}

// startSpeed is ve, or what the limits and the lines ahead allow. Inside a
// junction, the limit of the road just left holds too.
func startSpeed(p Params, path *Path, d float64) float64 {
	v := min(p.CruiseSpeed, path.SpeedCap(d, 0, p.Decel, 0))
	for _, c := range path.Crossings {
		gap := path.starts[c.First] - d
		if limit := path.Lanes[c.First-1].Limit; limit > 0 && gap < 0 && d <= path.starts[c.Last+1] {
			v = min(v, limit)
		}
		yields := c.Signal.At(0) == Yield && (c.Minor || len(c.YieldsTo) > 0 || len(c.Signal.Phases) > 0)
		if gap >= 0 && (yields || gap >= v*c.Signal.GreenLeft(0)) {
			v = min(v, p.approachSpeed(gap-stopLineGap, 0, 0, 0))
		}
	}
	return v
}

// approachSpeed is the speed v at which IDM brakes at b for something that is a
// gap ahead and moves at u. With free for the term 1 − (v/v0)⁴, it solves
//
//	s0 + v·T0 + v·(v − u) / 2√(ab) = gap·√(b/a + free)
func (p Params) approachSpeed(gap, s0, u, free float64) float64 {
	twoRootAB := 2 * math.Sqrt(p.Accel*p.Decel)
	half := (p.Headway*twoRootAB - u) / 2
	return max(0, math.Sqrt(half*half+twoRootAB*max(0, gap*math.Sqrt(p.Decel/p.Accel+free)-s0))-half)
}
