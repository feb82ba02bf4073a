package control

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// A leader has the engine of its followers. Its command is the least of those
// that hold its speed, meet a speed limit, keep its distance from the platoons
// ahead, and stop it at the first line that it has not decided to pass. All but
// the first are worked out on the settled state (z, w), which has no lag.

const (
	// stopMargin is how far before a line a leader aims to stop, in m.
	stopMargin = 1
	// holdCommand, in m/s², brings a car that has all but stopped to a standstill.
	holdCommand = -0.1
	// crawl is the speed in m/s below which a car has all but stopped.
	crawl = 0.05
)

type platoon struct {
	members []int // front to back
	path    *mobility.Path
	entries []mobility.Entry
	next    int             // the first entry that it has not decided to pass
	ahead   []platoonAhead  // as of the last decision
	rears   []mobility.Rear // scratch space for that
	wanted  float64         // the speed that the leader holds, m/s
	waited  float64         // s that it has stood at its next entry
	braking bool            // in the event Brake
}

// platoonAhead is the last car of a platoon that a leader must stay behind.
type platoonAhead struct {
	car int
	// shift, added to that car's distance, gives its rear on the leader's path.
	shift float64
}

func (pl *platoon) leader() int { return pl.members[0] }
func (pl *platoon) tail() int   { return pl.members[len(pl.members)-1] }

// lineOf returns where the leader would wait at an entry, or infinity for the one after the last.
func (pl *platoon) lineOf(entry int) float64 {
	if entry == len(pl.entries) {
		return math.Inf(1)
	}
	return pl.entries[entry].Hold
}

func (s *Sim) newPlatoon(members []int) *platoon {
	leader := &s.vehicles[members[0]]
	pl := &platoon{members: members, path: leader.Path}
	if s.monitor.junction {
		pl.entries = s.rules.Entries(members[0])
	}
	for pl.next < len(pl.entries) && pl.entries[pl.next].Line < leader.Distance {
		pl.next++
	}
	return pl
}

// decide does what a leader does every 0.1 s: it looks ahead, takes the input of
// the event, and asks whether to pass an entry once it would have to brake for it.
func (s *Sim) decide(pl *platoon, t float64) {
	s.lookAhead(pl)
	p, m := &s.p, s.cars[pl.leader()].motion
	pl.wanted = s.wantedSpeed(pl, m, s.cars[pl.tail()].x)
	during := t > p.EventStart-timeSlack && (p.EventEnd == 0 || t < p.EventEnd-timeSlack)
	pl.braking = during && p.Event == Brake
	if during && p.Event == Sinusoid {
		pl.wanted += p.Amplitude * math.Sin(2*math.Pi*p.Frequency*(t-p.EventStart))
	}
	before := pl.next
	const notice = 0.5 // s before the braking would begin
	z, w := p.settled(m)
	w = max(0, w) + s.leaderAccel()*notice
	if pl.lineOf(pl.next)-z < w*w/(2*s.leaderDecel())+w*notice+2*stopMargin && !s.cars[pl.leader()].crashed {
		s.tryToPass(pl, t)
	}
	s.rules.SetHeld(pl.leader(), m.v < crawl && m.u <= 0 && pl.next == before)
}

func (s *Sim) lookAhead(pl *platoon) {
	pl.ahead, pl.rears = pl.ahead[:0], s.rules.AppendAhead(pl.rears[:0], pl.leader())
	for _, rear := range pl.rears {
		pl.ahead = append(pl.ahead, platoonAhead{rear.Vehicle, rear.Distance - s.cars[rear.Vehicle].x})
	}
}

// wantedSpeed is the cruise speed or the lowest limit under the whole platoon,
// since followers go as fast as their leader.
func (s *Sim) wantedSpeed(pl *platoon, leader motion, tail float64) float64 {
	wanted := s.m.CruiseSpeed
	first, _ := pl.path.LaneAt(tail)
	last, _ := pl.path.LaneAt(s.limitPoint(leader))
	for _, lane := range pl.path.Lanes[first : max(first, last)+1] {
		if lane.Limit > 0 {
			wanted = min(wanted, lane.Limit)
		}
	}
	return wanted
}

