package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// carryBuffers is the memory in which the physical channel moves to the next step.
type carryBuffers struct {
	newIndex []int32 // by a node's index in the last step; -1 if it has left
	linkTo   []int32 // like Frame.Nodes; see carryFrame
}

// connectByPower moves the physical channel onto the next step's nodes. A node's
// link table then lists the radios within Powers.Range, heard or not.
func (m *Model) connectByPower() {
	c, look := m.sinr, &m.scratch.look
	m.groups, c.levels = buffer.Resize(m.groups, len(m.present)), buffer.Resize(c.levels, len(m.present))
	for i, n := range m.present {
		links := m.frame.Powers.Counted(n.index)
		near, count := buffer.Resize(look.Receivers, len(links)), 0
		for _, l := range links {
			near[count] = l.To()
			count += int(branchless.Bit(l.Near()))
		}
		// The rings come from Powers, so the table's own are unused and need no distances.
		look.Receivers, look.Distances = near[:count], buffer.Resize(look.Distances, count)
		m.updateLinks(n, look)
		g := &m.groups[i]
		g.reset(n, m.now)
		n.group, m.groupOf[n.slot], g.receiver = g, g, n.receiver
		// The sums start from 0, so that rounding errors cannot pile up over a run.
		if c.levels[i] = (level{limit: c.Sense}); g.locked > 0 {
			c.levels[i].limit = c.lockedLimit(g.locked)
		}
	}
	c.newIndex = buffer.Resize(c.newIndex, len(m.scratch.before))
	for old, n := range m.scratch.before {
		if c.newIndex[old] = -1; n.seen == m.steps && !m.scratch.peers[n.index].fresh {
			c.newIndex[old] = n.index
		}
	}
	for k := range m.air.frames.size {
		m.carryFrame(*m.air.frames.at(k))
	}
}

// carryFrame carries a frame that is on the air into the new step. It keeps the
// powers that it began with, and counts in the rings of the new step.
func (m *Model) carryFrame(f *frame) {
	c := m.sinr
	outcomes := f.outcomes[:0]
	for k, s := range f.strong() {
		if c.newIndex[s.To()] >= 0 {
			outcomes = append(outcomes, f.outcomes[k])
		}
	}
	f.signals, f.overLimit, f.outcomes = c.renumber(f.signals), c.renumber(f.overLimit), outcomes
	for _, s := range f.signals {
		c.levels[s.To()].sum += float64(s.Power)
	}
	var links []propagation.Link
	if !f.abandoned() {
		links = m.frame.Powers.From(f.queue.node.index)
	}
	// Entries that other frames left in linkTo do no harm, since each is checked.
	c.linkTo = buffer.Resize(c.linkTo, len(m.present))
	for k, link := range links {
		c.linkTo[link.To()] = int32(k)
	}
	for k, s := range f.strong() {
		link := propagation.NewLink(s.To(), 0, radio.DistanceBins)
		if at := int(c.linkTo[s.To()]); at < len(links) && links[at].To() == s.To() {
			link = links[at]
		}
		link.Power = s.Power
		f.signals[k] = link
	}
}

// renumber gives signals their receivers' new indexes, and drops those who have left.
func (c *sinrChannel) renumber(signals []signal) []signal {
	kept := signals[:0]
	for _, s := range signals {
		if to := c.newIndex[s.To()]; to >= 0 {
			kept = append(kept, s.WithTo(to))
		}
	}
	return kept
}
