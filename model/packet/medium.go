package packet

import "github.com/crosstalk-sim/crosstalk/model/edca"

// frame is a packet on the air.
type frame struct {
	serial int64 // from 1
	queue  *queue
	// When the packet arrived, reached the head of its queue and went on the air.
	born, first, start tick
}

// abandoned reports whether the sender has left since the frame began.
func (f *frame) abandoned() bool { return f.queue.node.sending != f.serial }

// medium is what a node knows of the channel. Its own frames are part of it.
type medium struct {
	busyUntil tick  // the end of the last frame that it noticed
	idleFrom  tick  // where AIFS begins
	receiving int64 // the frame that it is getting undisturbed, or 0
	clearAt   tick  // when that frame ends
}

// view is the medium of one step for nodes that hear the same radios and have
// heard the same frames.
type view struct {
	medium
	busy tick // time on air of the frames noticed in this step

	// Slot boundaries are counted only while a backoff counter needs them.
	counting bool
	passed   [edca.Classes]int64 // in the idle times before idleFrom
	needed   [edca.Classes]int64 // the latest deadline of any queue

	circle     int      // in Model.circles
	audience   []*view  // those that hear its nodes, itself included
	contenders []*queue // with a packet to send, unless it has expired
	alarm      tick     // no later than any contender's turn, unless one of its nodes is sending
	mark       int64    // see markRivals
}

func (v *view) setDeadline(q *queue, deadline int64) {
	q.deadline, v.needed[q.class], v.counting = deadline, max(v.needed[q.class], deadline), true
}

func (v *view) enlist(q *queue) {
	if !q.listed {
		q.listed, v.counting, v.contenders = true, true, append(v.contenders, q)
	}
}

// idleSlots is the number of slot boundaries up to now at which a class with an
// AIFSN of 0 would have acted, counting the one at the end of SIFS.
func (m *Model) idleSlots(v *view) int64 {
	return int64(max(0, m.now-v.idleFrom-m.sifs+m.slot) / m.slot)
}

// boundaries is the number of slot boundaries at which a class has counted down.
// The first of each idle time is at the end of AIFS (802.11, obtaining an EDCA TXOP).
func (m *Model) boundaries(v *view, class int) int64 {
	return v.passed[class] + max(0, m.idleSlots(v)-m.aifsn[class])
}

// turn is when q sends if the medium stays idle.
func (m *Model) turn(v *view, q *queue) tick {
	return v.idleFrom + m.sifs + tick(m.aifsn[q.class]+q.deadline-v.passed[q.class])*m.slot
}

// notice makes a frame known to all who hear its sender.
func (m *Model) notice(f *frame) {
	if f.abandoned() {
		return
	}
	own, end := f.queue.node.view, f.start+m.airtime
	if f.start < own.busyUntil {
		m.findRivals(f)
	}
	for _, v := range own.audience {
		if f.start < v.busyUntil {
			m.overlap(v, f)
			continue
		}
		if v.counting {
			m.freeze(v)
		}
		v.busy += m.airtime
		v.medium = medium{busyUntil: end, idleFrom: end, receiving: f.serial, clearAt: end}
	}
}

// freeze ends an idle time: counters stand still while the medium is busy.
func (m *Model) freeze(v *view) {
	idle, short := m.idleSlots(v), int64(0)
	for class := range v.passed {
		v.passed[class] += max(0, idle-m.aifsn[class])
		short = max(short, v.needed[class]-v.passed[class])
	}
	v.counting = short > 0 || len(v.contenders) > 0
}

// overlap adds f to a medium that is busy already. There f is lost, and so is
// the frame that was being received, unless f alone meets just its tail.
func (m *Model) overlap(v *view, f *frame) {
	end := f.start + m.airtime
	receiving := v.receiving != 0 && m.now < v.clearAt
	if receiving && (f.start < v.clearAt-m.tail || v.busyUntil > v.clearAt) {
		v.receiving = 0
		// After a frame that it began to receive and could not decode, a radio leaves
		// time for an acknowledgement (802.11, EIFS). Frames that start together
		// spoil each other's preambles, so it never begins.
		if began := v.clearAt - m.airtime + m.sensing; f.start > began {
			v.idleFrom = max(v.idleFrom, v.clearAt+m.sifs+ackTime)
		}
	}
	v.busy += end - v.busyUntil
	v.busyUntil, v.idleFrom = end, max(v.idleFrom, end)
}

// findRivals finds the frames that began too shortly before f for its sender
// to notice them, although it hears their senders.
func (m *Model) findRivals(f *frame) {
	n := f.queue.node
	for i := m.noticed - 1; i >= 0 && m.air.at(i).start >= f.start-m.sensing; i-- {
		g := m.air.at(i)
		switch rival := g.queue.node; {
		case g.abandoned():
		case rival.view == n.view:
			n.jammed, rival.jammed = true, true
		case m.frame.Net.Hears(n.index, rival.index):
			m.markRivals(n, g)
			m.markRivals(rival, f)
		}
	}
}

// markRivals notes which of n's receivers also hear the rival frame.
func (m *Model) markRivals(n *node, rival *frame) {
	if n.jammed {
		return
	}
	for _, v := range rival.queue.node.view.audience {
		v.mark = rival.serial
	}
	for s, seat := range n.seats {
		n.rows[s/64].sameSlot |= bit(m.viewOf[seat.slot].mark == rival.serial) << (s % 64)
	}
}

// bit is written so that it compiles to no branch.
func bit(set bool) (b uint64) {
	if set {
		b = 1
	}
	return b
}
