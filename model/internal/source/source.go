// Package source is the traffic source of the models that follow single packets. It
// says when each station's packets arise and how long they are, and holds them at the
// gate of congestion control. It knows nothing of channel access.
//
// In each step a model calls Begin, then Move for each station, after Enter for a
// new one, and then Arrivals. It names a station by its slot in the radio.Frame.
package source

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/prefetch"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

const camChecksPerSecond = 10

// Source is the traffic of one run.
type Source struct {
	Classes  []int   // those in which any station has traffic
	Shortest float64 // the airtime of the shortest packet, s

	common   station.Traffic
	jitter   float64
	rules    *messages.Params
	fastest  float64  // the most packets per second that a station has, without CAMs
	senders  []sender // by slot
	present  []int32  // slots
	arrivals []Arrival
	sorter   sorter
}

type sender struct {
	traffic   *station.Traffic
	generator *messages.Generator // nil without the CAM rules
	streams   [edca.Classes]stream
}

// Arrival is a time at which a station may have a packet. Generate tells whether it has.
type Arrival struct {
	At          event.Tick
	Slot, Class int32
}

// New returns a source for the profiles of a radio.Frame. A station without traffic of its
// own sends the common one. A periodic packet is late by up to jitter of its period. If the
// rules ask for CAMs, these take the place of their class's rate. The rules may be nil.
func New(common station.Traffic, jitter float64, rules *messages.Params, profiles []*station.Profile) *Source {
	s := &Source{Shortest: math.Inf(1), common: common, jitter: jitter, rules: cmp.Or(rules, &messages.Params{DCC: messages.Off})}
	if s.rules.CAM {
		for _, size := range rules.Sizes {
			s.Shortest = min(s.Shortest, size.Airtime)
		}
	}
	all := []*station.Traffic{&s.common}
	for _, p := range profiles {
		all = append(all, cmp.Or(p.Traffic, &s.common))
	}
	for class := range edca.Classes {
		used := false
		for _, t := range all {
			used = used || t.Class[class].Rate > 0 || s.isCAM(t, class)
			s.Shortest = min(s.Shortest, t.Class[class].Airtime)
			s.fastest = max(s.fastest, s.fixedRate(t))
		}
		if used {
			s.Classes = append(s.Classes, class)
		}
	}
	return s
}

func (s *Source) isCAM(t *station.Traffic, class int) bool {
	return class == messages.CAMClass && s.rules.CAM && t.CAM
}

// fixedRate is the packets per second, without CAMs.
func (s *Source) fixedRate(t *station.Traffic) (rate float64) {
	for class, own := range t.Class {
		if !s.isCAM(t, class) {
			rate += own.Rate
		}
	}
	return rate
}

// Keys are the random draws of a station that its traffic leaves to the model.
type Keys struct {
	Access    [edca.Classes]random.Stream
	Channel   random.Stream
	GatePhase float64 // for NewGate
}

// Enter starts the traffic of a station that is switched on now. The seed and its ID decide
// all its draws. The profile may be nil.
func (s *Source) Enter(slot int32, id string, profile *station.Profile, seed uint64, now event.Tick) (keys Keys) {
	s.senders = buffer.Resize(s.senders, max(len(s.senders), int(slot)+1))
	own, draws := &s.senders[slot], random.New(seed, id)
	*own = sender{traffic: cmp.Or(profile.Sends(), &s.common)}
	for class, sent := range own.traffic.Class {
		key := draws.Next()
		own.streams[class].next = event.Never
		if sent.Rate > 0 {
			own.streams[class] = newStream(pattern{sent.Rate, sent.Periodic, s.jitter}, random.Stream(key), now)
		}
		keys.Access[class] = random.Stream(draws.Next())
	}
	keys.Channel = random.Stream(draws.Next())
	keys.GatePhase = draws.Uniform()
	if s.isCAM(own.traffic, messages.CAMClass) {
		// The arrivals of this class are the times at which the CAM rules are checked.
		generator := messages.NewGenerator(s.rules.For(profile.Sends()), id, event.Seconds(now))
		first := max(now, event.Ticks(generator.NextCheck()))
		own.generator = &generator
		own.streams[messages.CAMClass] = stream{pattern: pattern{Rate: camChecksPerSecond, Periodic: true}, next: first, nominal: first}
	}
	return keys
}

// Begin starts a step without any stations.
func (s *Source) Begin() { s.present = s.present[:0] }

// Move adds a station to the step that starts now, with its place and speed for the CAM rules.
func (s *Source) Move(slot int32, at r2.Vec, speed float64, now event.Tick) {
	s.present = append(s.present, slot)
	if generator := s.senders[slot].generator; generator != nil {
		generator.Move(event.Seconds(now), at, speed)
	}
}

// Horizon is how far ahead to ask for Arrivals, so that a long step needs little memory.
func (s *Source) Horizon() event.Tick {
	const arrivalsPerStation = 16
	return event.Ticks(arrivalsPerStation / (s.fastest + camChecksPerSecond))
}

// Arrivals returns those from now to just before until, in the order of their times and then
// of the calls of Move. They are valid until the next call, which goes on from until.
func (s *Source) Arrivals(now, until event.Tick) []Arrival {
	s.arrivals = s.arrivals[:0]
	for _, slot := range s.present {
		for _, class := range s.Classes {
			for own := &s.senders[slot].streams[class]; own.next < until; own.advance() {
				s.arrivals = append(s.arrivals, Arrival{own.next, slot, int32(class)})
			}
		}
	}
	return s.sorter.sort(s.arrivals, now, until)
}

// Prefetch fetches into the processor's cache what Generate reads first.
func (s *Source) Prefetch(slot int32) { prefetch.Value(&s.senders[slot].traffic) }

// Generate returns an arrival's packet, or false if the CAM rules ask for none.
// allowed is the least time between CAMs that congestion control permits, in s.
func (s *Source) Generate(a Arrival, allowed float64) (p Packet, generated bool) {
	own := &s.senders[a.Slot]
	airtime, bytes, generated := own.traffic.Class[a.Class].Airtime, own.traffic.Class[a.Class].Bytes, true
	if own.generator != nil && a.Class == messages.CAMClass {
		airtime, generated = own.generator.Check(allowed)
		bytes = own.generator.Bytes()
	}
	return Packet{a.Slot, a.Class, a.At, event.Ticks(airtime), bytes}, generated
}
