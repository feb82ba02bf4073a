package packet

// This file is reception on a hearing network, where a radio hears a frame or
// does not, and frames that overlap are lost.

// sense makes the medium busy for all who hear the sender of f.
func (m *Model) sense(f *frame) {
	if f.abandoned() {
		return
	}
	own, serial, start, end := f.queue.node.group, f.serial, f.start, f.end
	if start < own.busyUntil {
		m.findSameSlot(f)
	}
	for _, g := range own.listeners {
		if start < g.busyUntil {
			m.overlap(g, f)
			continue
		}
		if g.counting {
			m.freeze(g)
			if end < g.idleFrom {
				// A frame that ends within EIFS cuts it short, which brings channel access forward.
				g.idleFrom = end
				m.resume(g)
			}
		}
		g.busy += end - start
		g.busyUntil, g.idleFrom = end, end
		g.receiving, g.receiveStart, g.receiveEnd = serial, start, end
	}
}

// overlap adds f to a medium that is busy already. There f is lost, and so is
// the frame that was being received, unless f alone overlaps only its tail.
func (m *Model) overlap(g *group, f *frame) {
	end := max(f.end, g.busyUntil)
	receiving := g.receiving != 0 && m.now < g.receiveEnd
	if receiving && (f.start < g.receiveEnd-m.tail || g.busyUntil > g.receiveEnd) {
		g.receiving = 0
		// After a frame that it began to receive and could not decode, a radio leaves
		// time for an acknowledgement (802.11, EIFS). Frames that start together
		// spoil each other's preambles, so it never begins.
		if began := g.receiveStart + m.sensing; f.start > began {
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
	for i := m.air.sensed - 1; i >= 0 && m.air.starts.At(i).At >= f.start-m.sensing; i-- {
		earlier := m.air.starts.At(i).Subject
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
	m.ledger.MarkSameSlot(n.slot, func(slot int32) bool { return m.groupOf[slot].mark == other.serial })
}
