// Package source is the traffic source of the models that follow single packets. It
// says when each station's packets arise and how long they are, and holds them at the
// gate of congestion control. It knows nothing of channel access.
//
// In each step a model calls Begin, then Move for each station, after Enter for a
// new one, and then Arrivals. It names a station by its slot in the radio.Frame.
package source

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/messages"
)

const camChecksPerSecond = 10

// Source is the traffic of one run.
type Source struct {
	Classes  []int   // those that have traffic
	Shortest float64 // the airtime of the shortest packet, s

	patterns  [edca.Classes]Pattern
	fixedRate float64 // the packets per second of one station, without CAMs
	airtime   float64 // s
	dcc       messages.DCC
	cams      *messages.Params // nil without the CAM rules
	stations  []station        // by slot
	present   []int32          // slots
	arrivals  []Arrival
	sorter    sorter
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
	s := &Source{Shortest: airtime, patterns: patterns, airtime: airtime, dcc: messages.Off}
	if rules != nil {
		s.dcc = rules.DCC
	}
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
			s.fixedRate += p.Rate
		}
	}
	return s
}

func (s *Source) isCAM(class int) bool { return class == messages.CAMClass && s.cams != nil }

// Keys are the random draws of a station that its traffic leaves to the model.
type Keys struct {
	Access    [edca.Classes]random.Stream
	Channel   random.Stream
	GatePhase float64 // for NewGate
}

// Enter starts the traffic of a station that is switched on now. The seed and its ID decide all its draws.
func (s *Source) Enter(slot int32, id string, seed uint64, now event.Tick) (keys Keys) {
	s.stations = buffer.Resize(s.stations, max(len(s.stations), int(slot)+1))
	own, draws := &s.stations[slot], random.New(seed, id)
	for class, pattern := range s.patterns {
		if key := draws.Next(); pattern.Rate > 0 {
			own.streams[class] = newStream(pattern, random.Stream(key), now)
		}
		keys.Access[class] = random.Stream(draws.Next())
	}
	keys.Channel = random.Stream(draws.Next())
	keys.GatePhase = draws.Uniform()
	if s.cams != nil {
		generator, checks := messages.NewGenerator(s.cams, id, event.Seconds(now)), &own.streams[messages.CAMClass]
		first := max(now, event.Ticks(generator.NextCheck()))
		own.generator, checks.next, checks.nominal = &generator, first, first
	}
	return keys
}

// Begin starts a step without any stations.
func (s *Source) Begin() { s.present = s.present[:0] }

// Move adds a station to the step that starts now, with its place and speed for the CAM rules.
func (s *Source) Move(slot int32, at r2.Vec, speed float64, now event.Tick) {
	s.present = append(s.present, slot)
	if s.cams != nil {
		s.stations[slot].generator.Move(event.Seconds(now), at, speed)
	}
}

// Horizon is how far ahead to ask for Arrivals, so that a long step needs little memory.
func (s *Source) Horizon() event.Tick {
	const arrivalsPerStation = 16
	return event.Ticks(arrivalsPerStation / (s.fixedRate + camChecksPerSecond))
}

// Arrivals returns those from now to just before until, in the order of their times and then
// of the calls of Move. They are valid until the next call, which goes on from until.
func (s *Source) Arrivals(now, until event.Tick) []Arrival {
	s.arrivals = s.arrivals[:0]
	for _, slot := range s.present {
		for _, class := range s.Classes {
			for own := &s.stations[slot].streams[class]; own.next < until; own.advance() {
				s.arrivals = append(s.arrivals, Arrival{own.next, slot, int32(class)})
			}
		}
	}
	return s.sorter.sort(s.arrivals, now, until)
}

// Generate returns an arrival's packet, or false if the CAM rules ask for none.
// allowed is the least time between CAMs that congestion control permits, in s.
func (s *Source) Generate(a Arrival, allowed float64) (p Packet, generated bool) {
	airtime, generated := s.airtime, true
	if s.isCAM(int(a.Class)) {
		airtime, generated = s.stations[a.Slot].generator.Check(allowed)
	}
	return Packet{a.Slot, a.Class, a.At, event.Ticks(airtime)}, generated
}
