package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/prefetch"
)

// Events follow each other in time, not in place. Among many radios, each event would
// therefore wait for the main memory a few dozen times. This file fetches what the next
// events need. A pointer is followed one event after its own memory was asked for.

// manyRadios is the number from which the radios' state outgrows a processor's own cache.
const manyRadios = 1024

// linksAhead is how many of a sender's links are fetched before they are read. A processor
// that is asked for all at once has to wait.
const linksAhead = 2 * branchless.BlockSize

func (m *Model) prefetches() bool { return len(m.present) >= m.prefetchFrom }

// prefetchArrivals prepares for the arrivals that come next, and the frames that they will send.
func (m *Model) prefetchArrivals(next []arrival) {
	if len(next) < 3 {
		return
	}
	prefetch.Value(next[2].queue)
	prefetch.Value(&next[1].queue.node.nodeState)
	q := next[0].queue
	prefetch.Value(q.node.group)
	prefetch.Slice(q.packets.ring)
	prefetch.Slice(q.node.powers[:min(linksAhead, len(q.node.powers))])
}

// prefetchReceivers fetches the state of the radios that a frame reaches strongly.
func (m *Model) prefetchReceivers(f *frame) {
	for _, s := range f.strong() {
		prefetch.Value(&m.groups[s.Rank()].sensing)
	}
}

// prefetchEnds prepares for the frames that end next.
func (m *Model) prefetchEnds() {
	frames := &m.air.frames
	if frames.size < 3 {
		return
	}
	prefetch.Value((*frames.at(2)).queue)
	later, f := *frames.at(1), *frames.at(0)
	prefetch.Value(&later.queue.node.nodeState)
	prefetch.Slice(later.signals)
	q := f.queue
	q.node.prefetchLinks()
	prefetch.Slice(q.ages.older)
	if m.sinr != nil && !f.abandoned() {
		m.prefetchReceivers(f)
		prefetch.Slice(q.node.counted)
		prefetch.Slice(q.log.packets.ring)
		slots := &q.log.slots
		prefetch.Slice(slots.span(slots.size, min(slots.size+len(f.outcomes), len(slots.ring)))[0])
	}
}

// walkAhead is how many nodes ahead a walk through all of them fetches each level of pointers.
const walkAhead = 4

// prefetchConnections prepares connectByPower for the nodes that come next.
func (m *Model) prefetchConnections(next []int32) {
	if len(next) > 2*walkAhead {
		later := m.present[next[2*walkAhead]]
		prefetch.Value(&later.nodeState)
		for _, class := range m.used {
			prefetch.Value(&later.queues[class].ages.older)
		}
		m.present[next[walkAhead]].prefetchLinks()
		prefetch.Slice(m.frame.Powers.Counted(next[walkAhead]))
	}
}

// prefetchResults prepares endStep for the nodes that come next.
func (m *Model) prefetchResults(next []*node) {
	if len(next) <= 2*walkAhead {
		return
	}
	later, n := next[2*walkAhead], next[walkAhead]
	prefetch.Value(&later.nodeState)
	prefetch.Value(n.group)
	for _, class := range m.used {
		prefetch.Value(&later.queues[class])
		if m.frame.Awareness {
			prefetch.Slice(n.queues[class].log.packets.ring)
			prefetch.Slice(n.queues[class].log.slots.ring)
		}
	}
}

func (t *linkTable) prefetchLinks() {
	prefetch.Slice(t.links)
	prefetch.Slice(t.words)
}
