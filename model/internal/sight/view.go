package sight

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// A view decides only what rounding cannot change, and has any closer call traced.
const (
	// nearest, in m, is how far ahead of the radio its view begins.
	nearest = 0.25
	// closeToWall, in m, covers every wall that enters the view before that.
	closeToWall = 2 * nearest
	// slopeMargin keeps a line 1.7 µm or more from a corner. Within 1 µm it would touch it.
	slopeMargin = 1e-5
	// depthMargin, in m, is how far before or behind a wall a radio is clearly so.
	depthMargin = 1e-3
)

// view is what one radio sees towards +x, within 45° either way. It moves outwards
// column by column. A direction is given by its slope, Δy/Δx.
type view struct {
	grid *grid
	eye  r2.Vec
	// unsure is set for a radio indoors or close to a wall. All that it may see is traced.
	unsure bool

	open    []slopes // the directions not yet blocked, in ascending order
	shadows []shadow // of the rings that reach into the current column or beyond
	runs    []run    // the cells of that column that the open directions cross

	count uint32   // of the views so far
	met   []uint32 // by ring: the last view that met it

	_ [64]byte // The next thread's view must not share a line of the cache.
}

type slopes struct{ low, high float64 }

// shadow is the directions in which a ring or a wall stands, between Δx of near and far.
type shadow struct {
	slopes
	near, far float64
}

// appendSeen appends the radios that i sees in grid k.
func (v *view) appendSeen(seen []int32, m *Map, s *Search, k int, i int32, reach float64) []int32 {
	g, own := &m.grids[k], s.places[i]
	indoors := !m.inSight(own, r2.Vec{X: own.X + depthMargin, Y: own.Y})
	v.begin(g, own, indoors)
	for column, from := g.column(v.eye.X), 0.0; len(v.open) > 0 && from <= reach; column++ {
		to := reach + 1
		if column < g.columns-1 {
			to = min(to, g.origin.X+float64(column+1)*g.side-v.eye.X)
		}
		v.enter(column, from, to)
		for _, run := range v.runs {
			for _, j := range s.radios[k].in(run) {
				way := r2.Sub(g.turn(s.places[j]), v.eye)
				if !v.covers(way, i < j) || r2.Norm2(way) > reach*reach {
					continue
				}
				inSight, sure := v.sees(way)
				if !sure {
					inSight = m.inSight(own, s.places[j])
				}
				if inSight {
					seen = append(seen, j)
				}
			}
		}
		v.leave(to)
		from = to
	}
	return seen
}

func (v *view) begin(g *grid, at r2.Vec, indoors bool) {
	v.grid, v.eye, v.unsure = g, g.turn(at), indoors
	v.open, v.shadows = append(v.open[:0], slopes{-1 - 4*slopeMargin, 1 + 4*slopeMargin}), v.shadows[:0]
	v.met = buffer.Resize(v.met, len(g.rings))
	v.count++
	if v.count == 0 { // It has wrapped round.
		clear(v.met)
		v.count++
	}
}

// covers reports whether a pair belongs to this view. The diagonals belong to the view
// that is not swapped, and two radios in one place to that view of the first.
func (v *view) covers(way r2.Vec, first bool) bool {
	if v.grid.swapped {
		return way.Y < way.X && -way.Y < way.X
	}
	return way.Y <= way.X && -way.Y <= way.X && (way.X > 0 || first)
}

// enter finds the cells in view in a column, which lies between two Δx, and the shadows of their rings.
func (v *view) enter(column int, from, to float64) {
	g, done := v.grid, 0
	v.runs = v.runs[:0]
	for _, o := range v.open {
		bottom, top := o.low*from, o.high*from
		if o.low < 0 {
			bottom = o.low * to
		}
		if o.high > 0 {
			top = o.high * to
		}
		first, end := max(g.row(v.eye.Y+bottom-depthMargin), done), g.row(v.eye.Y+top+depthMargin)+1
		if first < end {
			v.runs, done = append(v.runs, run{column*g.rows + first, column*g.rows + end}), end
		}
	}
	for _, run := range v.runs {
		for _, r := range g.cells.in(run) {
			if v.met[r] != v.count {
				v.met[r] = v.count
				v.meet(&g.rings[r])
			}
		}
	}
}

