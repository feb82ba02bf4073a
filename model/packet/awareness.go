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

// countAware counts, by ring, the radios that got a packet of q in the last second.
func (m *Model) countAware(q *queue) {
	n, aware, s := q.node, &m.out.Aware[q.class], &m.scratch
	s.counted, s.pass = buffer.Resize(s.counted, len(m.nodes)), s.pass+1
	since := m.now - awarenessWindow
	if m.sinr == nil {
		for k := range n.marked(func(w *linkWord) uint64 { return w.upToDate[q.class] | w.outdated[q.class] }) {
			link := n.links[k]
			if last, _ := q.lastReception(k); last.at >= since && link.ring < radio.DistanceBins {
				aware[link.ring]++
				s.counted[link.slot] = s.pass
			}
		}
	}
	from, perReach, next := m.frame.Net.At(n.index), 1/max(m.frame.LastRing(), 1e-9), 0
	slots, counted, pass := q.log.slots, s.counted, s.pass
	for p := range q.log.packets.size {
		packet := *q.log.packets.at(p)
		for k := next; k < next+packet.receivers && packet.at >= since; k++ {
			slot := *slots.at(k)
			if counted[slot] == pass {
				continue
			}
			// The slot may since have been left, or have passed to another radio.
			if to := m.nodes[slot]; to.seen == m.steps && to.entered <= packet.at {
				counted[slot] = pass
				if ring := radio.Ring(math.Sqrt(r2.Norm2(r2.Sub(m.frame.Net.At(to.index), from))) * perReach); ring < radio.DistanceBins {
					aware[ring]++
				}
			}
		}
		next += packet.receivers
	}
}
