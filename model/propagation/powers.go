package propagation

import (
	"math"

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

// Link is the channel from one radio to another during one step. It is the same
// both ways.
type Link struct {
	To    int32   // an index into the step's radios
	Power float32 // the mean in mW, with shadowing; 0 below the channel's Floor
	Ring  uint8   // by distance; Powers.Rings for one beyond the last ring
	Sight uint8   // 0 in sight, 1 behind a building
	Near  bool    // whether it is within Powers.Range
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
	Rings     int     // equal ones, out to RingReach; at most 255
	Workers   int     // threads; 0 uses every core

	steps      uint64
	candidates hearing.Network // the radios within the channel's extent
	shadowing  shadowing
	neighbors  [][]int32 // by thread
	later      [][]Link  // by radio: its links to those with a higher index
	arenas     [][]Link  // by chunk: the memory of later
	links      []Link
	spans      []span // by radio: its part of links
}

type span struct{ from, to int32 }

// From lists the links of radio i, in no particular order but in the same one
// for the same input. The next Update overwrites them.
func (p *Powers) From(i int32) []Link { return p.links[p.spans[i].from:p.spans[i].to] }

// Update moves on to the next step, whose radios come by ascending ID. It builds
// net from the links whose mean power reaches the threshold.
func (p *Powers) Update(radios []Radio, places []r2.Vec, net *hearing.Network) error {
	c, workers := p.Channel, parallel.Workers(p.Workers)
	p.candidates.Workers = p.Workers
	if err := p.candidates.Build(places, hearing.Disk{Range: max(c.extent, p.Range, p.RingReach)}); err != nil {
		return err
	}
	shadowed := c.params.Shadowing != [2]float64{}
	if p.steps++; shadowed {
		p.shadowing.begin(c.params.Seed, p.steps, radios, places, workers)
	}
	p.neighbors, p.later = buffer.Resize(p.neighbors, workers), buffer.Resize(p.later, len(places))
	p.arenas = buffer.Resize(p.arenas, parallel.Chunks(len(places)))
	parallel.For(workers, len(places), func(chunk parallel.Chunk) {
		arena, neighbors := p.arenas[chunk.Index][:0], p.neighbors[chunk.Worker]
		for _, i := range p.candidates.Order()[chunk.From:chunk.To] {
			neighbors = p.candidates.AppendNeighbors(neighbors[:0], i)
			start := len(arena)
			arena = p.appendLinks(arena, places, i, above(neighbors, i))
			if shadowed {
				p.shadowing.apply(c, chunk.Worker, i, arena[start:])
			}
			// If the arena moves, the lists so far keep its old memory, which stays right.
			p.later[i] = p.dropWeak(arena[start:])
			arena = arena[:start+len(p.later[i])]
		}
		p.arenas[chunk.Index], p.neighbors[chunk.Worker] = arena, neighbors
	})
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

func (p *Powers) appendLinks(dst []Link, places []r2.Vec, i int32, others []int32) []Link {
	start := len(dst)
	dst = buffer.Resize(dst, start+len(others))
	c, from, links := p.Channel, places[i], dst[start:]
	near, rings, open := p.Range*p.Range, float64(p.Rings), c.obstacles.Len() == 0
	// The margin puts a radio at exactly RingReach into the last ring.
	perMetre := rings / max(p.RingReach, 1e-9) * (1 - 1e-15)
	for k, j := range others {
		to := places[j]
		squared := r2.Norm2(r2.Sub(to, from))
		power, inSight := c.inSight.at(squared), true
		if !open {
			power, inSight = c.amongBuildings(from, to, squared, power)
		}
		ring := uint8(min(int(math.Sqrt(squared)*perMetre), p.Rings))
		links[k] = Link{To: j, Power: float32(power), Ring: ring, Sight: sightIndex(inSight), Near: squared <= near}
	}
	return dst
}

// dropWeak removes the links that are under the floor and that no result counts.
func (p *Powers) dropWeak(links []Link) []Link {
	kept, floor := 0, float32(p.Channel.Floor)
	for _, l := range links {
		if l.Power < floor {
			if l.Power = 0; !l.Near && int(l.Ring) == p.Rings {
				continue
			}
		}
		links[kept] = l
		kept++
	}
	return links[:kept]
}

// listBothWays gives each radio its own links, and then those of earlier radios to it.
func (p *Powers) listBothWays() {
	spans, order := buffer.Resize(p.spans, len(p.later)), p.candidates.Order()
	clear(spans)
	for _, i := range order {
		for _, l := range p.later[i] {
			spans[l.To].to++
		}
	}
	var end int32
	for _, i := range order {
		start, own := end, int32(len(p.later[i]))
		end += own + spans[i].to
		spans[i] = span{start, start + own}
	}
	links := buffer.Resize(p.links, int(end))
	for _, i := range order {
		copy(links[spans[i].from:], p.later[i])
		for _, l := range p.later[i] {
			back := &spans[l.To].to
			l.To = i
			links[*back] = l
			*back++
		}
	}
	p.links, p.spans = links, spans
}

func (p *Powers) appendHeard(dst []int32, i int32) []int32 {
	threshold := float32(p.Channel.Threshold)
	for _, l := range p.From(i) {
		if l.Power >= threshold {
			dst = append(dst, l.To)
		}
	}
	return dst
}
