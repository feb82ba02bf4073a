package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// sensedGroup says which share of a group's airtime one radio senses. The radio senses
// all of its own.
type sensedGroup struct {
	group int32
	share float32
}

// sensing is what one radio senses.
type sensing struct {
	senses []sensedGroup
	// sensedBy says which share of each group senses the radio. It is found only where radios differ in power.
	sensedBy   []sensedGroup
	senseScale float32 // This is 1 over the least power that it senses.
	sensed     float32 // This is the airtime that it senses, with its own.
	// These two are its links, in the step in which the rest is found.
	strong []strongLink
	faint  faintSums
}

// groupSums holds a sum for each group, and lists the groups that were added to.
type groupSums struct {
	sums   []float32
	listed []uint8 // It is 1 for a group in the list.
	list   []int32 // It has room for every group and one more.
	count  int
}

// reset sets the sums of the given number of groups to 0.
func (s *groupSums) reset(groups int) {
	for _, group := range s.used() {
		s.sums[group], s.listed[group] = 0, 0
	}
	s.sums, s.listed, s.list, s.count = buffer.Resize(s.sums, groups), buffer.Resize(s.listed, groups), buffer.Resize(s.list, groups+1), 0
}

// add is written without a branch, which the processor could not predict.
func (s *groupSums) add(group int32, value float32) {
	s.list[s.count] = group
	s.count += int(s.listed[group] ^ 1)
	s.listed[group] = 1
	s.sums[group] += value
}

func (s *groupSums) used() []int32 { return s.list[:s.count] }

// strongLink is a link that is not faint.
type strongLink struct {
	to    int32
	power float32
}

// leastShare is the share of a group below which a radio is taken not to sense it.
const leastShare = 0.04

// splitLinks lists the strong links of node i, and sums the faint ones, which are most.
func (p *physical) splitLinks(powers *propagation.Powers, i int32, part *physicalPart) {
	t, offered, s, links, order := p.table, p.offered, p.radios[i], powers.From(i), powers.Order()
	// The last element takes the strong links. The loop has no branch that is hard to predict.
	var airtime [faintBins + 1]float32
	start, scale := len(part.strong), 1/t.lockLevel
	strong, count := buffer.Resize(part.strong, start+len(links)), start
	for _, l := range links {
		to := order[l.Rank()]
		power := l.Power * powers.Back(i, to)
		bin := uint(min(max(binOf(power*scale)-t.faintFirst, 0), faintBins*faintWidth)) / faintWidth
		airtime[bin] += offered[to]
		strong[count] = strongLink{to, power}
		count += int(bin / faintBins)
	}
	part.strong, s.strong = strong[:count], strong[start:count]
	var sums faintSums
	for bin, a := range airtime[:faintBins] {
		each := &t.faint[bin]
		if a > 0 {
			for j, spoils := range &each.spoils {
				sums.spoils[j] += a * spoils
			}
			sums.harmless, sums.power = sums.harmless+a*each.harmless, sums.power+a*each.power
		}
	}
	s.faint = sums
}

// sense lists the groups that node i senses.
//
// Carrier sense acts on the sum of all frames. With J the background of those that are too weak
// to be sensed alone, a further frame needs only S − J of the sensing level S. That is taken
// as S/(1 + J/S), which stays positive: J itself falls as more frames are sensed.
func (p *physical) sense(i int32, w *worker, part *physicalPart) {
	t, offered, groupOf, s := p.table, p.offered, p.groups.of, p.radios[i]
	// A radio that has locked on a frame also finds the medium busy.
	scale := max((1+p.background(s, t.senseLevel)/t.senseLevel)/t.senseLevel, 1/t.lockLevel)

	sums := &w.groupSums
	sums.reset(len(p.groups.list))
	sums.add(groupOf[i], offered[i])
	for _, l := range s.strong {
		if chance := t.sensing[binOf(l.power*scale)].chance; chance > 0 {
			sums.add(groupOf[l.to], offered[l.to]*chance)
		}
	}
	start, listed := len(part.sensed), float32(0)
	s.senseScale, s.sensed = scale, 0
	for _, group := range sums.used() {
		sensed, all := sums.sums[group], p.groups.list[group].airtime
		s.sensed += sensed
		if sensed > leastShare*all {
			// Since the group was formed, its members' rates may have risen.
			part.sensed, listed = append(part.sensed, sensedGroup{group, sensed / max(all, sensed)}), listed+sensed
		}
	}
	s.senses, s.sensedBy = part.sensed[start:], nil
	if own := &p.groups.list[s.group]; own.first == i {
		own.senses, own.listed = s.senses, listed
	}
}

// findSensedBy lists the groups that sense node i, once every radio has its senseScale.
func (p *physical) findSensedBy(powers *propagation.Powers, i int32, sums *groupSums, part *physicalPart) {
	sums.reset(len(p.groups.list))
	sums.add(p.groups.of[i], p.offered[i])
	for _, l := range powers.From(i) {
		to := powers.To(l)
		if chance := p.table.sensing[binOf(l.Power*p.radios[to].senseScale)].chance; chance > 0 {
			sums.add(p.groups.of[to], p.offered[to]*chance)
		}
	}
	start := len(part.sensed)
	for _, group := range sums.used() {
		if sensing, all := sums.sums[group], p.groups.list[group].airtime; sensing > leastShare*all {
			part.sensed = append(part.sensed, sensedGroup{group, sensing / max(all, sensing)})
		}
	}
	p.radios[i].sensedBy = part.sensed[start:]
}

