package packet

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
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

const preambleTime = tick(propagation.Preamble * float64(second))

// sinrChannel is the state of all receivers on a physical channel.
type sinrChannel struct {
	*propagation.Channel
	// A frame of power P loses no bit while noise and interference stay under P·tolerance.
	tolerance float64

	levels    []level    // like Frame.Nodes
	receivers []receiver // like Frame.Nodes

	rings ringTable
	// Buffers for one event.
	picked    []int32
	overLimit []signal
	slots     []int32
	carryBuffers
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

// receiver is the state of one radio's physical layer.
type receiver struct {
	sending bool
	locked  float64 // the power of the frame that it is locked on, or 0
	// damage is the expected number of bit errors in that frame before the time
	// since. With an error curve it is the highest chance of loss so far instead.
	damage  float64
	since   tick // never before the end of the preamble
	eifsEnd tick // AIFS begins no earlier
}

// signal is one frame at one receiver.
type signal struct {
	to    int32   // in Frame.Nodes
	power float32 // with fading
}

// candidate is a receiver at which a frame reaches the threshold.
type candidate struct {
	propagation.Link // its Power includes the fading
	locked           bool
	outcome          outcome // lostBusy until detect or unlock finds another
}

// footprint is where a frame arrives, and how strongly.
type footprint struct {
	key        uint64 // decides its bit errors
	signals    []signal
	overLimit  []signal // those that left their receiver's sum at its limit or above
	candidates []candidate
}

// draw is the uniform draw from (0, 1] that decides the bit errors at one receiver.
// It does not depend on the order in which simultaneous events are handled.
func (f *footprint) draw(receiver int32) float64 {
	stream := random.Stream(f.key + uint64(receiver))
	return stream.Uniform()
}

// addSignals puts the power of a frame that starts now on every receiver.
func (m *Model) addSignals(f *frame) {
	c, n := m.sinr, f.queue.node
	c.receivers[n.index].sending = true
	f.key = n.fading.Next()
	links := m.frame.Powers.From(n.index)
	f.signals, c.picked = buffer.Resize(f.signals, len(links)), buffer.Resize(c.picked, len(links))
	picked := c.picked[:c.addFaded(links, n.fading.Next(), f.signals)]
	f.overLimit, f.candidates = buffer.Resize(f.overLimit, len(picked)), buffer.Resize(f.candidates, len(picked))
	over, strong := c.sortSignals(&f.footprint, links, picked)
	f.overLimit, f.candidates = f.overLimit[:over], f.candidates[:strong]
	for _, s := range f.overLimit {
		if r := &c.receivers[s.to]; r.locked != 0 {
			c.endStretch(r, c.levels[s.to], float64(s.power), m.now)
		}
	}
}

// sortSignals copies the picked signals to f.overLimit and f.candidates, as far as they
// belong there, and returns the two numbers. Like addFaded, it needs no branch.
func (c *sinrChannel) sortSignals(f *footprint, links []propagation.Link, picked []int32) (over, strong int) {
	signals, overLimit, candidates, levels, threshold := f.signals, f.overLimit, f.candidates, c.levels, c.Threshold
	for _, k := range picked {
		s, to := signals[k], &candidates[strong]
		overLimit[over], to.Link, to.locked, to.outcome = s, links[k], false, lostBusy
		to.Power = s.power
		over += int(bit(levels[s.to].sum >= levels[s.to].limit))
		strong += int(bit(float64(s.power) >= threshold))
	}
	return over, strong
}

// addFaded is the inner loop of addSignals, which fills in signals and adds them to
// the levels. It lists in c.picked the signals that may need more work, and returns
// their number.
func (c *sinrChannel) addFaded(links []propagation.Link, state uint64, signals []signal) (count int) {
	signals, levels, picked, gains, threshold := signals[:len(links)], c.levels, c.picked, c.Gains, c.Threshold
	for k := range links {
		// Knuth's linear congruential generator has good high bits, for one multiplication.
		state = state*6364136223846793005 + 1442695040888963407
		s := signal{links[k].To, links[k].Power * gains.Draw(state>>(64-propagation.DrawBits))}
		l := &levels[s.to]
		sum := l.sum + float64(s.power)
		// Which signals are picked is random, so a branch would often be mispredicted.
		l.sum, signals[k], picked[count] = sum, s, int32(k)
		count += int(bit(sum >= l.limit) | bit(float64(s.power) >= threshold))
	}
	return count
}

// endStretch ends a time of constant SINR at a locked receiver. During it, the sum
// of the powers was less than that of l by added.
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
	return damage + c.Errors.Hazard(sinr)*seconds(length)
}

