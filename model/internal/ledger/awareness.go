package ledger

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// awarenessWindow is how long a reception makes a receiver aware of the sender.
const awarenessWindow = event.Second

// receptionLog lists who has lately received the packets of one account. On a
// hearing network the link table knows most of that, and the log has only the
// links that have left the table.
type receptionLog struct {
	packets []loggedPacket
	slots   []int32 // of the receivers of those packets, in the same order
}

type loggedPacket struct {
	at        event.Tick
	receivers int
}

// addPacket lists a packet that was received at the given time.
func (l *receptionLog) addPacket(at, now event.Tick) {
	// Old entries are removed in batches, since that moves all the others.
	if len(l.packets) > 0 && l.packets[0].at < now-awarenessWindow*5/4 {
		var packets, slots int
		for ; packets < len(l.packets) && l.packets[packets].at < now-awarenessWindow; packets++ {
			slots += l.packets[packets].receivers
		}
		l.packets, l.slots = slices.Delete(l.packets, 0, packets), slices.Delete(l.slots, 0, slots)
	}
	l.packets = append(l.packets, loggedPacket{at: at})
}

// addReceiver lists a receiver of the last packet.
func (l *receptionLog) addReceiver(slot int32) {
	l.packets[len(l.packets)-1].receivers++
	l.slots = append(l.slots, slot)
}

// countAware counts, by ring, the radios that got a packet of one sender and class in the last second.
func (l *Ledger) countAware(s *sender, class int, now event.Tick) {
	f, aware, since := l.frame, &l.out.Aware[class], now-awarenessWindow
	l.mark++ // It marks the radios that have been counted.
	if f.Powers == nil {
		for k := range s.marked(func(w *linkWord) uint64 { return w.upToDate[class] | w.outdated[class] }) {
			link := s.links[k]
			if last, _ := s.lastReception(class, k); last.at >= since && link.ring < radio.DistanceBins {
				aware[link.ring]++
				l.peers[link.slot].mark = l.mark
			}
		}
	}
	from, perReach := f.Net.At(s.index), 1/max(f.LastRing(), 1e-9)
	slots := s.class[class].log.slots
	for _, packet := range s.class[class].log.packets {
		for _, slot := range slots[:packet.receivers] {
			// The receiver may have left since, or its slot may have passed to another radio.
			to := &l.peers[slot]
			if to.mark == l.mark || packet.at < max(since, to.entered) || to.seen != l.start {
				continue
			}
			to.mark = l.mark
			distance := math.Sqrt(r2.Norm2(r2.Sub(f.Net.At(to.index), from)))
			if ring := radio.Ring(distance * perReach); ring < radio.DistanceBins {
				aware[ring]++
			}
		}
		slots = slots[packet.receivers:]
	}
}
