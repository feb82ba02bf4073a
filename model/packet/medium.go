package packet

import "github.com/crosstalk-sim/crosstalk/model/edca"

// medium is what a node knows of the channel. Its own frames are part of it.
type medium struct {
	busyUntil tick  // when the medium becomes idle; never while that is not yet known
	idleFrom  tick  // when AIFS begins
	receiving int64 // the serial of the frame that it is receiving undisturbed, or 0
	// When that frame starts and ends. Reception by SINR does not use them.
	receiveStart, receiveEnd tick
}

// group is a set of nodes that sense the medium alike for a whole step, because
// they hear the same radios and have heard the same frames. With reception by
// SINR, each node is a group of its own.
type group struct {
	sensing

	passed [edca.Classes]int64 // the slot boundaries that each class counted before idleFrom
	needed [edca.Classes]int64 // the largest backoffEnd of each class

	neighborhood int      // an index into Model.neighborhoods
	listeners    []*group // the groups that hear its nodes, itself included
	contenders   []*queue // the queues with a packet to send, which may have expired
	timer        tick     // no later than the first access time, unless one of its nodes is sending
	mark         int64    // used by markSameSlot
}

// sensing is the part of a group that every frame which it hears changes.
type sensing struct {
	receiver // only with reception by SINR
	medium
	busy tick // time on air of the frames sensed in this step
	// Slot boundaries are counted only while a backoff counter needs them.
	counting bool
}

// reset starts a step for a group whose first node is n.
func (g *group) reset(n *node, now tick) {
	*g = group{
		sensing:    sensing{medium: n.medium, busy: max(0, n.medium.busyUntil-now)},
		contenders: g.contenders[:0], timer: never,
	}
}

func (g *group) setBackoffEnd(q *queue, backoffEnd int64) {
	q.backoffEnd, g.needed[q.class], g.counting = backoffEnd, max(g.needed[q.class], backoffEnd), true
}

func (g *group) contend(q *queue) {
	if !q.contending {
		q.contending, g.counting, g.contenders = true, true, append(g.contenders, q)
	}
}

// busyTime is how long the medium has been busy for g in this step.
func (m *Model) busyTime(g *group) tick { return g.busy - max(0, g.busyUntil-m.now) }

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

// freeze ends an idle period. Backoff counters stand still while the medium is busy.
func (m *Model) freeze(g *group) {
	idle, short := m.idleSlots(g), int64(0)
	for class := range g.passed {
		g.passed[class] += max(0, idle-m.aifsn[class])
		short = max(short, g.needed[class]-g.passed[class])
	}
	g.counting = short > 0 || len(g.contenders) > 0
}
