// Package refined is an analytical model of 802.11p broadcast that follows the real rules
// of EDCA. Packets that arrive during a frame contend for the first slots after it, so
// each class has a delivery ratio of its own. The model draws no random numbers and has
// no fitted constant. docs/refined-model.md derives it.
package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ValidLoad is the airtime per second, offered by a vehicle and its neighbours,
// up to which the model holds among hidden senders. docs/accuracy.md has the
// measurement.
const ValidLoad = 0.6

// Model is a radio.Model. It uses as many threads as the frame's network does.
type Model struct {
	params   edca.Params
	table    *table
	lengths  []byClass // These are the queues' lengths, by slot.
	workers  []*worker
	distance []radio.Distance // by chunk
}

type byClass [edca.Classes]float64

// New returns the model for one run. It ignores p.ExtraRetries: as in 802.11, a
// broadcast that loses an internal collision is tried until it is too old.
func New(p edca.Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Model{params: p, table: tables.Get(p, newTable)}, nil
}

// Step evaluates the moment f.Time.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	count, workers := len(f.Nodes), parallel.Workers(f.Net.Workers)
	m.lengths, m.distance = buffer.Resize(m.lengths, f.Slots), buffer.Resize(m.distance, parallel.Chunks(count))
	for len(m.workers) < workers {
		m.workers = append(m.workers, &worker{reader: reader{table: m.table}})
	}
	parallel.For(workers, count, func(c parallel.Chunk) {
		w := m.workers[c.Worker]
		for _, i := range f.Net.Order()[c.From:c.To] {
			m.evaluate(f, i, w, out)
		}
		m.distance[c.Index] = w.takeDistance()
	})
	for c := range m.distance {
		out.Distance.Add(&m.distance[c])
	}
}

func (m *Model) evaluate(f *radio.Frame, i int32, w *worker, out *radio.Result) {
	node, result := f.Nodes[i], &out.Nodes[i]
	w.look(f.Net, i)
	result.Busy = w.access.busy
	for ac, class := range &m.params.Class {
		result.Class[ac] = radio.Tally{}
		if class.Rate > 0 {
			result.Class[ac] = m.advance(&m.lengths[node.Slot][ac], class.Rate, w.service[ac], w.access.class[ac].c2, node.Fresh, f.Step)
		}
	}
	if !node.Outside {
		w.deliver(f, i, out)
	}
}

// advance moves a queue of n packets on by dt. It is the paper's fluid queue, capped at
// the length at which packets expire as fast as the queue grows.
func (m *Model) advance(n *float64, rate, service, c2 float64, fresh bool, dt float64) radio.Tally {
	rate = max(rate, minRate)
	load := psffa.Load{Arrival: rate, Service: 1 / service, C2: c2}
	full := rate * (longestWait(rate, service) + m.params.Airtime)
	switch steady, stable := load.Steady(); {
	case !fresh:
		*n = load.Advance(*n, dt)
	case stable:
		*n = steady
	default:
		*n = full
	}
	served := load.Served(*n)
	if *n >= full {
		*n, served = full, min(occupied(rate, service)/(rate*service), 1)
	}
	delay := *n / rate // Little's law
	return radio.Tally{Sent: 1, Service: min(service, lifetime+m.params.Airtime), Delay: delay, Addressed: 1, Delivered: served, Queue: 1 - served}
}
