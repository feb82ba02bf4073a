package blocking

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

const (
	leastCell, mostCell = 32, 256 // m
	// pad, in m, widens each box by more than the rounding errors of a walk.
	pad = 0.01
)

// grid lists each box in every square cell that it may touch. It has no bounds: cells that
// are far apart share a list, so that memory follows the vehicles and not the map.
type grid struct {
	boxes   []box
	tallest float64

	side, perMetre  float64
	stride, mask    int // They give a cell's list.
	starts, entries []int32
}

// sort lays out cells of about one vehicle each, and sorts the boxes into them by counting.
func (g *grid) sort() {
	g.tallest = 0
	if len(g.boxes) == 0 {
		return
	}
	low, high := g.boxes[0].centre, g.boxes[0].centre
	for _, b := range g.boxes {
		low = r2.Vec{X: min(low.X, b.centre.X), Y: min(low.Y, b.centre.Y)}
		high = r2.Vec{X: max(high.X, b.centre.X), Y: max(high.Y, b.centre.Y)}
		g.tallest = max(g.tallest, b.height)
	}
	g.side = min(max(math.Sqrt((high.X-low.X)*(high.Y-low.Y)/float64(len(g.boxes))), leastCell), mostCell)
	g.perMetre = 1 / g.side
	lists := 8 << bits.Len(uint(len(g.boxes)))
	g.stride, g.mask = int(float64(lists)/math.Phi)|1, lists-1 // The golden ratio keeps near rows apart.

	g.starts = buffer.Resize(g.starts, lists+1)
	clear(g.starts)
	g.eachEntry(func(list int, _ int32) { g.starts[list]++ })
	for list := range lists {
		g.starts[list+1] += g.starts[list]
	}
	g.entries = buffer.Resize(g.entries, int(g.starts[lists]))
	g.eachEntry(func(list int, index int32) {
		g.starts[list]--
		g.entries[g.starts[list]] = index
	})
}

func (g *grid) cell(at float64) int { return int(math.Floor(at * g.perMetre)) }

func (g *grid) eachEntry(visit func(list int, index int32)) {
	for i := range g.boxes {
		b := &g.boxes[i]
		width, height := b.extent(r2.Vec{X: 1})+pad, b.extent(r2.Vec{Y: 1})+pad
		for x := g.cell(b.centre.X - width); x <= g.cell(b.centre.X+width); x++ {
			for y := g.cell(b.centre.Y - height); y <= g.cell(b.centre.Y+height); y++ {
				visit((x+y*g.stride)&g.mask, int32(i))
			}
		}
	}
}

// along visits the boxes on the ray's line, cell by cell from its start, some more than once.
// visit returns the distance up to which the walk must go on.
func (g *grid) along(r *Ray, visit func(*box) (until float64)) {
	if len(g.boxes) == 0 || r.length == 0 {
		return
	}
	x, y := g.startAxis(r.from.X, r.along.X, 1), g.startAxis(r.from.Y, r.along.Y, g.stride)
	list, until, across := x.list+y.list, r.length, r2.Vec{X: -r.along.Y, Y: r.along.X}
	for at := 0.0; at <= until; {
		for _, i := range g.entries[g.starts[list&g.mask]:g.starts[list&g.mask+1]] {
			if b := &g.boxes[i]; math.Abs(r2.Dot(across, r2.Sub(b.centre, r.from))) < b.extent(across) {
				until = visit(b)
			}
		}
		if x.next < y.next {
			at, x.next, list = x.next, x.next+x.spacing, list+x.step
		} else {
			at, y.next, list = y.next, y.next+y.spacing, list+y.step
		}
	}
}

// axis is a walk's progress in x or in y.
type axis struct {
	list, step    int     // what the first cell, and each further one, adds to the number of the list
	next, spacing float64 // the distance along the ray to the next border, and between two borders
}

func (g *grid) startAxis(from, along float64, stride int) axis {
	cell := g.cell(from)
	switch {
	case along > 0:
		return axis{cell * stride, stride, (float64(cell+1)*g.side - from) / along, g.side / along}
	case along < 0:
		return axis{cell * stride, -stride, (float64(cell)*g.side - from) / along, -g.side / along}
	}
	return axis{list: cell * stride, next: math.Inf(1)}
}
