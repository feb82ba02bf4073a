package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/decay"
)

// interference is, at one radio, the airtime of the frames that would destroy a frame of
// each signal power, or lock the radio, if they overlapped that frame.
type interference struct {
	total bySignal
	// summing is the factor by which frames that are harmless alone raise the total.
	summing bySignal
	groups  []interferingGroup // It is set only if it is kept for later steps.
}

type interferingGroup struct {
	group   int32
	airtime bySignal
}

// receiver evaluates the links to one radio at a time.
type receiver struct {
	*interference
	byGroup []bySignal // It leaves out the faint links.
	filled  groupSums  // It lists the groups of byGroup that are not 0.

	own          *radioState
	ownAirtime   float64
	perLockLevel float32
}

// turnTo prepares for the links to node i.
func (r *receiver) turnTo(p *physical, i int32, part *physicalPart) {
	for _, group := range r.filled.used() {
		r.byGroup[group] = bySignal{}
	}
	r.filled.reset(len(p.groups.list))
	r.byGroup = buffer.Resize(r.byGroup, len(p.groups.list))
	r.own, r.ownAirtime, r.perLockLevel = p.radios[i], float64(p.carried[i]), 1/p.table.lockLevel
	r.interference = &r.own.interference
	if !r.own.due {
		for k := range r.groups {
			kept := &r.groups[k]
			r.filled.add(kept.group, 0)
			r.byGroup[kept.group] = kept.airtime
		}
		return
	}
	r.sumInterferers(p)
	start := len(part.interferers)
	if p.renewal.large {
		for _, group := range r.filled.used() {
			part.interferers = append(part.interferers, interferingGroup{group, r.byGroup[group]})
		}
		r.groups = part.interferers[start:]
	}
}

func (r *receiver) sumInterferers(p *physical) {
	// The faint senders are taken to send as much of their offer as the receiver does.
	t, harmless := p.table, r.own.sentShare*r.own.faint.harmless
	r.total = bySignal{}
	for j, airtime := range &r.own.faint.spoils {
		r.total[j] = r.own.sentShare * airtime
	}
	for _, l := range r.own.strong {
		bin, airtime, group := binOf(l.power*r.perLockLevel), p.carried[l.to], p.groups.of[l.to]
		harmless += airtime * l.power * t.harmless[bin]
		r.filled.add(group, 0)
		r.byGroup[group].addScaled(&t.spoils[bin], airtime)
	}
	for _, group := range r.filled.used() {
		r.total.addScaled(&r.byGroup[group], 1)
	}
	r.addSumming(t, harmless)
}

// addScaled adds scale·v to s.
func (s *bySignal) addScaled(v *bySignal, scale float32) {
	for j := range s {
		s[j] += scale * v[j]
	}
}

// addSumming allows for interference that adds up. A frame bears the interference b, and
// the frames below b have the mean power J. Half of J counts, so that a pair counts once. Then b
// shrinks to b/(1 + J/2b), and the total rises along its slope against ln b.
// The argument is J for the weakest signal.
func (r *interference) addSumming(t *powerTable, harmless float32) {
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
// the given mean power. back is the power of the receiver's own frames at the sender.
// docs/theory/refined-sinr.md derives the formulas.
func (r *receiver) evaluate(p *physical, from int32, power, back float32, out *fate) {
	t, s, bin := p.table, p.radios[from], binOf(power*r.perLockLevel)
	wanted := &t.wanted[bin]
	out.weak = wanted.weak
	if wanted.weak == 1 {
		clear(out.class[:])
		return
	}
	// These sums are the airtime that the sender senses too. The rest of the total is hidden from it.
	low, high := wanted.low, wanted.high
	sensedLock, sensedLow, sensedHigh := sumSensed(s.senses, r.byGroup, low, high)
	hiddenLow := float64(positive(r.total[low]-sensedLow) * r.summing[low])
	hiddenHigh := float64(positive(r.total[high]-sensedHigh) * r.summing[high])
	hiddenLock := float64(positive(r.total[locks] - sensedLock))
	// A frame that starts later is one of a radio that does not sense the sender. Among
	// equal powers, those are the radios that the sender does not sense.
	laterLow, laterHigh := hiddenLow, hiddenHigh
	if len(s.sensedBy) > 0 {
		_, sensingLow, sensingHigh := sumSensed(s.sensedBy, r.byGroup, low, high)
		laterLow = float64(positive(r.total[low]-sensingLow) * r.summing[low])
		laterHigh = float64(positive(r.total[high]-sensingHigh) * r.summing[high])
		sensedLow, sensedHigh = min(sensedLow, sensingLow), min(sensedHigh, sensingHigh)
	}
	// The sender is among the receiver's links, but does not collide with itself.
	commonLow := float64(positive(sensedLow - p.carried[from]*t.spoils[bin][low]))
	commonHigh := float64(positive(sensedHigh - p.carried[from]*t.spoils[bin][high]))

	// The receiver's own frames are like those of an interferer that always locks it.
	ownSensed := r.ownAirtime * float64(t.sensing[binOf(back*s.senseScale)].chance)
	locking, linked := r.own.free*hiddenLock+r.ownAirtime-ownSensed, r.own.linked
	// A frame from before is fatal if it locks the receiver or is too strong. One of the two implies the other.
	beforeLow := locking + hiddenLow - r.own.free*lesser(hiddenLow, hiddenLock)
	beforeHigh := locking + hiddenHigh - r.own.free*lesser(hiddenHigh, hiddenLock)
	common := lesser(float64(sensedLock)*s.perCommon, maxCommon)
	for _, ac := range p.classes {
		c, o := &s.class[ac], &out.class[ac]
		before, after := positive(1+c.before*common), positive(c.length+c.after*common)
		free := decay.At(overlapExponent(before*locking, 0, linked) + c.sameSlot*ownSensed)
		atLow := decay.At(overlapExponent(before*beforeLow, after*laterLow, linked) + c.sameSlot*(ownSensed+commonLow))
		atHigh := decay.At(overlapExponent(before*beforeHigh, after*laterHigh, linked) + c.sameSlot*(ownSensed+commonHigh))
		o.busy, o.noise = (1-wanted.weak)*(1-free), wanted.noise*free
		o.delivered = wanted.decoded * lesser(atLow+wanted.highShare*(atHigh-atLow), free)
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

// sumSensed is Σ share·byGroup over the groups, for locking and for two signal powers.
func sumSensed(groups []sensedGroup, byGroup []bySignal, low, high uint8) (lock, atLow, atHigh float32) {
	for _, k := range groups {
		sums := &byGroup[k.group]
		lock, atLow, atHigh = lock+k.share*sums[locks], atLow+k.share*sums[low], atHigh+k.share*sums[high]
	}
	return lock, atLow, atHigh
}

// positive and lesser are max(x, 0) and min without their care for NaN, which is slow.
func positive[T float32 | float64](x T) T {
	if x < 0 {
		return 0
	}
	return x
}

func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}
