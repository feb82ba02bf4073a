// Package analytic is the bookkeeping that the analytical models share: it
// turns a sender's service times and chances of success into a result.
package analytic

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Sender is what an analytical model predicts for one class of one sender.
type Sender struct {
	Load  psffa.Load // Arrival 0 marks an unused class
	Alone float64    // chance that nobody whom the sender hears starts with it
}

// Queues holds the mean length of a node's queues between steps.
type Queues [edca.Classes]float64

// Advance moves the queues to the frame's time and fills in delay and service
// time. For now it takes every packet to have receivers and no hidden rival.
func (q *Queues) Advance(classes *[edca.Classes]Sender, fresh bool, dt float64, out *radio.NodeResult) {
	for m := range classes {
		load, alone := classes[m].Load, classes[m].Alone
		if load.Arrival == 0 {
			out.Class[m] = radio.Tally{}
			continue
		}
		if fresh {
			q[m] = load.Start()
		} else {
			q[m] = load.Advance(q[m], dt)
		}
		served := load.Served(q[m])
		out.Class[m] = radio.Tally{
			Sent: 1, Service: 1 / load.Service, Delay: q[m] / load.Arrival, // Little: PTD = N/λ
			Addressed: 1, Delivered: served * alone, SameSlot: served * (1 - alone), Queue: 1 - served,
		}
	}
}

// Deliver completes the result that Advance began for the sender in view.
// unhidden[k] is the chance that no hidden radio spoils a frame at receiver k.
func Deliver(f *radio.Frame, sender int32, view *hearing.View, unhidden []float64, out *radio.Result, distance *radio.Distance) {
	classes := &out.Nodes[sender].Class
	deliverLinks(f, sender, view, unhidden, out)
	if len(unhidden) == 0 {
		for m, t := range classes {
			classes[m] = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
		}
		return
	}
	var rings [radio.DistanceBins]radio.Delivery
	sum, perReach := 0.0, 1/f.Net.Reach()
	for k, chance := range unhidden {
		rings[radio.Bin(view.Distances[k]*perReach)].Add(radio.Delivery{Addressed: 1, Delivered: chance})
		sum += chance
	}
	mean := sum / float64(len(unhidden))
	for m := range classes {
		t := &classes[m]
		if t.Addressed == 0 {
			continue
		}
		for bin, ring := range &rings {
			distance[m][bin].Add(radio.Delivery{Addressed: ring.Addressed, Delivered: ring.Delivered * t.Delivered})
		}
		t.Delivered, t.Hidden = t.Delivered*mean, t.Delivered*(1-mean)
	}
}

func deliverLinks(f *radio.Frame, sender int32, view *hearing.View, unhidden []float64, out *radio.Result) {
	l, _ := slices.BinarySearchFunc(f.Links, sender, func(l radio.Link, from int32) int { return cmp.Compare(l.From, from) })
	for ; l < len(f.Links) && f.Links[l].From == sender; l++ {
		chance := 0.0
		if k := slices.Index(view.Receivers, f.Links[l].To); k >= 0 {
			chance = unhidden[k]
		}
		for m := range out.Links[l].Class {
			t := &out.Nodes[sender].Class[m]
			out.Links[l].Class[m] = radio.Delivery{Addressed: t.Addressed, Delivered: t.Delivered * chance}
		}
	}
}
