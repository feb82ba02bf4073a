package control

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Place draws the starting vehicles on a junction's paths, as [mobility.Place]
// does. Followers start at their law's steady gap, and each platoon at one
// speed, from which its leader can stop at b wherever it may have to.
func Place(p Params, m mobility.Params, paths []*mobility.Path, seed uint64) (vehicles []mobility.Vehicle, unplaced []string, err error) {
	v := m.CruiseSpeed
	stopping := p.Lag*v + v*v/(2*min(m.Decel, p.MaxDecel)) + stopMargin
	vehicles, unplaced = mobility.PlaceSpaced(m, paths, seed, mobility.Spacing{Leader: max(m.EquilibriumGap(), stopping), Follower: p.steadyGap(m, v)})
	s, err := NewSim(p, m, vehicles)
	if err != nil {
		return nil, nil, err
	}
	for _, pl := range s.platoons {
		s.lookAhead(pl)
		s.setSpeed(pl, v)
	}
	// A slow platoon slows those behind it, in whatever order they come here.
	for slowed := true; slowed; {
		slowed = false
		for _, pl := range s.platoons {
			if v := s.startSpeed(pl); v < s.cars[pl.leader()].v {
				s.setSpeed(pl, v)
				slowed = true
			}
		}
	}
	for _, pl := range s.platoons {
		leader := s.cars[pl.leader()]
		for place, i := range pl.members {
			vehicles[i].Distance, vehicles[i].Speed = leader.x-float64(place)*(m.Length+p.steadyGap(m, leader.v)), leader.v
		}
	}
	return vehicles, unplaced, nil
}

func (s *Sim) setSpeed(pl *platoon, v float64) {
	for _, i := range pl.members {
		s.cars[i].v = v
	}
}

// startSpeed returns the highest speed at which a platoon's leader need not brake at once.
func (s *Sim) startSpeed(pl *platoon) float64 {
	const decrement = 0.05 // m/s
	m := s.cars[pl.leader()].motion
	m.v = min(m.v, s.wantedSpeed(pl, m, s.cars[pl.tail()].x))
	for ; m.v > 0; m.v -= decrement {
		u := min(s.meetLimits(pl, m, Step), s.stopAt(m, pl.lineOf(pl.next)-stopMargin, Step))
		for _, ahead := range pl.ahead {
			other := &s.cars[ahead.car]
			u = min(u, s.keepDistance(m, other.x+ahead.shift, other.v, Step))
		}
		if u >= 0 {
			return m.v
		}
	}
	return 0
}

// Straight returns an open road along the x axis with one platoon on it, at the
// cruise speed and its steady gaps. The leader starts at 0,0, and the road is
// long enough for the given duration in s. The parameters must be valid.
func Straight(p Params, m mobility.Params, duration float64) (*mobility.Path, []mobility.Vehicle) {
	gap := p.steadyGap(m, m.CruiseSpeed)
	behind := math.Ceil(float64(m.PlatoonSize) * (m.Length + max(gap, m.EquilibriumGap()))) // room for ordinary traffic too, to compare with
	ahead := math.Ceil((m.CruiseSpeed+2*p.Amplitude)*duration) + m.RoadLength
	return mobility.OpenRoad(m, behind, ahead, gap)
}
