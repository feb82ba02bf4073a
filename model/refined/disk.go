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
		w.deliverLinks(f, sender, out)
		for m, t := range classes {
			classes[m] = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
		}
		return
	}
	w.tabulateCollisions(classes, n)
	noHiddenOverlap, perReach := w.noHiddenOverlap(w.between, w.overlap.Hidden), 1/f.LastRing()
	var noCollision, delivered byClass
	w.chances = buffer.Resize(w.chances, n)
	for k, distance := range w.view.Distances {
		u, s, r := &w.noCollision[w.overlap.Common[k]], &noHiddenOverlap[w.overlap.Hidden[k]], &w.rings[radio.Ring(distance*perReach)]
		r.receivers++
		for m := range u {
			p := u[m] * s[m]
			w.chances[k][m] = p
			noCollision[m] += u[m]
			delivered[m] += p
			r.delivered[m] += p
		}
	}
	for m := range classes {
		t := &classes[m]
		served := t.Delivered
		uncollided := min(noCollision[m]/float64(n), served)
		t.Delivered = min(delivered[m]/float64(n), uncollided)
		t.SameSlot, t.Hidden = served-uncollided, uncollided-t.Delivered
	}
	w.deliverLinks(f, sender, out)
	station.CountReceivers(f, sender, w.view.Distances, w.chances, aware, out)
}

func (w *worker) tabulateCollisions(classes *[edca.Classes]radio.Tally, n int) {
	w.noCollision = buffer.Resize(w.noCollision, n)
	for _, m := range w.classes {
		chance, each := classes[m].Delivered, math.Exp(-w.access.class[m].collisionExponent/float64(n))
		for common := range w.noCollision {
			chance *= each
			w.noCollision[common][m] = chance
		}
	}
}

func (w *worker) deliverLinks(f *radio.Frame, sender int32, out *radio.Result) {
	for l, end := f.LinksFrom(sender); l < end; l++ {
		k := slices.Index(w.view.Receivers, f.Links[l].To)
		for m := range out.Links[l].Class {
			link := radio.Delivery{Addressed: out.Nodes[sender].Class[m].Addressed}
			if k >= 0 {
				link.Delivered = w.chances[k][m]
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
