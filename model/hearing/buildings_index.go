package hearing

import (
	"fmt"
	"iter"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	// buildingCell, in m, is the smallest side of a cell: a few houses.
	buildingCell = 32
	// boundsPad, in m, widens each building's box by more than the rounding errors of a cellWalk.
	boundsPad = 0.01
	// maxBuildingCoordinate, in m, keeps rounding errors below touchDistance.
	maxBuildingCoordinate = 1e8
)

// buildingIndex is a grid that lists each building in every cell of its box. On a wide
// map, distant cells share a list, so that a stray building costs neither memory nor larger cells.
type buildingIndex struct {
	box           r2.Box
	perMetre      float64 // cells
	columns, rows int32
	wrap          gridCell // Cells this far apart share a list. Both are powers of 2.
	starts        []int32  // of each list in entries, row by row
	entries       []int32
	items         []indexedBuilding
}

type indexedBuilding struct {
	centre, half r2.Vec // its box
	first, last  gridCell
	plan         groundPlan
}

type gridCell struct{ x, y int32 }

func newBuildingIndex(buildings []Building) (*buildingIndex, error) {
	x := &buildingIndex{}
	var corners []r2.Vec
	for i, b := range buildings {
		if len(b.Outline) < 3 {
			continue
		}
		plan := newGroundPlan(b)
		box := paddedBounds(plan.rings...)
		if !(max(-box.Min.X, -box.Min.Y, box.Max.X, box.Max.Y) <= maxBuildingCoordinate) {
			return nil, fmt.Errorf("building %d has a corner that is not within %g m of the origin", i+1, float64(maxBuildingCoordinate))
		}
		x.items = append(x.items, indexedBuilding{centre: box.Center(), half: r2.Scale(0.5, box.Size()), plan: plan})
		corners = append(corners, box.Min, box.Max)
	}
	if len(x.items) == 0 {
		return x, nil
	}
	x.box = paddedBounds(corners)
	// Huge buildings get larger cells, not more memory.
	for side := float64(buildingCell); x.layOut(side) > 1<<22+16*len(x.items); {
		side *= 2
	}
	x.fill()
	return x, nil
}

func paddedBounds(rings ...[]r2.Vec) r2.Box {
	box := r2.Box{Min: rings[0][0], Max: rings[0][0]}
	for _, ring := range rings {
		for _, p := range ring {
			box.Min = r2.Vec{X: min(box.Min.X, p.X-boundsPad), Y: min(box.Min.Y, p.Y-boundsPad)}
			box.Max = r2.Vec{X: max(box.Max.X, p.X+boundsPad), Y: max(box.Max.Y, p.Y+boundsPad)}
		}
	}
	return box
}

// layOut sets the cells' side, and returns the number of entries that it takes.
func (x *buildingIndex) layOut(side float64) int {
	x.perMetre = 1 / side
	x.columns, x.rows = int32(x.box.Size().X/side)+1, int32(x.box.Size().Y/side)+1
	most := max(256, 2*int32(math.Sqrt(float64(len(x.items)))))
	x.wrap = gridCell{1 << bits.Len32(uint32(min(x.columns, most)-1)), 1 << bits.Len32(uint32(min(x.rows, most)-1))}
	size := 0.0
	for i := range x.items {
		b := &x.items[i]
		b.first, b.last = x.cellAt(r2.Sub(b.centre, b.half)), x.cellAt(r2.Add(b.centre, b.half))
		size += float64(min(b.last.x-b.first.x+1, x.wrap.x)) * float64(min(b.last.y-b.first.y+1, x.wrap.y))
	}
	return int(min(size, math.MaxInt32))
}

// fill sorts the buildings into their cells by counting.
func (x *buildingIndex) fill() {
	eachEntry := func(visit func(cell, item int32)) {
		for i, b := range x.items {
			for row := b.first.y; row <= min(b.last.y, b.first.y+x.wrap.y-1); row++ {
				for column := b.first.x; column <= min(b.last.x, b.first.x+x.wrap.x-1); column++ {
					visit(x.listOf(gridCell{column, row}), int32(i))
				}
			}
		}
	}
	x.starts = make([]int32, x.wrap.x*x.wrap.y+1)
	eachEntry(func(cell, _ int32) { x.starts[cell]++ })
	for i := 1; i < len(x.starts); i++ {
		x.starts[i] += x.starts[i-1]
	}
	x.entries = make([]int32, x.starts[len(x.starts)-1])
	eachEntry(func(cell, item int32) {
		x.starts[cell]--
		x.entries[x.starts[cell]] = item
	})
}

