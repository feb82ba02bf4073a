package refined

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// worker evaluates one sender at a time.
type worker struct {
	reader
	view    hearing.View
	overlap hearing.Overlap
	cell    outcome
	service byClass // mean, s
	between int     // the size of the cell of overlap.Between radios
	// By the number of others that hear both sender and receiver: the share of the
	// packets that are sent, and with none of them nor the receiver starting too.
	unrivalled []byClass
	rings      [radio.DistanceBins]ring
}

type ring struct {
	receivers float64
	delivered byClass
}

// look turns to sender i and finds its cell.
func (w *worker) look(net *hearing.Network, i int32) {
	w.view.Look(net, i)
	w.view.Overlap(&w.overlap)
	n, linked, hidden, squares := len(w.view.Receivers), 0, 0, 0
	for k, common := range w.overlap.Common {
		linked, hidden = linked+int(common), hidden+int(w.overlap.Hidden[k])
		squares += int(common+1) * int(common+1)
	}
	pairs := n * (n - 1)
	w.read(&w.cell, n, float64(pairs-linked)/float64(max(pairs, 1)))
	// A neighbour that shares more radios with the sender is both more often in
	// step with it and heard by more of its receivers.
	shared := float64(max(linked+n, 1))
	closeness := float64(n) * float64(squares) / (shared * shared)
	for m := range w.service {
		w.service[m] = math.Exp(w.cell.class[m].logService)
		w.cell.class[m].rivalry *= closeness
	}
	w.between = nearest(max(w.overlap.Between-1, 0))
	if hidden > 0 {
		w.shelter(float64(hidden)/float64(n), float64(pairs-linked)/float64(n))
	}
}

// shelter adds the sends that a hidden frame makes room for: it silences
// neighbours and not the sender. With u the busy ratio of a receiver's hidden
// radios, a packet ends its wait x times as fast, and the added sends have no rival:
//
//	x = 1 + min(u·(before − 1), u·wait/T)
//
// The second term allows one send for each hidden frame. The cell has allowed for
// as many hidden radios as a neighbour is deaf to, so their x is taken out again.
func (w *worker) shelter(hidden, deaf float64) {
	airtime, actual, assumed := w.table.params.Airtime, w.busy(hidden), w.busy(deaf)
	between := w.column(sizes[w.between], 0)
	for m := range w.service {
		wait := max(w.service[m]-airtime, 0)
		gain := max(min(between.class[m].before-1, wait/airtime), 0)
		x := (1 + actual*gain) / (1 + assumed*gain)
		w.service[m] = airtime + wait/x
		w.cell.class[m].rivalry /= x
	}
}

// deliver splits what the sender's queues serve among the fates of a frame. Of
// its n neighbours, only those that a receiver hears can spoil it there:
//
//	PDR = served · mean over receivers of exp(−rivalry·(common + 1)/n) · spared(hidden)
func (w *worker) deliver(f *radio.Frame, sender int32, out *radio.Result) {
	classes, n := &out.Nodes[sender].Class, len(w.view.Receivers)
	if n == 0 {
		w.deliverLinks(f, sender, nil, out)
		for m, t := range classes {
			classes[m] = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
		}
		return
	}
	w.tabulateRivals(classes, n)
	spared, perReach := w.spared(w.between, w.overlap.Hidden), 1/f.Net.Reach()
	// The classes are written out so that the sums stay in registers.
	var u0, u1, u2, u3, d0, d1, d2, d3 float64
	for k, distance := range w.view.Distances {
		u, s := &w.unrivalled[w.overlap.Common[k]], &spared[w.overlap.Hidden[k]]
		p0, p1, p2, p3 := u[0]*s[0], u[1]*s[1], u[2]*s[2], u[3]*s[3]
		u0, u1, u2, u3 = u0+u[0], u1+u[1], u2+u[2], u3+u[3]
		d0, d1, d2, d3 = d0+p0, d1+p1, d2+p2, d3+p3
		r := &w.rings[radio.Bin(distance*perReach)]
		r.receivers++
		r.delivered[0] += p0
		r.delivered[1] += p1
		r.delivered[2] += p2
		r.delivered[3] += p3
	}
	unrivalled, delivered := byClass{u0, u1, u2, u3}, byClass{d0, d1, d2, d3}
	for m := range classes {
		t := &classes[m]
		served := t.Delivered
		alone := min(unrivalled[m]/float64(n), served)
		t.Delivered = min(delivered[m]/float64(n), alone)
		t.SameSlot, t.Hidden = served-alone, alone-t.Delivered
	}
	w.deliverLinks(f, sender, spared, out)
}

func (w *worker) tabulateRivals(classes *[edca.Classes]radio.Tally, n int) {
	var each byClass
	for m := range each {
		each[m] = math.Exp(-w.cell.class[m].rivalry / float64(n))
	}
	w.unrivalled = buffer.Resize(w.unrivalled, n)
	u0, u1, u2, u3 := classes[0].Delivered, classes[1].Delivered, classes[2].Delivered, classes[3].Delivered
	for common := range w.unrivalled {
		u0, u1, u2, u3 = u0*each[0], u1*each[1], u2*each[2], u3*each[3]
		u := &w.unrivalled[common]
		u[0], u[1], u[2], u[3] = u0, u1, u2, u3
	}
}

func (w *worker) deliverLinks(f *radio.Frame, sender int32, spared []byClass, out *radio.Result) {
	for l, end := f.LinksFrom(sender); l < end; l++ {
		k := slices.Index(w.view.Receivers, f.Links[l].To)
		for m := range out.Links[l].Class {
			link := radio.Delivery{Addressed: out.Nodes[sender].Class[m].Addressed}
			if k >= 0 {
				link.Delivered = w.unrivalled[w.overlap.Common[k]][m] * spared[w.overlap.Hidden[k]][m]
			}
			out.Links[l].Class[m] = link
		}
	}
}

// takeDistance returns the rings of the senders since it was last called.
func (w *worker) takeDistance() (d radio.Distance) {
	for m, class := range w.table.params.Class {
		if class.Rate > 0 {
			for bin, r := range &w.rings {
				d[m][bin] = radio.Delivery{Addressed: r.receivers, Delivered: r.delivered[m]}
			}
		}
	}
	clear(w.rings[:])
	return d
}