// background is the mean power in mW of the radio's frames that are below the given level, as
// far as they help another frame to reach it. See powerTable.sensing.
func (p *physical) background(s *radioState, level float32) float32 {
	sum, scale := s.faint.power, 1/level
	for _, l := range s.strong {
		sum += p.offered[l.to] * l.power * p.table.sensing[binOf(l.power*scale)].background
	}
	return sum
}

// airtimeAbove is the airtime of the frames that reach the radio with the given power or more.
func (p *physical) airtimeAbove(s *radioState, level float32) float64 {
	sum, scale := float32(0), 1/level
	for _, l := range s.strong {
		sum += p.offered[l.to] * p.table.sensing[binOf(l.power*scale)].chance
	}
	return float64(sum)
}

// deferredShare is the share of the airtime heard to which a radio defers. It is 1 unless the
// sensing level is above the lock level. A frame between the two makes the medium busy only
// if the radio locks on it. For that it must stand out from the background, and no other frame
// may hold the radio. One that starts during another loses half its busy time on average.
func (p *physical) deferredShare(s *radioState, o *airtimeOverlap) float64 {
	t := p.table
	if t.senseLevel <= t.lockLevel || o.heard < tiny {
		return 1
	}
	sensed := p.airtimeAbove(s, t.senseLevel)
	lockable := p.airtimeAbove(s, max(t.lockLevel, propagation.LockSINR*(t.noise+p.background(s, t.lockLevel))))
	return min((sensed+positive(lockable-sensed)*math.Exp(-startsDuringFrame(o.heard, o.hiddenFromOne)/2))/o.heard, 1)
}

// airtimeOverlap is a neighborhood in shares of airtime, in which each radio is weighted by
// the chance that it is sensed.
type airtimeOverlap struct {
	heard, hidden, hiddenFromOne, between float64
	weighting                             float64
	deferred                              float64 // See deferredShare.
	// commonAtHidden is the airtime that the radio and a neighbour both sense, as a mean in
	// which each neighbour is weighted by its hidden radios.
	commonAtHidden float64
}

func (o *airtimeOverlap) neighborhood(perAirtime float64) neighborhood {
	n := neighborhood{
		neighbors: o.deferred * o.heard * perAirtime, hidden: o.hidden * perAirtime, hiddenFromOne: o.deferred * o.hiddenFromOne * perAirtime,
		between: o.deferred * o.between * perAirtime, weighting: o.weighting,
	}
	n.hiddenShare = min(n.hiddenFromOne/max(n.neighbors-1, 1), 1)
	return n
}

// overlap finds for node i what hearing.Overlap counts on a disk. With q(i, K) the share of
// group K that i senses, and A(K) that group's airtime, i and a member of K both sense
//
//	common(K) = Σ_J q(i, J)·A(J)·q(J, K)
func (p *physical) overlap(i int32, common *groupSums) airtimeOverlap {
	s, groups, own := p.radios[i], p.groups.list, float64(p.offered[i])
	common.reset(len(groups))
	for _, j := range s.senses {
		airtime := j.share * groups[j.group].airtime
		for _, k := range groups[j.group].senses {
			common.add(k.group, airtime*k.share)
		}
	}
	// The first two sums end up over the radios that i does not sense, and the others are over those that it does.
	var between, betweenSquares, heard, shared, squares, hidden, hiddenShared float64
	for _, k := range common.used() {
		c, airtime := float64(common.sums[k]), float64(groups[k].airtime)
		between, betweenSquares = between+airtime*c, betweenSquares+airtime*c*c
	}
	for _, k := range s.senses {
		c, airtime := float64(common.sums[k.group]), float64(k.share*groups[k.group].airtime)
		between, betweenSquares = between-airtime*c, betweenSquares-airtime*c*c
		if k.group == s.group {
			airtime = positive(airtime - own)
		}
		beyond := positive(float64(groups[k.group].listed) - c)
		c = positive(c - own*float64(k.share))
		heard, shared, squares = heard+airtime, shared+airtime*c, squares+airtime*c*c
		hidden, hiddenShared = hidden+airtime*beyond, hiddenShared+airtime*beyond*c
	}
	o := airtimeOverlap{heard: positive(float64(s.sensed) - own), weighting: 1}
	if shared < tiny {
		return o
	}
	o.hidden, o.hiddenFromOne = hidden/heard, positive(o.heard-shared/heard)
	o.weighting, o.commonAtHidden = heard*squares/(shared*shared), hiddenShared/max(hidden, tiny)
	// Rounding leaves a trace where nobody is hidden.
	if between > 1e-4*heard*heard {
		o.between = min(positive(betweenSquares/between), heard)
	}
	return o
}
