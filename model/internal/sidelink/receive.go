package sidelink

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// This file is what the radios make of one slot:
//
//  1. A sender spreads its power evenly over its subchannels, and leaks some into the others.
//  2. Interference is what the slot's other senders put into those subchannels. Nobody locks on.
//  3. The data need their format's SINR, which includes fast fading. The SCI needs 0 dB in the
//     first subchannel.
//  4. Half duplex: a sender hears and senses nothing in its slot.
//  5. The SINRs of a packet's two copies add up.
//
// Powers are in mW.

const (
	busyLevel = -94 // dBm in a subchannel, for the busy ratio of TS 103 574
	notSensed = -1  // the level of a slot in which the radio sent
)

// receivers is the state of all radios' physical layers.
type receivers struct {
	listeners []listener // by seat
	// history has the power in each subchannel, by slot and seat. It goes round with the
	// sensing window. NR does not rank by power, and has only the present slot.
	history [][]float32
	spectra map[[3]int][]float32 // by Params.spectrum's arguments

	noise       float32 // in one subchannel
	leastSensed float32 // in one subchannel, for step 5
	leastRSRP   float32
	busyFrom    float32
	// drawSINR, unless it is nil, gives the SINR that one reception needs, and leastPower is what
	// it needs besides. They describe the receiver of a published curve, with which a test compares.
	drawSINR   func() float32
	leastPower float32

	// These are reused to avoid allocation.
	onAir    []*packet
	links    []propagation.Link
	outcomes []ledger.Outcome
	earlier  []firstCopy // by seat
}

// listener is the part of a radio that every slot touches.
type listener struct {
	sentIn int64 // the last slot in which it sent
	// busy counts the subchannels and slots that it has found busy. The others are earlier counts.
	busy, busyBeforeStep, busyBeforeSample int64
}

// firstCopy is what one receiver had of a packet's first copy.
type firstCopy struct {
	seat      int32
	snr, sinr float32 // The latter is 0 if the receiver was sending.
	received  bool
}

func ratio(dB float64) float32 { return float32(propagation.FromDB(dB)) }

func newReceivers(p Params) receivers {
	r := receivers{
		history: make([][]float32, 1), spectra: map[[3]int][]float32{},
		noise: ratio(p.noiseIn(1)), leastSensed: ratio(p.noiseIn(1)), leastRSRP: ratio(p.RSRP), busyFrom: ratio(busyLevel),
	}
	if !p.NR {
		r.history = make([][]float32, p.slots(p.Sensing))
	}
	return r
}

func (m *Model) levelsOf(all []float32, seat int32) []float32 {
	return all[int(seat)*m.subchannels:][:m.subchannels]
}

// transmit simulates this slot, in which the given packets have a copy.
func (m *Model) transmit(packets []*packet) {
	row := &m.history[m.slot%int64(len(m.history))]
	*row = buffer.Resize(*row, m.frame.Slots*m.subchannels)
	levels := *row
	clear(levels)
	for _, p := range packets {
		m.listeners[p.sender.seat].sentIn = m.slot
		m.addPower(p, levels)
	}
	for _, p := range packets {
		m.announce(p, levels)
		m.receive(p, levels)
	}
	for _, p := range packets {
		// A radio's own slot counts as busy.
		own := m.levelsOf(levels, p.sender.seat)
		m.listeners[p.sender.seat].busy += int64(countUpTo(own, m.busyFrom))
		own[0] = notSensed
	}
}

// addPower puts the power of a copy on every receiver, and counts the subchannels that it makes busy.
func (m *Model) addPower(p *packet, levels []float32) {
	at := p.places[p.sent]
	key := [3]int{int(at.first), int(at.width), p.format.MCS}
	if m.spectra[key] == nil {
		m.spectra[key] = m.params.spectrum(key[0], key[1], key[2])
	}
	shares, seats, listeners, busyFrom := m.spectra[key], m.seats, m.listeners, m.busyFrom
	for _, link := range m.frame.Powers.From(p.sender.index) {
		seat := seats[link.Rank()]
		own := levels[int(seat)*len(shares):][:len(shares)]
		var busy uint64
		for k, share := range shares {
			before := own[k]
			after := before + link.Power*share
			own[k] = after
			busy += branchless.Bit(after > busyFrom) - branchless.Bit(before > busyFrom)
		}
		listeners[seat].busy += int64(busy)
	}
}

