// Package paper is the 802.11p model of Q. Wu, Y. Zhao and Q. Fan,
// "Time-Dependent Performance Modeling for Platooning Communications at
// Intersection" (section V): four access categories with continuous backoff
// freezing, fluid queues, and losses to exposed and hidden vehicles.
package paper

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/analytic"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Model is a radio.Model. It uses as many threads as the frame's network does.
type Model struct {
	params edca.Params
	solved []*solution       // by number of neighbours, which is all that access depends on
	queues []analytic.Queues // by slot

	noise, airtime []float64 // by node, from its solution
	weights        hearing.Weights
	workers        []worker
	distance       []radio.Distance // by chunk
}

type solution struct {
	loads   [edca.Classes]psffa.Load
	noise   float64 // −ln(1 − τ), so that products of 1 − τ become sums
	airtime float64 // share of the time that the vehicle sends
}

type worker struct {
	view     hearing.View
	unhidden []float64
	_        [64]byte // keeps two workers off one cache line
}

// New returns the model for one run.
func New(p edca.Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Model{params: p}, nil
}

// Step evaluates the moment f.Time.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	count, workers := len(f.Nodes), parallel.Workers(f.Net.Workers)
	m.queues = buffer.Resize(m.queues, f.Slots)
	m.noise, m.airtime = buffer.Resize(m.noise, count), buffer.Resize(m.airtime, count)
	m.workers, m.distance = buffer.Resize(m.workers, workers), buffer.Resize(m.distance, parallel.Chunks(count))
	for i := range int32(count) {
		s := m.solution(f.Net.Degree(i))
		m.noise[i], m.airtime[i] = s.noise, s.airtime
	}
	m.weights.Set(f.Net, m.noise)
	parallel.For(workers, count, func(c parallel.Chunk) {
		m.distance[c.Index] = radio.Distance{}
		for _, i := range f.Net.Order()[c.From:c.To] {
			m.evaluate(f, i, &m.workers[c.Worker], out, &m.distance[c.Index])
		}
	})
	for c := range m.distance {
		out.Distance.Add(&m.distance[c])
	}
}

func (m *Model) solution(neighbors int) *solution {
	m.solved = buffer.Resize(m.solved, max(len(m.solved), neighbors+1))
	if m.solved[neighbors] == nil {
		a := solve(m.params, neighbors+1)
		s := &solution{noise: -math.Log1p(-a.tau)}
		for ac, c := range a.class {
			s.loads[ac] = psffa.NewLoad(m.params.Class[ac].Rate, c.mean, c.variance)
			s.airtime += c.utilization / c.mean * m.params.Airtime
		}
		m.solved[neighbors] = s
	}
	return m.solved[neighbors]
}

// evaluate finds the delay and delivery of sender i (section V-C):
//
//	PDR = min(1, μρ/λ) · Π_exposed (1 − τ) · mean over receivers of Π_hidden (1 − τ)^(2·T_tr/δ)
func (m *Model) evaluate(f *radio.Frame, i int32, w *worker, out *radio.Result, distance *radio.Distance) {
	node, result := f.Nodes[i], &out.Nodes[i]
	w.view.Look(f.Net, i)
	exposed, airtime := 0.0, m.airtime[i]
	for _, j := range w.view.Receivers {
		exposed += m.noise[j]
		airtime += m.airtime[j]
	}
	var classes [edca.Classes]analytic.Sender
	alone := math.Exp(-exposed)
	for ac, load := range &m.solved[len(w.view.Receivers)].loads {
		classes[ac] = analytic.Sender{Load: load, Alone: alone}
	}
	m.queues[node.Slot].Advance(&classes, node.Fresh, f.Step, result)
	if node.Outside {
		return
	}
	result.Busy = m.busy(airtime, exposed+m.noise[i])

	w.unhidden = w.view.Hidden(&m.weights, w.unhidden)
	vulnerable := 2 * m.params.Airtime / m.params.Slot
	last, chance := 0.0, 1.0
	for k, noise := range w.unhidden {
		if noise != last {
			last, chance = noise, math.Exp(-vulnerable*noise)
		}
		w.unhidden[k] = chance
	}
	analytic.Deliver(f, i, &w.view, w.unhidden, out, distance)
}

// busy is the channel busy ratio, which the paper does not give: the airtime of
// all in range, counting once the frames that start in one slot, and leaving
// the gap that follows every frame. With x = −Σ ln(1 − τ):
//
//	CBR = min(airtime · (1 − e^−x)/x, T_tr/(T_tr + shortest AIFS))
func (m *Model) busy(airtime, x float64) float64 {
	if x == 0 {
		return 0
	}
	gap := math.Inf(1)
	for ac := range m.params.Class {
		if m.params.Class[ac].Rate > 0 {
			gap = min(gap, m.params.AIFS(ac))
		}
	}
	return min(airtime*-math.Expm1(-x)/x, m.params.Airtime/(m.params.Airtime+gap))
}
