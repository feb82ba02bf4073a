package hearing

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// Weights holds a number for each radio of a network, in a form that sums any
// set of 64 radios in eight look-ups.
type Weights struct {
	tables []table // by word
}

// table[b][set] is the sum over a set of the eight radios in byte b of a word.
type table [8][256]float64

func (t *table) sum(set uint64) float64 {
	return (t[0][byte(set)] + t[1][byte(set>>8)]) + (t[2][byte(set>>16)] + t[3][byte(set>>24)]) +
		((t[4][byte(set>>32)] + t[5][byte(set>>40)]) + (t[6][byte(set>>48)] + t[7][byte(set>>56)]))
}

// Set takes weight[i] for radio i. It holds until n is built again.
func (w *Weights) Set(n *Network, weight []float64) {
	w.tables = buffer.Resize(w.tables, (n.Len()+63)/64)
	parallel.For(parallel.Workers(n.Workers), n.Len(), func(c parallel.Chunk) {
		for r := c.From; r < c.To; r++ {
			// The sets whose highest member is r are the smaller sets plus r.
			sums, half := &w.tables[r>>6][r>>3&7], 1<<(r&7)
			add, with := weight[n.order[r]], sums[half:2*half]
			for set, without := range sums[:half] {
				with[set] = without + add
			}
		}
	})
}

// Around is the sum of the weights of i and of all that it hears.
func (w *Weights) Around(n *Network, i int32) (sum float64) {
	for _, word := range n.rows[n.rank[i]] {
		sum += w.tables[word.index].sum(word.bits)
	}
	return sum
}

// View is the network as one sender sees it. Each goroutine needs its own, and
// the next Look overwrites its slices.
type View struct {
	Receivers []int32   // the other radios that the sender hears
	Distances []float64 // to each receiver, m

	net    *Network
	sender int32   // a rank
	ranks  []int32 // of the receivers
	heard  []uint64
}

// Look turns the view to the given sender.
func (v *View) Look(n *Network, sender int32) {
	v.net, v.sender = n, n.rank[sender]
	v.ranks = n.appendRanks(v.ranks[:0], v.sender)
	v.Receivers = buffer.Resize(v.Receivers, len(v.ranks))
	v.Distances = buffer.Resize(v.Distances, len(v.ranks))
	from, receivers, distances := n.at[v.sender], v.Receivers, v.Distances
	for k, r := range v.ranks {
		receivers[k] = n.order[r]
		distances[k] = math.Sqrt(r2.Norm2(r2.Sub(n.at[r], from)))
	}
}

// Hidden returns, for each receiver, the sum of the weights of the radios that
// the receiver hears and the sender does not. It reuses dst.
func (v *View) Hidden(w *Weights, dst []float64) []float64 {
	n := v.net
	v.heard = buffer.Resize(v.heard, len(w.tables))
	heard, tables := v.heard, w.tables
	for _, word := range n.rows[v.sender] {
		heard[word.index] = word.bits
	}
	dst = buffer.Resize(dst, len(v.ranks))
	// Twins hear the same radios, so in a crowd one sum serves many receivers.
	twin, sum := n.twin[v.sender], 0.0
	for k, r := range v.ranks {
		if n.twin[r] != twin {
			twin, sum = n.twin[r], 0
			for _, word := range n.rows[r] {
				if hidden := word.bits &^ heard[word.index]; hidden != 0 {
					sum += tables[word.index].sum(hidden)
				}
			}
		}
		dst[k] = sum
	}
	for _, word := range n.rows[v.sender] {
		heard[word.index] = 0
	}
	return dst
}
