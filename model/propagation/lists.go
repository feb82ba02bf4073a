package propagation

import (
	"sort"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// linkList is the links of one radio, of which the counted ones come first.
type linkList struct {
	all     []Link
	counted int
}

// block is the links that one thread works out for a range of ranks.
type block struct {
	links []Link
	ends  []int // of each rank's part of links
	// next first counts the block's links of each rank, those that only interfere
	// and those that are counted. Then it holds where the next of each kind goes.
	next [][2]int32
}

// listLinks works out every link once, and lists it at both of its ends. That is a
// stable sort by counting, so the order does not depend on the size of the blocks.
func (p *Powers) listLinks(workers int) error {
	count := len(p.order)
	size := max(parallel.ChunkSize/2, count/(4*workers)+1)
	p.blocks, p.lists = buffer.Resize(p.blocks, (count+size-1)/size), buffer.Resize(p.lists, count)
	p.partners = buffer.Resize(p.partners, workers)
	p.reserved.begin()
	parallel.ForChunksOf(size, workers, count, p.fillBlock)
	if p.reserved.err != nil || p.channel.byDistance() {
		return p.reserved.err
	}
	p.makeRoom()
	parallel.ForChunksOf(size, workers, count, p.copyBothWays)
	return nil
}

func (p *Powers) fillBlock(chunk parallel.Chunk) {
	c, b := p.channel, &p.blocks[chunk.Index]
	b.links, b.ends, b.next = b.links[:0], b.ends[:0], buffer.Resize(b.next, len(p.order))
	clear(b.next)
	reported, followed := 0, 0
	// By distance alone, the search for pairs has already ended at the floor.
	mayBeWeak := !c.byDistance() || p.Rule != nil || max(p.Range, p.RingReach) > c.extent
	for rank := int32(chunk.From); rank < int32(chunk.To); rank++ {
		start := len(b.links)
		b.links = p.appendLinks(b.links, rank, &p.partners[chunk.Worker])
		links := b.links[start:]
		if c.shadowed() {
			followed += p.shadowing.apply(c, chunk.Worker, rank, links)
		}
		counted := countedFirst(links)
		if mayBeWeak {
			links = dropWeak(links, float32(c.Floor))
		}
		if !c.byDistance() {
			b.count(rank, links, counted)
		}
		p.lists[rank].counted = counted
		b.links, b.ends = b.links[:start+len(links)], append(b.ends, start+len(links))
		if len(b.links)-reported > reportedLinks || int(rank) == chunk.To-1 {
			if !p.reserved.add(chunkSize(len(b.links)-reported, followed, c.byDistance()), p.Reserve) {
				return
			}
			reported, followed = len(b.links), 0
		}
	}
	for k := range b.ends {
		p.lists[chunk.From+k].all = b.of(k)
	}
}

// of is the links of the block's kth rank.
func (b *block) of(k int) []Link {
	if k == 0 {
		return b.links[:b.ends[0]]
	}
	return b.links[b.ends[k-1]:b.ends[k]]
}

// dropWeak removes the links under the floor, but only zeroes the counted ones.
func dropWeak(links []Link, floor float32) []Link {
	kept := uint32(0)
	for _, l := range links {
		strong := uint32(branchless.Bit(l.Power >= floor))
		l.Power *= float32(strong)
		links[kept] = l
		kept += strong | l.counted()
	}
	return links[:kept]
}

// countedFirst moves the counted links to the front, and returns their number.
func countedFirst(links []Link) (counted int) {
	for k, l := range links {
		to := k + (counted-k)*int(l.counted()) // Any other link is swapped with itself, which needs no branch.
		links[k], links[to] = links[to], l
		counted += int(l.counted())
	}
	return counted
}

func (b *block) count(rank int32, links []Link, counted int) {
	next := b.next
	for _, l := range links {
		next[l.Rank()][l.counted()]++
	}
	next[rank][0] += int32(len(links) - counted)
	next[rank][1] += int32(counted)
}

// makeRoom gives each radio its list, and each block its places in it.
func (p *Powers) makeRoom() {
	size := 0
	for k := range p.blocks {
		size += 2 * len(p.blocks[k].links)
	}
	p.links = buffer.Resize(p.links, size)
	end := int32(0)
	take := func(rank, counted int) int32 {
		for k := range p.blocks {
			next := &p.blocks[k].next[rank][counted]
			*next, end = end, end+*next
		}
		return end
	}
	for rank := range p.lists {
		start := end
		middle := take(rank, 1)
		p.lists[rank] = linkList{p.links[start:take(rank, 0)], int(middle - start)}
	}
}

func (p *Powers) copyBothWays(chunk parallel.Chunk) {
	b := &p.blocks[chunk.Index]
	all, next := p.links, b.next
	for k := range b.ends {
		rank := int32(chunk.From + k)
		links := b.of(k)
		counted := sort.Search(len(links), func(k int) bool { return links[k].counted() == 0 })
		next[rank][1] += int32(copy(all[next[rank][1]:], links[:counted]))
		next[rank][0] += int32(copy(all[next[rank][0]:], links[counted:]))
		for _, l := range links {
			there := &next[l.Rank()][l.counted()]
			all[*there] = l.WithRank(rank)
			*there++
		}
	}
}
