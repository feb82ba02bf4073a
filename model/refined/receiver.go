package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/decay"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// receiver holds, for one radio, the airtime of the frames that would destroy a frame of
// each signal power, or lock the radio, if they overlapped that frame.
type receiver struct {
	total   bySignal
	byGroup []bySignal // It leaves out the faint links.
	groups  groupSums  // It lists the groups of byGroup that are not 0.
	// summing is the factor by which frames that are harmless alone raise the total.
	summing bySignal

	own          *sender
	ownAirtime   float64
	perLockLevel float32
}

// turnTo sums the interferers of node i, which has the given links.
func (r *receiver) turnTo(p *physical, i int32, links []propagation.Link) {
	for _, group := range r.groups.used() {
		r.byGroup[group] = bySignal{}
	}
	r.groups.reset(len(p.groups.first))
	r.byGroup = buffer.Resize(r.byGroup, len(p.groups.first))
	t, carried, scale := p.table, p.carried, 1/p.table.lockLevel
	r.own, r.ownAirtime, r.perLockLevel = &p.senders[i], float64(carried[i]), scale

	// Most links are faint. Their sums are written out so that they stay in registers.
	var faint0, faint1, faint2, faint3, harmless float32
	for k := range links {
		l := &links[k]
		bin, airtime := binOf(l.Power*scale), carried[l.To]
		spoils := &t.spoils[bin]
		harmless += airtime * l.Power * t.harmless[bin]
		if bin < t.faint {
			faint0, faint1, faint2, faint3 = faint0+airtime*spoils[0], faint1+airtime*spoils[1], faint2+airtime*spoils[2], faint3+airtime*spoils[3]
			continue
		}
		group := p.groups.of[l.To]
		r.groups.add(group, 0)
		r.byGroup[group].addScaled(spoils, airtime)
	}
	r.total = bySignal{faint0, faint1, faint2, faint3}
	for _, group := range r.groups.used() {
		r.total.addScaled(&r.byGroup[group], 1)
	}
	r.addSumming(t, harmless)
}

// addScaled adds scale·v to s. It takes four at a time, as the compiler does not unroll loops.
func (s *bySignal) addScaled(v *bySignal, scale float32) {
	for j := 0; j < len(s)-3; j += 4 {
		s[j] += scale * v[j]
		s[j+1] += scale * v[j+1]
		s[j+2] += scale * v[j+2]
		s[j+3] += scale * v[j+3]
	}
}

// addSumming allows for interference that adds up. A frame bears the interference b, and
// the frames below b have the mean power J. As in carrier sense, b then shrinks to
// b/(1 + J/2b), and the total rises along its slope against ln b. The argument is J for
// the weakest signal.
func (r *receiver) addSumming(t *powerTable, harmless float32) {
	for j := range signals {
		weaker, stronger := max(j-1, 0), min(j+1, signals-1)
		r.summing[j] = 1
		if r.total[j] > 0 {
			// 2x/(2 + x) stands for ln(1 + x), with x = J/2b.
			shift := 2 * harmless / (4*t.bearable[j] + harmless)
			r.summing[j] += (r.total[weaker] - r.total[stronger]) * t.perLog[j] * shift / r.total[j]
		}
		harmless += (r.total[j] - r.total[stronger]) * float32(math.Sqrt(float64(t.bearable[j]*t.bearable[stronger])))
	}
}

// fate is what becomes of the frames that are sent on one link. The rest is lost to interference.
type fate struct {
	weak  float64
	class [edca.Classes]struct{ busy, noise, delivered float64 }
}

// maxCommon bounds how far a link's overlap factors are scaled above its sender's mean.
const maxCommon = 3

// evaluate finds the fate of the frames that the receiver gets from the given sender at
// the given mean power. docs/refined-sinr.md derives the formulas.
func (r *receiver) evaluate(p *physical, from int32, power float32, out *fate) {
	t, s, bin := p.table, &p.senders[from], binOf(power*r.perLockLevel)
	wanted := &t.wanted[bin]
	if out.weak = wanted.weak; wanted.weak == 1 {
		clear(out.class[:])
		return
	}
	// These sums are the airtime that the sender senses too. The rest of the total is hidden from it.
	var sensedLock, sensedLow, sensedHigh float32
	low, high, byGroup := wanted.low&signals, wanted.high&signals, r.byGroup
	for _, k := range s.groups {
		sums := &byGroup[k.group]
		sensedLock, sensedLow, sensedHigh = sensedLock+k.share*sums[locks], sensedLow+k.share*sums[low], sensedHigh+k.share*sums[high]
	}
	hiddenLow := float64(max(r.total[low]-sensedLow, 0) * r.summing[low])
	hiddenHigh := float64(max(r.total[high]-sensedHigh, 0) * r.summing[high])
	hiddenLock := float64(max(r.total[locks]-sensedLock, 0))
	// The sender is among the receiver's links, but does not collide with itself.
	commonLow := float64(max(sensedLow-p.carried[from]*t.spoils[bin][low], 0))
	commonHigh := float64(max(sensedHigh-p.carried[from]*t.spoils[bin][high], 0))

	// The receiver's own frames are like those of an interferer that always locks it.
	ownSensed := r.ownAirtime * float64(t.sensing[binOf(power*s.senseScale)].chance)
	locking, linked := r.own.free*hiddenLock+r.ownAirtime-ownSensed, r.own.linked
	// A frame from before is fatal if it locks the receiver or is too strong. One of the two implies the other.
	beforeLow := locking + hiddenLow - r.own.free*min(hiddenLow, hiddenLock)
	beforeHigh := locking + hiddenHigh - r.own.free*min(hiddenHigh, hiddenLock)
	common := min(float64(sensedLock)*s.perCommon, maxCommon)
	for _, ac := range p.classes {
		c, o := &s.class[ac], &out.class[ac]
		before, after := max(1+c.before*common, 0), max(1+c.after*common, 0)
		free := decay.At(overlapExponent(before*locking, 0, linked) + c.sameSlot*ownSensed)
		atLow := decay.At(overlapExponent(before*beforeLow, after*hiddenLow, linked) + c.sameSlot*(ownSensed+commonLow))
		atHigh := decay.At(overlapExponent(before*beforeHigh, after*hiddenHigh, linked) + c.sameSlot*(ownSensed+commonHigh))
		o.busy, o.noise = (1-wanted.weak)*(1-free), wanted.noise*free
		o.delivered = wanted.decoded * min(atLow+wanted.highShare*(atHigh-atLow), free)
	}
}

// overlapExponent is −ln of the chance that no hidden frame overlaps a given one, if on
// average B are on the air when it starts and A start during it. For independent senders
// that is B + A. Senders that all sense each other take turns, which gives
// −ln(1 − B) + A/(1 − B). To second order, if the share κ of their pairs do, it is
//
//	B + A + κ·B·(B/2 + A)
func overlapExponent(before, after, linked float64) float64 {
	return before + after + linked*before*(before/2+after)
}