// meet adds a ring's shadow. One that stands beside the radio or around it has a shadow for each wall.
func (v *view) meet(r *ring) {
	near, far := r.box.Min.X-v.eye.X, r.box.Max.X-v.eye.X
	if near >= nearest {
		// Most rings are hidden, which their box shows sooner than their corners.
		if !v.isOpen(slopes{-steepest(v.eye.Y-r.box.Min.Y, near, far), steepest(r.box.Max.Y-v.eye.Y, near, far)}) {
			return
		}
		first := r2.Sub(r.corners[0], v.eye)
		s := slopes{first.Y / first.X, first.Y / first.X}
		for _, corner := range r.corners[1:] {
			slope := (corner.Y - v.eye.Y) / (corner.X - v.eye.X)
			s = slopes{min(s.low, slope), max(s.high, slope)}
		}
		v.add(shadow{s, near, far})
	} else if far >= -nearest {
		before := r.corners[len(r.corners)-1]
		for _, corner := range r.corners {
			v.meetWall(r2.Sub(before, v.eye), r2.Sub(corner, v.eye))
			before = corner
		}
	}
}

// steepest is the highest slope towards a height of Δy between two Δx.
func steepest(y, near, far float64) float64 {
	if y > 0 {
		return y / near
	}
	return y / far
}

// meetWall takes a wall's ends as seen from the radio.
func (v *view) meetWall(a, b r2.Vec) {
	if b.X < a.X {
		a, b = b, a
	}
	wall := r2.Sub(b, a)
	if a.X < nearest {
		share := min(max(-r2.Dot(a, wall)/(r2.Norm2(wall)+1e-300), 0), 1)
		closest := r2.Add(a, r2.Scale(share, wall))
		v.unsure = v.unsure || r2.Norm2(closest) < closeToWall*closeToWall
		if b.X < nearest {
			return
		}
		a = r2.Vec{X: nearest, Y: a.Y + wall.Y*(nearest-a.X)/wall.X}
	}
	v.add(shadow{slopes{min(a.Y/a.X, b.Y/b.X), max(a.Y/a.X, b.Y/b.X)}, a.X, b.X})
}

// add keeps a shadow that falls on an open direction.
func (v *view) add(s shadow) {
	if v.isOpen(s.slopes) {
		v.shadows = append(v.shadows, s)
	}
}

func (v *view) isOpen(s slopes) bool {
	k := v.firstAbove(s.low)
	return k < len(v.open) && v.open[k].low < s.high
}

// firstAbove is the index of the first open range that ends above the slope.
func (v *view) firstAbove(slope float64) int {
	from, to := 0, len(v.open)
	for from < to {
		if middle := (from + to) / 2; v.open[middle].high > slope {
			to = middle
		} else {
			from = middle + 1
		}
	}
	return from
}

// sees judges a radio in the current column, by the way to it.
func (v *view) sees(way r2.Vec) (inSight, sure bool) {
	if way.X < nearest {
		return false, false
	}
	slope := way.Y / way.X
	k := v.firstAbove(slope)
	if k == len(v.open) || slope < v.open[k].low {
		return false, true
	}
	// An open range reaches one margin into the shadows on its sides.
	sure = !v.unsure && slope > v.open[k].low+2*slopeMargin && slope < v.open[k].high-2*slopeMargin
	for _, s := range v.shadows {
		if slope < s.low-slopeMargin || slope > s.high+slopeMargin || way.X < s.near-depthMargin {
			continue
		}
		if slope > s.low+slopeMargin && slope < s.high-slopeMargin && way.X > s.far+depthMargin {
			return false, true
		}
		sure = false
	}
	return true, sure
}

// leave closes the directions of the shadows that end before the given Δx.
func (v *view) leave(at float64) {
	kept := v.shadows[:0]
	for _, s := range v.shadows {
		if s.far+depthMargin >= at {
			kept = append(kept, s)
			continue
		}
		// A shadow narrower than its margins still splits a range, so that lines through it are traced.
		middle := (s.low + s.high) / 2
		v.block(min(s.low+slopeMargin, middle), max(s.high-slopeMargin, middle))
	}
	v.shadows = kept
}

// block takes the slopes between low and high out of the open ones.
func (v *view) block(low, high float64) {
	from := v.firstAbove(low)
	to := from
	for to < len(v.open) && v.open[to].low < high {
		to++
	}
	if from == to {
		return
	}
	rest := make([]slopes, 0, 2)
	if v.open[from].low < low {
		rest = append(rest, slopes{v.open[from].low, low})
	}
	if v.open[to-1].high > high {
		rest = append(rest, slopes{high, v.open[to-1].high})
	}
	v.open = slices.Replace(v.open, from, to, rest...)
}
