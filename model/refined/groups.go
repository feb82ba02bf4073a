package refined

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const (
	// groupsInRange is about how many groups a radio's neighbours are put into.
	groupsInRange = 12
	// groupMargin is how far above the sensing level a group's first radio hears the others: 15 dB.
	groupMargin = 32
)

// groups puts radios that are close on the radio channel together. A sum over
// interferers then runs over groups, and its cost does not grow with the density.
// Closeness is by power, so that a building between two radios keeps them apart.
type groups struct {
	of      []int32   // This is each node's group.
	first   []int32   // This is each group's first node.
	airtime []float32 // This is the share of time that each group's nodes offer together.
	closest []candidate
}

type candidate struct {
	node  int32
	power float32
}

// build lets each radio that has no group yet start one, with the strongest of the
// others that have none. It takes the airtime that each node offers.
func (g *groups) build(f *radio.Frame, airtime []float32, senseLevel float32) {
	g.of, g.first, g.airtime = buffer.Resize(g.of, len(f.Nodes)), g.first[:0], g.airtime[:0]
	for i := range g.of {
		g.of[i] = -1
	}
	for _, i := range f.Net.Order() {
		if g.of[i] >= 0 {
			continue
		}
		group, sum := int32(len(g.first)), airtime[i]
		g.of[i] = group
		for _, c := range g.choose(f, i, groupMargin*senseLevel) {
			g.of[c.node], sum = group, sum+airtime[c.node]
		}
		g.first, g.airtime = append(g.first, i), append(g.airtime, sum)
	}
}

// choose returns the other members of the group that node i starts.
func (g *groups) choose(f *radio.Frame, i int32, least float32) []candidate {
	room, closest := f.Net.Degree(i)/groupsInRange, g.closest[:0]
	if room == 0 {
		return nil
	}
	links := f.Powers.From(i)
	for at := range links {
		l := &links[at]
		if l.Power <= least || g.of[l.To] >= 0 {
			continue
		}
		// The list is kept in falling order. Once it is full, its last is the one to beat.
		if len(closest) < room {
			closest = append(closest, candidate{})
		}
		k := len(closest) - 1
		for ; k > 0 && closest[k-1].power < l.Power; k-- {
			closest[k] = closest[k-1]
		}
		if closest[k] = (candidate{l.To, l.Power}); len(closest) == room {
			least = closest[room-1].power
		}
	}
	g.closest = closest
	return closest
}