// announce hands a copy's SCI to those who decode it. It names the repeat and, unless the
// reservation ends, the places one period ahead.
func (m *Model) announce(p *packet, levels []float32) {
	if m.period > 0 { // Step 2 of the selection: whoever else sent now may do so again.
		p.sender.remember(announcement{m.slot + m.period, ownSlot, int16(m.period), 0, uint8(m.subchannels)}, m.slot)
	}
	news := make([]announcement, 0, 3)
	add := func(at place, later int64) {
		news = append(news, announcement{slot: at.slot + later, ahead: int16(at.slot + later - m.slot), first: at.first, width: at.width})
	}
	for k, at := range p.all() {
		if k > p.sent {
			add(at, 0)
		}
		if p.reservation != nil && p.places[0].slot < p.reservation.ends {
			add(at, m.period)
		}
	}
	if len(news) == 0 {
		return
	}
	at := p.places[p.sent]
	perSubchannel := 1 / float32(at.width)
	perSubcarrier := perSubchannel / float32(subcarriers*m.params.SubchannelRB)
	least := max(m.leastRSRP/perSubcarrier, m.leastPower) // A weaker sender excludes nothing.
	for _, link := range m.frame.Powers.From(p.sender.index) {
		if link.Power <= least {
			continue
		}
		seat, signal := m.seats[link.Rank()], link.Power*perSubchannel
		interference := m.levelsOf(levels, seat)[at.first] - signal
		if signal < m.noise+interference || m.listeners[seat].sentIn == m.slot {
			continue
		}
		for _, a := range news {
			a.rsrp = link.Power * perSubcarrier
			m.nodes[seat].remember(a, m.slot)
		}
	}
}

// receive decides who gets the data of a copy, and tells the ledger.
func (m *Model) receive(p *packet, levels []float32) {
	at, last := p.places[p.sent], p.sent == p.copies-1
	noise, needed := m.noise*float32(at.width), ratio(p.format.SINR)
	least := max(noise*needed, m.leastPower)
	if p.copies > 1 {
		least = m.leastPower // Any power may help the other copy.
	}
	m.recallFirstCopy(p)
	m.links, m.outcomes = m.links[:0], m.outcomes[:0]
	for _, link := range m.frame.Powers.From(p.sender.index) {
		if link.Power < least {
			continue
		}
		seat := m.seats[link.Rank()]
		now := firstCopy{seat: seat, snr: link.Power / noise}
		if m.listeners[seat].sentIn != m.slot {
			total := noise
			for _, level := range m.levelsOf(levels, seat)[at.first:][:at.width] {
				total += level
			}
			now.sinr = link.Power / max(total-link.Power, noise)
		}
		if m.drawSINR != nil {
			needed = m.drawSINR()
		}
		if outcome, strong := judge(m.earlier[seat], now, needed); strong {
			m.links, m.outcomes = append(m.links, link), append(m.outcomes, outcome)
			now.received = outcome == ledger.Received
		}
		if !last {
			p.firstCopy = append(p.firstCopy, now)
		}
	}
	m.finishCopy(p)
}

// recallFirstCopy fills m.earlier for the second copy of p.
func (m *Model) recallFirstCopy(p *packet) {
	m.earlier = buffer.Resize(m.earlier, m.frame.Slots)
	for _, first := range p.firstCopy {
		if m.nodes[first.seat].entered <= p.places[0].slot { // The seat may have passed to another radio.
			m.earlier[first.seat] = first
		}
	}
}

// judge returns the outcome of a packet after one or two copies, and whether it was strong enough to have one.
func judge(first, now firstCopy, needed float32) (outcome ledger.Outcome, strong bool) {
	switch {
	case first.received:
		return ledger.ReceivedEarlier, true
	case first.sinr+now.sinr >= needed:
		return ledger.Received, true
	case first.snr+now.snr < needed:
		return 0, false
	case first.listened()+now.listened() < needed:
		return ledger.LostBusy, true
	}
	return ledger.LostInterference, true
}

// listened is the copy's SNR, or 0 if the receiver was sending.
func (c firstCopy) listened() float32 {
	if c.sinr == 0 {
		return 0
	}
	return c.snr
}

// finishCopy hands m.links and m.outcomes to the ledger.
func (m *Model) finishCopy(p *packet) {
	// The last of a slot's 14 symbols is a guard.
	end := func(k int) event.Tick { return m.timeOf(p.places[k].slot) + m.slotTime*13/14 }
	sent := ledger.Packet{Slot: p.sender.seat, Class: p.class, Generated: p.generated, AtHead: p.generated, FirstEnd: end(0), End: end(p.sent)}
	p.sent++
	if p.sent < p.copies {
		m.ledger.DeliverFirstCopy(sent, m.links, m.outcomes)
		m.due.Push(event.Tick(p.places[p.sent].slot), p)
		return
	}
	m.ledger.Deliver(sent, m.links, m.outcomes)
	for _, first := range p.firstCopy {
		m.earlier[first.seat] = firstCopy{}
	}
	p.sender.stopWaiting(p)
}
