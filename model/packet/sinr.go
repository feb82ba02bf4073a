package packet

import (
	"math"
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// This file is reception on a physical channel, by the rules of ns-3.37:
//
//  1. Fading is drawn for each frame and receiver. A radio adds up the powers of
//     all frames on the air.
//  2. The sensing delay after a frame starts, a radio that neither sends nor is
//     locked locks on it, if its power reaches the threshold and its SINR is 4 dB
//     or more. The radio never switches to a later frame.
//  3. The medium is busy while the radio sends, is locked, or the sum reaches the
//     sensing level.
//  4. After the preamble, each stretch of constant SINR may cause a bit error. A
//     frame that was locked on and lost causes EIFS, until one is received.
//
// Powers are in mW.

const preambleTime = tick(propagation.Preamble * float64(event.Second))

// lockedOn is a frame's outcome, while it is on the air, at the radios that may yet receive it.
const lockedOn = ledger.Received

// sinrChannel is the state of a physical channel.
type sinrChannel struct {
	*propagation.Channel
	// A frame of power P loses no bit while noise and interference stay under P·tolerance.
	tolerance float64

	levels []level // by rank in Powers.Order, as are Model.groups
	// These two are reused at the start of each step.
	newRank []int32 // by a node's rank in the last step; -1 if it has left
	linkTo  []int32 // by rank; see carryFrame
}

func newSINRChannel(c *propagation.Channel) *sinrChannel {
	return &sinrChannel{Channel: c, tolerance: 1 / c.Errors.ErrorFree()}
}

// level is the part of a receiver that every frame touches. Most frames come from
// far away and leave the sum under the limit, and then nothing else has to be done.
type level struct {
	sum float64 // of all frames on the air
	// limit is the sum from which the frame that the radio is locked on may lose
	// bits. For a radio that is not locked, it is the sensing level.
	limit float64
}

// receiver is the state of one radio's physical layer, except its level.
type receiver struct {
	locked float64 // the power of the frame that it is locked on, or 0
	// damage is the expected number of bit errors in that frame so far. With an
	// error curve it is the highest chance of loss so far instead.
	damage       float64
	since        tick // the start of the present stretch; never before the end of the preamble
	eifsEnd      tick // AIFS begins no earlier
	transmitting bool // a copy of node.sending != 0, which is slower to reach
}

// lockedLimit is level.limit for a radio that is locked on a frame of the given power.
func (c *sinrChannel) lockedLimit(power float64) float64 { return power + power*c.tolerance - c.Noise }

// addSignals puts the power of a frame that starts now on every receiver.
func (m *Model) addSignals(f *frame) {
	c, n := m.sinr, f.queue.node
	n.group.transmitting = true
	f.key = n.fading.Next()
	f.fade(m.frame.Powers.From(n.index), c.Channel, n.fading.Next())
	f.overLimit = f.overLimit[:0]
	groups, levels := m.groups, c.levels
	for _, s := range f.strong() {
		r, l := &groups[s.Rank()].receiver, &levels[s.Rank()]
		l.sum += float64(s.Power)
		if r.locked > 0 && l.sum >= l.limit {
			c.endStretch(r, *l, float64(s.Power), m.now)
		}
	}
	for weak, from := f.weak(), 0; from < len(weak); from += branchless.BlockSize {
		for over := changeLevels(branchless.Block(weak, from), levels, 1); over != 0; over &= over - 1 {
			s := weak[from+bits.TrailingZeros64(over)]
			if r := &groups[s.Rank()].receiver; r.locked > 0 {
				c.endStretch(r, levels[s.Rank()], float64(s.Power), m.now)
			} else {
				f.overLimit = append(f.overLimit, s)
			}
		}
	}
}

// endStretch ends a time of constant SINR at a locked receiver, whose level has just
// changed by the power added.
func (c *sinrChannel) endStretch(r *receiver, l level, added float64, now tick) {
	if now <= r.since {
		return
	}
	if sum := l.sum - added; sum >= l.limit {
		r.damage = c.addDamage(r.damage, r.locked/(c.Noise+max(sum-r.locked, 0)), now-r.since)
	}
	r.since = now
}

// addDamage returns a frame's damage after a further stretch at the given SINR.
func (c *sinrChannel) addDamage(damage, sinr float64, length tick) float64 {
	if c.Errors.ByCurve() {
		return max(damage, c.Errors.Loss(sinr, 0))
	}
	return damage + c.Errors.Hazard(sinr)*event.Seconds(length)
}

// detect lets the receivers react to a frame, the sensing delay after its start.
func (m *Model) detect(f *frame) {
	c := m.sinr
	if !f.abandoned() {
		m.setBusy(f.queue.node.group, f.start)
	}
	groups, levels, preambleEnd := m.groups, c.levels[:len(m.groups)], f.start+preambleTime
	for k, s := range f.strong() {
		g, l, power := &groups[s.Rank()], &levels[s.Rank()], float64(s.Power)
		// A frame that starts together with a stronger one is lost to interference,
		// whichever of the two is handled first.
		if g.transmitting || g.locked > 0 && g.since != preambleEnd {
			continue
		}
		if g.locked > 0 || power < propagation.LockSINR*(c.Noise+l.sum-power) {
			f.outcomes[k] = c.cause(f, power, f.draw(s.Rank()))
			if l.sum >= c.Sense {
				m.setBusy(g, m.now)
			}
			continue
		}
		f.outcomes[k], l.limit = lockedOn, c.lockedLimit(power)
		g.locked, g.damage, g.since = power, 0, preambleEnd
		m.setBusy(g, m.now)
	}
	for _, s := range f.overLimit {
		if g := &groups[s.Rank()]; g.busyUntil != never && !g.transmitting && levels[s.Rank()].sum >= c.Sense {
			m.setBusy(g, m.now)
		}
	}
}

// removeSignals takes the power of a frame that ends now off every receiver, and
// decides who has received it.
func (m *Model) removeSignals(f *frame) {
	c := m.sinr
	groups, levels := m.groups, c.levels
	for k, s := range f.strong() {
		g, l := &groups[s.Rank()], &levels[s.Rank()]
		if f.outcomes[k] == lockedOn {
			g.eifsEnd = 0
			if l.sum >= l.limit || g.damage > 0 {
				f.outcomes[k] = m.judge(f, s.Rank())
			}
			g.locked, l.limit = 0, c.Sense
		}
		l.sum -= float64(s.Power)
		if g.locked > 0 {
			c.endStretch(&g.receiver, *l, -float64(s.Power), m.now)
		} else if l.sum < c.Sense && g.endBusy(m.now) {
			m.resume(g)
		}
	}
	for weak, from := f.weak(), 0; from < len(weak); from += branchless.BlockSize {
		for over := changeLevels(branchless.Block(weak, from), levels, -1); over != 0; over &= over - 1 {
			s := weak[from+bits.TrailingZeros64(over)]
			if g, l := &groups[s.Rank()], levels[s.Rank()]; g.locked > 0 {
				c.endStretch(&g.receiver, l, -float64(s.Power), m.now)
			} else if l.sum < c.Sense && g.endBusy(m.now) {
				m.resume(g)
			}
		}
	}
	n := f.queue.node
	if !f.abandoned() {
		// The caller sets the sender's timer.
		n.group.transmitting = false
		if n.group.locked == 0 && levels[n.rank].sum < c.Sense {
			n.group.endBusy(m.now)
		}
	}
}

// judge finds the outcome of f, which ends now, at a radio that is locked on it and
// may have had bit errors.
func (m *Model) judge(f *frame, rank int32) ledger.Outcome {
	c, r := m.sinr, &m.groups[rank].receiver
	c.endStretch(r, c.levels[rank], 0, m.now)
	if r.damage > 0 {
		if draw := f.draw(rank); c.spoils(r.damage, draw) {
			r.eifsEnd = m.now + m.sifs + ackTime
			return c.cause(f, r.locked, draw)
		}
	}
	return ledger.Received
}

// spoils reports whether damage loses a frame, given a uniform draw from (0, 1].
func (c *sinrChannel) spoils(damage, draw float64) bool {
	if c.Errors.ByCurve() {
		return draw <= damage
	}
	// The chance is 1 − e^−damage. Its two bounds mostly spare the exponential.
	return draw <= damage && (draw*(1+damage) <= damage || draw <= 1-math.Exp(-damage))
}

// cause says why a frame of the given power was lost. It is the noise if the same
// draw would have lost the frame with nobody else on the air.
func (c *sinrChannel) cause(f *frame, power, draw float64) ledger.Outcome {
	if power < propagation.LockSINR*c.Noise ||
		power*c.tolerance < c.Noise && c.spoils(c.addDamage(0, power/c.Noise, max(f.end-f.start-preambleTime, 0)), draw) {
		return ledger.LostNoise
	}
	return ledger.LostInterference
}

// setBusy makes the medium busy for g from the given time, unless it is already.
func (m *Model) setBusy(g *group, from tick) {
	if g.busyUntil == never {
		return
	}
	if g.counting {
		m.freeze(g)
	}
	g.busy += never - max(from, m.stepStart) // endBusy takes off what lies after the end.
	g.busyUntil, g.idleFrom = never, never
}

// endBusy makes the medium idle for a radio that senses no frame, unless it sends.
// It reports whether a contender may then go on.
func (g *group) endBusy(now tick) bool {
	if g.busyUntil != never || g.transmitting {
		return false
	}
	g.busy -= never - now
	g.busyUntil, g.idleFrom = now, max(now, g.eifsEnd)
	return g.counting
}
