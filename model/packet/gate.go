package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/messages"
)

const (
	busySampleTime = tick(messages.SampleInterval * float64(event.Second))
	gateLifetime   = tick(messages.GateLifetime * float64(event.Second))
)

// gate is a node's congestion control, with the packets that wait for it.
type gate struct {
	messages.Gate
	waiting [edca.Classes]event.FIFO[message]
	timer   tick // when it opens for a waiting packet, or never
	entered tick // when the node was switched on
	// The busy time since the last sample is busy plus the group's busy time in this step.
	busy tick
}

// newGate returns the gate of a node that has just been switched on. The phase
// is a uniform draw from (0, 1].
func (m *Model) newGate(phase float64) *gate {
	g := &gate{Gate: messages.NewGate(m.dcc), timer: never, entered: m.now}
	// A station that offers more than its gate lets through enters with the gate shut.
	// If all such gates were open, those that enter together would send together for ever.
	if interval := g.Interval(m.params.Airtime); m.source.FixedRate*interval > 1 {
		g.Pass(event.Seconds(m.now)-phase*interval, m.params.Airtime)
	}
	return g
}

// arrive takes a packet from the traffic source, and hands it to the gate or the queue.
func (m *Model) arrive(a source.Arrival) {
	n, allowed := m.nodes[a.Slot], 0.0
	if n.gate != nil {
		allowed = n.gate.Allowed()
	}
	airtime, generated := m.source.Generate(a, allowed)
	if !generated {
		return
	}
	if m.frame.Messages != nil {
		m.out.Traffic[n.index][a.Class].Generated++
	}
	q := &n.queues[a.Class]
	if n.gate == nil {
		m.enqueue(q, m.now, airtime)
		return
	}
	waiting := &n.gate.waiting[q.class]
	if waiting.Len() == messages.GateQueue {
		m.dropAtGate(q)
	}
	waiting.Push(message{generated: m.now, airtime: airtime})
	m.serveGate(n)
}

// dropAtGate drops the oldest packet of q that waits at the gate.
func (m *Model) dropAtGate(q *queue) {
	q.node.gate.waiting[q.class].Pop()
	m.ledger.Drop(q.node.slot, q.class)
	m.out.Traffic[q.node.index][q.class].Dropped++
}

// expireAtGate drops the packets of q that have waited at the gate for too long.
func (m *Model) expireAtGate(q *queue) {
	for waiting := &q.node.gate.waiting[q.class]; waiting.Len() > 0 && waiting.At(0).generated+gateLifetime < m.now; {
		m.dropAtGate(q)
	}
}

// serveGate lets the oldest packet of the highest class pass if n's gate is open,
// and sets the timer if any packet is left waiting.
func (m *Model) serveGate(n *node) {
	g, next := n.gate, never
	for _, class := range m.source.Classes {
		q, waiting := &n.queues[class], &g.waiting[class]
		m.expireAtGate(q)
		if waiting.Len() > 0 && g.opens() <= m.now {
			passed := waiting.Pop()
			g.Pass(event.Seconds(m.now), event.Seconds(passed.airtime))
			m.out.Traffic[n.index][class].Held += float64(branchless.Bit(passed.generated < m.now))
			m.enqueue(q, passed.generated, passed.airtime)
		}
		if waiting.Len() > 0 {
			next = g.opens()
			break
		}
	}
	if next != g.timer && next != never {
		m.gateTimers.Push(next, n)
	}
	g.timer = next
}

func (g *gate) opens() tick { return event.Ticks(max(g.Opens(), 0)) }

// openGate handles a gate's timer, unless the timer was moved or its node has left.
func (m *Model) openGate(n *node) {
	if n.gate != nil && n.gate.timer == m.now {
		m.serveGate(n)
	}
}

// nextBusySample is when the stations next measure their busy ratios, all together.
func (m *Model) nextBusySample() tick {
	if m.dcc == messages.Off {
		return never
	}
	return (m.now/busySampleTime + 1) * busySampleTime
}

// sampleBusyRatios gives each gate its own station's busy ratio.
func (m *Model) sampleBusyRatios() {
	for _, n := range m.present {
		g, busy := n.gate, m.busyTime(n.group)
		g.Sample(event.Seconds(m.now), min(1, float64(g.busy+busy)/float64(min(busySampleTime, m.now-g.entered))))
		g.busy = -busy
		// A sample may move the end of a wait that has begun.
		if opens := max(g.opens(), m.now); g.timer != never && g.timer != opens {
			g.timer = opens
			m.gateTimers.Push(opens, n)
		}
	}
}
