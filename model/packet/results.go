package packet

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// count is what happened to one queue's packets in this step.
type count struct {
	sent, dropped  int
	heard          int // sent, and received by anyone
	got, sameSlot  int // receivers, summed over packets
	service, delay tick
}

// deliver counts a frame that ends now.
func (m *Model) deliver(f *frame) {
	q, n, c := f.queue, f.queue.node, &f.queue.count
	got, sameSlot := m.receive(n, f)
	c.sent++
	c.got += got
	c.sameSlot += sameSlot
	c.delay += m.now - f.born
	c.service += m.now - f.first
	if !n.outside {
		m.out.Packets = append(m.out.Packets, radio.Packet{Node: n.index, Class: int32(q.class), Delay: seconds(m.now - f.born)})
	}
	if got == 0 {
		return
	}
	c.heard++
	q.spread(reception{m.now, f.born})
	if len(n.watches) > 0 {
		m.deliverWatched(f)
	}
	if got < n.degree && !n.outside {
		// settle takes a packet that anyone got to have reached every ring in full.
		for r := range n.rows {
			for lost := n.rows[r].taken &^ n.rows[r].got; lost != 0; lost &= lost - 1 {
				m.missed[q.class][n.seats[64*r+bits.TrailingZeros64(lost)].ring]++
			}
		}
	}
}

// settle ends a step of the given length and writes its result.
func (m *Model) settle(length tick) {
	out := m.out
	out.Freshness = buffer.Resize(out.Freshness, len(m.present))
	for i, n := range m.present {
		v := n.view
		busy := v.busy - max(0, v.busyUntil-m.now)
		out.Nodes[i] = radio.NodeResult{Busy: min(1, float64(busy)/float64(length))}
		out.Freshness[i] = [edca.Classes]radio.Freshness{}
		for _, class := range m.used {
			q := &n.queues[class]
			m.expire(q)
			out.Nodes[i].Class[class] = q.count.tally(n.degree)
			out.Freshness[i][class] = q.news.take(m.now)
			m.settleWatched(q)
			if !n.outside {
				q.count.addDistances(&n.rings, &out.Distance[class])
			}
			// The next step's view counts its slot boundaries from 0.
			q.deadline = max(0, q.deadline-v.passed[class])
			q.count, q.listed = count{}, false
		}
		n.medium = v.medium
	}
	for class := range m.missed {
		for ring, missed := range m.missed[class] {
			out.Distance[class][ring].Delivered -= float64(missed)
		}
	}
	clear(m.missed[:])
	m.frame, m.out = nil, nil
}

func (c *count) tally(receivers int) radio.Tally {
	t := radio.Tally{Sent: float64(c.sent), Service: seconds(c.service), Delay: seconds(c.delay)}
	if receivers > 0 {
		all := float64(receivers)
		t.Addressed, t.Queue = float64(c.sent+c.dropped), float64(c.dropped)
		t.Delivered, t.SameSlot = float64(c.got)/all, float64(c.sameSlot)/all
		t.Hidden = float64(c.sent*receivers-c.got-c.sameSlot) / all
	}
	return t
}

func (c *count) addDistances(rings *[radio.DistanceBins]int32, sums *[radio.DistanceBins]radio.Delivery) {
	addressed, heard := float64(c.sent+c.dropped), float64(c.heard)
	if addressed == 0 {
		return
	}
	for ring, receivers := range rings {
		sums[ring].Addressed += addressed * float64(receivers)
		sums[ring].Delivered += heard * float64(receivers)
	}
}
