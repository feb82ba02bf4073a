package hearing

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// Limits of one network. MaxPairs counts ordered pairs in adjacent cells of the
// index: about 14,000 radios in one spot reach it.
const (
	MaxRadios = 1_000_000
	MaxPairs  = 200_000_000
)

// ErrLimit marks a network that Build refuses.
var ErrLimit = fault.Inputf("beyond the limits of the hearing network")

// A key packs strip, column and index, so that sorting keys ranks the radios.
const (
	indexBits     = 21
	columnBits    = 22
	columnsInSide = 4       // narrow columns keep the candidates near the disk
	maxStrips     = 1 << 19 // times columnsInSide, this fits columnBits
)

// grid is the spatial index: strips one reach high, cut into columns. All that
// a radio may hear lies in one run of ranks in each of three strips.
type grid struct {
	keys, spare []uint64
	near        [][3]span // by rank
	allInReach  bool      // No two radios are further apart than the reach.
}

type span struct{ from, to int32 }

func (g *grid) index(rank int) int32 { return int32(g.keys[rank] & (1<<indexBits - 1)) }

func (g *grid) build(places []r2.Vec, reach float64) error {
	if len(places) > MaxRadios {
		return fmt.Errorf("%w: %d radios at once, where %d are allowed", ErrLimit, len(places), MaxRadios)
	}
	low, high := r2.Vec{X: math.Inf(1), Y: math.Inf(1)}, r2.Vec{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, p := range places {
		low = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
		high = r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	extent := max(high.X-low.X, high.Y-low.Y)
	if math.IsNaN(extent+reach) || math.IsInf(extent, 1) {
		return fmt.Errorf("%w: a place or the reach is not a finite number", ErrLimit)
	}
	g.allInReach = r2.Norm2(r2.Sub(high, low)) <= reach*reach
	// The margin keeps a pair exactly at reach in adjacent cells despite rounding.
	perSide := 1 / (max(reach, extent/maxStrips, 1e-3) * (1 + 1e-6))
	g.keys = buffer.Resize(g.keys, len(places))
	for i, p := range places {
		// The offsets leave room to step one side back from any cell.
		strip := uint64((p.Y-low.Y)*perSide) + 1
		column := uint64((p.X-low.X)*perSide*columnsInSide) + columnsInSide
		g.keys[i] = (strip<<columnBits|column)<<indexBits | uint64(i)
	}
	g.sort()
	return nil
}

// sort orders the keys, which start in index order, by a stable radix sort on
// the bytes of the cell that differ. BenchmarkSort compares it with slices.Sort.
func (g *grid) sort() {
	var differ uint64
	for _, key := range g.keys {
		differ |= key ^ g.keys[0]
	}
	g.spare = buffer.Resize(g.spare, len(g.keys))
	for shift := indexBits; shift < 64; shift += 8 {
		if byte(differ>>shift) == 0 {
			continue
		}
		var next [256]int32
		for _, key := range g.keys {
			next[byte(key>>shift)]++
		}
		var start int32
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, key := range g.keys {
			g.spare[next[byte(key>>shift)]] = key
			next[byte(key>>shift)]++
		}
		g.keys, g.spare = g.spare, g.keys
	}
}

// findNear fills near with windows that only ever slide forwards. It fails if
// they hold more than MaxPairs.
func (g *grid) findNear() error {
	var pairs int64
	g.near = buffer.Resize(g.near, len(g.keys))
	var windows [3]span
	for r, key := range g.keys {
		cell := key>>indexBits - 1<<columnBits
		for k := range windows {
			w := &windows[k]
			for int(w.from) < len(g.keys) && g.keys[w.from]>>indexBits < cell-columnsInSide {
				w.from++
			}
			for int(w.to) < len(g.keys) && g.keys[w.to]>>indexBits <= cell+columnsInSide {
				w.to++
			}
			pairs += int64(w.to - w.from)
			cell += 1 << columnBits
		}
		g.near[r] = windows
	}
	if pairs > MaxPairs {
		return fmt.Errorf("%w: %d radios form %d close pairs, where %d are allowed", ErrLimit, len(g.keys), pairs, MaxPairs)
	}
	return nil
}
