package propagation

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// This file is the links of equal radios in the open, when every pair is a shadowed link.
// Then there is nothing to search for, and each radio's list is worked out in one pass over
// all others. The links are those that listLinks would give, in another order.

// matrix follows the shadowing of all pairs from step to step.
type matrix struct {
	spread bool // whether some pair of the last step was too far apart to be followed
	inUse  bool // whether z holds the shadowing, and not the lists of shadowing.bySlot

	z, lastZ  []float32 // by rank and rank, in this step and the last
	lastCount int       // of the ranks in lastZ
	slots     []int32   // by rank
	rankOf    []int32   // by slot; it is left over from earlier steps for a fresh radio
	columns   columns
	heard     []uint64 // by rank: the bit set of the ranks that it hears
	others    [][]Link // by thread; see row.others
}

// columns describes the other end of a row's links, by rank.
type columns struct {
	x, y     []float64
	key      []uint64
	kept     []float32
	lastRank []int32 // 0 for a fresh radio, which keeps nothing
}

// suitsMatrix reports whether the step's links are worked out as a matrix. It is asked once in each step.
func (p *Powers) suitsMatrix(places []r2.Vec) bool {
	c, m := p.channel, &p.matrix
	wasSpread := m.spread
	m.spread = c.unequal || !c.shadowed() || c.params.Vehicles.Blocks() || c.gain.obstacles.Len() > 0 ||
		p.Rule != nil || !(diagonal(places) < c.extent)
	suits := !m.spread && !wasSpread && len(places) > fewRadios && int64(len(places))*int64(len(places)) <= hearing.MaxPairs
	if m.inUse && !suits {
		m.leave(&p.shadowing)
	}
	return suits
}

// diagonal is that of the box around the places.
func diagonal(places []r2.Vec) float64 {
	if len(places) == 0 {
		return 0
	}
	low, high := places[0], places[0]
	for _, at := range places {
		low, high = r2.Vec{X: min(low.X, at.X), Y: min(low.Y, at.Y)}, r2.Vec{X: max(high.X, at.X), Y: max(high.Y, at.Y)}
	}
	return math.Hypot(high.X-low.X, high.Y-low.Y)
}

// updateByMatrix is Update for a step that suits a matrix.
func (p *Powers) updateByMatrix(radios []Radio, places []r2.Vec, net *hearing.Network, workers int) error {
	const bytesPerLink = 24 // A link and two z take 16, and slices have about half as much again to spare.
	links := int64(len(radios)) * int64(len(radios)-1)
	p.reserved.begin()
	if !p.reserved.add(Size{Links: links, Bytes: bytesPerLink * links}, p.Reserve) {
		return p.reserved.err
	}
	return net.BuildFromMatrix(places, p.channel.reach, func(order []int32) []uint64 {
		p.setOrder(order, places)
		p.steps++
		p.shadowing.begin(&p.channel.params, p.steps, radios, places, p.ranks, workers)
		if !p.matrix.inUse {
			p.matrix.enter(&p.shadowing)
		}
		p.matrix.begin(&p.shadowing, p.places, workers)
		p.lists, p.links = buffer.Resize(p.lists, len(order)), buffer.Resize(p.links, len(order)*(len(order)+lanes))
		parallel.ForChunksOf(parallel.ChunkSize/4, workers, len(order), p.fillRows)
		return p.matrix.heard
	})
}

// begin makes the present step the last one, and describes the radios of the next.
func (m *matrix) begin(s *shadowing, places []r2.Vec, workers int) {
	count, c := len(places), &m.columns
	c.x, c.y, c.key = buffer.Resize(c.x, count), buffer.Resize(c.y, count), buffer.Resize(c.key, count)
	c.kept, c.lastRank = buffer.Resize(c.kept, count), buffer.Resize(c.lastRank, count)
	for rank, own := range s.byRank {
		c.x[rank], c.y[rank], c.key[rank] = places[rank].X, places[rank].Y, own.key
		last, found := m.find(own.slot)
		c.kept[rank], c.lastRank[rank] = 0, last
		if found {
			c.kept[rank] = own.kept[0]
		}
	}
	m.lastCount = len(m.slots)
	m.setRanks(s)
	m.z, m.lastZ = buffer.Resize(m.lastZ, count*count), m.z
	m.heard, m.others = buffer.Resize(m.heard, count*((count+63)/64)), buffer.Resize(m.others, workers)
	for w := range m.others {
		m.others[w] = buffer.Resize(m.others[w], count+lanes)
	}
}

// find returns the rank that a slot has in z, or 0 if it has none.
func (m *matrix) find(slot int32) (rank int32, found bool) {
	if int(slot) < len(m.rankOf) && int(m.rankOf[slot]) < len(m.slots) && m.slots[m.rankOf[slot]] == slot {
		return m.rankOf[slot], true
	}
	return 0, false
}

func (m *matrix) setRanks(s *shadowing) {
	m.slots, m.rankOf = buffer.Resize(m.slots, len(s.byRank)), buffer.Resize(m.rankOf, len(s.bySlot))
	for rank, own := range s.byRank {
		m.slots[rank], m.rankOf[own.slot] = own.slot, int32(rank)
	}
}

// enter takes the shadowing over from the lists, for the radios of the step that has just begun.
func (m *matrix) enter(s *shadowing) {
	m.setRanks(s)
	count := len(m.slots)
	m.inUse, m.z = true, buffer.Resize(m.z, count*count)
	for rank, slot := range m.slots {
		for _, l := range s.bySlot[slot].links {
			if other, found := m.find(l.slot); found {
				m.z[rank*count+int(other)], m.z[int(other)*count+rank] = l.z, l.z
			}
		}
	}
}

// leave hands the shadowing back to the lists. They ignore the entries towards earlier IDs.
func (m *matrix) leave(s *shadowing) {
	for rank, slot := range m.slots {
		r, z := &s.bySlot[slot], m.z[rank*len(m.slots):]
		r.links = r.links[:0]
		for other, otherSlot := range m.slots {
			r.links = append(r.links, shadowedLink{otherSlot, z[other]})
		}
	}
	*m = matrix{spread: m.spread}
}

func (p *Powers) fillRows(chunk parallel.Chunk) {
	c, m, count := p.channel, &p.matrix, len(p.order)
	r := row{
		columns: m.columns, describer: p.describer(), gain: c.gain.inSight, normal: unitNormal(), others: m.others[chunk.Worker],
		power: c.power, deviation: c.params.Shadowing[0], floor: float32(c.Floor), threshold: float32(c.Threshold),
	}
	words, room := (count+63)/64, count+lanes
	for rank := chunk.From; rank < chunk.To; rank++ {
		r.rank, r.counted, r.heard = rank, p.links[rank*room:][:room], m.heard[rank*words:][:words]
		r.z, r.lastZ = m.z[rank*count:][:count], m.lastZ[int(r.lastRank[rank])*m.lastCount:][:m.lastCount]
		clear(r.heard)
		counted, others := r.fill()
		p.lists[rank] = linkList{append(r.counted[:counted], r.others[:others]...), counted}
	}
}
