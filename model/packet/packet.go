// Package packet is an event simulator of 802.11p EDCA broadcast among moving
// radios. It follows every packet from its generation through congestion control
// and backoff to each receiver, and is deterministic for a seed.
//
// One channel access serves two kinds of reception. On a hearing network, frames
// that overlap are lost. On a physical channel, each frame is judged by its ratio
// of signal to interference and noise (SINR).
//
// The packets come from package source, and package ledger counts their fates.
//
// Two things keep it fast. Nodes that hear the same radios form a group, which
// senses the medium once for all. And a backoff counter is stored as the count of
// idle slots at which it ends, so nothing counts down.
package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Model is a radio.Model. It runs on one thread.
type Model struct {
	params  edca.Params
	options Options

	// The first frame decides these.
	timing
	source *source.Source
	ledger ledger.Ledger
	sinr   *sinrChannel // nil on a hearing network

	frame          *radio.Frame
	out            *radio.Result
	now, stepStart tick
	nodes          []*node // by slot
	present        []*node // like Frame.Nodes
	neighborhoods  neighborhoods
	groups         []group
	groupOf        []*group // by slot

	timers     event.Timers[*group] // when a queue of a group may be ready to send
	gateTimers event.Timers[*node]  // when a node's gate opens for a waiting packet
	air        air
	serial     int64 // of the latest frame

	// These are reused to avoid allocation.
	groupAt   []*group // like Frame.Nodes
	listeners []*group
	ready     []*queue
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
	return &Model{params: p, options: o}, nil
}

// configure sets the model up for the channel and the messages of f.
func (m *Model) configure(f *radio.Frame) {
	var periodic [edca.Classes]bool
	for class, traffic := range m.options.Traffic {
		periodic[class] = traffic == Periodic
	}
	m.source = source.New(station.Uniform(m.params, periodic), m.options.Jitter, f.Messages, f.Profiles)
	m.ledger.Classes = m.source.Classes
	m.timing = newTiming(m.params, m.options, m.source.Shortest)
	if f.Powers != nil {
		m.sinr = newSINRChannel(f.Powers.Channel)
	}
}

// Step simulates f.Step seconds on f's network, going on from where the last
// step ended. A packet counts in the step in which its frame ends or it is dropped.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	m.beginStep(f, out)
	for end := m.now + max(1, event.Ticks(f.Step)); m.now < end; {
		sample := m.source.NextSample(m.now)
		until := min(m.now+m.source.Horizon(), end, sample)
		m.run(m.source.Arrivals(m.now, until), until)
		if until == sample {
			m.sampleBusyRatios()
		}
	}
	m.endStep()
}

// run handles every event before until. Among events at the same time, frames end
// first, so that one which starts then does not overlap them. They are sensed last,
// so that frames which start in one slot collide even with no sensing delay.
func (m *Model) run(arrivals []source.Arrival, until tick) {
	for {
		end, access, open, arrive, sense := m.air.nextEnd(), m.timers.Earliest(), m.gateTimers.Earliest(), never, m.air.nextStart()+m.sensing
		if len(arrivals) > 0 {
			arrive = arrivals[0].At
		}
		m.now = min(until, end, access, open, arrive, sense)
		switch m.now {
		case until:
			return
		case end:
			m.prefetchEnds()
			m.finish(m.air.remove())
		case access:
			m.grantAccess(m.timers.Pop())
		case open:
			m.openGate(m.gateTimers.Pop())
		case arrive:
			m.prefetchArrivals(arrivals)
			m.arrive(arrivals[0])
			arrivals = arrivals[1:]
		default:
			f := m.air.starts.At(m.air.sensed).Subject
			if m.sinr == nil {
				m.sense(f)
			} else {
				m.detect(f)
			}
			m.air.markSensed(m.sensing)
		}
	}
}
