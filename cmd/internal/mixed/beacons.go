package mixed

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

const (
	idealPeriod  = 0.1  // s between ideal beacons
	oldestBeacon = 2    // s after which one that is still on its way counts as lost
	timeSlack    = 1e-7 // s by which rounding may move a time
)

// link is a car's reception of one sender.
type link struct {
	from     *vehicle // nil if it listens to nobody
	newest   control.Beacon
	heard    bool    // whether newest holds one
	received float64 // when the last came, s
	// generated is the time of a beacon that came since the last frame, if one did.
	generated float64
	came      bool
}

type beaconTotals struct {
	losses             []runfolder.LostBeacon // since they were last taken
	lost               int
	linkTime, safeTime float64 // s between receptions, and those that were safe
}

// Losses returns the beacons lost since the last call. The next loss overwrites them.
func (s *Source) Losses() []runfolder.LostBeacon {
	losses := s.beacons.losses
	s.beacons.losses = losses[:0]
	return losses
}

// Listen implements [bridge.Listener].
func (s *Source) Listen(step *bridge.Step) error {
	if s.options.Control.Ideal {
		return nil
	}
	find := func(from, to, class int32) (*vehicle, *link) {
		if int(class) != s.options.Class {
			return nil, nil
		}
		v := s.vehicles[step.Radio.Nodes[to].ID]
		if v == nil || v.car == nil {
			return nil, nil
		}
		return v, v.car.linkFrom(step.Radio.Nodes[from].ID)
	}
	for _, r := range step.Result.Receptions {
		if v, l := find(r.From, r.To, r.Class); l != nil {
			s.deliver(v, l, r.Generated, r.Received)
		}
	}
	for _, m := range step.Missed {
		if v, l := find(m.From, m.To, m.Class); l != nil {
			s.lose(v, l, m.Time)
		}
	}
	return nil
}

// appendLinks adds the links whose receptions the cars need in the coming step.
func (s *Source) appendLinks(links []bridge.Link) []bridge.Link {
	for _, v := range s.cars {
		if from := v.car.fromFront.from; from != nil {
			links = append(links, bridge.Link{Kind: runfolder.PredecessorLink, From: from.ID, To: v.ID})
		}
		if from := v.car.fromLeader.from; from != nil {
			links = append(links, bridge.Link{Kind: runfolder.LeaderLink, From: from.ID, To: v.ID})
		}
	}
	return links
}

// linkFrom returns the link on which the car needs a sender, or nil.
func (c *car) linkFrom(id string) *link {
	for _, l := range [...]*link{&c.fromFront, &c.fromLeader} {
		if l.from != nil && l.from.ID == id {
			return l
		}
	}
	return nil
}

// deliver takes in a beacon, unless the loss rate or the blackout takes it.
func (s *Source) deliver(v *vehicle, l *link, generated, received float64) {
	p := &s.options.Control
	lost := p.Loss > 0 && v.car.random.Float64() < p.Loss
	dark := p.BlackoutTo > 0 && generated > p.BlackoutFrom-timeSlack && generated < p.BlackoutTo+timeSlack
	if lost || dark || received-generated >= oldestBeacon {
		s.lose(v, l, generated)
		return
	}
	s.addInterval(received - l.received)
	l.received = received
	if !l.came || generated > l.generated {
		l.generated, l.came = generated, true
	}
}

func (s *Source) lose(v *vehicle, l *link, time float64) {
	s.beacons.lost++
	s.beacons.losses = append(s.beacons.losses, runfolder.LostBeacon{Time: time, Sender: l.from.ID, Receiver: v.ID})
}

// isSafe tells whether a time without a beacon is short enough. As for platoons,
// one control step of grace allows for the jitter of channel access.
func (s *Source) isSafe(interval float64) bool {
	return interval <= s.options.Control.SafeTime+control.Step
}

func (s *Source) addInterval(length float64) {
	s.beacons.linkTime += length
	if s.isSafe(length) {
		s.beacons.safeTime += length
	}
}

// receive fills in the beacons that came during the last step, whose contents
// are known only now, and then turns to the car that the radar sees.
func (s *Source) receive(v *vehicle) {
	c := v.car
	for _, l := range [...]*link{&c.fromFront, &c.fromLeader} {
		if l.from == nil || l.from.frame != s.frames {
			continue
		}
		if s.options.Control.Ideal {
			s.sendIdeal(v, l)
		}
		if l.came && s.isFresh(l.generated) && (!l.heard || l.generated > l.newest.Time) {
			l.newest, l.heard = s.stateAt(l.from.car, l.generated), true
		}
		l.came = false
	}
	if c.behindLeader {
		c.fromLeader = link{newest: c.fromFront.newest, heard: c.fromFront.heard}
	}
	var sender *vehicle
	if c.front != nil && c.front.car != nil && s.options.Control.Law.Cooperative() {
		sender = c.front
	}
	if sender != c.fromFront.from {
		s.tune(&c.fromFront, sender)
		c.fromFront.heard, c.follows = false, false
	}
}

// sendIdeal delivers the beacons of each multiple of idealPeriod in the last step.
func (s *Source) sendIdeal(v *vehicle, l *link) {
	first := math.Floor((s.time-s.step+timeSlack)/idealPeriod) + 1
	for n := first; n*idealPeriod < s.time+timeSlack; n++ {
		sent := min(n*idealPeriod, s.time)
		s.deliver(v, l, sent, sent)
	}
}

// tune turns a link to another sender, or to none. A silence that has not ended
// counts too, if it is too long already.
func (s *Source) tune(l *link, from *vehicle) {
	if silence := s.time - l.received; l.from != nil && !s.isSafe(silence) {
		s.addInterval(silence)
	}
	l.from, l.came, l.received = from, false, s.time
}

func (s *Source) endLinks(v *vehicle) {
	if v.car != nil {
		s.tune(&v.car.fromFront, nil)
		s.tune(&v.car.fromLeader, nil)
	}
}

func (s *Source) isFresh(generated float64) bool {
	return s.time-generated <= s.options.Control.Timeout+timeSlack
}

func (s *Source) hasFresh(l *link) bool { return l.heard && s.isFresh(l.newest.Time) }

// stateAt interpolates a car's state between the frames around a time.
func (s *Source) stateAt(c *car, time float64) control.Beacon {
	back := max(0, s.time-time) / s.step
	frames := min(int(back), len(c.history)-2, s.frames-1)
	later := c.history[(s.frames-frames)%len(c.history)]
	earlier := c.history[(s.frames-frames-1)%len(c.history)]
	share := min(1, back-float64(frames))
	between := func(late, early float64) float64 { return late + share*(early-late) }
	return control.Beacon{
		Time: time, Speed: between(later.Speed, earlier.Speed),
		Accel: between(later.Accel, earlier.Accel), Command: between(later.Command, earlier.Command),
	}
}
