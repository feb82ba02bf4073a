package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const (
	// A group may always take groupAirtime, as a share of time, since an error in so
	// little does no harm. Among more radios, it takes one in groupsInRange of them.
	groupAirtime  = 0.025
	groupsInRange = 12
	// groupMargin is how far above the sensing level a group's first radio hears the others: 10 dB.
	groupMargin = 10
	// largestGroup bounds the groups of radios that send next to nothing.
	largestGroup = 16
)

// groups puts radios that are close on the radio channel together. A sum over
// interferers then runs over groups, and its cost does not grow with the density.
// Closeness is by power, so that a building between two radios keeps them apart.
type groups struct {
	list    []group
	of      []int32 // This is each node's group, or −1 while it has none.
	closest []strongLink
}

type group struct {
	airtime float32 // Its members offer this share of time together.
	// What its first member senses stands for all of them.
	first  int32 // This is a node of the step in which the group was formed.
	senses []sensedGroup
	listed float32
}

// formGroups lets each radio that is due and has no group yet start one, with the strongest
// of the others that have none.
func (p *physical) formGroups(f *radio.Frame) {
	g, least := &p.groups, groupMargin*min(p.table.senseLevel, p.table.lockLevel)
	g.of = buffer.Resize(g.of, len(f.Nodes))
	for i, r := range p.radios {
		g.of[i] = r.group
		if r.due {
			g.of[i] = -1
		}
	}
	for _, i := range f.Net.Order() {
		if g.of[i] >= 0 {
			continue
		}
		index, airtime := int32(len(g.list)), p.offered[i]
		g.of[i], p.radios[i].group = index, index
		room := max(f.Net.Degree(i)/groupsInRange, int(groupAirtime/max(airtime, groupAirtime/largestGroup))-1)
		for _, l := range g.choose(f.Powers, i, room, least) {
			g.of[l.to], p.radios[l.to].group, airtime = index, index, airtime+p.offered[l.to]
		}
		g.list = append(g.list, group{airtime: airtime, first: i})
	}
}

// choose returns up to room radios without a group, by the strongest links of node i above least.
// They have its power, so that others sense them alike.
func (g *groups) choose(powers *propagation.Powers, i int32, room int, least float32) []strongLink {
	closest := g.closest[:0]
	if room == 0 {
		return nil
	}
	for _, l := range powers.From(i) {
		if l.Power <= least || g.of[powers.To(l)] >= 0 || powers.Back(i, powers.To(l)) != 1 {
			continue
		}
		// The list is kept in falling order. Once it is full, its last is the one to beat.
		if len(closest) < room {
			closest = append(closest, strongLink{})
		}
		k := len(closest) - 1
		for ; k > 0 && closest[k-1].power < l.Power; k-- {
			closest[k] = closest[k-1]
		}
		closest[k] = (strongLink{powers.To(l), l.Power})
		if len(closest) == room {
			least = closest[room-1].power
		}
	}
	g.closest = closest
	return closest
}