// detect lets the receivers react to a frame, the sensing delay after its start.
func (m *Model) detect(f *frame) {
	c := m.sinr
	if !f.abandoned() {
		m.setBusy(f.queue.node.group, f.start)
	}
	c.picked = buffer.Resize(c.picked, len(f.candidates))
	picked, receivers, free := c.picked, c.receivers, 0
	for k := range f.candidates {
		r := &receivers[f.candidates[k].To]
		picked[free] = int32(k)
		free += int(bit(!r.sending) & bit(r.locked <= 0))
	}
	for _, k := range picked[:free] {
		to := &f.candidates[k]
		r, l, power := &receivers[to.To], &c.levels[to.To], float64(to.Power)
		if power < propagation.LockSINR*(c.Noise+l.sum-power) {
			to.outcome = c.cause(f, power, f.draw(to.To))
			continue
		}
		to.locked = true
		r.locked, r.damage, r.since = power, 0, f.start+preambleTime
		l.limit = power + power*c.tolerance - c.Noise
		m.setBusy(&m.groups[to.To], m.now)
	}
	for _, s := range f.overLimit {
		if g := &m.groups[s.to]; g.busyUntil != never && c.levels[s.to].sum >= c.Sense {
			m.setBusy(g, m.now)
		}
	}
}

// removeSignals takes the power of a frame that ends now off every receiver, and
// decides who has received it.
func (m *Model) removeSignals(f *frame) {
	c := m.sinr
	c.picked = buffer.Resize(c.picked, len(f.candidates))
	locked, count := c.picked, 0
	for k := range f.candidates {
		locked[count] = int32(k)
		count += int(bit(f.candidates[k].locked))
	}
	locked = locked[:count]
	for _, k := range locked {
		m.unlock(f, &f.candidates[k])
	}
	c.overLimit = buffer.Resize(c.overLimit, len(f.signals))
	for _, s := range c.overLimit[:subtract(f.signals, c.levels, c.overLimit)] {
		if r, l := &c.receivers[s.to], c.levels[s.to]; r.locked > 0 {
			c.endStretch(r, l, -float64(s.power), m.now)
		} else if l.sum < c.Sense {
			m.releaseIfIdle(s.to)
		}
	}
	// A radio may have locked on a frame that is too weak to be sensed, which the loop above passes by.
	for _, k := range locked {
		if to := &f.candidates[k]; float64(to.Power) < 2*c.Sense {
			m.releaseIfIdle(to.To)
		}
	}
	if !f.abandoned() {
		c.receivers[f.queue.node.index].sending = false
		m.releaseIfIdle(f.queue.node.index)
	}
}

// subtract is the inner loop of removeSignals. It returns how many signals it has
// copied to overLimit, because their receiver's sum was at its limit or above.
func subtract(signals []signal, levels []level, overLimit []signal) (over int) {
	for _, s := range signals {
		l := &levels[s.to]
		overLimit[over] = s
		over += int(bit(l.sum >= l.limit))
		l.sum -= float64(s.power)
	}
	return over
}

// unlock ends the reception of f at a receiver that was locked on it.
func (m *Model) unlock(f *frame, to *candidate) {
	c := m.sinr
	r, l := &c.receivers[to.To], &c.levels[to.To]
	if l.sum >= l.limit {
		c.endStretch(r, *l, 0, m.now)
	}
	to.outcome = received
	if r.damage > 0 {
		if draw := f.draw(to.To); c.spoils(r.damage, draw) {
			to.outcome, r.eifsEnd = c.cause(f, r.locked, draw), m.now+m.sifs+ackTime
		}
	}
	if to.outcome == received {
		m.groups[to.To].receiving, r.eifsEnd = f.serial, 0
	}
	r.locked, l.limit = 0, c.Sense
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
func (c *sinrChannel) cause(f *frame, power, draw float64) outcome {
	if power < propagation.LockSINR*c.Noise ||
		power*c.tolerance < c.Noise && c.spoils(c.addDamage(0, power/c.Noise, max(f.end-f.start-preambleTime, 0)), draw) {
		return lostNoise
	}
	return lostInterference
}

// setBusy makes the medium busy for g from the given time, unless it is already.
func (m *Model) setBusy(g *group, from tick) {
	if g.busyUntil == never {
		return
	}
	if g.counting {
		m.freeze(g)
	}
	g.busy += never - max(from, m.stepStart)
	g.busyUntil, g.idleFrom = never, never
}

// releaseIfIdle makes the medium idle for radio i, unless something keeps it busy.
func (m *Model) releaseIfIdle(i int32) {
	c, g := m.sinr, &m.groups[i]
	if r := &c.receivers[i]; c.levels[i].sum < c.Sense && g.busyUntil == never && r.locked == 0 && !r.sending {
		g.busy -= never - m.now
		g.busyUntil, g.idleFrom = m.now, max(m.now, r.eifsEnd)
		if g.counting { // Otherwise it has no contender.
			m.setTimer(g, m.firstAccessTime(g))
		}
	}
}
