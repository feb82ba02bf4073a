package packet

import "github.com/crosstalk-sim/crosstalk/model/internal/source"

// This file joins the traffic source and its gates of congestion control to the queues.

// arrive takes a packet from the traffic source, and hands it to the gate or the queue.
func (m *Model) arrive(a source.Arrival) {
	n := m.nodes[a.Slot]
	p, generated := m.source.Generate(a, n.gate.Allowed())
	if !generated {
		return
	}
	if m.frame.Messages != nil {
		m.out.Traffic[n.index][a.Class].Generated++
	}
	if n.gate == nil {
		m.enqueue(&n.queues[a.Class], m.now, p.Airtime)
		return
	}
	n.gate.Offer(p)
	m.setGateTimer(n)
}

// outlet is where packets go from the gates.
type outlet struct{ *Model }

func (m outlet) Pass(p source.Packet, now tick) {
	n := m.nodes[p.Slot]
	if p.Generated < now {
		m.out.Traffic[n.index][p.Class].Held++
	}
	m.enqueue(&n.queues[p.Class], p.Generated, p.Airtime)
}

func (m outlet) Drop(p source.Packet, _ tick) {
	m.ledger.Drop(p.Slot, int(p.Class))
	m.out.Traffic[m.nodes[p.Slot].index][p.Class].Dropped++
}

// setGateTimer sets a new timer if n's gate is now due at another time.
func (m *Model) setGateTimer(n *node) {
	if due := n.gate.Due; due != n.gateTimer && due != never {
		m.gateTimers.Push(due, n)
	}
	n.gateTimer = n.gate.Due
}

// openGate handles a gate's timer, unless the timer was moved or its node has left.
func (m *Model) openGate(n *node) {
	if n.gate != nil && n.gateTimer == m.now {
		n.gate.Serve(m.now)
		m.setGateTimer(n)
	}
}

// sampleBusyRatios gives each gate its own station's busy ratio.
func (m *Model) sampleBusyRatios() {
	for _, n := range m.present {
		busy := m.busyTime(n.group)
		n.gate.Sample(min(1, float64(n.busy+busy)/float64(min(source.SampleTime, m.now-n.entered))), m.now)
		n.busy = -busy
		m.setGateTimer(n)
	}
}
