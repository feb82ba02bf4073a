package sidelink

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
)

// This file is semi-persistent scheduling, by TS 38.321 §5.22.1: when a radio keeps its
// place, and when it selects anew.

const (
	leastCounter, mostCounter = 5, 15
	longestUnused             = 1.0 // s
	inForce                   = math.MaxInt64
)

// place is some adjacent subchannels in one slot.
type place struct {
	slot         int64
	first, width uint8
}

// grant is the places of a packet's copies, in the order of time.
type grant struct {
	places [2]place
	copies int
}

func (g *grant) all() []place { return g.places[:g.copies] }

// reservation is a grant that comes again every period.
type reservation struct {
	grant         // the latest that was given to a packet
	counter int   // of the packets that it still serves
	ends    int64 // the first slot of its last grant, or inForce
}

// packet is one that has its places.
type packet struct {
	grant
	sender      *node
	class       int32
	generated   event.Tick
	format      Format
	lastSlot    int64 // that meets its deadline
	reservation *reservation
	unchecked   bool // Its places are yet to be re-evaluated.
	sent        int  // copies
	firstCopy   []firstCopy
}

// schedule gives places to a packet that comes in this slot.
func (m *Model) schedule(given source.Packet, copies int) {
	n := m.nodes[given.Slot]
	// The packet comes at any time in its slot, and the last slot must end within the deadline.
	p := &packet{sender: n, class: given.Class, generated: given.Generated, format: m.formatOf(given.Bytes), lastSlot: m.slot + m.deadline - 1}
	if !m.useReservation(p) && !m.reserve(p, copies) {
		m.ledger.Drop(n.seat, int(p.class))
		return
	}
	p.copies = min(p.copies, copies)
	m.await(p)
}

// await makes a packet wait for its first copy, or for the re-evaluation before it.
func (m *Model) await(p *packet) {
	slot := p.places[0].slot
	if p.unchecked {
		slot -= m.reevaluationLead()
	}
	p.sender.waiting = append(p.sender.waiting, p)
	m.due.Push(event.Tick(slot), p)
}

// useReservation gives p the next free grant of its class's reservation, if that serves.
func (m *Model) useReservation(p *packet) bool {
	r := p.sender.reservations[p.class]
	if !m.usable(r) {
		return false
	}
	next := r.grant
	periods := max(m.slot-next.places[0].slot, 0)/m.period + 1
	for k := range next.all() {
		next.places[k].slot += periods * m.period
	}
	tooLate := next.places[next.copies-1].slot > p.lastSlot
	// A smaller packet fills the reservation.
	fits := p.format.Subchannels > 0 && p.format.Subchannels <= int(next.places[0].width)
	if tooLate || !fits {
		return false
	}
	r.grant, p.grant, p.reservation = next, next, r
	m.countDown(p.sender, r)
	return true
}

// usable reports whether a reservation may serve a further packet. It may be nil.
func (m *Model) usable(r *reservation) bool {
	return r != nil && r.ends == inForce && m.slot-r.places[0].slot <= m.params.slots(longestUnused)
}

// reserve selects places for p, and reserves them in place of its class's. It fails if there are none.
func (m *Model) reserve(p *packet, copies int) bool {
	n := p.sender
	if old := n.reservations[p.class]; old != nil {
		old.ends = old.places[0].slot
	}
	p.grant = m.pick(n, m.candidates(p), copies)
	if p.copies == 0 {
		return false
	}
	p.unchecked = m.params.NR && m.params.Reevaluation && p.places[0].slot-m.reevaluationLead() > m.slot
	if m.period > 0 {
		p.reservation = &reservation{grant: p.grant, counter: m.drawCounter(n), ends: inForce}
		n.reservations[p.class] = p.reservation
		m.countDown(n, p.reservation)
	}
	return true
}

// countDown counts one packet. At zero the radio keeps the place by chance. Otherwise that
// packet is the last, and announces no further period.
func (m *Model) countDown(n *node, r *reservation) {
	r.counter--
	switch {
	case r.counter > 0:
	case n.random.Uniform() <= m.params.Keep:
		r.counter = m.drawCounter(n)
	default:
		r.ends = r.places[0].slot
	}
}

// drawCounter draws from 5·Q to 15·Q, where Q = ⌈100 ms / max(20 ms, period)⌉.
func (m *Model) drawCounter(n *node) int {
	q := int(math.Ceil(float64(m.params.slots(0.1)) / float64(max(m.params.slots(0.02), m.period))))
	return leastCounter*q + n.draw((mostCounter-leastCounter)*q+1)
}

// draw returns a whole number from 0 to below count.
func (n *node) draw(count int) int { return int(n.random.Next() % uint64(count)) }

// reevaluationLead is T3 of TS 38.214 §8.1.4, in slots.
func (m *Model) reevaluationLead() int64 {
	if m.params.SpacingKHz == 30 {
		return 5
	}
	return 3
}

// reevaluate selects anew if a place of p, which nobody has been told of yet, is no longer a candidate.
func (m *Model) reevaluate(p *packet) {
	n := p.sender
	n.stopWaiting(p)
	p.unchecked = false
	if m.contested(p) {
		// The packet's own reservation must not stand in its way.
		own := n.reservations[p.class]
		if own == p.reservation {
			n.reservations[p.class] = nil
		}
		left := m.candidates(p)
		n.reservations[p.class] = own
		droppedOut := slices.ContainsFunc(p.all(), func(at place) bool { return !slices.Contains(left, at) })
		if droppedOut && !m.reserve(p, p.copies) {
			m.ledger.Drop(n.seat, int(p.class))
			return
		}
	}
	m.await(p)
}

func (n *node) stopWaiting(p *packet) {
	n.waiting = slices.DeleteFunc(n.waiting, func(other *packet) bool { return other == p })
}

// senders returns the packets that have a copy in this slot, and re-evaluates those that are due for it.
func (m *Model) senders() []*packet {
	m.onAir = m.onAir[:0]
	for m.due.Earliest() == event.Tick(m.slot) {
		switch p := m.due.Pop(); {
		case p.sender.gone:
		case p.unchecked:
			m.reevaluate(p)
		default:
			p.takeOldest()
			m.onAir = append(m.onAir, p)
		}
	}
	return m.onAir
}

// takeOldest keeps a class's queue in order: a grant serves the oldest packet of its format,
// unless its repeat would be too late for that one.
func (p *packet) takeOldest() {
	for _, other := range p.sender.waiting {
		alike := p.sent+other.sent == 0 && other.class == p.class && other.format == p.format
		if alike && other.generated < p.generated && p.places[p.copies-1].slot <= other.lastSlot {
			p.generated, other.generated = other.generated, p.generated
			p.lastSlot, other.lastSlot = other.lastSlot, p.lastSlot
		}
	}
}
