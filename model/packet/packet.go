// Package packet is an event simulator of 802.11p EDCA broadcast on a moving
// hearing network. It follows every packet from its arrival through backoff to
// each receiver, and is deterministic for a seed.
//
// A frame costs little for each receiver. Nodes that hear the same radios share
// one view of the medium; backoff counters are deadlines on that view's count of
// idle slots, so nothing counts down; and the statistics of a link are touched
// only when it fares differently from the sender's other links.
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

	now     tick
	steps   int64
	nodes   []*node // by slot
	present []*node // like Frame.Nodes
	reach   float64 // of the network
	circles circles
	views   []view
	viewOf  []*view // by slot

	calendar calendar
	alarms   alarms
	air      fifo[frame] // all last equally long, so they end in the order of their starts
	noticed  int         // frames at the head of air that have been noticed
	serial   int64       // of the latest frame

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

// arrivalsAtOnce bounds the memory of a long step, for each node.
const arrivalsAtOnce = 16

// Step simulates f.Step seconds on f's network, going on from where the last
// step ended. A packet counts in the step in which its frame ends or it is dropped.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	length := max(1, ticks(f.Step))
	end, stride := m.now+length, ticks(arrivalsAtOnce/m.rate)
	m.begin(f, out)
	for m.now < end {
		until := min(m.now+stride, end)
		m.run(m.drawArrivals(until), until)
	}
	m.settle(length)
}

// run handles every event before until. At one moment, frames end first, so that
// one which starts then does not overlap them, and are noticed last, so that
// all who start in one slot collide even with no sensing delay.
func (m *Model) run(arrivals []arrival, until tick) {
	for {
		end, arrive, wake, notice := never, never, m.alarms.earliest(), never
		if m.noticed > 0 {
			end = m.air.at(0).start + m.airtime
		}
		if len(arrivals) > 0 {
			arrive = arrivals[0].at
		}
		if m.noticed < m.air.size {
			notice = m.air.at(m.noticed).start + m.sensing
		}
		m.now = min(until, end, arrive, wake, notice)
		switch m.now {
		case until:
			return
		case end:
			m.finish(m.air.at(0))
			m.air.pop()
			m.noticed--
		case wake:
			m.wake(m.alarms.pop().view)
		case arrive:
			m.arrive(arrivals[0].queue)
			arrivals = arrivals[1:]
		default:
			m.notice(m.air.at(m.noticed))
			m.noticed++
		}
	}
}
