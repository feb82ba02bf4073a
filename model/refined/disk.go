package refined

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// diskScratch is what a worker needs where radios either hear each other or do not.
type diskScratch struct {
	view    hearing.View
	overlap hearing.Overlap
	// noCollision is the share of the packets that are sent and meet no neighbour's frame at a
	// receiver. It is indexed by the number of other radios that hear both ends.
	noCollision []byClass
	rings       [radio.DistanceBins + 1]ring // The last is for those beyond the rings.
	// These are indexed by receiver.
	products []float64
	chances  []byClass
}

type ring struct {
	receivers float64
	delivered byClass
}

// diskRings is what the senders of one chunk deliver, by distance.
type diskRings struct {
	distance radio.Distance
	aware    traffic.Awareness
}

// sumScale lets hearing.Factors add airtimes, since Π(1 − ε·a) is 1 − ε·Σa for a small ε.
const sumScale = 1e-7

// stepDisk is Step where radios either hear each other or do not.
func (m *Model) stepDisk(f *radio.Frame, workers int, out *radio.Result) {
	count := len(f.Nodes)
	if f.Messages != nil {
		m.byFactor = buffer.Resize(m.byFactor, count)
		for i := range m.byFactor {
			m.byFactor[i] = 1 - sumScale*m.stations.At(int32(i)).Airtime
		}
		m.factors.Set(f.Net, m.byFactor)
	}
	m.rings = buffer.Resize(m.rings, parallel.Chunks(count))
	parallel.For(workers, count, func(c parallel.Chunk) {
		w, rings := m.workers[c.Worker], &m.rings[c.Index]
		*rings = diskRings{}
		for k, i := range f.Net.Order()[c.From:c.To] {
			m.evaluate(f, i, w, rings, out)
			// With fixed rates all senders weigh the same, so their rings are added at once.
			if f.Messages != nil || c.From+k+1 == c.To {
				w.moveRings(m.stations.At(i), &rings.distance)
			}
		}
	})
	for c := range m.rings {
		out.Distance.Add(&m.rings[c].distance)
		m.rings[c].aware.AddTo(out)
	}
}

func (m *Model) evaluate(f *radio.Frame, i int32, w *worker, rings *diskRings, out *radio.Result) {
	station, n := m.stations.At(i), w.look(f.Net, i)
	if f.Messages != nil {
		m.weighByAirtime(station.Mix, w, &n)
	}
	w.contend(station, &n)
	if f.Messages != nil {
		w.access.busy = ownBusy(w.access.busy, station)
	}
	served := m.advanceQueues(f, i, w, &out.Nodes[i])
	if !f.Nodes[i].Outside {
		w.deliver(f, i, station, &rings.aware, out)
	}
	m.stations.Count(f, i, &served, out)
}

// look turns to sender i and counts the radios around it.
func (w *worker) look(net *hearing.Network, i int32) neighborhood {
	w.view.Look(net, i)
	w.view.Overlap(&w.overlap)
	n, linked, hidden, squares := len(w.view.Receivers), 0, 0, 0
	for k, common := range w.overlap.Common {
		linked, hidden = linked+int(common), hidden+int(w.overlap.Hidden[k])
		squares += int(common+1) * int(common+1)
	}
	pairs, shared, receivers := n*(n-1), float64(max(linked+n, 1)), float64(max(n, 1))
	return neighborhood{
		neighbors: float64(n), hiddenShare: float64(pairs-linked) / float64(max(pairs, 1)),
		hidden: float64(hidden) / receivers, hiddenFromOne: float64(pairs-linked) / receivers,
		between: w.overlap.Between, weighting: float64(n) * float64(squares) / (shared * shared),
	}
}

// weighByAirtime turns the counts of the sender in view into reference radios.
func (m *Model) weighByAirtime(mix *traffic.Mix, w *worker, n *neighborhood) {
	if n.neighbors == 0 {
		return
	}
	hidden, perProduct, counts := 0.0, mix.PerAirtime/sumScale, w.overlap.Hidden
	w.products = w.view.Hidden(&m.factors, w.products)
	for k, product := range w.products[:len(counts)] {
		radios := lesser((1-product)*perProduct, maxCount)
		hidden, counts[k] = hidden+radios, int32(radios+0.5)
	}
	size := m.stations.Airtime(w.view.Receivers) * mix.PerAirtime / n.neighbors
	n.hidden = hidden / n.neighbors
	n.neighbors, n.hiddenFromOne, n.between = size*n.neighbors, size*n.hiddenFromOne, size*n.between
}

// deliver splits the packets that the sender's queues serve into received and lost ones.
// Of its n neighbours, only those that a receiver hears can cause a collision there:
//
//	PDR = served · mean over receivers of exp(−collisionExponent·(common + 1)/n) · noHiddenOverlap(hidden)
func (w *worker) deliver(f *radio.Frame, sender int32, station *traffic.Station, aware *traffic.Awareness, out *radio.Result) {
	classes, n := &out.Nodes[sender].Class, len(w.view.Receivers)
	if n == 0 {
		w.deliverLinks(f, sender, nil, out)
		for m, t := range classes {
			classes[m] = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
		}
		return
	}
	w.tabulateCollisions(classes, n)
	noHiddenOverlap, perReach := w.noHiddenOverlap(w.between, w.overlap.Hidden), 1/f.LastRing()
	// The classes are written out so that the sums stay in registers.
	var u0, u1, u2, u3, d0, d1, d2, d3 float64
	for k, distance := range w.view.Distances {
		u, s := &w.noCollision[w.overlap.Common[k]], &noHiddenOverlap[w.overlap.Hidden[k]]
		p0, p1, p2, p3 := u[0]*s[0], u[1]*s[1], u[2]*s[2], u[3]*s[3]
		u0, u1, u2, u3 = u0+u[0], u1+u[1], u2+u[2], u3+u[3]
		d0, d1, d2, d3 = d0+p0, d1+p1, d2+p2, d3+p3
		r := &w.rings[radio.Ring(distance*perReach)]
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
	if f.Range > 0 || f.Awareness {
		w.chances = buffer.Resize(w.chances, n)
		for k := range w.chances {
			u, s, c := &w.noCollision[w.overlap.Common[k]], &noHiddenOverlap[w.overlap.Hidden[k]], &w.chances[k]
			c[0], c[1], c[2], c[3] = u[0]*s[0], u[1]*s[1], u[2]*s[2], u[3]*s[3]
		}
		station.CountReceivers(f, sender, w.view.Distances, w.chances, aware, out)
	}
}

func (w *worker) tabulateCollisions(classes *[edca.Classes]radio.Tally, n int) {
	var each byClass
	for _, m := range w.classes {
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

// moveRings empties the worker's rings into d, weighted by the station's packets.
func (w *worker) moveRings(station *traffic.Station, d *radio.Distance) {
	for m, generated := range station.Generated {
		if generated > 0 {
			sums, passed := &d[m], station.Passed[m]
			for k := range sums {
				sums[k].Addressed += generated * w.rings[k].receivers
				sums[k].Delivered += passed * w.rings[k].delivered[m]
			}
		}
	}
	clear(w.rings[:])
}
