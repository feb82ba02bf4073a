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
	neighbors  [][]int32 // by thread
	reserved   reservation
	linkMemory

	// Buffers of listBothWays.
	half []linkList
	next [][2]int32
}

// linkMemory holds the links of one step.
type linkMemory struct {
	lists  []linkList // by radio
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

func (l linkList) kinds() [2][]Link { return [2][]Link{l.all[:l.counted], l.all[l.counted:]} }

// From lists the links of radio i, in no particular order but in the same one
// for the same input. The next Update overwrites them.
func (p *Powers) From(i int32) []Link { return p.lists[i].all }

// Counted is the first part of From(i): the links that are Near or in a ring. The
// others only interfere.
func (p *Powers) Counted(i int32) []Link { return p.lists[i].all[:p.lists[i].counted] }

// Update moves on to the next step, whose radios come by ascending ID. It builds
// net from the links whose mean power reaches the threshold.
func (p *Powers) Update(radios []Radio, places []r2.Vec, net *hearing.Network) error {
	c, workers := p.Channel, parallel.Workers(p.Workers)
	p.candidates.Workers = p.Workers
	if err := p.candidates.Build(places, hearing.Disk{Range: max(c.extent, p.Range, p.RingReach)}); err != nil {
		return fmt.Errorf("on this channel a frame may matter up to %.0f m away: %w", c.extent, err)
	}
	shadowed := c.params.Shadowing != [2]float64{}
	if p.steps++; shadowed {
		p.shadowing.begin(c.params.Seed, p.steps, radios, places, workers)
	}
	// Where the power depends on the distance alone, working a link out from both
	// of its ends is quicker than copying it from one to the other.
	byDistance := !shadowed && c.obstacles.Len() == 0
	p.neighbors, p.lists = buffer.Resize(p.neighbors, workers), buffer.Resize(p.lists, len(places))
	p.arenas = buffer.Resize(p.arenas, parallel.Chunks(len(places)))
	p.reserved.begin()
	parallel.For(workers, len(places), func(chunk parallel.Chunk) {
		if p.reserved.failed() {
			return
		}
		order, size, followed := p.candidates.Order()[chunk.From:chunk.To], 0, 0
		arena, neighbors := p.arenas[chunk.Index][:0], p.neighbors[chunk.Worker]
		for _, i := range order {
			size += p.candidates.Degree(i)
		}
		if byDistance && size > cap(arena) {
			arena = make([]Link, 0, size+size/8)
		}
		for _, i := range order {
			if neighbors = p.candidates.AppendNeighbors(neighbors[:0], i); !byDistance {
				neighbors = above(neighbors, i)
			}
			start := len(arena)
			arena = buffer.Resize(arena, start+len(neighbors))
			links := arena[start:]
			counted := p.inTheOpen(links, places, i, neighbors)
			if c.obstacles.Len() > 0 {
				p.amongBuildings(links, places, i)
			}
			if shadowed {
				followed += p.shadowing.apply(c, chunk.Worker, i, links)
			}
			p.lists[i] = p.dropWeak(linkList{links, counted}, byDistance)
			arena = arena[:start+len(p.lists[i].all)]
		}
		// If the arena has moved, the lists must not keep its old memory alive.
		rest := arena
		for _, i := range order {
			list := &p.lists[i]
			list.all, rest = rest[:len(list.all)], rest[len(list.all):]
		}
		p.arenas[chunk.Index], p.neighbors[chunk.Worker] = arena, neighbors
		p.reserved.add(chunkSize(arena, followed, byDistance), p.Reserve)
	})
	if p.reserved.failed() {
		return p.reserved.err
	}
	if byDistance {
		return net.Build(places, hearing.Disk{Range: c.reach})
	}
	p.listBothWays()
	return net.BuildFromLists(places, c.reach, p.appendHeard)
}

// above keeps the indexes above i. Half are, so it is written to need no branch.
func above(indexes []int32, i int32) []int32 {
	kept := 0
	for _, j := range indexes {
		indexes[kept] = j
		kept += int(uint32(i-j) >> 31)
	}
	return indexes[:kept]
}

// inTheOpen fills in the links from radio i to the others as if nothing stood
// between them. It puts the counted ones first, and returns their number.
func (p *Powers) inTheOpen(links []Link, places []r2.Vec, i int32, others []int32) (counted int) {
	// This is the arithmetic of radio.Ring.
	const lastShare = 1 + 1e-12
	near, lastRing := p.Range*p.Range, p.RingReach*p.RingReach*lastShare*lastShare
	perReach, rings, beyond := 1/max(p.RingReach, 1e-9), float64(p.Rings), uint32(p.Rings)
	var squares [branchless.BlockSize]float64
	for from := 0; from < len(others); from += branchless.BlockSize {
		block := branchless.Block(others, from)
		marked := squareDistances(&squares, places, places[i], block, max(near, lastRing))
		p.Channel.inSight.fillLinks(links[from:], block, &squares, beyond)
		for rest := marked; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros64(rest)
			squared, l := squares[k%len(squares)], &links[from+k]
			l.description |= uint32(branchless.Bit(squared <= near)) << nearBit
			if squared <= lastRing && beyond > 0 {
				l.description += min(uint32(math.Sqrt(squared)*perReach*rings), beyond-1) - beyond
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
		links[k] = Link{float32(t.at(squares[k%len(squares)])), uint32(j)<<toShift | ring}
	}
}

// amongBuildings applies the buildings to the links of radio i.
func (p *Powers) amongBuildings(links []Link, places []r2.Vec, i int32) {
	for k := range links {
		l := &links[k]
		power, inSight := p.Channel.MeanPower(places[i], places[l.To()])
		l.Power = float32(power)
		l.description |= uint32(sightIndex(inSight)) << sightBit
	}
}

// dropWeak removes the links under the floor, but only zeroes the counted ones.
func (p *Powers) dropWeak(list linkList, byDistance bool) linkList {
	floor := float32(p.Channel.Floor)
	if byDistance && max(p.Range, p.RingReach) <= p.Channel.extent {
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
	// next first counts a radio's links of the two kinds, counted and not, and then
	// holds where the next of each kind goes.
	next, order, size := buffer.Resize(p.next, len(p.lists)), p.candidates.Order(), 0
	clear(next)
	for _, i := range order {
		for kind, links := range p.lists[i].kinds() {
			next[i][kind] += int32(len(links))
			size += 2 * len(links)
			for k := range links {
				next[links[k].To()][kind]++
			}
		}
	}
	both, half, end := buffer.Resize(p.both, size), buffer.Resize(p.half, len(p.lists)), int32(0)
	copy(half, p.lists)
	for _, i := range order {
		start, counted := end, next[i][0]
		end += counted + next[i][1]
		p.lists[i], next[i] = linkList{both[start:end], int(counted)}, [2]int32{start, start + counted}
	}
	for _, i := range order {
		for kind, links := range half[i].kinds() {
			next[i][kind] += int32(copy(both[next[i][kind]:], links))
			for k := range links {
				at := &next[links[k].To()][kind]
				both[*at] = links[k].WithTo(i)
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
			dst = append(dst, links[k].To())
		}
	}
	return dst
}
