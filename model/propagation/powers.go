package propagation

import (
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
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
	reserved   reservation
	linkMemory

	// Buffers of listBothWays.
	half []linkList
	next [][2]int32
}

// linkMemory holds the links of one step.
type linkMemory struct {
	order  []int32    // by rank: the radio
	ranks  []int32    // by radio
	lists  []linkList // by rank
	arenas [][]Link   // by chunk: the lists as they are worked out
	both   []Link     // the lists after listBothWays
}

// HandOver moves the step's links to a copy, which stays readable during p's next
// Update. That Update overwrites the links that the copy held before.
func (p *Powers) HandOver(to *Powers) {
	to.Channel, to.Range, to.RingReach, to.Rings = p.Channel, p.Range, p.RingReach, p.Rings
	to.linkMemory, p.linkMemory = p.linkMemory, to.linkMemory
}

// linkList is the links of one radio, of which the counted ones come first.
type linkList struct {
	all     []Link
	counted int
}

// parts splits the links into the counted ones and the others.
func (l linkList) parts() [2][]Link { return [2][]Link{l.all[:l.counted], l.all[l.counted:]} }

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
	if err := p.candidates.Build(places, hearing.Disk{Range: max(c.extent, p.Range, p.RingReach)}); err != nil {
		return fmt.Errorf("on this channel a frame may matter up to %.0f m away: %w", c.extent, err)
	}
	p.order = append(p.order[:0], p.candidates.Order()...)
	p.ranks, p.places = buffer.Resize(p.ranks, len(places)), buffer.Resize(p.places, len(places))
	for rank, i := range p.order {
		p.ranks[i], p.places[rank] = int32(rank), places[i]
	}
	p.steps++
	if c.shadowed() {
		p.shadowing.begin(c.params.Seed, p.steps, radios, places, p.ranks, workers)
	}
	p.neighbors, p.lists = buffer.Resize(p.neighbors, workers), buffer.Resize(p.lists, len(places))
	p.arenas = buffer.Resize(p.arenas, parallel.Chunks(len(places)))
	p.reserved.begin()
	parallel.For(workers, len(places), p.list)
	if p.reserved.failed() {
		return p.reserved.err
	}
	if c.byDistance() {
		return net.Build(places, hearing.Disk{Range: c.reach})
	}
	p.listBothWays()
	return net.BuildFromLists(places, c.reach, p.appendHeard)
}

// list works out the links of a chunk of ranks. Where the power depends on the distance
// alone, doing so from both ends of a link is quicker than copying it from one to the
// other. Elsewhere it lists only the links to radios with a later ID.
func (p *Powers) list(chunk parallel.Chunk) {
	if p.reserved.failed() {
		return
	}
	c, arena, neighbors := p.Channel, p.arenas[chunk.Index][:0], p.neighbors[chunk.Worker]
	if c.byDistance() {
		size := 0
		for _, i := range p.order[chunk.From:chunk.To] {
			size += p.candidates.Degree(i)
		}
		if size > cap(arena) {
			arena = make([]Link, 0, size+size/8)
		}
	}
	followed := 0
	for rank := int32(chunk.From); rank < int32(chunk.To); rank++ {
		neighbors = p.candidates.AppendRanks(neighbors[:0], rank)
		if !c.byDistance() {
			neighbors = later(neighbors, p.order, p.order[rank])
		}
		start := len(arena)
		arena = buffer.Resize(arena, start+len(neighbors))
		links := arena[start:]
		counted := p.inTheOpen(links, p.places[rank], neighbors)
		if c.obstacles.Len() > 0 {
			p.amongBuildings(links, p.places[rank])
		}
		if c.shadowed() {
			followed += p.shadowing.apply(c, chunk.Worker, rank, links)
		}
		p.lists[rank] = p.dropWeak(linkList{links, counted})
		arena = arena[:start+len(p.lists[rank].all)]
	}
	// If the arena has moved, the lists must not keep its old memory alive.
	rest := arena
	for rank := chunk.From; rank < chunk.To; rank++ {
		list := &p.lists[rank]
		list.all, rest = rest[:len(list.all)], rest[len(list.all):]
	}
	p.arenas[chunk.Index], p.neighbors[chunk.Worker] = arena, neighbors
	p.reserved.add(chunkSize(arena, followed, c.byDistance()), p.Reserve)
}

// later keeps the ranks of the radios after radio i. Half are, so it is written to need no branch.
func later(ranks, order []int32, i int32) []int32 {
	kept := 0
	for _, rank := range ranks {
		ranks[kept] = rank
		kept += int(branchless.Bit(order[rank] > i))
	}
	return ranks[:kept]
}

