package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// connectByPower moves the physical channel onto the next step's nodes.
func (m *Model) connectByPower() {
	c, order := m.sinr, m.frame.Powers.Order()
	c.newRank = buffer.Resize(c.newRank, len(m.groups))
	m.groups, c.levels = buffer.Resize(m.groups, len(order)), buffer.Resize(c.levels, len(order))
	for old := range c.newRank {
		c.newRank[old] = -1
	}
	for rank, i := range order {
		n := m.present[i]
		if !m.ledger.Fresh(n.slot) {
			c.newRank[n.rank] = int32(rank)
		}
		g := &m.groups[rank]
		g.reset(n, m.now)
		n.rank, n.group, m.groupOf[n.slot], g.receiver = int32(rank), g, g, n.receiver
		// The sums start from 0, so that rounding errors cannot pile up over a run.
		c.levels[rank] = level{limit: c.Sense}
		if g.locked > 0 {
			c.levels[rank].limit = c.lockedLimit(g.locked)
		}
	}
	for k := range m.air.frames.Len() {
		m.carryFrame(*m.air.frames.At(k))
	}
}

// carryFrame carries a frame that is on the air into the new step. It keeps the
// powers that it began with, and counts in the rings of the new step.
func (m *Model) carryFrame(f *frame) {
	c := m.sinr
	outcomes := f.outcomes[:0]
	for k, s := range f.strong() {
		if c.newRank[s.Rank()] >= 0 {
			outcomes = append(outcomes, f.outcomes[k])
		}
	}
	f.signals, f.overLimit, f.outcomes = c.renumber(f.signals), c.renumber(f.overLimit), outcomes
	for _, s := range f.signals {
		c.levels[s.Rank()].sum += float64(s.Power)
	}
	var links []propagation.Link
	if !f.abandoned() {
		links = m.frame.Powers.From(f.queue.node.index)
	}
	// linkTo may have entries left over from other frames, so each is checked.
	c.linkTo = buffer.Resize(c.linkTo, len(m.present))
	for k, link := range links {
		c.linkTo[link.Rank()] = int32(k)
	}
	for k, s := range f.strong() {
		if at := int(c.linkTo[s.Rank()]); at < len(links) && links[at].Rank() == s.Rank() {
			f.signals[k] = links[at]
			f.signals[k].Power = s.Power
		}
	}
}

// renumber gives signals their receivers' new ranks, and drops those who have left.
// It puts them beyond the last ring, until carryFrame finds their links.
func (c *sinrChannel) renumber(signals []signal) []signal {
	kept := signals[:0]
	for _, s := range signals {
		if to := c.newRank[s.Rank()]; to >= 0 {
			kept = append(kept, propagation.NewLink(to, s.Power, radio.DistanceBins))
		}
	}
	return kept
}
