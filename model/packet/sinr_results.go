package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// outcome is what became of a frame at a receiver where it reached the threshold.
// Everywhere else it was too weak, which is counted as the rest.
type outcome uint8

const (
	lostBusy outcome = iota // It is 0, because every outcome of a new frame starts as this.
	received
	lostNoise
	lostInterference

	// While a frame is on the air, the radios that may yet receive it are locked on it.
	lockedOn = received
)

// outcomeCounts counts receivers by their outcome.
type outcomeCounts [lostInterference + 1]int

// losses returns the losses among the given number of receivers of sent packets.
func (o *outcomeCounts) losses(receivers int, scale float64) radio.Losses {
	return radio.Losses{
		Weak: scale * float64(receivers-o[received]-o[lostBusy]-o[lostNoise]-o[lostInterference]),
		Busy: scale * float64(o[lostBusy]), Noise: scale * float64(o[lostNoise]), Interference: scale * float64(o[lostInterference]),
	}
}

// ringCounter counts the packets of one class once for each receiver, by the Kind of
// its link. It leaves out the senders that are outside.
type ringCounter struct {
	sent, dropped [propagation.Kinds]int
	outcomes      [propagation.Kinds]outcomeCounts
}

// countOutcomes counts the receivers of a frame that ends now.
func (m *Model) countOutcomes(f *frame) {
	q := f.queue
	if m.frame.Listen == radio.ListenAll {
		for k, s := range f.strong() {
			if f.outcomes[k] == received {
				m.report(f, m.frame.Powers.To(s))
			}
		}
	}
	q.log.add(m.now, m.now, m.sinr.slots...)
	if q.node.outside {
		return
	}
	rings, near, outcomes := &m.sinr.rings[q.class], &q.count.near, f.outcomes
	for _, l := range q.node.counted {
		rings.sent[l.Kind()]++
	}
	for k, s := range f.strong() {
		outcome := outcomes[k] % outcome(len(near)) // This spares two checks of bounds.
		near[outcome] += int(branchless.Bit(s.Near()))
		rings.outcomes[s.Kind()][outcome]++
	}
}

// finishOutcomes completes the step's result of q, and adds its dropped packets to the rings.
func (m *Model) finishOutcomes(q *queue) {
	n, c := q.node, &q.count
	if n.outside || c.sent+c.dropped == 0 {
		return
	}
	if n.degree > 0 {
		m.out.Nodes[n.index].Class[q.class].Hidden = 0 // Losses takes its place.
		m.out.Losses[n.index][q.class] = c.near.losses(c.sent*n.degree, 1/float64(n.degree))
	}
	if c.dropped > 0 {
		for _, l := range n.counted {
			m.sinr.rings[q.class].dropped[l.Kind()] += c.dropped
		}
	}
}

// finishRings writes the step's rings.
func (m *Model) finishRings() {
	for _, class := range m.used {
		for sight := range m.out.Rings[class] {
			for ring := range m.out.Rings[class][sight] {
				c, kind := &m.sinr.rings[class], propagation.KindOf(sight, ring)
				m.out.Rings[class][sight][ring] = radio.Fates{
					Delivery: radio.Delivery{Addressed: float64(c.sent[kind] + c.dropped[kind]), Delivered: float64(c.outcomes[kind][received])},
					Losses:   c.outcomes[kind].losses(c.sent[kind], 1),
				}
			}
		}
		m.sinr.rings[class] = ringCounter{}
	}
	m.out.Distance = m.out.Rings.Distance()
}
