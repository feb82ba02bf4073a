// Package packet is an event simulator of 802.11p EDCA broadcast on a moving
// hearing network. It follows every packet from its arrival through backoff to
// each receiver, and is deterministic for a seed.
//
// Three things keep it fast. Nodes that hear the same radios form a group, which
// senses the medium once for all. A backoff counter is stored as the count of idle
// slots at which it ends, so nothing counts down. And a link's statistics are
// updated only when its outcome differs from that of the sender's other links.
package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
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

	now           tick
	steps         int64
	nodes         []*node // by slot
	present       []*node // like Frame.Nodes
	reach         float64 // of the network
	neighborhoods neighborhoods
	groups        []group
	groupOf       []*group // by slot

	arrivalSorter arrivalSorter
	timers        timers
	air           fifo[frame] // Frames last equally long, so they end in the order of their starts.
	sensed        int         // frames at the head of air that have been sensed
	serial        int64       // of the latest frame

	frame  *radio.Frame  // during a step
	out    *radio.Result // during a step
	missed [edca.Classes][radio.DistanceBins]int64

	scratch scratch
}

// New returns the model for one run.
func New(p edca.Params, o Options) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	m := &Model{timing: newTiming(p, o), params: p, options: o}
	for class, c := range p.Class {
		if c.Rate > 0 {
			gap := min(float64(second)/c.Rate, float64(never))
			m.patterns[class] = pattern{gap: gap, periodic: o.Traffic[class] == Periodic, jitter: o.Jitter}
			m.used, m.rate = append(m.used, class), m.rate+c.Rate
		}
	}
	return m, nil
}

// arrivalsAtOnce is how many arrivals a node draws ahead, which bounds a long step's memory.
const arrivalsAtOnce = 16

// Step simulates f.Step seconds on f's network, going on from where the last
// step ended. A packet counts in the step in which its frame ends or it is dropped.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	length := max(1, ticks(f.Step))
	end, stride := m.now+length, ticks(arrivalsAtOnce/m.rate)
	m.beginStep(f, out)
	for m.now < end {
		until := min(m.now+stride, end)
		m.run(m.drawArrivals(until), until)
	}
	m.endStep(length)
}

// run handles every event before until. Among events at the same time, frames end
// first, so that one which starts then does not overlap them. They are sensed last,
// so that frames which start in one slot collide even with no sensing delay.
func (m *Model) run(arrivals []arrival, until tick) {
	for {
		end, arrive, access, sense := never, never, m.timers.earliest(), never
		if m.sensed > 0 {
			end = m.air.at(0).start + m.airtime
		}
		if len(arrivals) > 0 {
			arrive = arrivals[0].at
		}
		if m.sensed < m.air.size {
			sense = m.air.at(m.sensed).start + m.sensing
		}
		m.now = min(until, end, arrive, access, sense)
		switch m.now {
		case until:
			return
		case end:
			m.finish(m.air.at(0))
			m.air.pop()
			m.sensed--
		case access:
			m.grantAccess(m.timers.pop().group)
		case arrive:
			m.arrive(arrivals[0].queue)
			arrivals = arrivals[1:]
		default:
			m.sense(m.air.at(m.sensed))
			m.sensed++
		}
	}
}
