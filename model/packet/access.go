package packet

import (
	"math/bits"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// message is a packet that waits to be sent.
type message struct {
	generated tick
	queued    tick // when it entered the EDCA queue, after any wait for congestion control
	airtime   tick
}

// queue is one access category of one node: its packets and its EDCA function.
type queue struct {
	node    *node
	class   int
	random  random.Stream // for backoff counters
	packets event.FIFO[message]
	free    tick // when the last packet left the head of the queue

	// The backoff counter is 0 once the node's group has counted backoffEnd slot
	// boundaries. The queue sends at the boundary after that.
	backoffEnd int64
	window     int32 // CW + 1
	contending bool  // listed in its group's contenders
	sending    bool
}

// drawBackoff draws a counter from 0..CW.
func (q *queue) drawBackoff() int64 {
	counter, _ := bits.Mul64(q.random.Next(), uint64(q.window))
	return int64(counter)
}

// enqueue puts a packet into q.
func (m *Model) enqueue(q *queue, generated, airtime tick) {
	m.expire(q)
	if q.packets.Len() == m.options.QueueLimit {
		m.ledger.Drop(q.node.slot, q.class)
		return
	}
	q.packets.Push(message{generated, m.now, airtime})
	if q.packets.Len() > 1 || q.sending {
		return
	}
	g := q.node.group
	if passed := m.boundaries(g, q.class); q.backoffEnd <= passed {
		// With its counter at 0, the queue sends at the next slot boundary.
		if m.now < g.busyUntil || q.node.sending != 0 {
			// Backoff is invoked by a packet that finds the queue empty, the counter
			// at 0 and the medium busy (802.11, EDCA backoff procedure).
			passed += q.drawBackoff()
		}
		g.setBackoffEnd(q, passed)
	}
	g.contend(q)
	m.setTimer(g, m.accessTime(g, q))
}

// expire drops the packets that have outlived their lifetime.
func (m *Model) expire(q *queue) {
	for q.packets.Len() > 0 && q.packets.At(0).queued+m.lifetime <= m.now {
		q.free = max(q.free, q.packets.Pop().queued+m.lifetime)
		m.ledger.Drop(q.node.slot, q.class)
	}
}

// setTimer makes sure that g's timer fires no later than at. Timers are not moved
// when a new frame delays channel access, so they may fire too early.
func (m *Model) setTimer(g *group, at tick) {
	if at < g.timer {
		g.timer = at
		m.timers.Push(at, g)
	}
}

// resume sets g's timer to the earliest access time of its contenders.
func (m *Model) resume(g *group) {
	first := never
	for _, q := range g.contenders {
		first = min(first, m.accessTime(g, q))
	}
	m.setTimer(g, first)
}

// grantAccess handles g's timer: the queues whose backoff has ended send.
func (m *Model) grantAccess(g *group) {
	if g.timer != m.now {
		return // An earlier timer has replaced this one.
	}
	g.timer = never
	ready, rest, next := m.ready[:0], g.contenders[:0], never
	for _, q := range g.contenders {
		if at := m.accessTime(g, q); at > m.now {
			rest, next = append(rest, q), min(next, at)
			continue
		}
		q.contending = false
		m.expire(q)
		if q.packets.Len() > 0 {
			ready = append(ready, q)
		}
	}
	m.ready, g.contenders = ready, rest
	if len(ready) == 0 {
		m.setTimer(g, next) // If a queue sends, the end of its frame sets the timer.
		return
	}
	if len(ready) > 1 {
		slices.SortFunc(ready, func(a, b *queue) int { return a.class - b.class })
	}
	for _, q := range ready {
		if q.node.sending == 0 {
			m.send(q)
			continue
		}
		// Internal collision: the higher class sends, and the lower one doubles its
		// window and backs off (802.11, obtaining an EDCA TXOP).
		q.window = min(2*q.window, int32(m.params.Class[q.class].CWMax)+1)
		g.setBackoffEnd(q, m.boundaries(g, q.class)+q.drawBackoff())
		g.contend(q)
	}
}

// send puts the head of q on the air.
func (m *Model) send(q *queue) {
	m.serial++
	q.node.sending, q.sending = m.serial, true
	next, f := q.packets.Pop(), m.air.newFrame()
	f.serial, f.queue, f.generated, f.atHead = m.serial, q, next.generated, max(next.queued, q.free)
	f.start, f.end = m.now, m.now+next.airtime
	m.air.add(f)
	if m.sinr != nil {
		m.addSignals(f)
	}
}

// finish ends a frame: it is delivered, and its queue backs off.
func (m *Model) finish(f *frame) {
	if m.sinr != nil {
		m.removeSignals(f)
	}
	if f.abandoned() {
		return
	}
	q, g := f.queue, f.queue.node.group
	m.deliver(f)
	q.node.sending, q.sending, q.free = 0, false, m.now
	// A broadcast needs no acknowledgement, so it always counts as a success: the
	// window is reset, and backoff is invoked even if the queue is empty.
	q.window = int32(m.params.Class[q.class].CWMin) + 1
	g.setBackoffEnd(q, g.passed[q.class]+q.drawBackoff())
	if q.packets.Len() > 0 {
		g.contend(q)
	}
	m.resume(g)
}

// deliver enters a frame that ends now in the ledger.
func (m *Model) deliver(f *frame) {
	n := f.queue.node
	p := ledger.Packet{Slot: n.slot, Class: int32(f.queue.class), Generated: f.generated, AtHead: f.atHead, End: m.now}
	if m.sinr != nil {
		m.ledger.Deliver(p, f.strong(), f.outcomes)
		return
	}
	audience := ledger.Mixed
	if n.collidedAtAll {
		audience = ledger.Collided
	} else if len(n.group.listeners) == 1 {
		audience = ledger.Alike
	}
	n.collidedAtAll = false
	m.ledger.DeliverHeard(p, audience, func(slot int32) bool { return m.groupOf[slot].receiving == f.serial })
}
