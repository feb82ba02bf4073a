package hearing

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// Overlap says how far the neighbours of a sender's receivers are its own too. It
// is reused from sender to sender; each goroutine needs its own.
type Overlap struct {
	// Common counts, for each receiver, the other radios that hear both it and
	// the sender.
	Common []int32
	// Hidden counts, for each receiver, the radios that it hears and the sender
	// does not.
	Hidden []int32
	// Between is the number of radios that hear both the sender and a radio
	// hidden from it, as a mean over all pairs of a receiver and one of its
	// hidden radios. It is 0 if there is no such pair.
	Between float64

	beyond []uint64 // by word: the radios two hops away
	used   []int32  // the words of beyond that are not empty
}

// Overlap fills in o for the sender in view.
func (v *View) Overlap(o *Overlap) {
	n, words := v.net, (v.net.Len()+63)/64
	v.heard, o.beyond = buffer.Resize(v.heard, words), buffer.Resize(o.beyond, words)
	o.Common, o.Hidden = buffer.Resize(o.Common, len(v.ranks)), buffer.Resize(o.Hidden, len(v.ranks))
	heard, beyond := v.heard, o.beyond
	for _, word := range n.rows[v.sender] {
		heard[word.index] = word.bits
	}
	o.used = o.used[:0]
	group, count := n.rowGroup[v.sender], 0
	for k, r := range v.ranks {
		if n.rowGroup[r] != group {
			group, count = n.rowGroup[r], 0
			for _, word := range n.rows[r] {
				hidden := word.bits &^ heard[word.index]
				count += bits.OnesCount64(hidden)
				if beyond[word.index] == 0 && hidden != 0 {
					o.used = append(o.used, word.index)
				}
				beyond[word.index] |= hidden
			}
		}
		o.Hidden[k], o.Common[k] = int32(count), v.Degrees[k]-1-int32(count)
	}
	o.Between = v.between(o)
	for _, word := range n.rows[v.sender] {
		heard[word.index] = 0
	}
}

// between is Σc²/Σc over the radios two hops away, where c of the sender's
// receivers hear each. It empties o.beyond.
func (v *View) between(o *Overlap) float64 {
	n, heard := v.net, v.heard
	var sum, squares, c int
	group := int32(-1)
	for _, index := range o.used {
		for set := o.beyond[index]; set != 0; set &= set - 1 {
			if r := index<<6 | int32(bits.TrailingZeros64(set)); n.rowGroup[r] != group {
				group, c = n.rowGroup[r], 0
				for _, word := range n.rows[r] {
					c += bits.OnesCount64(word.bits & heard[word.index])
				}
			}
			sum, squares = sum+c, squares+c*c
		}
		o.beyond[index] = 0
	}
	return float64(squares) / float64(max(sum, 1))
}
