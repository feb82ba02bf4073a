package packet

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// count is what happened to one queue's packets in this step.
type count struct {
	sent, dropped      int
	heard              int // sent, and received by anyone
	received, sameSlot int // receivers, summed over packets
	service, delay     tick
}

// deliver counts a frame that ends now.
func (m *Model) deliver(f *frame) {
	q, n, c := f.queue, f.queue.node, &f.queue.count
	received, sameSlot := m.receive(n, f)
	c.sent++
	c.received += received
	c.sameSlot += sameSlot
	c.delay += m.now - f.generated
	c.service += m.now - f.atHead
	if !n.outside {
		m.out.Packets = append(m.out.Packets, radio.Packet{Node: n.index, Class: int32(q.class), Delay: seconds(m.now - f.generated)})
	}
	if received == 0 {
		return
	}
	c.heard++
	q.updateAges(reception{m.now, f.generated})
	if len(n.watches) > 0 {
		m.deliverWatched(f)
	}
	if received < n.degree && !n.outside {
		// endStep counts such a packet for all receivers, and subtracts these.
		for r := range n.words {
			for lost := n.words[r].used &^ n.words[r].received; lost != 0; lost &= lost - 1 {
				m.missed[q.class][n.links[64*r+bits.TrailingZeros64(lost)].ring]++
			}
		}
	}
}

// endStep ends a step of the given length and writes its result.
func (m *Model) endStep(length tick) {
	out := m.out
	out.Freshness = buffer.Resize(out.Freshness, len(m.present))
	for i, n := range m.present {
		g := n.group
		busy := g.busy - max(0, g.busyUntil-m.now)
		out.Nodes[i] = radio.NodeResult{Busy: min(1, float64(busy)/float64(length))}
		out.Freshness[i] = [edca.Classes]radio.Freshness{}
		for _, class := range m.used {
			q := &n.queues[class]
			m.expire(q)
			out.Nodes[i].Class[class] = q.count.tally(n.degree)
			out.Freshness[i][class] = q.ages.take(m.now)
			m.finishWatched(q)
			if !n.outside {
				q.count.addDistances(&n.rings, &out.Distance[class])
			}
			// The next step's group counts its slot boundaries from 0.
			q.backoffEnd = max(0, q.backoffEnd-g.passed[class])
			q.count, q.contending = count{}, false
		}
		n.medium = g.medium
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
		t.Delivered, t.SameSlot = float64(c.received)/all, float64(c.sameSlot)/all
		t.Hidden = float64(c.sent*receivers-c.received-c.sameSlot) / all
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
