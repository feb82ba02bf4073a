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
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ValidBusy is the channel busy ratio, as this model reports it and as a mean
// over the vehicles, up to which its mean PDR of every class was within 3 points
// of ns-3's or the packet model's in every case measured. Above it the model is
// too optimistic, first for the low classes. docs/theory/validation.md has the measurement.
const ValidBusy = 0.2

// Model is a radio.Model. It uses as many threads as the frame's network does.
type Model struct {
	params   edca.Params
	stations *traffic.Stations
	solved   [][]*solution // It is indexed by the traffic mix and the number of neighbours.
	lengths  []byClass     // These are the queues' lengths, by slot.

	// These are indexed by node.
	senders   []sender
	noOverlap []float64
	scaled    []solution // It is used only where rates vary.

	factors hearing.Factors // It multiplies the values of noOverlap.
	workers []worker
	rings   []rings // They are indexed by chunk.
}

type byClass = traffic.ByClass

// sender holds the three factors of the delivery ratio (section V-C):
//
//	PDR = min(1, μρ/λ) · Π_exposed (1 − τ) · mean over receivers of Π_hidden (1 − τ)^(2·T_tr/δ)
type sender struct {
	access              *solution
	served              byClass
	noExposed, noHidden float64
	busy                float64
	addressed           bool // It has a receiver.
	// Under reception by SINR, these shares of the radios in range hear it and get its frame.
	nearHeard, nearDelivered float64
}

// New returns the model for one run.
func New(p edca.Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Model{params: p, stations: traffic.New(p)}, nil
}

// Step evaluates the moment f.Time. Links are visited in the order of place and
// all else in that of the nodes, so that each pass stays within the cache.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	count, workers := len(f.Nodes), parallel.Workers(f.Net.Workers)
	m.lengths, m.senders = buffer.Resize(m.lengths, f.Slots), buffer.Resize(m.senders, count)
	m.noOverlap = buffer.Resize(m.noOverlap, count)
	m.workers, m.rings = buffer.Resize(m.workers, workers), buffer.Resize(m.rings, parallel.Chunks(count))
	m.stations.Update(f)
	for i := range int32(count) {
		if f.Messages == nil {
			m.senders[i].access = m.solution(m.stations.At(i).Mix, f.Net.Degree(i))
		} else {
			m.senders[i].access = m.scaledSolution(f, i)
		}
		m.noOverlap[i] = m.senders[i].access.noOverlap
	}
	m.factors.Set(f.Net, m.noOverlap)
	parallel.For(workers, count, func(c parallel.Chunk) {
		for i := int32(c.From); i < int32(c.To); i++ {
			m.advance(f, i)
		}
	})
	parallel.For(workers, count, func(c parallel.Chunk) {
		m.rings[c.Index].reset(f)
		for _, i := range f.Net.Order()[c.From:c.To] {
			m.deliver(f, i, &m.workers[c.Worker], &m.rings[c.Index], out)
		}
	})
	parallel.For(workers, count, func(c parallel.Chunk) {
		for i := int32(c.From); i < int32(c.To); i++ {
			m.report(f, i, out)
		}
	})
	for c := range m.rings {
		m.rings[c].addTo(out, &m.params)
	}
	if f.Powers != nil {
		out.Distance = out.Rings.Distance()
	}
}

// advance moves node i's queues to the frame's time.
func (m *Model) advance(f *radio.Frame, i int32) {
	node := &f.Nodes[i]
	lengths, served := &m.lengths[node.Slot], &m.senders[i].served
	for ac, queue := range &m.senders[i].access.queues {
		switch {
		case queue.Arrival == 0:
			lengths[ac], served[ac] = 0, 1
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
func (m *Model) report(f *radio.Frame, i int32, out *radio.Result) {
	s, node := &m.senders[i], &out.Nodes[i]
	*node = radio.NodeResult{Busy: s.busy}
	for ac, queue := range &s.access.queues {
		t, served := &node.Class[ac], s.served[ac]
		if queue.Arrival > 0 {
			t.Sent, t.Service, t.Delay = 1, 1/queue.Service, m.lengths[f.Nodes[i].Slot][ac]/queue.Arrival
		}
		if !s.addressed || m.stations.At(i).Generated[ac] == 0 {
			continue
		}
		t.Addressed, t.Queue = 1, 1-served
		if f.Powers != nil {
			t.Delivered = served * s.nearDelivered
			out.Losses[i][ac] = radio.Losses{Weak: served * (1 - s.nearHeard), Interference: served * (s.nearHeard - s.nearDelivered)}
			continue
		}
		t.SameSlot = served * (1 - s.noExposed)
		t.Delivered, t.Hidden = served*s.noExposed*s.noHidden, served*s.noExposed*(1-s.noHidden)
	}
	m.stations.Count(f, i, &s.served, out)
}
