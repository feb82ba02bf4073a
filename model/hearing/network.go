// Package hearing works out who hears whom: the paper's hearing network
// (section IV-B), built through a spatial index so that the cost grows with the
// number of links and not with the square of the number of radios.
package hearing

import (
	"math/bits"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// Network is the hearing network at one moment. Radios are known by their index
// in the slice given to Build. The zero value is empty; a Network reuses its
// memory from Build to Build, and between two it is safe for concurrent reading.
//
// Inside, radios are sorted by place, and a radio's rank is its position in that
// order. Its row is the bit set of the ranks that it hears. Neighbours have similar
// ranks, so a row has few words that are not 0, and only those are stored.
type Network struct {
	Workers int // threads for large networks; 0 uses every core

	reach    float64
	grid     grid
	rank     []int32     // by index
	order    []int32     // by rank: the index
	at       []r2.Vec    // by rank
	rows     [][]word    // by rank: who it hears, itself included
	degree   []int32     // by rank
	rowGroup []int32     // by rank: a number that adjacent ranks share if their rows are equal
	arenas   [][]word    // by chunk: the memory of rows
	lists    []radioList // by thread
}

// word holds the bits of ranks 64·index to 64·index + 63.
type word struct {
	bits  uint64
	index int32
}

// Build replaces the network with that of radios at the given places. It fails
// for a place that is not finite and for more than MaxRadios or MaxPairs.
func (n *Network) Build(places []r2.Vec, rule Rule) error {
	if err := n.rankByPlace(places, rule.Reach()); err != nil {
		return err
	}
	if err := n.grid.findNear(); err != nil {
		n.resize(0)
		return err
	}
	workers := parallel.Workers(n.Workers)
	parallel.For(workers, len(places), n.linkWithinReach)
	if _, disk := rule.(Disk); !disk {
		n.apply(rule, workers)
	}
	n.summarize()
	return nil
}

// BuildFromLists is Build for links that are known already. The function
// appends the other radios that i hears; each of them must hear i too. It is
// called from several threads.
func (n *Network) BuildFromLists(places []r2.Vec, reach float64, appendHeard func(dst []int32, i int32) []int32) error {
	if err := n.rankByPlace(places, reach); err != nil {
		return err
	}
	workers := parallel.Workers(n.Workers)
	n.lists = buffer.Resize(n.lists, workers)
	parallel.For(workers, len(places), func(c parallel.Chunk) {
		list, arena := &n.lists[c.Worker], n.arenas[c.Index][:0]
		list.bits = buffer.Resize(list.bits, (len(places)+63)/64)
		for r := c.From; r < c.To; r++ {
			list.radios = append(appendHeard(list.radios[:0], n.order[r]), n.order[r])
			start := len(arena)
			arena = list.appendRow(arena, n.rank)
			n.rows[r] = arena[start:] // If the arena moves later, the row keeps the old memory.
		}
		n.arenas[c.Index] = arena
	})
	n.summarize()
	return nil
}

// BuildFromMatrix is Build for a few thousand radios of which most hear each other. The function
// is given the new Order, and returns a row of (len(places)+63)/64 words for each rank in it.
// Bit k%64 of word k/64 says whether that radio and the one of rank k hear each other.
func (n *Network) BuildFromMatrix(places []r2.Vec, reach float64, matrix func(order []int32) []uint64) error {
	if err := n.rankByPlace(places, reach); err != nil {
		return err
	}
	heard, words := matrix(n.order), (len(places)+63)/64
	parallel.For(1, len(places), func(c parallel.Chunk) {
		arena := n.arenas[c.Index][:0]
		for r := c.From; r < c.To; r++ {
			start := len(arena)
			for index, set := range heard[r*words:][:words] {
				if set |= branchless.Bit(index == r>>6) << (r & 63); set != 0 {
					arena = append(arena, word{set, int32(index)})
				}
			}
			n.rows[r] = arena[start:]
		}
		n.arenas[c.Index] = arena
	})
	n.summarize()
	return nil
}

// radioList turns a list of radios into a row.
type radioList struct {
	radios []int32
	bits   []uint64 // by word; empty between two rows
}

func (l *radioList) appendRow(row []word, rank []int32) []word {
	bits, low, high := l.bits, int32(len(l.bits)), int32(0)
	for _, i := range l.radios {
		r := rank[i]
		bits[r>>6] |= 1 << (r & 63)
		low, high = min(low, r>>6), max(high, r>>6)
	}
	for index := low; index <= high; index++ {
		if bits[index] != 0 {
			row = append(row, word{bits[index], index})
			bits[index] = 0
		}
	}
	return row
}

func (n *Network) rankByPlace(places []r2.Vec, reach float64) error {
	n.reach = reach
	if err := n.grid.build(places, n.reach); err != nil {
		n.resize(0)
		return err
	}
	n.resize(len(places))
	for r := range places {
		i := n.grid.index(r)
		n.order[r], n.rank[i], n.at[r] = i, int32(r), places[i]
	}
	return nil
}

func (n *Network) resize(count int) {
	n.rank, n.order = buffer.Resize(n.rank, count), buffer.Resize(n.order, count)
	n.degree, n.rowGroup = buffer.Resize(n.degree, count), buffer.Resize(n.rowGroup, count)
	n.at, n.rows = buffer.Resize(n.at, count), buffer.Resize(n.rows, count)
	n.arenas = buffer.Resize(n.arenas, parallel.Chunks(count))
}

func (n *Network) linkWithinReach(c parallel.Chunk) {
	arena := n.arenas[c.Index][:0]
	for r := c.From; r < c.To; r++ {
		start := len(arena)
		for _, s := range n.grid.near[r] {
			for from := int(s.from); from < int(s.to); {
				to := min(int(s.to), from|63+1)
				set := ^uint64(0) >> (64 - (to - from))
				if !n.grid.allInReach {
					set = within(n.at[from:to], n.at[r], n.reach*n.reach)
				}
				w := word{set << (from & 63), int32(from >> 6)}
				if last := len(arena) - 1; last >= start && arena[last].index == w.index {
					arena[last].bits |= w.bits
				} else if w.bits != 0 {
					arena = append(arena, w)
				}
				from = to
			}
		}
		n.rows[r] = arena[start:] // If the arena moves later, the row keeps the old memory.
	}
	n.arenas[c.Index] = arena
}

// within sets bit k if places[k] is no further from p than √reach2.
func within(places []r2.Vec, p r2.Vec, reach2 float64) (set uint64) {
	for k := len(places) - 1; k >= 0; k-- {
		dx, dy := places[k].X-p.X, places[k].Y-p.Y
		set = set<<1 | branchless.Bit(dx*dx+dy*dy <= reach2)
	}
	return set
}

// apply drops the links within reach that the rule denies, asking once per pair.
func (n *Network) apply(rule Rule, workers int) {
	n.keep(workers, func(r, s int32) bool { return s <= r || rule.Hears(n.at[r], n.at[s]) })
	// One thread, because this pass reads rows other than the one it writes.
	n.keep(1, func(r, s int32) bool { return s >= r || n.has(s, r) })
}

func (n *Network) keep(workers int, linked func(r, s int32) bool) {
	parallel.For(workers, n.Len(), func(c parallel.Chunk) {
		for r := c.From; r < c.To; r++ {
			for k, w := range n.rows[r] {
				for rest := w.bits; rest != 0; rest &= rest - 1 {
					if bit := bits.TrailingZeros64(rest); !linked(int32(r), w.index<<6|int32(bit)) {
						n.rows[r][k].bits &^= 1 << bit
					}
				}
			}
		}
	})
}

func (n *Network) summarize() {
	for r, row := range n.rows {
		count, same := -1, r > 0 && len(row) == len(n.rows[r-1])
		for k, w := range row {
			count += bits.OnesCount64(w.bits)
			same = same && w == n.rows[r-1][k]
		}
		n.degree[r], n.rowGroup[r] = int32(count), int32(r)
		if same {
			n.rowGroup[r] = n.rowGroup[r-1]
		}
	}
}

func (n *Network) has(r, s int32) bool {
	for _, w := range n.rows[r] {
		if w.index == s>>6 {
			return w.bits>>(s&63)&1 != 0
		}
	}
	return false
}

// Len is the number of radios.
func (n *Network) Len() int { return len(n.order) }

// Reach is the rule's reach in m.
func (n *Network) Reach() float64 { return n.reach }

// At is the place of radio i.
func (n *Network) At(i int32) r2.Vec { return n.at[n.rank[i]] }

// Degree is the number of other radios that i hears.
func (n *Network) Degree(i int32) int { return int(n.degree[n.rank[i]]) }

// Hears reports whether i and j are two radios that hear each other.
func (n *Network) Hears(i, j int32) bool { return i != j && n.has(n.rank[i], n.rank[j]) }

// Order lists every radio so that near ones follow each other, which is the
// fastest order to visit them in. The caller must not change it, and the next
// Build overwrites it.
func (n *Network) Order() []int32 { return n.order }

// AppendNeighbors appends the other radios that i hears, in Order.
func (n *Network) AppendNeighbors(dst []int32, i int32) []int32 {
	start := len(dst)
	dst = n.AppendRanks(dst, n.rank[i])
	for k, r := range dst[start:] {
		dst[start+k] = n.order[r]
	}
	return dst
}

// AppendRanks is AppendNeighbors with ranks in place of indexes. A radio's rank is
// its position in Order.
func (n *Network) AppendRanks(dst []int32, r int32) []int32 {
	for _, w := range n.rows[r] {
		if w.index == r>>6 {
			w.bits &^= 1 << (r & 63)
		}
		for ; w.bits != 0; w.bits &= w.bits - 1 {
			dst = append(dst, w.index<<6|int32(bits.TrailingZeros64(w.bits)))
		}
	}
	return dst
}
