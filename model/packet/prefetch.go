package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/prefetch"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
)

// Events follow each other in time, not in place. Among many radios, each would therefore
// wait for the main memory several times. This file fetches what the next events need. A
// pointer is followed some events after its own memory was asked for.

// manyRadios is the number from which the radios' state outgrows a processor's own cache.
const manyRadios = 1024

// prefetchArrivals prepares for the arrivals that come next.
func (m *Model) prefetchArrivals(next []source.Arrival) {
	if len(m.present) < manyRadios || len(next) <= 6 {
		return
	}
	prefetch.Start(m.nodes[next[6].Slot])
	later, soon := next[4], next[2]
	n := m.nodes[later.Slot]
	prefetch.Value(&n.gate)
	prefetch.Value(&n.queues[later.Class])
	prefetch.Value(m.groupOf[later.Slot])
	m.source.Prefetch(later.Slot)
	m.nodes[soon.Slot].queues[soon.Class].packets.Prefetch()
	prefetch.Slice(m.groupOf[soon.Slot].listeners)
}

// prefetchEnds prepares for the frames that end next.
func (m *Model) prefetchEnds() {
	if len(m.present) < manyRadios || m.air.frames.Len() <= 5 {
		return
	}
	m.ledger.PrefetchSender((*m.air.frames.At(5)).queue.node.slot)
	later, soon := (*m.air.frames.At(3)).queue, (*m.air.frames.At(1)).queue
	m.ledger.PrefetchAccount(later.node.slot, later.class)
	m.ledger.PrefetchLinks(soon.node.slot, soon.class)
}
