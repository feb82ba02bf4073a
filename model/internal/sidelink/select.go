package sidelink

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// This file is the selection of a place by sensing: TS 36.213 §14.1.1.6 and TS 38.214 §8.1.4.

const (
	leastPercent  = 20                 // of all candidates, that must remain
	thresholdStep = 1.9952623149688795 // 3 dB
	// ownSlot stands for the RSRP in a slot that the radio cannot use, or knows nothing of.
	ownSlot = math.MaxFloat32
)

// announcement is a place that a radio has learnt to avoid.
type announcement struct {
	slot         int64
	rsrp         float32 // of the sender, in mW
	ahead        int16   // the slots from the SCI to the place
	first, width uint8
}

// selector holds what a selection works on. It is reused to avoid allocation.
type selector struct {
	loudest []float32 // the highest RSRP, by slot of the window and subchannel
	left    []place
	keys    []uint64
	chosen  []place
	means   []float32 // by subchannel
}

// remember adds an announcement, and forgets those that have passed.
func (n *node) remember(a announcement, now int64) {
	for n.announced.Len() > 0 && n.announced.At(0).slot <= now {
		n.announced.Pop()
	}
	n.announced.Push(a)
}

// candidates returns the places from which the radio may choose for p.
func (m *Model) candidates(p *packet) []place {
	// Step 1: all places from the next slot (T1 = 1) to the deadline, and in LTE within 100 ms.
	slots, width := int(p.lastSlot-m.slot), p.format.Subchannels
	if !m.params.NR {
		slots = min(slots, 100)
	}
	if width == 0 {
		return nil
	}
	m.markTaken(p.sender, slots)
	starts := m.subchannels - width + 1
	// Each cell now stands for the place that starts in it.
	for row := range slices.Chunk(m.loudest, m.subchannels) {
		for first := range row {
			for _, next := range row[first+1 : min(first+width, len(row))] {
				row[first] = max(row[first], next)
			}
			if first >= starts {
				row[first] = ownSlot
			}
		}
	}
	// Step 4: the threshold rises by 3 dB until enough remain.
	enough, threshold := (slots*starts*leastPercent+99)/100, m.leastRSRP
	enough = min(enough, countUpTo(m.loudest, ownSlot/2))
	for countUpTo(m.loudest, threshold) < enough {
		threshold *= thresholdStep
	}
	m.left = m.left[:0]
	for slot := range slots {
		for first, rsrp := range m.loudest[slot*m.subchannels:][:starts] {
			if rsrp <= threshold {
				m.left = append(m.left, place{m.slot + 1 + int64(slot), uint8(first), uint8(width)})
			}
		}
	}
	if m.params.NR {
		return m.left
	}
	return m.quietest(p.sender, m.left, enough)
}

func countUpTo(values []float32, limit float32) (count int) {
	for _, v := range values {
		count += int(branchless.Bit(v <= limit))
	}
	return count
}

// markTaken fills m.loudest for a window of so many slots.
func (m *Model) markTaken(n *node, slots int) {
	m.loudest = buffer.Resize(m.loudest, slots*m.subchannels)
	clear(m.loudest)
	// Steps 2 and 3: the slots one period after the radio's own, and the places that it heard announced.
	for k := range n.announced.Len() {
		if a := n.announced.At(k); m.counts(a) {
			m.mark(*a)
		}
	}
	// A radio sends one packet in a slot.
	markOwn := func(places []place) {
		for _, at := range places {
			m.mark(announcement{slot: at.slot, rsrp: ownSlot, width: uint8(m.subchannels)})
		}
	}
	for _, p := range n.waiting {
		markOwn(p.all()[p.sent:])
	}
	for _, r := range n.reservations {
		if m.usable(r) {
			markOwn(r.all())
		}
	}
}

// counts reports whether an announcement was heard within the sensing window, and is still ahead.
func (m *Model) counts(a *announcement) bool {
	return a.slot > m.slot && a.slot-int64(a.ahead) >= m.slot-m.sensing
}

// mark enters an announcement in every slot of the window that lies whole periods from it.
// An earlier one would meet it in the radio's later periods, and a later one if the sender stays.
func (m *Model) mark(a announcement) {
	slot, stride := a.slot-m.slot-1, int64(len(m.loudest))
	if m.period > 0 {
		slot, stride = (slot%m.period+m.period)%m.period, m.period
	}
	for ; int(slot)*m.subchannels < len(m.loudest); slot += stride {
		cells := m.loudest[int(slot)*m.subchannels+int(a.first):][:a.width]
		for k := range cells {
			cells[k] = max(cells[k], a.rsrp)
		}
	}
}

// contested reports whether any announcement overlaps a place of p. Only then can one drop out.
func (m *Model) contested(p *packet) bool {
	for k := range p.sender.announced.Len() {
		a := p.sender.announced.At(k)
		for _, at := range p.all() {
			overlaps := a.first < at.first+at.width && at.first < a.first+a.width
			if overlaps && m.counts(a) && (a.slot == at.slot || m.period > 0 && (a.slot-at.slot)%m.period == 0) {
				return true
			}
		}
	}
	return false
}

// quietest is step 5, in LTE only: it keeps so many places with the least mean power. The
// standard leaves ties open; they are broken at random.
func (m *Model) quietest(n *node, places []place, count int) []place {
	const indexBits = 16
	m.keys = m.keys[:0]
	for k, at := range places {
		if k == 0 || at.slot != places[k-1].slot {
			m.averagePower(n, at.slot)
		}
		var power float32
		for _, mean := range m.means[at.first:][:at.width] {
			power += mean
		}
		// The bits of a positive float sort as it does.
		m.keys = append(m.keys, uint64(math.Float32bits(power))<<32|n.random.Next()>>48<<indexBits|uint64(k))
	}
	slices.Sort(m.keys)
	m.chosen = m.chosen[:0]
	for _, key := range m.keys[:count] {
		m.chosen = append(m.chosen, places[key%(1<<indexBits)])
	}
	return m.chosen
}

// averagePower sets m.means to the power that n sensed 100, 200 and more ms before a slot, or
// whole periods before it if those are shorter. A sample below the noise counts as zero.
func (m *Model) averagePower(n *node, slot int64) {
	stride := int64(100)
	if m.period > 0 {
		stride = min(stride, m.period)
	}
	m.means = buffer.Resize(m.means, m.subchannels)
	clear(m.means)
	var samples float32
	for slot -= stride; slot >= max(m.slot-m.sensing, n.entered); slot -= stride {
		if slot >= m.slot {
			continue
		}
		levels := m.levelsOf(m.history[slot%m.sensing], n.seat)
		if levels[0] == notSensed {
			continue
		}
		samples++
		for k, level := range levels {
			m.means[k] += level * float32(branchless.Bit(level >= m.leastSensed))
		}
	}
	for k := range m.means {
		m.means[k] /= max(samples, 1)
	}
}

// pick is step 6: one place at random, and for a repeat another in a different slot nearby.
func (m *Model) pick(n *node, places []place, copies int) grant {
	if len(places) == 0 {
		return grant{}
	}
	first, furthest := places[n.draw(len(places))], int64(15)
	if m.params.NR {
		furthest = 31
	}
	if copies == 2 {
		places = slices.DeleteFunc(places, func(at place) bool {
			return at.slot == first.slot || max(at.slot-first.slot, first.slot-at.slot) > furthest
		})
	}
	if copies == 1 || len(places) == 0 {
		return grant{[2]place{first}, 1}
	}
	second := places[n.draw(len(places))]
	if second.slot < first.slot {
		first, second = second, first
	}
	return grant{[2]place{first, second}, 2}
}
