package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// node is one radio.
type node struct {
	slot, index   int32 // its Node.Slot, and its place in Frame.Nodes
	group         *group
	sending       int64 // the serial of its frame on the air, or 0
	collidedAtAll bool  // all receivers of that frame hear another in the same slot
	queues        [edca.Classes]queue

	// These are for congestion control.
	gate      *source.Gate // nil without it
	gateTimer tick         // when the latest of its gateTimers fires, or never
	entered   tick         // when the node was switched on
	// The busy time since the last sample is busy plus the group's busy time in this step.
	busy tick

	// These are the state of its group, kept here between steps.
	medium   medium
	receiver receiver

	// These are for reception by SINR.
	rank   int32         // its place in Powers.Order
	fading random.Stream // for the fading and the bit errors of its frames
}

// beginStep moves the model onto the network of the next step.
func (m *Model) beginStep(f *radio.Frame, out *radio.Result) {
	if m.frame == nil {
		m.configure(f)
	}
	m.frame, m.out, m.stepStart = f, out, m.now
	m.ledger.Begin(f, out, m.now)
	m.updateNodes()
	if m.sinr != nil {
		m.connectByPower()
	} else {
		m.formGroups()
		m.findListeners()
	}
	m.timers = m.timers[:0]
	for _, n := range m.present {
		for _, class := range m.source.Classes {
			q := &n.queues[class]
			if q.backoffEnd > 0 {
				n.group.setBackoffEnd(q, q.backoffEnd)
			}
			if q.packets.Len() > 0 && !q.sending {
				n.group.contend(q)
			}
		}
	}
	for i := range m.groups {
		m.resume(&m.groups[i])
	}
}

// updateNodes adds the nodes that enter and removes those that leave. The packets
// of one that leaves are discarded, even one that is on the air.
func (m *Model) updateNodes() {
	for _, n := range m.present {
		if !m.ledger.Present(n.slot) || m.ledger.Fresh(n.slot) {
			n.sending, n.gate = 0, nil
		}
	}
	f := m.frame
	m.nodes, m.groupOf = buffer.Resize(m.nodes, f.Slots), buffer.Resize(m.groupOf, f.Slots)
	m.present = buffer.Resize(m.present, len(f.Nodes))
	m.source.Begin()
	for i, given := range f.Nodes {
		if m.ledger.Fresh(given.Slot) {
			m.nodes[given.Slot] = m.switchOn(given)
		}
		m.present[i] = m.nodes[given.Slot]
		m.present[i].index = int32(i)
		m.source.Move(given.Slot, f.Net.At(int32(i)), given.Speed, m.now)
	}
}

// switchOn returns a radio that has just been switched on: its queues are empty,
// its counters 0, and it knows nothing of frames that are on the air.
func (m *Model) switchOn(given radio.Node) *node {
	keys := m.source.Enter(given.Slot, given.ID, given.Profile, m.options.Seed, m.now)
	n := &node{
		slot: given.Slot, medium: medium{busyUntil: m.now, idleFrom: m.now}, fading: keys.Channel,
		gate: m.source.NewGate(given.Slot, outlet{m}, keys.GatePhase, m.now), gateTimer: never, entered: m.now,
	}
	for class := range n.queues {
		n.queues[class] = queue{node: n, class: class, random: keys.Access[class], window: int32(m.params.Class[class].CWMin) + 1}
	}
	return n
}

// endStep ends a step and completes its result.
func (m *Model) endStep() {
	for i, n := range m.present {
		g := n.group
		m.out.Nodes[i].Busy = min(1, float64(m.busyTime(g))/float64(m.now-m.stepStart))
		n.busy += m.busyTime(g)
		for _, class := range m.source.Classes {
			q := &n.queues[class]
			m.expire(q)
			if n.gate != nil {
				n.gate.Expire(class, m.now)
			}
			// The next step's group counts its slot boundaries from 0.
			q.backoffEnd, q.contending = max(0, q.backoffEnd-g.passed[class]), false
		}
		n.medium, n.receiver = g.medium, g.receiver
	}
	m.ledger.End(m.now)
}
