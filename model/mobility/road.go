package mobility

import (
	"cmp"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/body"
)

// road is a path, its platoons, and the places where it meets other paths.
type road struct {
	*Path
	platoons  []*platoon // front to back
	overlaps  []overlap
	conflicts []conflict // in driving order
	entries   []entry    // in driving order
}

// overlap is road that a path has in common with another.
type overlap struct {
	other    *road
	interval         // along the other path
	shift    float64 // added to a distance on the other path, gives it on this one
}

// interval is a range of distances along a path, in metres.
type interval struct{ from, to float64 }

// entry is a place where a leader may have to stop: the stop line of a
// junction, or the start of a conflict between junctions.
type entry struct {
	line, exit float64 // m along the path
	// hold is where a leader waits. It is before the line if other traffic sweeps over that.
	hold float64
	// until is the next entry's hold. A leader that passes claims the road up to there.
	until  float64
	signal Signal
	foes   []foe
}

// foe is another path's way through a junction that has the right of way.
type foe struct {
	road   *road
	line   float64 // m along the foe's path
	signal Signal
}

// relate works out once where the roads meet, so that a step searches nothing.
func relate(p Params, roads []*road) {
	outlines := make([][]outline, len(roads))
	for i, r := range roads {
		for _, other := range roads {
			if other != r {
				r.overlaps = append(r.overlaps, overlapsOf(r, other)...)
			}
		}
		for _, c := range r.Crossings {
			r.addCrossing(p, c, roads)
		}
		if !r.paper {
			outlines[i] = outlinesOf(r.Path, p.Length)
		}
	}
	for i, r := range roads {
		for k, other := range roads[:i+1] {
			r.addContacts(p, other, outlines[i], outlines[k])
		}
	}
	for _, r := range roads {
		r.addQueues(p)
		slices.SortStableFunc(r.conflicts, func(a, b conflict) int { return cmp.Compare(a.own.from, b.own.from) })
		r.settleEntries(p)
	}
}

// overlapsOf finds the lanes that r has in common with other. Branches begin on
// top of each other, so an overlap runs on to the end of the shorter branch
// lane, and further until the two are clearly apart.
func overlapsOf(r, other *road) []overlap {
	var found []overlap
	for j := 0; j < len(other.Lanes); j++ {
		i := slices.IndexFunc(r.Lanes, func(l Lane) bool { return l.ID == other.Lanes[j].ID })
		if i < 0 {
			continue
		}
		o := overlap{other, interval{from: other.starts[j]}, r.starts[i] - other.starts[j]}
		for i < len(r.Lanes) && j < len(other.Lanes) && r.Lanes[i].ID == other.Lanes[j].ID {
			i, j = i+1, j+1
		}
		o.to = other.starts[j]
		if i < len(r.Lanes) && j < len(other.Lanes) {
			o.to += min(r.Lanes[i].Curve.length, other.Lanes[j].Curve.length)
			for end := o.to + maxBranch; o.to < end; o.to += 0.5 {
				if a, b := r.At(o.to+o.shift), other.At(o.to); math.Hypot(a.X-b.X, a.Y-b.Y) > 1.5*body.CarWidth {
					break
				}
			}
		}
		found = append(found, o)
		j--
	}
	return found
}

// maxBranch bounds, in metres, how far two branches count as one queue. Where
// they stay close for longer, they are a conflict like any other.
const maxBranch = 30

// addCrossing adds a junction's entry, and its conflicts by the network's rules:
// the ways that end on the same lane, and those of which one yields to the other.
func (r *road) addCrossing(p Params, c Crossing, roads []*road) {
	e := entry{line: r.starts[c.First], hold: r.starts[c.First], exit: r.starts[c.Last+1], signal: c.Signal}
	for _, other := range roads {
		for _, o := range other.Crossings {
			if other == r || other.Lanes[o.First-1].ID == r.Lanes[c.First-1].ID {
				continue // Platoons from one lane keep their order.
			}
			line, exit := other.starts[o.First], other.starts[o.Last+1]
			yields := slices.Contains(c.YieldsTo, other.Lanes[o.First].ID)
			if yields {
				e.foes = append(e.foes, foe{other, line, o.Signal})
			}
			if yields || other.Lanes[o.Last+1].ID == r.Lanes[c.Last+1].ID || slices.Contains(o.YieldsTo, r.Lanes[c.First].ID) {
				r.conflicts = append(r.conflicts, conflict{other: other, own: interval{e.line, e.exit + p.Length}, theirs: interval{line, exit + p.Length}})
			}
		}
	}
	r.entries = append(r.entries, e)
}

// addQueues adds the conflicts in which platoons follow one another.
func (r *road) addQueues(p Params) {
	for _, o := range append([]overlap{r.whole()}, r.overlaps...) {
		theirs := interval{o.from, o.to + p.Length}
		r.conflicts = append(r.conflicts, conflict{o.other, interval{theirs.from + o.shift, theirs.to + o.shift}, theirs, true})
	}
}

// whole is the road's overlap with itself.
func (r *road) whole() overlap { return overlap{other: r, interval: interval{0, r.length}} }

// settleEntries gives each conflict an entry before it. One that begins just
// before a stop line moves the waiting place back, one in or just after a
// junction belongs to that, and any other gets an entry of its own.
func (r *road) settleEntries(p Params) {
	near := 2 * p.Length
	for _, c := range r.conflicts {
		from := c.own.from
		next, _ := slices.BinarySearchFunc(r.entries, from, func(e entry, d float64) int { return cmp.Compare(e.line, d) })
		switch {
		case c.queue, next > 0 && from <= r.entries[next-1].exit:
		case next < len(r.entries) && r.entries[next].line-from <= near:
			r.entries[next].hold = min(r.entries[next].hold, from)
		case next == 0 || from > r.entries[next-1].exit+near:
			r.entries = slices.Insert(r.entries, next, entry{line: from, hold: from, exit: from})
		}
	}
	until := math.Inf(1)
	for i := range slices.Backward(r.entries) {
		r.entries[i].until, until = until, r.entries[i].hold
	}
}
