package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// count is what happened to one queue's packets in this step.
type count struct {
	sent, dropped      int
	heard              int // sent, and received on any link
	received, sameSlot int // links, summed over packets
	service, delay     tick
	near               outcomeCounts // on those links, with reception by SINR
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
	if len(n.watches) > 0 {
		m.deliverWatched(f)
	}
	if received > 0 {
		c.heard++
		q.updateAges(reception{m.now, f.generated})
	}
	if m.sinr != nil {
		m.countOutcomes(f)
	} else if received > 0 {
		m.countLinks(f, received)
	}
}

// countLinks counts a frame that some links of a hearing network have received.
func (m *Model) countLinks(f *frame, received int) {
	n, class := f.queue.node, f.queue.class
	if received < n.degree && !n.outside {
		// endStep counts such a packet for all receivers, and subtracts these.
		for s := range n.marked((*linkWord).missed) {
			m.missed[class][n.links[s].ring]++
		}
	}
	if m.frame.Range > 0 {
		var near uint64
		for s := range n.marked((*linkWord).receivers) {
			near += branchless.Bit(n.links[s].near)
		}
		m.out.Near[n.index][class] += float64(near)
	}
	if m.frame.Listen == radio.ListenAll {
		for s := range n.marked((*linkWord).receivers) {
			m.report(f, m.nodes[n.links[s].slot].index)
		}
	}
}

// report lists a reception of the frame that ends now.
func (m *Model) report(f *frame, receiver int32) {
	m.out.Receptions = append(m.out.Receptions, radio.Reception{
		From: f.queue.node.index, To: receiver, Class: int32(f.queue.class),
		Generated: m.frame.Time + seconds(f.generated-m.stepStart), Received: m.frame.Time + seconds(m.now-m.stepStart),
	})
}

// endStep ends a step of the given length and writes its result.
func (m *Model) endStep(length tick) {
	out := m.out
	out.Freshness = buffer.Resize(out.Freshness, len(m.present))
	if m.frame.Awareness {
		m.listRecipients()
	}
	for i, n := range m.present {
		if m.prefetches() {
			m.prefetchResults(m.present[i:])
		}
		g := n.group
		out.Nodes[i] = radio.NodeResult{Busy: min(1, float64(m.busyTime(g))/float64(length))}
		out.Freshness[i] = [edca.Classes]radio.Freshness{}
		if m.messages != nil {
			m.finishStation(n)
		}
		for _, class := range m.used {
			q := &n.queues[class]
			m.expire(q)
			q.count.tally(&out.Nodes[i].Class[class], n.degree)
			out.Freshness[i][class] = q.ages.take(m.now)
			m.finishWatched(q)
			if m.sinr != nil {
				m.finishOutcomes(q)
			} else if !n.outside {
				q.count.addDistances(&n.rings, &out.Distance[class])
			}
			if m.frame.Awareness && !n.outside {
				m.countAware(q)
			}
			// The next step's group counts its slot boundaries from 0.
			q.backoffEnd = max(0, q.backoffEnd-g.passed[class])
			q.count, q.contending = count{}, false
		}
		n.medium = g.medium
		if m.sinr != nil {
			n.receiver = g.receiver
		}
	}
	for class := range out.Distance {
		for ring := range out.Distance[class] {
			out.Distance[class][ring].Delivered -= float64(m.missed[class][ring])
		}
	}
	clear(m.missed[:])
	if m.sinr != nil {
		m.finishRings()
	}
	m.frame, m.out = nil, nil
}

// tally fills in t, which is empty.
func (c *count) tally(t *radio.Tally, receivers int) {
	t.Sent, t.Service, t.Delay = float64(c.sent), seconds(c.service), seconds(c.delay)
	if receivers > 0 {
		all := float64(receivers)
		t.Addressed, t.Queue = float64(c.sent+c.dropped), float64(c.dropped)
		t.Delivered, t.SameSlot = float64(c.received)/all, float64(c.sameSlot)/all
		t.Hidden = float64(c.sent*receivers-c.received-c.sameSlot) / all
	}
}

func (c *count) addDistances(rings *ringCounts, sums *[radio.DistanceBins]radio.Delivery) {
	addressed, heard := float64(c.sent+c.dropped), float64(c.heard)
	if addressed == 0 {
		return
	}
	for ring, receivers := range rings[:radio.DistanceBins] {
		sums[ring].Addressed += addressed * float64(receivers)
		sums[ring].Delivered += heard * float64(receivers)
	}
}