func (x *buildingIndex) listOf(c gridCell) int32 {
	return (c.y&(x.wrap.y-1))*x.wrap.x + c.x&(x.wrap.x-1)
}

func (x *buildingIndex) cellAt(p r2.Vec) gridCell {
	return gridCell{
		min(max(int32((p.X-x.box.Min.X)*x.perMetre), 0), x.columns-1),
		min(max(int32((p.Y-x.box.Min.Y)*x.perMetre), 0), x.rows-1),
	}
}

// entriesAt lists the items of the cell nearest to a point, and of those that share its list.
func (x *buildingIndex) entriesAt(p r2.Vec) []int32 {
	if len(x.items) == 0 {
		return nil
	}
	cell := x.listOf(x.cellAt(p))
	return x.entries[x.starts[cell]:x.starts[cell+1]]
}

// along yields, once each, the buildings whose box the line meets. The line must
// not run towards lower x.
func (x *buildingIndex) along(line *sightLine) iter.Seq[*groundPlan] {
	return func(yield func(*groundPlan) bool) {
		walk, inGrid := x.startWalk(line)
		for before := (gridCell{-1, -1}); inGrid; before, inGrid = walk.step() {
			cell := x.listOf(walk.at)
			for _, i := range x.entries[x.starts[cell]:x.starts[cell+1]] {
				// A walk that has left a box never comes back, so a building is
				// new unless the cell before listed it too.
				if b := &x.items[i]; b.meets(line) && b.covers(walk.at) && !b.covers(before) && !yield(&b.plan) {
					return
				}
			}
		}
	}
}

func (b *indexedBuilding) covers(c gridCell) bool {
	return c.x >= b.first.x && c.x <= b.last.x && c.y >= b.first.y && c.y <= b.last.y
}

// meets reports whether the line, extended without end, passes through the building's box.
func (b *indexedBuilding) meets(line *sightLine) bool {
	return math.Abs(r2.Cross(line.dir, r2.Sub(b.centre, line.from))) <= line.dir.X*b.half.Y+math.Abs(line.dir.Y)*b.half.X
}

// cellWalk visits the cells under a line in order, one side at a time.
type cellWalk struct {
	at, end gridCell
	stepY   int32
	// ahead is positive while the line leaves the cell by its top or bottom, not
	// by its right side: the cross product with the corner between those two.
	ahead      float64
	perX, perY float64 // what a step adds to it and takes from it
}

func (x *buildingIndex) startWalk(line *sightLine) (w cellWalk, inGrid bool) {
	enter, leave := 0.0, line.length
	enter, leave = clipToSlab(enter, leave, line.from.X, line.dir.X, x.box.Min.X, x.box.Max.X)
	enter, leave = clipToSlab(enter, leave, line.from.Y, line.dir.Y, x.box.Min.Y, x.box.Max.Y)
	if len(x.items) == 0 || enter > leave {
		return w, false
	}
	w.at = x.cellAt(r2.Add(line.from, r2.Scale(enter, line.dir)))
	w.end = x.cellAt(r2.Add(line.from, r2.Scale(leave, line.dir)))
	w.stepY, w.perX, w.perY = 1, math.Abs(line.dir.Y), line.dir.X
	start := r2.Scale(x.perMetre, r2.Sub(line.from, x.box.Min))
	toCorner := r2.Vec{X: float64(w.at.x+1) - start.X, Y: float64(w.at.y+1) - start.Y}
	if line.dir.Y < 0 {
		w.stepY, toCorner.Y = -1, start.Y-float64(w.at.y)
	}
	w.ahead = toCorner.X*w.perX - toCorner.Y*w.perY
	return w, true
}

// step moves on, and returns the cell that it left. It heads for the last cell
// whatever the rounding, so that it ends and stays in the grid.
func (w *cellWalk) step() (left gridCell, moved bool) {
	left = w.at
	switch {
	case w.at == w.end:
		return left, false
	case w.at.x == w.end.x || w.at.y != w.end.y && w.ahead > 0:
		w.at.y += w.stepY
		w.ahead -= w.perY
	default:
		w.at.x++
		w.ahead += w.perX
	}
	return left, true
}

// clipToSlab narrows enter..leave to where from + t·dir is within low..high.
func clipToSlab(enter, leave, from, dir, low, high float64) (float64, float64) {
	to := from + leave*dir
	switch {
	case from >= low && from <= high && to >= low && to <= high:
		return enter, leave
	case dir == 0:
		return 1, 0
	}
	a, b := (low-from)/dir, (high-from)/dir
	return max(enter, min(a, b)), min(leave, max(a, b))
}