// limitPoint is where a leader looks for speed limits. It lies two lags ahead,
// so that the actual speed has followed the settled one when the limit begins.
func (s *Sim) limitPoint(m motion) float64 { return m.x + 2*s.p.Lag*m.v }

// leaderAccel is a, within what the followers can match.
func (s *Sim) leaderAccel() float64 {
	if s.p.Law == ACC {
		return min(s.m.Accel, s.p.MaxAccel, s.p.CruiseLimit)
	}
	return min(s.m.Accel, s.p.MaxAccel)
}

// leaderDecel is b, within what the engine can do.
func (s *Sim) leaderDecel() float64 { return min(s.m.Decel, s.p.MaxDecel) }

// lead returns the command of a platoon's leader.
func (s *Sim) lead(pl *platoon) float64 {
	m := s.cars[pl.leader()].motion
	switch {
	case pl.braking:
		return -s.p.Braking
	case len(pl.entries) == 0 && len(pl.ahead) == 0: // an open road, on which it is Plexe's leader
		return min(s.p.cruise(m.v, pl.wanted), s.meetLimits(pl, m, Step))
	}
	u := s.approach(pl, m, pl.wanted, pl.lineOf(pl.next), Step)
	for _, ahead := range pl.ahead {
		other := &s.cars[ahead.car]
		u = min(u, s.keepDistance(m, other.x+ahead.shift, other.v, Step))
	}
	return u
}

// approach returns the command of a leader with a free road up to a line.
func (s *Sim) approach(pl *platoon, m motion, wanted, line, dt float64) float64 {
	_, w := s.p.settled(m)
	u := clamp(s.p.CruiseGain*(wanted-w), -s.leaderDecel(), s.leaderAccel())
	return min(u, s.meetLimits(pl, m, dt), s.stopAt(m, line-stopMargin, dt))
}

// meetLimits returns the highest command that lets the car brake at b to each limit ahead.
func (s *Sim) meetLimits(pl *platoon, m motion, dt float64) float64 {
	_, w := s.p.settled(m)
	b := s.leaderDecel()
	return max(-b, (pl.path.SpeedCap(s.limitPoint(m), w, b, dt)-w)/dt)
}

// stopAt returns the highest command after which braking at b still stops the
// car at the target. The next settled speed w⁺ then solves
//
//	w⁺² = 2b·(target − z − (w + w⁺)·dt/2)
//
// If it is too late for that, the car brakes at w²/2(target − z).
func (s *Sim) stopAt(m motion, target, dt float64) float64 {
	z, w := s.p.settled(m)
	room, b := target-z, s.leaderDecel()
	next := (math.Sqrt(b*b*dt*dt+4*max(0, b*(2*room-w*dt))) - b*dt) / 2
	u := max((next-w)/dt, -max(b, w*w/(2*max(room, 0.1))))
	switch {
	case room > stopMargin:
		return u
	case w < crawl:
		return holdCommand
	}
	return min(u, 0) // this close, it does not creep up
}

// keepDistance returns the highest command behind a car with the given rear and
// speed. It tends to Krauss's safe speed, from which the leader can stop s0
// behind that car if both brake at b, after a reaction time T = T0 − τ:
//
//	w_safe = √((bT)² + 2b·(rear − z − s0) + speed²) − bT
//
// The steady gap is then s0 + T0·v, as for the paper's IDM.
func (s *Sim) keepDistance(m motion, rear, speed, dt float64) float64 {
	z, w := s.p.settled(m)
	b := s.leaderDecel()
	// A quarter of T is the slowest approach to the safe speed that does not overshoot.
	u := max(-b, (s.safeSpeed(rear-z, speed)-w)/max(s.reactionTime()/4, dt))
	return min(u, s.stopAt(m, rear+speed*speed/(2*b)-s.m.MinGap/2, dt))
}

func (s *Sim) reactionTime() float64 { return max(s.m.Headway-s.p.Lag, 0) }

func (s *Sim) safeSpeed(gap, speed float64) float64 {
	b := s.leaderDecel()
	bt := b * s.reactionTime()
	return math.Sqrt(max(0, bt*bt+2*b*(gap-s.m.MinGap)+speed*speed)) - bt
}
