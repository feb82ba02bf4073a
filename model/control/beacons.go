package control

import (
	"math"
	"math/rand/v2"
)

// Beacon is what a car tells the cars behind it.
type Beacon struct {
	Time         float64 // of the control step that it describes, s
	Speed, Accel float64
	// Command is the acceleration that the car asked of its engine. The laws
	// use this and not Accel, which makes up for the engine's lag.
	Command float64
	// FallenBack says that the car drives by ACC for want of beacons.
	FallenBack bool
}

// Loss is a beacon that a follower needed and did not get.
type Loss struct {
	Time     float64 // s
	From, To int     // the vehicles' indexes
}

const (
	// idealPeriod is the time between ideal beacons, in control steps. An event
	// sets the leader's input as often.
	idealPeriod = 10
	// oldestBeacon is the age, in control steps, at which a beacon that is still
	// on its way counts as lost. It bounds the history that each car keeps.
	oldestBeacon = 200
)

// link is one follower's reception of one sender.
type link struct {
	from, to int
	newest   Beacon
	heard    bool    // whether newest holds one
	received float64 // when it came; 0 before the first
	pending  []transit
	random   rand.PCG
}

// transit is a beacon that has not been handed over yet.
type transit struct {
	sent     int // the control step that it describes
	received float64
}

// link returns the one on which car to hears car from, or nil if its law does not need that.
func (s *Sim) link(from, to int) *link {
	for k := range s.cars[to].links {
		if l := &s.cars[to].links[k]; l.from == from {
			return l
		}
	}
	return nil
}

// Senders returns the vehicles whose beacons vehicle i needs.
func (s *Sim) Senders(i int) []int {
	var senders []int
	for k := range s.cars[i].links {
		senders = append(senders, s.cars[i].links[k].from)
	}
	return senders
}

// Receive announces that a beacon which vehicle from generates at one time
// reaches vehicle to at another, in s. Both may lie ahead: the beacon is filled
// in when its time comes, and acts from the first control step at or after its
// reception. Beacons that the law does not need are ignored.
func (s *Sim) Receive(from, to int, generated, received float64) {
	if l := s.link(from, to); l != nil && !s.p.Ideal {
		s.send(l, generated, max(generated, received))
	}
}

// Lose records that the radio lost a beacon at about the given time. It changes
// nothing but [Sim.Losses].
func (s *Sim) Lose(from, to int, time float64) {
	if s.link(from, to) != nil && !s.p.Ideal {
		s.losses = append(s.losses, Loss{time, from, to})
	}
}

// Losses returns the beacons lost since the last call. The next loss overwrites them.
func (s *Sim) Losses() []Loss {
	losses := s.losses
	s.losses = s.losses[:0]
	return losses
}

// send puts a beacon on its way, unless the loss rate or the blackout takes it.
func (s *Sim) send(l *link, generated, received float64) {
	p := &s.p
	lost := p.Loss > 0 && float64(l.random.Uint64()>>11)*0x1p-53 < p.Loss
	dark := p.BlackoutTo > 0 && generated > p.BlackoutFrom-timeSlack && generated < p.BlackoutTo+timeSlack
	if lost || dark || received-generated >= seconds(oldestBeacon-1) {
		s.losses = append(s.losses, Loss{generated, l.from, l.to})
		return
	}
	l.pending = append(l.pending, transit{max(0, int(math.Floor((generated+timeSlack)/Step))), received})
}

// deliver hands over the beacons that have arrived by time t.
func (s *Sim) deliver(l *link, t float64) {
	sender := &s.cars[l.from]
	if s.steps%idealPeriod == 0 {
		switch {
		case sender.gone: // it has left the radio's map, which is no fault of the channel
			l.pending = append(l.pending, transit{s.steps, t})
		case s.p.Ideal:
			s.send(l, t, t)
		}
	}
	waiting := l.pending[:0]
	for _, b := range l.pending {
		switch {
		case b.received > t+timeSlack:
			waiting = append(waiting, b)
		case s.steps-b.sent < oldestBeacon && (!l.heard || seconds(b.sent) >= l.newest.Time):
			if l.heard && !sender.gone {
				s.monitor.interval(max(0, b.received-l.received))
			}
			l.newest, l.heard, l.received = sender.history[b.sent%oldestBeacon], true, max(l.received, b.received)
		}
	}
	l.pending = waiting
}

// timedOut tells whether a follower must fall back to ACC at time t. Under PATH
// it also must if the car in front has: that car drops back from the leader, and
// a follower that still matched the leader's speed would run into it.
func (s *Sim) timedOut(c *car, t float64) bool {
	if s.p.Timeout == 0 {
		return false
	}
	for k := range c.links {
		if l := &c.links[k]; t-l.received > s.p.Timeout+timeSlack || s.p.Law == PATH && l.newest.FallenBack {
			return true
		}
	}
	return false
}