// inTheOpen fills in the links from a place to the given ranks as if nothing stood
// between them. It puts the counted ones first, and returns their number.
func (p *Powers) inTheOpen(links []Link, at r2.Vec, others []int32) (counted int) {
	// This is the arithmetic of radio.Ring.
	const lastShare = 1 + 1e-12
	near, lastRing := p.Range*p.Range, p.RingReach*p.RingReach*lastShare*lastShare
	perReach, rings, beyond := 1/max(p.RingReach, 1e-9), float64(p.Rings), uint32(p.Rings)
	var squares [branchless.BlockSize]float64
	for from := 0; from < len(others); from += branchless.BlockSize {
		block := branchless.Block(others, from)
		marked := squareDistances(&squares, p.places, at, block, max(near, lastRing))
		p.Channel.inSight.fillLinks(links[from:], block, &squares, beyond)
		for rest := marked; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros64(rest)
			squared, l := squares[k%len(squares)], &links[from+k]
			l.description |= uint32(branchless.Bit(squared <= near)) << nearBit
			if squared <= lastRing && beyond > 0 {
				l.description = l.description&^MaxRings | min(uint32(math.Sqrt(squared)*perReach*rings), beyond-1)
			}
		}
		counted = branchless.MoveToFront(links, counted, from, marked)
	}
	return counted
}

// squareDistances writes the square of the distance to each of a block of radios, and marks
// those up to furthest. Inlined, its loop and that of fillLinks would run out of registers.
//
//go:noinline
func squareDistances(squares *[branchless.BlockSize]float64, places []r2.Vec, from r2.Vec, block []int32, furthest float64) (marked uint64) {
	for k := min(len(block), len(squares)) - 1; k >= 0; k-- {
		squared := r2.Norm2(r2.Sub(places[block[k]], from))
		squares[k], marked = squared, marked<<1+branchless.Bit(squared <= furthest)
	}
	return marked
}

// fillLinks writes a link to each of a block of radios, with the table's power at its square.
//
//go:noinline
func (t logTable) fillLinks(links []Link, block []int32, squares *[branchless.BlockSize]float64, ring uint32) {
	links = links[:len(block)]
	for k, j := range block {
		links[k] = Link{float32(t.at(squares[k%len(squares)])), uint32(j)<<rankShift | ring}
	}
}

// amongBuildings applies the buildings to the links from a place.
func (p *Powers) amongBuildings(links []Link, at r2.Vec) {
	for k := range links {
		l := &links[k]
		power, inSight := p.Channel.MeanPower(at, p.places[l.Rank()])
		l.Power = float32(power)
		l.description |= uint32(sightIndex(inSight)) << sightBit
	}
}

// dropWeak removes the links under the floor, but only zeroes the counted ones.
func (p *Powers) dropWeak(list linkList) linkList {
	floor := float32(p.Channel.Floor)
	if p.Channel.byDistance() && max(p.Range, p.RingReach) <= p.Channel.extent {
		return list // The search for candidates has ended at the floor.
	}
	for k := range list.all[:list.counted] {
		if l := &list.all[k]; l.Power < floor {
			l.Power = 0
		}
	}
	kept := list.counted
	for k := kept; k < len(list.all); k++ {
		if list.all[k].Power >= floor {
			list.all[kept] = list.all[k]
			kept++
		}
	}
	return linkList{list.all[:kept], list.counted}
}

// listBothWays adds the links from earlier radios to each radio's list, which so
// far has only those to later ones.
func (p *Powers) listBothWays() {
	// next first counts a radio's links of the two parts, counted and not, and then
	// holds where the next of each part goes.
	next, size := buffer.Resize(p.next, len(p.lists)), 0
	clear(next)
	for rank := range int32(len(next)) {
		for part, links := range p.lists[rank].parts() {
			next[rank][part] += int32(len(links))
			size += 2 * len(links)
			for k := range links {
				next[links[k].Rank()][part]++
			}
		}
	}
	both, half, end := buffer.Resize(p.both, size), buffer.Resize(p.half, len(p.lists)), int32(0)
	copy(half, p.lists)
	for rank := range int32(len(next)) {
		start, counted := end, next[rank][0]
		end += counted + next[rank][1]
		p.lists[rank], next[rank] = linkList{both[start:end], int(counted)}, [2]int32{start, start + counted}
	}
	for rank := range int32(len(next)) {
		for part, links := range half[rank].parts() {
			next[rank][part] += int32(copy(both[next[rank][part]:], links))
			for k := range links {
				at := &next[links[k].Rank()][part]
				both[*at] = links[k].WithRank(rank)
				*at++
			}
		}
	}
	p.both, p.half, p.next = both, half, next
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
