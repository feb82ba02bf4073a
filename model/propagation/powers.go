package propagation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// Radio identifies a radio from step to step, as radio.Node does.
type Radio struct {
	ID    string
	Slot  int32
	Fresh bool
}

// Powers is the mean power of every link that matters at one step. It carries
// the shadowing from one Update to the next, so one Powers serves one run.
// Between two updates it is safe for concurrent reading.
type Powers struct {
	Channel *Channel
	// Rule, unless it is nil, overrules the channel where the two disagree. A pair that
	// only the channel hears gets no power, and one that only Rule hears gets the
	// threshold's. If Rule has the shorter Reach, no power arrives from beyond it.
	Rule hearing.Rule
	// Links up to Range and up to the last ring are listed however weak they are,
	// because their losses count.
	Range     float64 // m
	RingReach float64 // m
	Rings     int     // equal ones, out to RingReach; at most MaxRings
	Workers   int     // threads; 0 uses every core
	// Reserve, unless it is nil, is told the size of the lists whenever they grow beyond
	// any before. An error ends the Update. It is called from one thread at a time.
	Reserve func(Size) error

	steps      uint64
	candidates hearing.Network // the radios within the channel's extent
	shadowing  shadowing
	places     []r2.Vec  // by rank
	neighbors  [][]int32 // by thread
	scratch    [][]Link  // by thread
	reserved   reservation
	order      []int32    // by rank: the radio
	ranks      []int32    // by radio
	lists      []linkList // by rank
	half       []linkList // by rank: the links to radios with a later ID
}

// HandOver moves the step's links to a copy, which stays readable during p's next Update.
//
// Deprecated: Read the links before the next Update.
func (p *Powers) HandOver(to *Powers) {
	to.Channel, to.Range, to.RingReach, to.Rings = p.Channel, p.Range, p.RingReach, p.Rings
	to.order, to.ranks, to.lists = p.order, p.ranks, p.lists
	p.order, p.ranks, p.lists = nil, nil, nil
}

// linkList is the links of one radio, of which the counted ones come first.
type linkList struct {
	all     []Link
	counted int
}

// Order lists the step's radios so that near ones follow each other. A radio's position
// in it is its rank. State that is kept by rank is quick to reach through links.
func (p *Powers) Order() []int32 { return p.order }

// To is the radio at the other end of a link, as an index into the step's radios.
func (p *Powers) To(l Link) int32 { return p.order[l.Rank()] }

// From lists the links of radio i, in no particular order but in the same one
// for the same input. The next Update overwrites them.
func (p *Powers) From(i int32) []Link { return p.lists[p.ranks[i]].all }

// Counted is the first part of From(i): the links that are Near or in a ring. The
// others only interfere.
func (p *Powers) Counted(i int32) []Link {
	list := &p.lists[p.ranks[i]]
	return list.all[:list.counted]
}

// Update moves on to the next step, whose radios come by ascending ID. It builds
// net from the links whose mean power reaches the threshold.
func (p *Powers) Update(radios []Radio, places []r2.Vec, net *hearing.Network) error {
	c, workers := p.Channel, parallel.Workers(p.Workers)
	if p.Rings < 0 || p.Rings > MaxRings {
		return fmt.Errorf("there are %d rings; their number must be from 0 to %d", p.Rings, MaxRings)
	}
	p.candidates.Workers = p.Workers
	reach := c.reach
	if p.Rule != nil {
		reach = p.Rule.Reach()
	}
	if err := p.candidates.Build(places, hearing.Disk{Range: max(c.extent, reach, p.Range, p.RingReach)}); err != nil {
		return fmt.Errorf("on this channel a frame may matter up to %.0f m away: %w", c.extent, err)
	}
	p.order = append(p.order[:0], p.candidates.Order()...)
	p.ranks, p.places = buffer.Resize(p.ranks, len(places)), buffer.Resize(p.places, len(places))
	for rank, i := range p.order {
		p.ranks[i], p.places[rank] = int32(rank), places[i]
	}
	p.steps++
	if c.shadowed() {
		p.shadowing.begin(&c.params, p.steps, radios, places, p.ranks, workers)
	}
	p.neighbors, p.scratch = buffer.Resize(p.neighbors, workers), buffer.Resize(p.scratch, workers)
	p.lists, p.half = buffer.Resize(p.lists, len(places)), buffer.Resize(p.half, len(places))
	p.reserved.begin()
	parallel.For(workers, len(places), p.list)
	if p.reserved.failed() {
		return p.reserved.err
	}
	if !c.byDistance() {
		p.listBothWays()
	} else if p.Rule == nil {
		return net.Build(places, hearing.Disk{Range: reach})
	}
	return net.BuildFromLists(places, reach, p.appendHeard)
}

