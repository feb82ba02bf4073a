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
	access  solution
	service byClass // This is the mean service time in s.
	between int     // This is the index in sizes that is nearest to overlap.Between.
	// noCollision is the share of the packets that are sent and meet no neighbour's frame at a
	// receiver. It is indexed by the number of other radios that hear both ends.
	noCollision []byClass
	rings       [radio.DistanceBins]ring
}

type ring struct {
	receivers float64
	delivered byClass
}

// look turns to sender i and reads its channel access from the table.
func (w *worker) look(net *hearing.Network, i int32) {
	w.view.Look(net, i)
	w.view.Overlap(&w.overlap)
	n, linked, hidden, squares := len(w.view.Receivers), 0, 0, 0
	for k, common := range w.overlap.Common {
		linked, hidden = linked+int(common), hidden+int(w.overlap.Hidden[k])
		squares += int(common+1) * int(common+1)
	}
	pairs := n * (n - 1)
	w.read(&w.access, n, float64(pairs-linked)/float64(max(pairs, 1)))
	// A neighbour that shares more radios with the sender is more often synchronized with it,
	// and is also heard by more of its receivers. So it weighs more in the collisions.
	shared := float64(max(linked+n, 1))
	weighting := float64(n) * float64(squares) / (shared * shared)
	for m := range w.service {
		w.service[m] = math.Exp(w.access.class[m].logService)
		w.access.class[m].collisionExponent *= weighting
	}
	w.between = nearest(max(w.overlap.Between-1, 0))
	if hidden > 0 {
		w.addSendsDuringHiddenFrames(float64(hidden)/float64(n), float64(pairs-linked)/float64(n))
	}
}

// addSendsDuringHiddenFrames allows for frames that stop the sender's neighbours but not the
// sender, whose waiting packet then leaves without a collision. With u the busy ratio of a
// receiver's hidden radios, the wait and the collision exponent are divided by
//
//	x = 1 + min(u·(overlapBefore − 1), u·wait/T)
//
// The second term allows one send for each hidden frame. The table's solution already
// assumes hiddenFromOne hidden radios, so the x of that number is taken out again.
func (w *worker) addSendsDuringHiddenFrames(hidden, hiddenFromOne float64) {
	airtime, actual, assumed := w.table.params.Airtime, w.busy(hidden), w.busy(hiddenFromOne)
	between := w.column(sizes[w.between], 0)
	for m := range w.service {
		wait := max(w.service[m]-airtime, 0)
		gain := max(min(between.class[m].overlapBefore-1, wait/airtime), 0)
		x := (1 + actual*gain) / (1 + assumed*gain)
		w.service[m] = airtime + wait/x
		w.access.class[m].collisionExponent /= x
	}
}

// deliver splits the packets that the sender's queues serve into received and lost ones.
// Of its n neighbours, only those that a receiver hears can cause a collision there:
//
//	PDR = served · mean over receivers of exp(−collisionExponent·(common + 1)/n) · noHiddenOverlap(hidden)
func (w *worker) deliver(f *radio.Frame, sender int32, out *radio.Result) {
	classes, n := &out.Nodes[sender].Class, len(w.view.Receivers)
	if n == 0 {
		w.deliverLinks(f, sender, nil, out)
		for m, t := range classes {
			classes[m] = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
		}
		return
	}
	w.tabulateCollisions(classes, n)
	noHiddenOverlap, perReach := w.noHiddenOverlap(w.between, w.overlap.Hidden), 1/f.Net.Reach()
	// The classes are written out so that the sums stay in registers.
	var u0, u1, u2, u3, d0, d1, d2, d3 float64
	for k, distance := range w.view.Distances {
		u, s := &w.noCollision[w.overlap.Common[k]], &noHiddenOverlap[w.overlap.Hidden[k]]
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
	noCollision, delivered := byClass{u0, u1, u2, u3}, byClass{d0, d1, d2, d3}
	for m := range classes {
		t := &classes[m]
		served := t.Delivered
		uncollided := min(noCollision[m]/float64(n), served)
		t.Delivered = min(delivered[m]/float64(n), uncollided)
		t.SameSlot, t.Hidden = served-uncollided, uncollided-t.Delivered
	}
	w.deliverLinks(f, sender, noHiddenOverlap, out)
}

func (w *worker) tabulateCollisions(classes *[edca.Classes]radio.Tally, n int) {
	var each byClass
	for m := range each {
		each[m] = math.Exp(-w.access.class[m].collisionExponent / float64(n))
	}
	w.noCollision = buffer.Resize(w.noCollision, n)
	u0, u1, u2, u3 := classes[0].Delivered, classes[1].Delivered, classes[2].Delivered, classes[3].Delivered
	for common := range w.noCollision {
		u0, u1, u2, u3 = u0*each[0], u1*each[1], u2*each[2], u3*each[3]
		u := &w.noCollision[common]
		u[0], u[1], u[2], u[3] = u0, u1, u2, u3
	}
}

func (w *worker) deliverLinks(f *radio.Frame, sender int32, noHiddenOverlap []byClass, out *radio.Result) {
	for l, end := f.LinksFrom(sender); l < end; l++ {
		k := slices.Index(w.view.Receivers, f.Links[l].To)
		for m := range out.Links[l].Class {
			link := radio.Delivery{Addressed: out.Nodes[sender].Class[m].Addressed}
			if k >= 0 {
				link.Delivered = w.noCollision[w.overlap.Common[k]][m] * noHiddenOverlap[w.overlap.Hidden[k]][m]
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
