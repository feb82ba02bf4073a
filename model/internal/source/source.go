// Package source is the traffic source of the models that follow single packets. It
// says when each station's packets arise and how long they are, and knows nothing
// of channel access.
package source

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const camChecksPerSecond = 10

// Source is the traffic of one run.
type Source struct {
	Classes   []int   // those that have traffic
	FixedRate float64 // the packets per second of one station, without CAMs
	Shortest  float64 // the airtime of the shortest packet, s

	patterns [edca.Classes]Pattern
	airtime  event.Tick
	cams     *messages.Params // nil without the CAM rules
	stations []station        // by slot
	frame    *radio.Frame
	arrivals []Arrival
	sorter   sorter
}

type station struct {
	streams   [edca.Classes]stream
	generator *messages.Generator
}

// Arrival is a time at which a station may have a packet. Generate tells whether it has.
type Arrival struct {
	At          event.Tick
	Slot, Class int32
}

// New returns a source of packets with the given airtime in s. If the rules ask
// for CAMs, these take the place of their class's pattern. The rules may be nil.
func New(patterns [edca.Classes]Pattern, airtime float64, rules *messages.Params) *Source {
	s := &Source{Shortest: airtime, patterns: patterns, airtime: event.Ticks(airtime)}
	if rules != nil && rules.CAM {
		// The arrivals of this class are the times at which the CAM rules are checked.
		s.cams, s.patterns[messages.CAMClass] = rules, Pattern{Rate: camChecksPerSecond, Periodic: true}
		for _, size := range rules.Sizes {
			s.Shortest = min(s.Shortest, size.Airtime)
		}
	}
	for class, p := range s.patterns {
		if p.Rate > 0 {
			s.Classes = append(s.Classes, class)
		}
		if !s.isCAM(class) {
			s.FixedRate += p.Rate
		}
	}
	return s
}

func (s *Source) isCAM(class int) bool { return class == messages.CAMClass && s.cams != nil }

// Enter starts the traffic of a station that is switched on now, with a key to
// the random draws of each class. It comes before that step's Begin.
func (s *Source) Enter(node radio.Node, keys [edca.Classes]uint64, now event.Tick) {
	s.stations = buffer.Resize(s.stations, max(len(s.stations), int(node.Slot)+1))
	own := &s.stations[node.Slot]
	for _, class := range s.Classes {
		own.streams[class] = newStream(s.patterns[class], random.Stream(keys[class]), now)
	}
	if s.cams != nil {
		generator, checks := messages.NewGenerator(s.cams, node.ID, event.Seconds(now)), &own.streams[messages.CAMClass]
		first := max(now, event.Ticks(generator.NextCheck()))
		own.generator, checks.next, checks.nominal = &generator, first, first
	}
}

// Begin starts a step, and tells the CAM rules where the stations are.
func (s *Source) Begin(f *radio.Frame, now event.Tick) {
	s.frame = f
	if s.cams != nil {
		for i, node := range f.Nodes {
			s.stations[node.Slot].generator.Move(event.Seconds(now), f.Net.At(int32(i)), node.Speed)
		}
	}
}

// Horizon is how far ahead to ask for Arrivals, so that a long step needs little memory.
func (s *Source) Horizon() event.Tick {
	const arrivalsPerStation = 16
	return event.Ticks(arrivalsPerStation / (s.FixedRate + camChecksPerSecond))
}

// Arrivals returns those from now to just before until, in the order of their times and then
// of the frame's nodes. They are valid until the next call, which goes on from until.
func (s *Source) Arrivals(now, until event.Tick) []Arrival {
	s.arrivals = s.arrivals[:0]
	for _, node := range s.frame.Nodes {
		for _, class := range s.Classes {
			for own := &s.stations[node.Slot].streams[class]; own.next < until; own.advance() {
				s.arrivals = append(s.arrivals, Arrival{own.next, node.Slot, int32(class)})
			}
		}
	}
	return s.sorter.sort(s.arrivals, now, until)
}

// Generate returns the airtime of an arrival's packet, or false if the CAM rules ask for
// none. allowed is the least time between CAMs that congestion control permits, in s.
func (s *Source) Generate(a Arrival, allowed float64) (airtime event.Tick, generated bool) {
	if !s.isCAM(int(a.Class)) {
		return s.airtime, true
	}
	length, generated := s.stations[a.Slot].generator.Check(allowed)
	return event.Ticks(length), generated
}
