package hearing

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// Factors holds a number for each radio of a network, in a form that multiplies
// those of any eight neighbouring ranks in one look-up.
type Factors struct {
	products [][256]float64 // by byte of ranks, then by a set of its eight radios
	rows     [][]window     // like the network's
	arenas   [][]window     // by chunk
}

// window is 32 bits of a row, starting at any byte. At a city's density, one window holds
// all neighbours in a strip of the grid, and needs half the look-ups of a 64-bit word.
type window struct {
	bits  uint32
	first int32 // byte
}

// Set takes factor[i] for radio i. It holds until n is built again.
func (f *Factors) Set(n *Network, factor []float64) {
	// The last window may reach three bytes past the last radio.
	used := (n.Len() + 7) / 8
	f.products = buffer.Resize(f.products, used+3)
	for spare := range f.products[used:] {
		f.products[used+spare][0] = 1
	}
	f.rows, f.arenas = buffer.Resize(f.rows, n.Len()), buffer.Resize(f.arenas, parallel.Chunks(n.Len()))
	parallel.For(parallel.Workers(n.Workers), n.Len(), func(c parallel.Chunk) {
		arena := f.arenas[c.Index][:0]
		for r := c.From; r < c.To; r++ {
			// The sets whose highest member is r are the smaller sets with r added.
			products, half := &f.products[r>>3], 1<<(r&7)
			products[0] = 1
			own, with := factor[n.order[r]], products[half:2*half]
			for set, without := range products[:half] {
				with[set] = without * own
			}
			// If the arena moves later, the row keeps the old memory.
			start := len(arena)
			arena = appendWindows(arena, n.rows[r])
			f.rows[r] = arena[start:]
		}
		f.arenas[c.Index] = arena
	})
}

func appendWindows(dst []window, row []word) []window {
	start := len(dst)
	for _, w := range row {
		for rest := w.bits; rest != 0; {
			at := int32(bits.TrailingZeros64(rest) >> 3) // the word's first byte that is left
			if last := len(dst) - 1; last < start || w.index<<3+at >= dst[last].first+4 {
				dst = append(dst, window{first: w.index<<3 + at})
			}
			open := &dst[len(dst)-1]
			taken := w.index<<3 + at - open.first
			open.bits |= uint32(rest>>(8*at)) << (8 * taken)
			rest &^= 1<<(8*(at+4-taken)) - 1
		}
	}
	return dst
}

// Hidden returns, for each receiver, the product of the factors of the radios
// that the receiver hears and the sender does not. It reuses dst.
func (v *View) Hidden(f *Factors, dst []float64) []float64 {
	v.heardBytes = buffer.Resize(v.heardBytes, len(f.products))
	heard, groups := v.heardBytes, v.net.rowGroup
	for _, w := range f.rows[v.sender] {
		binary.LittleEndian.PutUint32(heard[w.first:], w.bits)
	}
	dst = buffer.Resize(dst, len(v.ranks))
	// Radios in one row group hear the same radios, so in a dense network one product serves many receivers.
	group, product := groups[v.sender], 1.0
	for k, r := range v.ranks {
		if groups[r] != group {
			group, product = groups[r], f.without(f.rows[r], heard)
		}
		dst[k] = product
	}
	for _, w := range f.rows[v.sender] {
		clear(heard[w.first:][:4])
	}
	return dst
}

// without multiplies the factors of the row's radios that are not in heard.
func (f *Factors) without(row []window, heard []byte) float64 {
	// Skipping empty sets pays only in a dense network, where the branch is predictable.
	product, dense, products := 1.0, len(row) > 8, slices.Clip(f.products)
	heard = heard[:len(products):len(products)]
	for _, w := range row {
		// Slices of a constant length let the compiler drop bounds checks.
		first := int(uint32(w.first))
		set := w.bits &^ binary.LittleEndian.Uint32(heard[first:first+4:first+4])
		if dense && set == 0 {
			continue
		}
		p := (*[4][256]float64)(products[first : first+4 : first+4])
		product *= (p[0][byte(set)] * p[1][byte(set>>8)]) * (p[2][byte(set>>16)] * p[3][set>>24])
	}
	return product
}
