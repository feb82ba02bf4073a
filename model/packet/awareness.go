package packet

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// awarenessWindow is how long a reception makes a receiver aware of the sender.
const awarenessWindow = second

// receptionLog lists who has lately received the packets of one queue. On a
// hearing network the link table knows most of that, and the log has only the
// links that have left the table.
type receptionLog struct {
	packets fifo[loggedPacket]
	slots   fifo[int32] // of the receivers of those packets, in the same order
}

type loggedPacket struct {
	at        tick
	receivers int
}

func (l *receptionLog) emptied() receptionLog {
	return receptionLog{l.packets.emptied(), l.slots.emptied()}
}

// add lists the receivers that got a packet at the given time, and drops the
// entries that are too old to count.
func (l *receptionLog) add(at, now tick, slots ...int32) {
	for l.packets.size > 0 && l.packets.at(0).at < now-awarenessWindow {
		l.slots.drop(l.packets.pop().receivers)
	}
	l.packets.push(loggedPacket{at, len(slots)})
	l.slots.pushAll(slots)
}

// recipient is what countAware needs of the radio in one slot, packed for the cache.
type recipient struct {
	place   r2.Vec
	entered tick   // never if the slot is empty
	counted *queue // the last for which it was counted
}

// listRecipients prepares the step's calls of countAware.
func (m *Model) listRecipients() {
	recipients := buffer.Resize(m.scratch.recipients, len(m.nodes))
	for slot := range recipients {
		recipients[slot] = recipient{entered: never}
	}
	for i, n := range m.present {
		recipients[n.slot] = recipient{place: m.frame.Net.At(int32(i)), entered: n.entered}
	}
	m.scratch.recipients = recipients
}

// countAware counts, by ring, the radios that got a packet of q in the last second.
func (m *Model) countAware(q *queue) {
	n, aware, recipients, since := q.node, &m.out.Aware[q.class], m.scratch.recipients, m.now-awarenessWindow
	if m.sinr == nil {
		for k := range n.marked(func(w *linkWord) uint64 { return w.upToDate[q.class] | w.outdated[q.class] }) {
			link := n.links[k]
			if last, _ := q.lastReception(k); last.at >= since && link.ring < radio.DistanceBins {
				aware[link.ring]++
				recipients[link.slot].counted = q
			}
		}
	}
	from, perReach, next := recipients[n.slot].place, 1/max(m.frame.LastRing(), 1e-9), 0
	for p := range q.log.packets.size {
		packet := *q.log.packets.at(p)
		next += packet.receivers
		if packet.at < since {
			continue
		}
		for _, slots := range q.log.slots.span(next-packet.receivers, next) {
			for _, slot := range slots {
				// The slot may since have been left, or have passed to another radio.
				if to := &recipients[slot]; to.counted != q && to.entered <= packet.at {
					to.counted = q
					if ring := radio.Ring(math.Sqrt(r2.Norm2(r2.Sub(to.place, from))) * perReach); ring < radio.DistanceBins {
						aware[ring]++
					}
				}
			}
		}
	}
}
