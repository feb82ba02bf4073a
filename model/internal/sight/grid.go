package sight

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

const (
	leastCell = 40  // m
	mostCells = 512 // along one side
)

// grid sorts the buildings' rings into square cells. It spans the bulk of the map,
// and its outermost cells have no end, so that a stray building does not stretch it.
type grid struct {
	swapped        bool // x and y are exchanged in all that it holds.
	origin         r2.Vec
	side, perMetre float64
	columns, rows  int
	rings          []ring
	cells          cells
}

// ring is an outline or a courtyard.
type ring struct {
	box     r2.Box
	corners []r2.Vec
}

// cells lists items column by column, so that a run of rows is one slice.
type cells struct{ starts, items []int32 }

func newGrid(buildings []hearing.Building, swapped bool) grid {
	g := grid{swapped: swapped, columns: 1, rows: 1, side: leastCell}
	for _, b := range buildings {
		if len(b.Outline) < 3 {
			continue
		}
		g.addRing(b.Outline)
		for _, courtyard := range b.Courtyards {
			if len(courtyard) >= 3 {
				g.addRing(courtyard)
			}
		}
	}
	if len(g.rings) > 0 {
		g.layOut()
	}
	g.cells.fill(g.columns*g.rows, func(add func(cell int, item int32)) {
		for i, r := range g.rings {
			left, right, bottom, top := g.cellsOf(r.box)
			for column := left; column <= right; column++ {
				for row := bottom; row <= top; row++ {
					add(column*g.rows+row, int32(i))
				}
			}
		}
	})
	return g
}

// turn brings a point into the grid's coordinates.
func (g *grid) turn(p r2.Vec) r2.Vec {
	if g.swapped {
		return r2.Vec{X: p.Y, Y: p.X}
	}
	return p
}

func (g *grid) addRing(corners []r2.Vec) {
	r := ring{r2.Box{Min: g.turn(corners[0]), Max: g.turn(corners[0])}, slices.Clone(corners)}
	for k := range r.corners {
		p := g.turn(corners[k])
		r.corners[k] = p
		r.box.Min = r2.Vec{X: min(r.box.Min.X, p.X), Y: min(r.box.Min.Y, p.Y)}
		r.box.Max = r2.Vec{X: max(r.box.Max.X, p.X), Y: max(r.box.Max.Y, p.Y)}
	}
	g.rings = append(g.rings, r)
}

// layOut leaves out a hundredth of the rings on each side. A cell is about two typical
// rings wide, and wider if huge rings would take too much memory.
func (g *grid) layOut() {
	var xs, ys, sizes []float64
	for _, r := range g.rings {
		xs, ys = append(xs, r.box.Min.X), append(ys, r.box.Min.Y)
		sizes = append(sizes, r2.Norm(r.box.Size()))
	}
	slices.Sort(sizes)
	slices.Sort(xs)
	slices.Sort(ys)
	first, last := len(xs)/100, len(xs)-1-len(xs)/100
	g.origin = r2.Vec{X: xs[first], Y: ys[first]}
	width, height := xs[last]-xs[first], ys[last]-ys[first]
	for g.side = max(leastCell, 1.5*sizes[len(sizes)/2], width/mostCells, height/mostCells); ; g.side *= 2 {
		g.perMetre = 1 / g.side
		g.columns, g.rows = int(width/g.side)+1, int(height/g.side)+1
		entries := 0
		for _, r := range g.rings {
			left, right, bottom, top := g.cellsOf(r.box)
			entries += (right - left + 1) * (top - bottom + 1)
		}
		if entries <= 1<<20+16*len(g.rings) {
			return
		}
	}
}

func (g *grid) column(x float64) int { return cellIndex((x-g.origin.X)*g.perMetre, g.columns) }
func (g *grid) row(y float64) int    { return cellIndex((y-g.origin.Y)*g.perMetre, g.rows) }

func cellIndex(at float64, count int) int {
	if at >= float64(count) {
		return count - 1
	} else if at > 0 {
		return int(at)
	}
	return 0
}

// cellsOf gives the cells of a box, with room around it for a radio that is close to its walls.
func (g *grid) cellsOf(box r2.Box) (left, right, bottom, top int) {
	return g.column(box.Min.X - closeToWall), g.column(box.Max.X + closeToWall), g.row(box.Min.Y - closeToWall), g.row(box.Max.Y + closeToWall)
}

func (g *grid) sortPlaces(into *cells, places []r2.Vec) {
	into.fill(g.columns*g.rows, func(add func(cell int, item int32)) {
		for i, p := range places {
			p = g.turn(p)
			add(g.column(p.X)*g.rows+g.row(p.Y), int32(i))
		}
	})
}

// fill sorts by counting, so it asks for the entries twice.
func (c *cells) fill(count int, entries func(add func(cell int, item int32))) {
	c.starts = buffer.Resize(c.starts, count+1)
	clear(c.starts)
	entries(func(cell int, _ int32) { c.starts[cell]++ })
	for cell := range count {
		c.starts[cell+1] += c.starts[cell]
	}
	c.items = buffer.Resize(c.items, int(c.starts[count]))
	entries(func(cell int, item int32) {
		c.starts[cell]--
		c.items[c.starts[cell]] = item
	})
}

// run is the cells from one up to, but not including, another.
type run struct{ from, to int }

func (c *cells) in(r run) []int32 { return c.items[c.starts[r.from]:c.starts[r.to]] }
