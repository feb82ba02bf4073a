// Package refined is an analytical model of 802.11p broadcast that follows the real rules
// of EDCA. Packets that arrive during a frame contend for the first slots after it, so
// each class has a delivery ratio of its own. The model draws no random numbers and has
// no fitted constant. docs/theory/refined-model.md derives it, and docs/theory/refined-sinr.md its
// extension to fading, interference and capture.
package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Model is a radio.Model. It uses as many threads as the frame's network does.
type Model struct {
	stations *traffic.Stations
	tableFor func(edca.Params) *table
	lengths  []byClass // These are the queues' lengths, by slot.
	workers  []*worker

	// These serve a hearing rule of yes or no.
	rings    []diskRings // They are indexed by chunk.
	factors  hearing.Factors
	byFactor []float64

	physical *physical // It is nil unless frames are received by their SINR.
}

type byClass = traffic.ByClass

// New returns the model for one run. It ignores p.ExtraRetries: as in 802.11, a
// broadcast that loses an internal collision is tried until it is too old.
func New(p edca.Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Model{stations: traffic.New(p), tableFor: sharedTable}, nil
}

// Step evaluates the moment f.Time.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	m.stations.Update(f)
	workers := parallel.Workers(f.Net.Workers)
	for len(m.workers) < workers {
		m.workers = append(m.workers, &worker{tableFor: m.tableFor, classes: m.stations.Classes()})
	}
	m.lengths = buffer.Resize(m.lengths, f.Slots)
	if f.Powers != nil {
		m.stepPhysical(f, workers, out)
	} else {
		m.stepDisk(f, workers, out)
	}
}

// advanceQueues moves the queues of node i on, with the access that w has just found for
// it. It writes the node's busy ratio and tallies, as if every packet that is sent were
// delivered, and returns the share of each class that is sent.
func (m *Model) advanceQueues(f *radio.Frame, i int32, w *worker, out *radio.NodeResult) (served byClass) {
	node, station := &f.Nodes[i], m.stations.At(i)
	*out = radio.NodeResult{Busy: w.access.busy}
	for ac := range station.Class {
		if load := &station.Class[ac]; load.Offered > 0 {
			// The table's frames have the mean length of all classes.
			service := w.service[ac] + (load.Airtime - w.table.params.Airtime)
			out.Class[ac] = advance(&m.lengths[node.Slot][ac], load, service, w.access.class[ac].c2, node.Fresh, f.Step)
			served[ac] = out.Class[ac].Delivered
		}
	}
	return served
}

// advance moves a queue of n packets on by dt. It is the paper's fluid queue, capped at
// the length at which packets expire as fast as the queue grows.
func advance(n *float64, offer *messages.Load, service, c2 float64, fresh bool, dt float64) radio.Tally {
	rate := max(offer.Passed, minRate)
	load := psffa.Load{Arrival: rate, Service: 1 / service, C2: c2}
	full := rate * (longestWait(rate, service) + offer.Airtime)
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
	delay := *n / rate // This is Little's law.
	return radio.Tally{Sent: 1, Service: min(service, lifetime+offer.Airtime), Delay: delay, Addressed: 1, Delivered: served, Queue: 1 - served}
}
