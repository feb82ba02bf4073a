package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// receive counts what node i gets from each of the others.
func (m *Model) receive(f *radio.Frame, i int32, w *worker, part *physicalPart, out *radio.Result) {
	p, r, links := m.physical, &w.receiver, f.Powers.Counted(i)
	r.turnTo(p, i, part)
	var fate fate
	for _, l := range links {
		inRing := p.renewal.now && l.Ring() < radio.DistanceBins
		if !inRing && !l.Near() {
			continue
		}
		from := f.Powers.To(l)
		s := p.radios[from]
		if s.outside {
			continue
		}
		r.evaluate(p, from, l.Power*f.Powers.Back(i, from), l.Power, &fate)
		if l.Near() {
			w.near[from].add(&fate, p.classes)
		}
		if !inRing {
			continue
		}
		for _, ac := range p.classes {
			c, shares, ring := &s.class[ac], &fate.class[ac], &part.rings[l.Blocked()][ac][l.Sight()][l.Ring()]
			ring.Addressed += c.generated
			ring.Delivered += c.sent * shares.delivered
			ring.Weak += c.sent * fate.weak
			ring.Busy += c.sent * shares.busy
			ring.Noise += c.sent * shares.noise
			if rest := 1 - fate.weak - shares.busy - shares.noise - shares.delivered; rest > 0 {
				ring.Interference += c.sent * rest
			}
			if f.Awareness {
				part.aware[ac][l.Ring()] += m.stations.At(from).Aware(ac, c.served*shares.delivered)
			}
		}
	}
	p.receiveLinks(f, i, w, out)
}

// receiveLinks reports those of f.Links that lead to node i.
func (p *physical) receiveLinks(f *radio.Frame, i int32, w *worker, out *radio.Result) {
	if p.firstLink[i] == 0 {
		return
	}
	links := f.Powers.From(i)
	w.powerTo = buffer.Resize(w.powerTo, len(f.Nodes))
	for _, l := range links {
		w.powerTo[f.Powers.To(l)] = l.Power
	}
	var fate fate
	for next := p.firstLink[i]; next > 0; next = p.nextLink[next-1] {
		from := f.Links[next-1].From
		if p.radios[from].outside {
			continue
		}
		power := w.powerTo[from] // A link that is not listed has none.
		w.receiver.evaluate(p, from, power*f.Powers.Back(i, from), power, &fate)
		for _, ac := range p.classes {
			out.Links[next-1].Class[ac] = radio.Delivery{Addressed: 1, Delivered: p.radios[from].class[ac].served * fate.class[ac].delivered}
		}
	}
	for _, l := range links {
		w.powerTo[f.Powers.To(l)] = 0
	}
}

// nearSums adds up the fates of one sender's frames at the radios within Powers.Range.
// The sums are whole multiples of 1/nearUnit, so the order of adding cannot change them.
type nearSums struct {
	radios, weak int64
	class        [edca.Classes]struct{ busy, noise, delivered int64 }
}

const nearUnit = 1 << 40

func (n *nearSums) add(fate *fate, classes []int) {
	n.radios, n.weak = n.radios+1, n.weak+int64(fate.weak*nearUnit)
	for _, ac := range classes {
		c, shares := &n.class[ac], &fate.class[ac]
		c.busy += int64(shares.busy * nearUnit)
		c.noise += int64(shares.noise * nearUnit)
		c.delivered += int64(shares.delivered * nearUnit)
	}
}

// reportPhysical collects what the workers found for sender i, and empties their sums.
func (m *Model) reportPhysical(f *radio.Frame, i int32, workers []*worker, out *radio.Result) {
	var sum nearSums
	for _, w := range workers {
		part := &w.near[i]
		sum.radios, sum.weak = sum.radios+part.radios, sum.weak+part.weak
		for ac := range sum.class {
			c, d := &sum.class[ac], &part.class[ac]
			c.busy, c.noise, c.delivered = c.busy+d.busy, c.noise+d.noise, c.delivered+d.delivered
		}
		*part = nearSums{}
	}
	var served byClass
	for _, ac := range m.physical.classes {
		t, c := &out.Nodes[i].Class[ac], &sum.class[ac]
		served[ac] = m.physical.radios[i].class[ac].served
		if sum.radios == 0 {
			*t = radio.Tally{Sent: t.Sent, Service: t.Service, Delay: t.Delay}
			continue
		}
		all := sum.radios * nearUnit
		share := func(part int64) float64 { return served[ac] * (float64(part) / float64(all)) }
		t.Delivered = share(c.delivered)
		out.Losses[i][ac] = radio.Losses{
			Weak: share(sum.weak), Busy: share(c.busy), Noise: share(c.noise),
			Interference: share(max(all-sum.weak-c.busy-c.noise-c.delivered, 0)),
		}
	}
	m.stations.Count(f, i, &served, out)
}
