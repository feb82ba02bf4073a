package packet

import "slices"

// queue is one access category of one node: its packets and its EDCA function.
type queue struct {
	node    *node
	class   int
	source  source
	random  stream     // for backoff counters
	packets fifo[tick] // when each waiting packet arrived
	free    tick       // when the last packet left the head of the queue

	// deadline is the view's count of slot boundaries at which the backoff
	// counter is 0. The queue sends at the boundary after that.
	deadline int64
	window   int32 // CW + 1
	listed   bool  // among its view's contenders
	sending  bool

	count count
	news  news
}

// arrive puts a new packet into q.
func (m *Model) arrive(q *queue) {
	m.expire(q)
	if q.packets.size == m.options.QueueLimit {
		q.count.dropped++
		return
	}
	q.packets.push(m.now)
	if q.packets.size > 1 || q.sending {
		return
	}
	v := q.node.view
	if passed := m.boundaries(v, q.class); q.deadline <= passed {
		// With its counter at 0, the queue sends at the next slot boundary.
		if m.now < v.busyUntil || q.node.sending != 0 {
			// Backoff is invoked by a packet that finds the queue empty, the counter
			// at 0 and the medium busy (802.11, EDCA backoff procedure).
			passed += q.random.below(q.window)
		}
		v.setDeadline(q, passed)
	}
	v.enlist(q)
	m.setAlarm(v, m.turn(v, q))
}

// expire drops the packets that have outlived their lifetime.
func (m *Model) expire(q *queue) {
	for q.packets.size > 0 && *q.packets.at(0)+m.lifetime <= m.now {
		q.free = max(q.free, q.packets.pop()+m.lifetime)
		q.count.dropped++
	}
}

// setAlarm makes sure that v wakes no later than at. A frame can only put a
// queue's turn off, so alarms are left alone then, and ring early.
func (m *Model) setAlarm(v *view, at tick) {
	if at < v.alarm {
		v.alarm = at
		m.alarms.push(alarm{at, v})
	}
}

// firstTurn is the earliest turn among v's contenders.
func (m *Model) firstTurn(v *view) tick {
	first := never
	for _, q := range v.contenders {
		first = min(first, m.turn(v, q))
	}
	return first
}

// wake lets those contenders of v send whose turn it is.
func (m *Model) wake(v *view) {
	if v.alarm != m.now {
		return // an earlier alarm replaced this one
	}
	v.alarm = never
	ready, rest, next := m.scratch.ready[:0], v.contenders[:0], never
	for _, q := range v.contenders {
		if turn := m.turn(v, q); turn > m.now {
			rest, next = append(rest, q), min(next, turn)
			continue
		}
		q.listed = false
		if m.expire(q); q.packets.size > 0 {
			ready = append(ready, q)
		}
	}
	m.scratch.ready, v.contenders = ready, rest
	if len(ready) == 0 {
		m.setAlarm(v, next) // otherwise the end of the frame sets it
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
		v.setDeadline(q, m.boundaries(v, q.class)+q.random.below(q.window))
		v.enlist(q)
	}
}

// send puts the head of q on the air.
func (m *Model) send(q *queue) {
	m.serial++
	q.node.sending, q.sending = m.serial, true
	born := q.packets.pop()
	m.air.push(frame{serial: m.serial, queue: q, born: born, first: max(born, q.free), start: m.now})
}

// finish ends a frame.
func (m *Model) finish(f *frame) {
	if f.abandoned() {
		return
	}
	q, v := f.queue, f.queue.node.view
	m.deliver(f)
	q.node.sending, q.sending, q.free = 0, false, m.now
	// A broadcast needs no acknowledgement, so it always counts as a success: the
	// window is reset, and backoff is invoked even if the queue is empty.
	q.window = int32(m.params.Class[q.class].CWMin) + 1
	v.setDeadline(q, v.passed[q.class]+q.random.below(q.window))
	if q.packets.size > 0 {
		v.enlist(q)
	}
	m.setAlarm(v, m.firstTurn(v))
}
