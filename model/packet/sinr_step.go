package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// carryBuffers is the memory in which the physical channel moves to the next step.
type carryBuffers struct {
	newIndex       []int32 // by a node's index in the last step; -1 if it has left
	spareLevels    []level
	spareReceivers []receiver
	linkTo         []int32 // like Frame.Nodes; see carryFrame
}

// connectByPower moves the physical channel onto the next step's nodes. A node's
// link table then lists the radios within Powers.Range, heard or not.
func (m *Model) connectByPower() {
	look := &m.scratch.look
	m.groups = buffer.Resize(m.groups, len(m.present))
	for i, n := range m.present {
		links := m.frame.Powers.Counted(n.index)
		near, count := buffer.Resize(look.Receivers, len(links)), 0
		for k := range links {
			near[count] = links[k].To
			count += int(bit(links[k].Near))
		}
		// The rings come from Powers, so the table's own are unused and need no distances.
		look.Receivers, look.Distances = near[:count], buffer.Resize(look.Distances, count)
		m.updateLinks(n, look)
		m.groups[i].reset(n, m.now)
		n.group, m.groupOf[n.slot] = &m.groups[i], &m.groups[i]
	}
	m.carryReceivers()
	for k := range m.air.frames.size {
		m.carryFrame(*m.air.frames.at(k))
	}
}

// carryReceivers puts the receivers' states at their new indexes. Their sums start
// from 0, so that rounding errors cannot pile up over a run.
func (m *Model) carryReceivers() {
	c, before := m.sinr, m.scratch.before
	levels, receivers := buffer.Resize(c.spareLevels, len(m.present)), buffer.Resize(c.spareReceivers, len(m.present))
	for i := range levels {
		levels[i], receivers[i] = level{limit: c.Sense}, receiver{}
	}
	c.newIndex = buffer.Resize(c.newIndex, len(before))
	for old, n := range before {
		if c.newIndex[old] = -1; n.seen == m.steps && !m.scratch.peers[n.index].fresh {
			c.newIndex[old], levels[n.index].limit, receivers[n.index] = n.index, c.levels[old].limit, c.receivers[old]
		}
	}
	c.levels, c.spareLevels, c.receivers, c.spareReceivers = levels, c.levels, receivers, c.receivers
}

// carryFrame carries a frame that is on the air into the new step. It keeps the
// powers that it began with, and counts in the rings of the new step.
func (m *Model) carryFrame(f *frame) {
	c := m.sinr
	f.signals, f.overLimit = c.renumber(f.signals), c.renumber(f.overLimit)
	for _, s := range f.signals {
		c.levels[s.to].sum += float64(s.power)
	}
	var links []propagation.Link
	if !f.abandoned() {
		links = m.frame.Powers.From(f.queue.node.index)
	}
	// Entries that other frames left in linkTo do no harm, since each is checked.
	c.linkTo = buffer.Resize(c.linkTo, len(m.present))
	for k, link := range links {
		c.linkTo[link.To] = int32(k)
	}
	f.candidates = slices.DeleteFunc(f.candidates, func(to candidate) bool { return c.newIndex[to.To] < 0 })
	for k := range f.candidates {
		to := &f.candidates[k]
		link := propagation.Link{To: c.newIndex[to.To], Ring: radio.DistanceBins}
		if at := int(c.linkTo[link.To]); at < len(links) && links[at].To == link.To {
			link = links[at]
		}
		link.Power = to.Power
		to.Link = link
	}
}

// renumber gives signals their receivers' new indexes, and drops those who have left.
func (c *sinrChannel) renumber(signals []signal) []signal {
	kept := signals[:0]
	for _, s := range signals {
		if s.to = c.newIndex[s.to]; s.to >= 0 {
			kept = append(kept, s)
		}
	}
	return kept
}
