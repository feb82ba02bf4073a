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

// hiddenSteps divides √hiddenShare evenly, since the first few hidden pairs matter most.
const hiddenSteps = 9

// maxOverlapBefore keeps a starved class from asking for ever larger neighbourhoods.
const maxOverlapBefore = 16

// maxCount keeps a number of reference radios within the table, also once it is
// multiplied by maxOverlapBefore.
const maxCount = hearing.MaxRadios/maxOverlapBefore - 1

// sizes are the numbers of neighbours that are solved for. Each is a twelfth above the
// last, and at least one above it.
var sizes = func() []int {
	s := []int{0}
	for n := 0; n < hearing.MaxRadios; s = append(s, n) {
		n += max(1, n/12)
	}
	return s
}()

// table holds solutions on a fixed grid. Each is solved from scratch when first needed,
// so no value depends on what was asked before. It is safe for concurrent use.
type table struct {
	params edca.Params
	nodes  [][hiddenSteps + 1]node // It is indexed like sizes.
}

func newTable(p edca.Params) *table {
	return &table{params: p, nodes: make([][hiddenSteps + 1]node, len(sizes))}
}

type node struct {
	once     sync.Once
	solution *solution
}

var tables recent.Cache[edca.Params, *table]

func sharedTable(p edca.Params) *table { return tables.Get(p, newTable) }

func (t *table) node(size, step int) *solution {
	n := &t.nodes[size][step]
	n.once.Do(func() {
		root := float64(step) / hiddenSteps
		o := solve(t.params, float64(sizes[size]), root*root)
		n.solution = &o
	})
	return n.solution
}

// reader interpolates in a table and caches the results. Only one goroutine may use it.
type reader struct {
	table     *table
	length    byClass                      // See traffic.Mix.Length.
	columns   [][hiddenSteps + 1]*solution // It is indexed by the number of neighbours.
	noOverlap [][]byClass                  // It is indexed by worker.between and the number of hidden radios.
}

// column interpolates in the number of neighbours.
func (r *reader) column(neighbors, step int) *solution {
	r.columns = buffer.Resize(r.columns, max(len(r.columns), neighbors+1))
	o := &r.columns[neighbors][step]
	if *o == nil {
		size, exact := slices.BinarySearch(sizes, neighbors)
		*o = r.table.node(size, step)
		if !exact {
			low, high, between := sizes[size-1], sizes[size], new(solution)
			between.blend(r.table.node(size-1, step), *o, float64(neighbors-low)/float64(high-low))
			*o = between
		}
	}
	return *o
}

// read interpolates in both the number of neighbours and the hidden share.
func (r *reader) read(o *solution, neighbors int, hiddenShare float64) {
	if hiddenShare == 0 {
		*o = *r.column(neighbors, 0)
		return
	}
	step := min(int(math.Sqrt(hiddenShare)*hiddenSteps), hiddenSteps-1)
	t := (hiddenShare*hiddenSteps*hiddenSteps - float64(step*step)) / float64(2*step+1)
	o.blend(r.column(neighbors, step), r.column(neighbors, step+1), t)
}

// readBetween is read for a number of neighbours that need not be whole.
func (r *reader) readBetween(o *solution, neighbors, hiddenShare float64) {
	whole := int(neighbors)
	r.read(o, whole, hiddenShare)
	if part := neighbors - float64(whole); part > 0 {
		var next solution
		r.read(&next, whole+1, hiddenShare)
		o.blend(o, &next, part)
	}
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

// noHiddenOverlap returns the chance that none of h hidden radios overlaps a frame, indexed
// by h and filled in for the given numbers. They are taken to hear each other, and to have
// sizes[between] neighbours in common with the sender. When the sender starts, they are on
// the air as often as h·overlapBefore radios are at any time. With u the busy ratio, the
// chance that none is sending and none starts is
//
//	(1 − u(h·overlapBefore)) · exp(−startExponent(h)·overlapAfter)
func (r *reader) noHiddenOverlap(between int, hidden []int32) []byClass {
	r.noOverlap = buffer.Resize(r.noOverlap, max(len(r.noOverlap), between+1))
	row := r.noOverlap[between]
	for _, h := range hidden {
		if int(h) >= len(row) {
			row = buffer.Resize(row, int(h)+1)
		}
		if row[h][0] != 0 {
			continue
		}
		row[h] = byClass{1, 1, 1, 1}
		if h > 0 {
			startExponent := r.column(int(h)-1, 0).startExponent
			for m, class := range r.table.node(between, 0).class {
				idle := 1 - r.busy(float64(h)*min(class.overlapBefore, maxOverlapBefore))
				row[h][m] = max(idle*math.Exp(-startExponent*overlapDuring(class.overlapAfter, r.length[m])), tiny)
			}
		}
	}
	r.noOverlap[between] = row
	return row
}

// overlapDuring is overlapAfter for a frame that is length times as long as the table's. The
// hidden senders that were waiting start in its first part, and the others at any time.
func overlapDuring(overlapAfter, length float64) float64 {
	return overlapAfter*min(length, 1) + max(length-1, 0)
}
