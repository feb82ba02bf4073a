// Package rings assembles outlines and their holes from loose lines.
package rings

import (
	"cmp"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"
	"gonum.org/v1/gonum/spatial/r2"
)

// Join strings lines of two points or more together at their ends, in any order
// and direction. It returns the rings, each ending on its first point, and the
// strings that do not close.
func Join[P comparable](lines [][]P) (closed, open [][]P) {
	j := joiner[P]{lines: lines, used: make([]bool, len(lines)), endingAt: map[P][]int{}}
	for i, line := range lines {
		if first, last := line[0], line[len(line)-1]; first != last {
			j.endingAt[first] = append(j.endingAt[first], i)
			j.endingAt[last] = append(j.endingAt[last], i)
		}
	}
	for i, line := range lines {
		if j.used[i] {
			continue
		}
		j.used[i] = true
		if IsClosed(line) {
			j.closed = append(j.closed, line)
			continue
		}
		rest := j.extend(slices.Clone(line))
		slices.Reverse(rest)
		if len(rest) > 1 {
			rest = j.extend(rest)
		}
		if len(rest) > 1 {
			open = append(open, rest)
		}
	}
	return j.closed, open
}

// IsClosed reports whether a line ends on its first point.
func IsClosed[P comparable](line []P) bool { return len(line) > 1 && line[0] == line[len(line)-1] }

type joiner[P comparable] struct {
	lines, closed [][]P
	used          []bool
	endingAt      map[P][]int
}

// extend adds unused lines at the string's end. Whenever the string comes back to
// one of its joints, it gives up that ring, so rings that touch stay apart.
func (j *joiner[P]) extend(line []P) []P {
	joints := map[P]int{line[0]: 0, line[len(line)-1]: len(line) - 1}
	for len(line) > 1 {
		next := j.take(line[len(line)-1])
		if next == nil {
			break
		}
		line = append(line, next[1:]...)
		end := line[len(line)-1]
		if at, seen := joints[end]; seen && at < len(line)-1 && line[at] == end {
			j.closed = append(j.closed, slices.Clone(line[at:]))
			line = line[:at+1]
		}
		joints[end] = len(line) - 1
	}
	return line
}

// take returns an unused line, turned so that it starts at the point, or nil.
func (j *joiner[P]) take(point P) []P {
	for len(j.endingAt[point]) > 0 {
		i := j.endingAt[point][0]
		j.endingAt[point] = j.endingAt[point][1:]
		if j.used[i] {
			continue
		}
		j.used[i] = true
		line := slices.Clone(j.lines[i])
		if line[0] != point {
			slices.Reverse(line)
		}
		return line
	}
	return nil
}

// Holes returns, for each ring, the index of the ring that it is a hole in, or −1
// for an outline. Nesting decides: a ring in a hole is an outline again.
func Holes(rings [][]r2.Vec) []int {
	items, areas, largestFirst := make([]rtree.BulkItem, len(rings)), make([]float64, len(rings)), make([]int, len(rings))
	for i, ring := range rings {
		items[i], areas[i], largestFirst[i] = rtree.BulkItem{Box: bounds(ring), RecordID: i}, area(ring), i
	}
	slices.SortStableFunc(largestFirst, func(a, b int) int { return cmp.Compare(areas[b], areas[a]) })
	tree, holeIn := rtree.BulkLoad(items), slices.Repeat([]int{-1}, len(rings))
	for _, i := range largestFirst {
		smallest := -1
		_ = tree.RangeSearch(bounds(rings[i][:1]), func(k int) error { // Only the callback can fail.
			if areas[k] > areas[i] && (smallest < 0 || areas[k] < areas[smallest]) && encloses(rings[k], rings[i]) {
				smallest = k
			}
			return nil
		})
		if smallest >= 0 && holeIn[smallest] < 0 {
			holeIn[i] = smallest
		}
	}
	return holeIn
}

// encloses goes by the corners of the inner ring that the two do not share.
func encloses(outer, inner []r2.Vec) (found bool) {
	for _, p := range inner {
		if slices.Contains(outer, p) {
			continue
		}
		if !holds(outer, p) {
			return false
		}
		found = true
	}
	return found
}

// holds counts the sides of a ring to the east of p, which are odd in number if p is inside.
func holds(ring []r2.Vec, p r2.Vec) (inside bool) {
	a := ring[len(ring)-1]
	for _, b := range ring {
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
		a = b
	}
	return inside
}

func area(ring []r2.Vec) float64 {
	twice := 0.0
	for i := 2; i < len(ring); i++ {
		twice += r2.Cross(r2.Sub(ring[i-1], ring[0]), r2.Sub(ring[i], ring[0]))
	}
	return math.Abs(twice) / 2
}

func bounds(ring []r2.Vec) rtree.Box {
	box := rtree.Box{MinX: ring[0].X, MinY: ring[0].Y, MaxX: ring[0].X, MaxY: ring[0].Y}
	for _, p := range ring {
		box = rtree.Box{MinX: min(box.MinX, p.X), MinY: min(box.MinY, p.Y), MaxX: max(box.MaxX, p.X), MaxY: max(box.MaxY, p.Y)}
	}
	return box
}
