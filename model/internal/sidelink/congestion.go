package sidelink

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
)

// occupancyLimit is the share of all subchannels and slots that a radio may use (CR) at a busy
// ratio (CBR), by ETSI TS 103 574 for the priority of CAMs.
func occupancyLimit(busy float64) float64 {
	switch {
	case busy <= 0.3:
		return math.Inf(1)
	case busy <= 0.65:
		return 0.03
	case busy <= 0.8:
		return 0.006
	}
	return 0.003
}

// channelLimit is the source.Control that keeps one radio within its occupancyLimit. It first
// drops the repeat, and then stretches the time between packets. A packet's airtime
// is here its slot times its share of the subchannels.
type channelLimit struct {
	limit            float64
	copies, wanted   int
	offered          [10]float64 // the airtime of single copies in each 100 ms of the last second, newest first
	passed, interval float64     // when the last packet passed, and how long the next must wait
	// Each radio samples at its own phase. Otherwise all would hold back and let go together.
	lastSample, nextSample int64 // slots
}

func newChannelLimit(copies int) *channelLimit {
	return &channelLimit{limit: math.Inf(1), copies: copies, wanted: copies}
}

func (c *channelLimit) offer(airtime float64) { c.offered[0] += airtime }

func (c *channelLimit) Sample(_, busy float64) {
	c.limit, c.copies = occupancyLimit(busy), c.wanted
	if float64(c.wanted)*floats.Sum(c.offered[:]) > c.limit {
		c.copies = 1
	}
	copy(c.offered[1:], c.offered[:])
	c.offered[0] = 0
}

func (c *channelLimit) Pass(now, airtime float64) {
	c.passed, c.interval = now, airtime*float64(c.copies)/c.limit
}

func (c *channelLimit) Allowed() float64 { return c.interval }
func (c *channelLimit) Opens() float64   { return c.passed + c.interval }

// controlCongestion samples the busy ratios every 100 ms, and opens the gates that are due in this slot.
func (m *Model) controlCongestion() {
	if !m.source.Gated() {
		return
	}
	now := m.timeOf(m.slot)
	for _, n := range m.present {
		if c := n.limit; c.nextSample == m.slot {
			l := &m.listeners[n.seat]
			n.gate.Sample(m.busyRatio(l.busy-l.busyBeforeSample, m.slot-c.lastSample), now)
			l.busyBeforeSample, c.lastSample, c.nextSample = l.busy, m.slot, m.slot+int64(source.SampleTime/m.slotTime)
		}
		for n.gate.Due <= now {
			n.gate.Serve(now)
		}
	}
}

// busyRatio is the CBR, given the busy subchannels in so many slots.
func (m *Model) busyRatio(busy, slots int64) float64 {
	return float64(busy) / float64(max(slots, 1)*int64(m.subchannels))
}

// outlet is where packets go from the gates.
type outlet struct{ *Model }

func (m outlet) Pass(p source.Packet, now event.Tick) {
	n := m.nodes[p.Slot]
	if p.Generated < now {
		m.out.Traffic[n.index][p.Class].Held++
	}
	m.schedule(p, n.limit.copies)
}

func (m outlet) Drop(p source.Packet, _ event.Tick) {
	m.ledger.Drop(p.Slot, int(p.Class))
	m.out.Traffic[m.nodes[p.Slot].index][p.Class].Dropped++
}
