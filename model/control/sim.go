package control

import (
	"cmp"
	"errors"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// State is one vehicle at one control step.
type State struct {
	Distance float64 // m along its path, of the front bumper
	Speed    float64 // m/s
	Accel    float64 // m/s², in the step that led here
	Command  float64 // m/s², asked of the engine in that step
	Gone     bool    // it has passed the path's end
	Crashed  bool

	// The rest is for followers.

	Gap float64 // m to the car in front
	Law Law     // what acted in the step that led here
	// Avoiding says that it had fallen back to ACC, and braked harder than that
	// law asks, to avoid a collision.
	Avoiding bool
	// Front and Leader are the newest beacons from those two cars. Each is nil
	// before the first and if the law does not use it, and the next step overwrites it.
	Front, Leader *Beacon
	// BeaconAge is the age in s of the older of the two; NaN while one is missing.
	BeaconAge float64
}

// Sim moves platoons one control step at a time. It is deterministic.
//
// A car that passes the end of its path drives on unseen, so that the cars
// behind it keep their leader until they have left too.
type Sim struct {
	p        Params // with Standstill and Headway filled in
	m        mobility.Params
	vehicles []mobility.Vehicle
	rules    *mobility.Rules
	monitor  *Monitor
	cars     []car
	platoons []*platoon
	steps    int
	losses   []Loss
	forecast forecast
}

type car struct {
	motion
	command       float64 // for the step under way
	law           Law
	avoiding      bool
	gone, crashed bool
	platoon       *platoon
	links         []link   // from the car in front, and then from the leader if that is another
	history       []Beacon // a ring by control step, if anyone listens to this car
}

// NewSim starts at time 0 with vehicles from [Place] or [Straight], and keeps their order.
func NewSim(p Params, m mobility.Params, vehicles []mobility.Vehicle) (*Sim, error) {
	rules, err := mobility.NewStrictRules(m, vehicles)
	if err = errors.Join(p.Validate(), err); err != nil {
		return nil, err
	}
	p.Standstill, p.Headway = p.Spacing()
	s := &Sim{p: p, m: m, vehicles: vehicles, rules: rules, monitor: newMonitor(p, m, vehicles, rules), cars: make([]car, len(vehicles))}
	for _, members := range platoonsOf(vehicles) {
		pl := s.newPlatoon(members)
		s.platoons = append(s.platoons, pl)
		for _, i := range members {
			s.cars[i] = car{motion: motion{x: vehicles[i].Distance, v: vehicles[i].Speed}, law: p.Law, platoon: pl}
		}
	}
	for i, v := range vehicles {
		if v.Predecessor >= 0 && p.Law.Cooperative() {
			s.listen(v.Predecessor, i)
			if p.Law == PATH && v.Leader != v.Predecessor {
				s.listen(v.Leader, i)
			}
		}
	}
	s.observe()
	return s, nil
}

// platoonsOf lists each platoon's members from front to back.
func platoonsOf(vehicles []mobility.Vehicle) (platoons [][]int) {
	behind := make(map[int]int, len(vehicles))
	for i, v := range vehicles {
		behind[v.Predecessor] = i
	}
	for i, v := range vehicles {
		if v.Predecessor < 0 {
			var members []int
			for more := true; more; i, more = behind[i] {
				members = append(members, i)
			}
			platoons = append(platoons, members)
		}
	}
	return platoons
}

func (s *Sim) listen(from, to int) {
	l := link{from: from, to: to}
	// Each link has a stream of its own, so that its losses do not depend on the others.
	l.random.Seed(s.p.Seed, uint64(from)<<32|uint64(to))
	s.cars[to].links = append(s.cars[to].links, l)
	if s.cars[from].history == nil {
		s.cars[from].history = make([]Beacon, oldestBeacon)
	}
}

// Time returns the time of the current state in s.
func (s *Sim) Time() float64 { return seconds(s.steps) }

// State returns vehicle i as it is now.
func (s *Sim) State(i int) State {
	c := &s.cars[i]
	state := State{Distance: c.x, Speed: c.v, Accel: c.a, Command: c.u, Gone: c.gone, Crashed: c.crashed, Law: c.law, Avoiding: c.avoiding, BeaconAge: math.NaN()}
	if s.vehicles[i].Predecessor >= 0 {
		state.Gap = s.radar(i).gap
	}
	newest := func(l *link) *Beacon {
		if !l.heard {
			return nil
		}
		return &l.newest
	}
	if len(c.links) > 0 {
		state.Front = newest(&c.links[0])
	}
	if len(c.links) > 0 && s.p.Law == PATH {
		state.Leader = newest(&c.links[len(c.links)-1])
	}
	if c.informed() {
		state.BeaconAge = s.Time() - min(state.Front.Time, cmp.Or(state.Leader, state.Front).Time)
	}
	return state
}

// informed tells whether the car has had a beacon from everyone whom it needs.
func (c *car) informed() bool {
	return len(c.links) > 0 && c.links[0].heard && c.links[len(c.links)-1].heard
}

// Step advances by one control step. Every command comes from the state before it.
func (s *Sim) Step() {
	t := s.Time()
	for _, pl := range s.platoons {
		if s.cars[pl.tail()].gone {
			continue
		}
		if s.steps%idealPeriod == 0 {
			s.decide(pl, t)
		}
		s.cars[pl.leader()].command = s.lead(pl)
		for _, i := range pl.members[1:] {
			s.cars[i].command = s.follow(i, t)
		}
	}
	for i := range s.cars {
		switch c := &s.cars[i]; {
		case s.cars[c.platoon.tail()].gone:
		case c.crashed:
			c.motion = motion{x: c.x + c.v/2*Step}
		case c.law == IDM && i != c.platoon.leader():
			c.motion = c.accelerate(c.command, c.command, Step)
		default:
			c.motion = s.p.drive(c.motion, c.command, Step)
		}
	}
	s.steps++
	s.observe()
}

func (s *Sim) radar(i int) radar {
	front := &s.cars[s.vehicles[i].Predecessor]
	return radar{front.x - s.m.Length - s.cars[i].x, front.v, front.a}
}

// follow returns follower i's command. It heeds no light and no speed limit.
func (s *Sim) follow(i int, t float64) float64 {
	c, p, front := &s.cars[i], &s.p, s.radar(i)
	for k := range c.links {
		s.deliver(&c.links[k], t)
	}
	c.law, c.avoiding = p.Law, false
	switch {
	case p.Law == IDM:
		return s.rules.IDM(c.v, front.speed, front.gap)
	case p.Law == ACC:
		return p.acc(c.motion, front, p.Headway, p.FollowerCruise)
	case s.timedOut(c, t):
		c.law = ACC
		u, limit := p.acc(c.motion, front, p.FallbackHeadway, p.FollowerCruise), p.avoidCollision(c.motion, front)
		c.avoiding = limit < u
		return min(u, limit)
	case !c.informed():
		return 0
	case p.Law == PATH:
		return p.path(c.motion, front.gap, &c.links[0].newest, &c.links[len(c.links)-1].newest, t)
	}
	return p.ploeg(c.motion, front, &c.links[0].newest)
}

// observe takes in the state that a step has reached, and stops the cars of a crash.
func (s *Sim) observe() {
	t := s.Time()
	for i := range s.cars {
		c := &s.cars[i]
		c.gone = c.x >= s.vehicles[i].Path.Length()
		s.rules.Move(i, c.x, c.v)
		s.monitor.Set(i, Sample{Distance: c.x, Speed: c.v, Accel: c.a, Gone: c.gone, FallenBack: c.law != s.p.Law})
		if c.history != nil {
			c.history[s.steps%oldestBeacon] = Beacon{t, c.v, c.a, c.u, c.law != s.p.Law}
		}
	}
	for _, crash := range s.monitor.Observe(t) {
		s.cars[crash.Vehicle].crashed, s.cars[crash.Into].crashed = true, true
	}
}

// Safety returns the measures of the run so far, taken at every control step.
func (s *Sim) Safety() Safety {
	m := *s.monitor
	for i := range s.cars {
		for k := range s.cars[i].links {
			// A silence that has not ended counts too, once it is too long.
			if l := &s.cars[i].links[k]; !s.cars[l.from].gone && !m.safe(s.Time()-l.received) {
				m.interval(s.Time() - l.received)
			}
		}
	}
	found := m.Safety()
	for _, pl := range s.platoons {
		if pl.blocked() {
			found.Blocked = append(found.Blocked, pl.leader())
		}
	}
	return found
}