// list works out the links of a chunk of ranks. Where the power depends on the distance
// alone, doing so from both ends of a link is quicker than copying it from one to the
// other. Elsewhere it lists only the links to radios with a later ID.
func (p *Powers) list(chunk parallel.Chunk) {
	if p.reserved.failed() {
		return
	}
	c, neighbors, links, lists := p.Channel, p.neighbors[chunk.Worker], p.scratch[chunk.Worker], p.half
	if c.byDistance() {
		lists = p.lists
	}
	listed, followed := 0, 0
	for rank := int32(chunk.From); rank < int32(chunk.To); rank++ {
		neighbors = p.candidates.AppendRanks(neighbors[:0], rank)
		if !c.byDistance() {
			neighbors = slices.DeleteFunc(neighbors, func(other int32) bool { return p.order[other] < p.order[rank] })
		}
		links = buffer.Resize(links, len(neighbors))
		counted := p.inTheOpen(links, p.places[rank], neighbors)
		if c.gain.obstacles.Len() > 0 || p.Rule != nil {
			p.amongBuildings(links, p.places[rank])
		}
		if c.shadowed() {
			followed += p.shadowing.apply(c, chunk.Worker, rank, links)
		}
		links = dropWeak(links, counted, float32(c.Floor))
		lists[rank] = linkList{append(lists[rank].all[:0], links...), counted}
		listed += len(links)
	}
	p.neighbors[chunk.Worker], p.scratch[chunk.Worker] = neighbors, links
	p.reserved.add(chunkSize(listed, followed, c.byDistance()), p.Reserve)
}

// inTheOpen fills in the links from a place to the given ranks as if nothing stood
// between them. It puts the counted ones first, and returns their number.
func (p *Powers) inTheOpen(links []Link, at r2.Vec, others []int32) (counted int) {
	// This is the arithmetic of radio.Ring.
	const lastShare = 1 + 1e-12
	near, lastRing := p.Range*p.Range, p.RingReach*p.RingReach*lastShare*lastShare
	perReach, rings, beyond := 1/max(p.RingReach, 1e-9), float64(p.Rings), uint8(p.Rings)
	table, power := p.Channel.gain.inSight, p.Channel.power
	for k, other := range others {
		squared := r2.Norm2(r2.Sub(p.places[other], at))
		link := NewLink(other, float32(power*table.At(squared)), beyond)
		if squared > max(near, lastRing) {
			links[k] = link
			continue
		}
		if squared <= lastRing && beyond > 0 {
			link = NewLink(other, link.Power, min(uint8(math.Sqrt(squared)*perReach*rings), beyond-1))
		}
		if squared <= near {
			link.description |= 1 << nearBit
		}
		links[k] = links[counted]
		links[counted] = link
		counted++
	}
	return counted
}

// amongBuildings applies the buildings and the Rule to the links from a place.
func (p *Powers) amongBuildings(links []Link, at r2.Vec) {
	for k := range links {
		l := &links[k]
		power, inSight := p.Channel.MeanPower(at, p.places[l.Rank()])
		if p.Rule != nil {
			power = p.overrule(at, p.places[l.Rank()], power)
		}
		l.Power = float32(power)
		l.description |= uint32(sightIndex(inSight)) << sightBit
	}
}

// overrule returns the mean power between a and b under the Rule, given the channel's.
func (p *Powers) overrule(a, b r2.Vec, power float64) float64 {
	c, reach := p.Channel, p.Rule.Reach()
	inReach := hearing.Disk{Range: reach}.Hears(a, b)
	switch {
	case inReach && p.Rule.Hears(a, b):
		return max(power, c.Threshold)
	case power >= c.Threshold, !inReach && reach < c.reach:
		return 0
	}
	return power
}

// dropWeak removes the links under the floor, but only zeroes the counted ones.
func dropWeak(links []Link, counted int, floor float32) []Link {
	for k, l := range links[:counted] {
		if l.Power < floor {
			links[k].Power = 0
		}
	}
	return links[:counted+len(slices.DeleteFunc(links[counted:], func(l Link) bool { return l.Power < floor }))]
}

// listBothWays gives each link of half to both of its radios.
func (p *Powers) listBothWays() {
	mirror := func(rank int, links []Link) {
		p.lists[rank].all = append(p.lists[rank].all, links...)
		for _, l := range links {
			other := &p.lists[l.Rank()]
			other.all = append(other.all, l.WithRank(int32(rank)))
		}
	}
	for rank := range p.lists {
		p.lists[rank].all = p.lists[rank].all[:0]
	}
	for rank, half := range p.half {
		mirror(rank, half.all[:half.counted])
	}
	for rank := range p.lists {
		p.lists[rank].counted = len(p.lists[rank].all)
	}
	for rank, half := range p.half {
		mirror(rank, half.all[half.counted:])
	}
}

func (p *Powers) appendHeard(dst []int32, i int32) []int32 {
	threshold, links := float32(p.Channel.Threshold), p.From(i)
	for k := range links {
		if links[k].Power >= threshold {
			dst = append(dst, p.To(links[k]))
		}
	}
	return dst
}
