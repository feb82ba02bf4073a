// Package paper is the 802.11p model of Q. Wu, Y. Zhao and Q. Fan,
// "Time-Dependent Performance Modeling for Platooning Communications at
// Intersection" (section V): four access categories with continuous backoff
// freezing, fluid queues, and losses to exposed and hidden vehicles.
package paper

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ValidBusy is the channel busy ratio, as this model reports it and as a mean
// over the vehicles, up to which its mean PDR of every class was within 3 points
// of ns-3's or the packet model's in every case measured. Above it the model is
// too optimistic, first for the low classes. docs/accuracy.md has the measurement.
const ValidBusy = 0.2

// Model is a radio.Model. It uses as many threads as the frame's network does.
type Model struct {
	params  edca.Params
	maxBusy float64
	solved  []*solution // It is indexed by the number of neighbours.
	lengths []byClass   // These are the queues' lengths, by slot.

	// These two are indexed by node.
	senders   []sender
	noOverlap []float64

	factors hearing.Factors // It multiplies the values of noOverlap.
	workers []worker
	rings   []rings // by chunk
}

type byClass [edca.Classes]float64

// sender holds the three factors of the delivery ratio (section V-C):
//
//	PDR = min(1, μρ/λ) · Π_exposed (1 − τ) · mean over receivers of Π_hidden (1 − τ)^(2·T_tr/δ)
type sender struct {
	served              byClass
	noExposed, noHidden float64
	busy                float64
}

// New returns the model for one run.
func New(p edca.Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	m := &Model{params: p}
	for ac, class := range p.Class {
		if class.Rate > 0 {
			m.maxBusy = max(m.maxBusy, p.Airtime/(p.Airtime+p.AIFS(ac)))
		}
	}
	return m, nil
}

// Step evaluates the moment f.Time. Links are visited in the order of place and
// all else in that of the nodes, so that each pass stays within the cache.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	count, workers := len(f.Nodes), parallel.Workers(f.Net.Workers)
	m.lengths, m.senders = buffer.Resize(m.lengths, f.Slots), buffer.Resize(m.senders, count)
	m.noOverlap = buffer.Resize(m.noOverlap, count)
	m.workers, m.rings = buffer.Resize(m.workers, workers), buffer.Resize(m.rings, parallel.Chunks(count))
	for i := range int32(count) {
		neighbors := f.Net.Degree(i)
		if m.solved = buffer.Resize(m.solved, max(len(m.solved), neighbors+1)); m.solved[neighbors] == nil {
			m.solved[neighbors] = solutionFor(m.params, neighbors)
		}
		m.noOverlap[i] = m.solved[neighbors].noOverlap
	}
	m.factors.Set(f.Net, m.noOverlap)
	parallel.For(workers, count, func(c parallel.Chunk) {
		for i := int32(c.From); i < int32(c.To); i++ {
			m.advance(f, i)
		}
	})
	parallel.For(workers, count, func(c parallel.Chunk) {
		m.rings[c.Index] = rings{}
		for _, i := range f.Net.Order()[c.From:c.To] {
			m.deliver(f, i, &m.workers[c.Worker], &m.rings[c.Index], out)
		}
	})
	parallel.For(workers, count, func(c parallel.Chunk) {
		for i := int32(c.From); i < int32(c.To); i++ {
			m.report(f, i, &out.Nodes[i])
		}
	})
	for c := range m.rings {
		m.rings[c].addTo(&out.Distance, &m.params)
	}
}

// advance moves node i's queues to the frame's time.
func (m *Model) advance(f *radio.Frame, i int32) {
	node := &f.Nodes[i]
	lengths, served := &m.lengths[node.Slot], &m.senders[i].served
	for ac, queue := range &m.solved[f.Net.Degree(i)].queues {
		switch {
		case queue.Arrival == 0:
			served[ac] = 1
			continue
		case node.Fresh:
			lengths[ac] = queue.Start()
		default:
			lengths[ac] = queue.Advance(lengths[ac], f.Step)
		}
		served[ac] = queue.Served(lengths[ac])
	}
}

// report writes node i's result. By Little's law, PTD = N/λ.
func (m *Model) report(f *radio.Frame, i int32, out *radio.NodeResult) {
	s, neighbors := &m.senders[i], f.Net.Degree(i)
	*out = radio.NodeResult{Busy: s.busy}
	for ac, queue := range &m.solved[neighbors].queues {
		if queue.Arrival == 0 {
			continue
		}
		t, served := &out.Class[ac], s.served[ac]
		t.Sent, t.Service, t.Delay = 1, 1/queue.Service, m.lengths[f.Nodes[i].Slot][ac]/queue.Arrival
		if neighbors > 0 {
			t.Addressed, t.Queue, t.SameSlot = 1, 1-served, served*(1-s.noExposed)
			t.Delivered, t.Hidden = served*s.noExposed*s.noHidden, served*s.noExposed*(1-s.noHidden)
		}
	}
}
