package packet

import "github.com/crosstalk-sim/crosstalk/model/edca"

// frame is a packet on the air.
type frame struct {
	serial int64 // from 1
	queue  *queue
	// When the packet arrived, reached the head of its queue and went on the air.
	generated, atHead, start tick
}

// abandoned reports whether the sender has left since the frame began.
func (f *frame) abandoned() bool { return f.queue.node.sending != f.serial }

// medium is what a node knows of the channel. Its own frames are part of it.
type medium struct {
	busyUntil  tick  // the end of the last frame that it sensed
	idleFrom   tick  // when AIFS begins
	receiving  int64 // the serial of the frame that it is receiving undisturbed, or 0
	receiveEnd tick  // when that frame ends
}

// group is a set of nodes that sense the medium alike for a whole step, because
// they hear the same radios and have heard the same frames.
type group struct {
	medium
	busy tick // time on air of the frames sensed in this step

	// Slot boundaries are counted only while a backoff counter needs them.
	counting bool
	passed   [edca.Classes]int64 // boundaries of each class before idleFrom
	needed   [edca.Classes]int64 // the largest backoffEnd of each class

	neighborhood int      // an index into Model.neighborhoods
	listeners    []*group // the groups that hear its nodes, itself included
	contenders   []*queue // the queues with a packet to send, which may have expired
	timer        tick     // at most the first access time, unless one of its nodes is sending
	mark         int64    // used by markSameSlot
}

func (g *group) setBackoffEnd(q *queue, backoffEnd int64) {
	q.backoffEnd, g.needed[q.class], g.counting = backoffEnd, max(g.needed[q.class], backoffEnd), true
}

func (g *group) contend(q *queue) {
	if !q.contending {
		q.contending, g.counting, g.contenders = true, true, append(g.contenders, q)
	}
}

// idleSlots is the number of slot boundaries up to now at which a class with an
// AIFSN of 0 would have acted, counting the one at the end of SIFS.
func (m *Model) idleSlots(g *group) int64 {
	return int64(max(0, m.now-g.idleFrom-m.sifs+m.slot) / m.slot)
}

// boundaries is the number of slot boundaries at which a class has counted down.
// The first of each idle time is at the end of AIFS (802.11, obtaining an EDCA TXOP).
func (m *Model) boundaries(g *group, class int) int64 {
	return g.passed[class] + max(0, m.idleSlots(g)-m.aifsn[class])
}

// accessTime is when q sends if the medium stays idle.
func (m *Model) accessTime(g *group, q *queue) tick {
	return g.idleFrom + m.sifs + tick(m.aifsn[q.class]+q.backoffEnd-g.passed[q.class])*m.slot
}

// sense makes the medium busy for all who hear the sender of f.
func (m *Model) sense(f *frame) {
	if f.abandoned() {
		return
	}
	own, end := f.queue.node.group, f.start+m.airtime
	if f.start < own.busyUntil {
		m.findSameSlot(f)
	}
	for _, g := range own.listeners {
		if f.start < g.busyUntil {
			m.overlap(g, f)
			continue
		}
		if g.counting {
			m.freeze(g)
		}
		g.busy += m.airtime
		g.medium = medium{busyUntil: end, idleFrom: end, receiving: f.serial, receiveEnd: end}
	}
}

// freeze ends an idle period. Backoff counters stand still while the medium is busy.
func (m *Model) freeze(g *group) {
	idle, short := m.idleSlots(g), int64(0)
	for class := range g.passed {
		g.passed[class] += max(0, idle-m.aifsn[class])
		short = max(short, g.needed[class]-g.passed[class])
	}
	g.counting = short > 0 || len(g.contenders) > 0
}

// overlap adds f to a medium that is busy already. There f is lost, and so is
// the frame that was being received, unless f alone overlaps only its tail.
func (m *Model) overlap(g *group, f *frame) {
	end := f.start + m.airtime
	receiving := g.receiving != 0 && m.now < g.receiveEnd
	if receiving && (f.start < g.receiveEnd-m.tail || g.busyUntil > g.receiveEnd) {
		g.receiving = 0
		// After a frame that it began to receive and could not decode, a radio leaves
		// time for an acknowledgement (802.11, EIFS). Frames that start together
		// spoil each other's preambles, so it never begins.
		if began := g.receiveEnd - m.airtime + m.sensing; f.start > began {
			g.idleFrom = max(g.idleFrom, g.receiveEnd+m.sifs+ackTime)
		}
	}
	g.busy += end - g.busyUntil
	g.busyUntil, g.idleFrom = end, max(g.idleFrom, end)
}

// findSameSlot finds the frames that began too shortly before f for its sender
// to sense them, although it hears their senders.
func (m *Model) findSameSlot(f *frame) {
	n := f.queue.node
	for i := m.sensed - 1; i >= 0 && m.air.at(i).start >= f.start-m.sensing; i-- {
		earlier := m.air.at(i)
		switch other := earlier.queue.node; {
		case earlier.abandoned():
		case other.group == n.group:
			n.collidedAtAll, other.collidedAtAll = true, true
		case m.frame.Net.Hears(n.index, other.index):
			m.markSameSlot(n, earlier)
			m.markSameSlot(other, f)
		}
	}
}

// markSameSlot marks those of n's receivers that also hear the other frame.
func (m *Model) markSameSlot(n *node, other *frame) {
	if n.collidedAtAll {
		return
	}
	for _, g := range other.queue.node.group.listeners {
		g.mark = other.serial
	}
	for s, link := range n.links {
		n.words[s/64].sameSlot |= bit(m.groupOf[link.slot].mark == other.serial) << (s % 64)
	}
}

// bit is 1 if set is true. In this form it compiles without a branch.
func bit(set bool) (b uint64) {
	if set {
		b = 1
	}
	return b
}
