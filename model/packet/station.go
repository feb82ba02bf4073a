package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/messages"
)

const (
	camChecksPerSecond = 10
	busySampleTime     = tick(messages.SampleInterval * float64(second))
	gateLifetime       = tick(messages.GateLifetime * float64(second))
)

// station is what lies above a node's EDCA queues: the generation of CAMs and the
// gatekeeper of congestion control. Both run on the model's clock.
type station struct {
	generator messages.Generator
	gate      messages.Gate
	waiting   [edca.Classes]fifo[message] // at the gate
	timer     tick                        // when the gate opens for a waiting packet, or never
	// busy plus the group's busy time in this step is the busy time since the last sample.
	busy tick
}

func (m *Model) isCAM(class int) bool {
	return class == messages.CAMClass && m.messages != nil && m.messages.CAM
}

func (m *Model) hasGates() bool { return m.messages != nil && m.messages.DCC != messages.Off }

// startStation gives a station to a node that has just been switched on. The phase
// is a uniform draw from (0, 1].
func (m *Model) startStation(n *node, id string, phase float64) {
	n.station = &station{generator: messages.NewGenerator(m.messages, id, seconds(m.now)), gate: messages.NewGate(m.messages.DCC), timer: never}
	fixedRate := m.rate
	if m.messages.CAM {
		first := max(m.now, ticks(n.station.generator.NextCheck()))
		n.queues[messages.CAMClass].source = source{next: first, nominal: first}
		fixedRate -= camChecksPerSecond
	}
	// A station that offers more than its gate lets through enters with the gate shut.
	// If all such gates were open, those that enter together would send together for ever.
	if gate := &n.station.gate; fixedRate*gate.Interval(m.params.Airtime) > 1 {
		gate.Pass(seconds(m.now)-phase*gate.Interval(m.params.Airtime), m.params.Airtime)
	}
}

// moveStations tells the CAM generators where their nodes are at the step's start.
func (m *Model) moveStations() {
	if m.messages.CAM {
		for i, n := range m.present {
			n.station.generator.Move(seconds(m.now), m.frame.Net.At(n.index), m.frame.Nodes[i].Speed)
		}
	}
}

// generate handles an arrival of q. For CAMs that is a check of their rules, which
// may or may not generate one.
func (m *Model) generate(q *queue) {
	n, s, airtime := q.node, q.node.station, m.airtime
	if m.isCAM(q.class) {
		length, generated := s.generator.Check(s.gate.Allowed())
		if !generated {
			return
		}
		airtime = ticks(length)
	}
	m.out.Traffic[n.index][q.class].Generated++
	if !m.hasGates() {
		m.enqueue(q, m.now, airtime)
		return
	}
	waiting := &s.waiting[q.class]
	if waiting.size == messages.GateQueue {
		m.dropAtGate(q)
	}
	waiting.push(message{generated: m.now, airtime: airtime})
	m.serveGate(n)
}

// dropAtGate drops the oldest packet of q that waits at the gate.
func (m *Model) dropAtGate(q *queue) {
	q.node.station.waiting[q.class].drop(1)
	q.count.dropped++
	m.out.Traffic[q.node.index][q.class].Dropped++
}

// expireAtGate drops the packets of q that have waited at the gate for too long.
func (m *Model) expireAtGate(q *queue) {
	for waiting := &q.node.station.waiting[q.class]; waiting.size > 0 && waiting.at(0).generated+gateLifetime < m.now; {
		m.dropAtGate(q)
	}
}

// serveGate lets the oldest packet of the highest class pass if n's gate is open,
// and sets the timer if any packet is left waiting.
func (m *Model) serveGate(n *node) {
	s, next := n.station, never
	for _, class := range m.used {
		q, waiting := &n.queues[class], &s.waiting[class]
		m.expireAtGate(q)
		if waiting.size > 0 && s.opens() <= m.now {
			passed := waiting.pop()
			s.gate.Pass(seconds(m.now), seconds(passed.airtime))
			m.out.Traffic[n.index][class].Held += float64(branchless.Bit(passed.generated < m.now))
			m.enqueue(q, passed.generated, passed.airtime)
		}
		if waiting.size > 0 {
			next = s.opens()
			break
		}
	}
	if next != s.timer && next != never {
		m.gateTimers.push(event[*node]{next, n})
	}
	s.timer = next
}

func (s *station) opens() tick { return ticks(max(s.gate.Opens(), 0)) }

// openGate handles a gate's timer, unless the timer was moved or its node has left.
func (m *Model) openGate(n *node) {
	if n.seen == m.steps && n.station.timer == m.now {
		m.serveGate(n)
	}
}

// nextBusySample is when the stations next measure their busy ratios, all together.
func (m *Model) nextBusySample() tick {
	if !m.hasGates() {
		return never
	}
	return (m.now/busySampleTime + 1) * busySampleTime
}

// sampleBusyRatios gives each gate its own station's busy ratio.
func (m *Model) sampleBusyRatios() {
	for _, n := range m.present {
		s, busy := n.station, m.busyTime(n.group)
		s.gate.Sample(seconds(m.now), min(1, float64(s.busy+busy)/float64(min(busySampleTime, m.now-n.entered))))
		s.busy = -busy
		// A sample may move the end of a wait that has begun.
		if opens := max(s.opens(), m.now); s.timer != never && s.timer != opens {
			s.timer = opens
			m.gateTimers.push(event[*node]{opens, n})
		}
	}
}

// finishStation completes the step's traffic counts of n.
func (m *Model) finishStation(n *node) {
	n.station.busy += m.busyTime(n.group)
	for _, class := range m.used {
		m.expireAtGate(&n.queues[class])
		m.out.Traffic[n.index][class].OnAir = float64(n.queues[class].count.sent)
	}
}
