package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// sensedGroup says which share of a group's airtime one radio senses. The radio senses
// all of its own.
type sensedGroup struct {
	group int32
	share float32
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

// sense appends the groups that node i senses to dst.
//
// Carrier sense acts on the sum of all frames. With J the mean power of those that are too
// weak to be sensed alone, a further frame needs only S − J of the sensing level S. Two such
// frames make the medium busy once and not twice, so half of J counts. The level is taken as
// S/(1 + J/2S), which stays positive: J itself falls as more frames are sensed.
func (p *physical) sense(dst []sensedGroup, i int32, links []propagation.Link, w *worker) []sensedGroup {
	t, offered, groupOf := p.table, p.offered, p.groups.of
	scale, background := 1/t.senseLevel, float32(0)
	for k := range links {
		l := &links[k]
		background += offered[l.To] * l.Power * t.sensing[binOf(l.Power*scale)].unsensed
	}
	// A radio that has locked on a frame also finds the medium busy.
	scale = max(scale*(1+background*scale/2), 1/t.lockLevel)
	p.senders[i].senseScale = scale

	sums, least := &w.groupSums, t.rarelySensed/scale
	sums.reset(len(p.groups.first))
	sums.add(groupOf[i], offered[i])
	for k := range links {
		if l := &links[k]; l.Power >= least {
			sums.add(groupOf[l.To], offered[l.To]*t.sensing[binOf(l.Power*scale)].chance)
		}
	}
	var total float32
	for _, group := range sums.used() {
		if share := sums.sums[group] / p.groups.airtime[group]; share >= negligible { // It is NaN for a group that sends nothing.
			dst, total = append(dst, sensedGroup{group, min(share, 1)}), total+sums.sums[group]
		}
	}
	p.senders[i].sensed = total
	return dst
}

// neighborhood finds the counts of hearing.Overlap for node i, with each radio weighted
// by its airtime and by the chance that it is sensed. With q(i, K) the share of group K that
// i senses and A(K) that group's airtime, i and a member of K both sense the airtime
//
//	common(K) = Σ_J q(i, J)·A(J)·q(J, K)
//
// It also returns the mean of common over the pairs of a neighbour and a hidden radio.
func (p *physical) neighborhood(i int32, perAirtime float64, w *worker) (n neighborhood, commonAtHidden float64) {
	s, g, common := &p.senders[i], &p.groups, &w.groupSums
	common.reset(len(g.first))
	for _, j := range s.groups {
		airtime := j.share * g.airtime[j.group]
		for _, k := range p.senders[g.first[j.group]].groups {
			common.add(k.group, airtime*k.share)
		}
	}
	// These sums run over the neighbours, and the next two over the hidden radios.
	var heard, shared, squares, hidden, hiddenShared float64
	var between, betweenSquares float64
	for _, k := range common.used() {
		c, airtime := float64(common.sums[k]), float64(g.airtime[k])
		between, betweenSquares = between+airtime*c, betweenSquares+airtime*c*c
	}
	own := float64(p.offered[i])
	for _, k := range s.groups {
		c, airtime := float64(common.sums[k.group]), float64(k.share*g.airtime[k.group])
		between, betweenSquares = between-airtime*c, betweenSquares-airtime*c*c
		if k.group == g.of[i] {
			airtime = max(airtime-own, 0)
		}
		beyond := max(float64(p.senders[g.first[k.group]].sensed)-c, 0)
		c = max(c-own*float64(k.share), 0)
		heard, shared, squares = heard+airtime, shared+airtime*c, squares+airtime*c*c
		hidden, hiddenShared = hidden+airtime*beyond, hiddenShared+airtime*beyond*c
	}
	if shared == 0 {
		return neighborhood{neighbors: heard * perAirtime, weighting: 1}, 0
	}
	n = neighborhood{
		neighbors: heard * perAirtime, hidden: hidden / heard * perAirtime,
		hiddenFromOne: max(heard-shared/heard, 0) * perAirtime, weighting: heard * squares / (shared * shared),
	}
	n.hiddenShare = min(n.hiddenFromOne/max(n.neighbors-1, 1), 1)
	// Rounding leaves a trace where nobody is hidden.
	if between > 1e-4*heard*heard {
		n.between = min(max(betweenSquares/between, 0), heard) * perAirtime
	}
	return n, hiddenShared / max(hidden, tiny)
}
