package refined

import (
	"math"
	"slices"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/recent"
)

// apartSteps divides √apart evenly, since the first few neighbours who do not
// hear each other matter most.
const apartSteps = 9

// maxBefore keeps a class that is shut out from asking for ever larger cells.
const maxBefore = 16

// sizes are the numbers of neighbours for which cells are solved: each a twelfth
// above the last, or one.
var sizes = func() []int {
	s := []int{0}
	for n := 0; n < hearing.MaxRadios; s = append(s, n) {
		n += max(1, n/12)
	}
	return s
}()

// table solves cells on a fixed grid as they are asked for, each from scratch,
// so no value depends on what was asked before. It is safe for concurrent use.
type table struct {
	params edca.Params
	nodes  [][apartSteps + 1]node // like sizes
}

func newTable(p edca.Params) *table {
	return &table{params: p, nodes: make([][apartSteps + 1]node, len(sizes))}
}

type node struct {
	once    sync.Once
	outcome *outcome
}

var tables recent.Cache[edca.Params, *table]

func (t *table) node(size, step int) *outcome {
	n := &t.nodes[size][step]
	n.once.Do(func() {
		root := float64(step) / apartSteps
		o := solve(t.params, float64(sizes[size]), root*root)
		n.outcome = &o
	})
	return n.outcome
}

// reader interpolates in a table and remembers the results, which makes it fast
// and lets only one goroutine use it.
type reader struct {
	table    *table
	columns  [][apartSteps + 1]*outcome // by number of neighbours
	unhidden [][]byClass                // by size of the cell between, and hidden radios
}

// column interpolates in the number of neighbours.
func (r *reader) column(neighbors, step int) *outcome {
	r.columns = buffer.Resize(r.columns, max(len(r.columns), neighbors+1))
	o := &r.columns[neighbors][step]
	if *o == nil {
		size, exact := slices.BinarySearch(sizes, neighbors)
		*o = r.table.node(size, step)
		if !exact {
			low, high, between := sizes[size-1], sizes[size], new(outcome)
			between.blend(r.table.node(size-1, step), *o, float64(neighbors-low)/float64(high-low))
			*o = between
		}
	}
	return *o
}

// read sets o to the outcome of any cell.
func (r *reader) read(o *outcome, neighbors int, apart float64) {
	if apart == 0 {
		*o = *r.column(neighbors, 0)
		return
	}
	step := min(int(math.Sqrt(apart)*apartSteps), apartSteps-1)
	t := (apart*apartSteps*apartSteps - float64(step*step)) / float64(2*step+1)
	o.blend(r.column(neighbors, step), r.column(neighbors, step+1), t)
}

// busy is the busy ratio of any number of radios that hear each other.
func (r *reader) busy(radios float64) float64 {
	whole := int(radios)
	low := 0.0
	if whole > 0 {
		low = r.column(whole-1, 0).busy
	}
	if part := radios - float64(whole); part > 0 {
		return low + part*(r.column(whole, 0).busy-low)
	}
	return low
}

// nearest is the index of the size closest to n.
func nearest(n float64) int {
	size, _ := slices.BinarySearch(sizes, int(math.Ceil(n)))
	if size > 0 && n-float64(sizes[size-1]) < float64(sizes[size])-n {
		size--
	}
	return size
}

// spared returns the chance that no hidden radio overlaps a frame, by their
// number; it is filled in for the given numbers. They are taken to hear each
// other, and to share a cell of size between with the sender. When the sender
// starts, h of them are on the air as often as h·before are at any time. With u
// the busy ratio, the chance is that none is sending and that none begins:
//
//	(1 − u(h·before)) · exp(−restless(h)·after)
func (r *reader) spared(between int, hidden []int32) []byClass {
	r.unhidden = buffer.Resize(r.unhidden, max(len(r.unhidden), between+1))
	row := r.unhidden[between]
	for _, h := range hidden {
		if int(h) >= len(row) {
			row = buffer.Resize(row, int(h)+1)
		}
		if row[h][0] != 0 {
			continue
		}
		row[h] = byClass{1, 1, 1, 1}
		if h > 0 {
			restless := r.column(int(h)-1, 0).restless
			for m, class := range r.table.node(between, 0).class {
				idle := 1 - r.busy(float64(h)*min(class.before, maxBefore))
				row[h][m] = max(idle*math.Exp(-restless*class.after), tiny)
			}
		}
	}
	r.unhidden[between] = row
	return row
}
