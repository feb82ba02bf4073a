// Package packet is an event simulator of 802.11p EDCA broadcast among moving
// radios. It follows every packet from its generation through congestion control
// and backoff to each receiver, and is deterministic for a seed.
//
// One channel access serves two kinds of reception. On a hearing network, frames
// that overlap are lost. On a physical channel, each frame is judged by its ratio
// of signal to interference and noise (SINR).
//
// Three things keep it fast. Nodes that hear the same radios form a group, which
// senses the medium once for all. A backoff counter is stored as the count of idle
// slots at which it ends, so nothing counts down. And a link's statistics are
// updated only when its outcome differs from that of the sender's other links.
package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Model is a radio.Model. It runs on one thread.
type Model struct {
	timing
	params   edca.Params
	options  Options
	patterns [edca.Classes]pattern
	used     []int   // the classes that have traffic
	rate     float64 // of one node over all classes, per second

	// The first frame decides these two.
	messages *messages.Params // nil if every class keeps its rate
	sinr     *sinrChannel     // nil on a hearing network

	now, stepStart tick
	steps          int64
	nodes          []*node // by slot
	present        []*node // like Frame.Nodes
	extent         extent  // for which the link tables were made
	neighborhoods  neighborhoods
	groups         []group
	groupOf        []*group // by slot

	arrivalSorter arrivalSorter
	timers        timers[*group] // when a queue of a group may be ready to send
	gateTimers    timers[*node]  // when a node's gate opens for a waiting packet
	air           air
	serial        int64 // of the latest frame

	frame  *radio.Frame  // during a step
	out    *radio.Result // during a step
	missed [edca.Classes][radio.DistanceBins + 1]int64

	scratch      scratch
	prefetchFrom int // radios
}

// New returns the model for one run. Its frames must all have the same kind of
// channel and the same Messages.
func New(p edca.Params, o Options) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	m := &Model{params: p, options: o, prefetchFrom: manyRadios}
	m.configure(new(radio.Frame))
	return m, nil
}

// configure sets the model up for the channel and the messages of f.
func (m *Model) configure(f *radio.Frame) {
	m.messages, m.used, m.rate = f.Messages, nil, 0
	shortest := m.params.Airtime
	for class, c := range m.params.Class {
		periodic, jitter := m.options.Traffic[class] == Periodic, m.options.Jitter
		if m.isCAM(class) {
			// The arrivals of this class are the times at which the CAM rules are checked.
			c.Rate, periodic, jitter = camChecksPerSecond, true, 0
			for _, size := range m.messages.Sizes {
				shortest = min(shortest, size.Airtime)
			}
		}
		if c.Rate > 0 {
			m.patterns[class] = pattern{gap: min(float64(second)/c.Rate, float64(never)), periodic: periodic, jitter: jitter}
			m.used, m.rate = append(m.used, class), m.rate+c.Rate
		}
	}
	m.timing = newTiming(m.params, m.options, shortest)
	if f.Powers != nil {
		m.sinr = newSINRChannel(f.Powers.Channel)
	}
}

// arrivalsAtOnce is how many arrivals a node draws ahead, which bounds a long step's memory.
const arrivalsAtOnce = 16

// Step simulates f.Step seconds on f's network, going on from where the last
// step ended. A packet counts in the step in which its frame ends or it is dropped.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	m.beginStep(f, out)
	length := max(1, ticks(f.Step))
	end, stride := m.now+length, ticks(arrivalsAtOnce/m.rate)
	for m.now < end {
		sample := m.nextBusySample()
		until := min(m.now+stride, end, sample)
		m.run(m.drawArrivals(until), until)
		if until == sample {
			m.sampleBusyRatios()
		}
	}
	m.endStep(length)
}

// run handles every event before until. Among events at the same time, frames end
// first, so that one which starts then does not overlap them. They are sensed last,
// so that frames which start in one slot collide even with no sensing delay.
func (m *Model) run(arrivals []arrival, until tick) {
	for {
		end, access, open, arrive, sense := m.air.nextEnd(), m.timers.earliest(), m.gateTimers.earliest(), never, m.air.nextStart()+m.sensing
		if len(arrivals) > 0 {
			arrive = arrivals[0].at
		}
		m.now = min(until, end, access, open, arrive, sense)
		switch m.now {
		case until:
			return
		case end:
			f := m.air.remove()
			if m.prefetches() {
				m.prefetchEnds()
			}
			m.finish(f)
		case access:
			m.grantAccess(m.timers.pop().subject)
		case open:
			m.openGate(m.gateTimers.pop().subject)
		case arrive:
			if m.prefetches() {
				m.prefetchArrivals(arrivals[1:])
			}
			q := arrivals[0].queue
			if m.messages == nil {
				m.enqueue(q, m.now, m.airtime)
			} else {
				m.generate(q)
			}
			arrivals = arrivals[1:]
		default:
			f := m.air.starts.at(m.air.sensed).subject
			if m.sinr == nil {
				m.sense(f)
			} else {
				m.detect(f)
			}
			m.air.markSensed(m.sensing)
		}
	}
}
