package scenarios

import (
	"cmp"
	"slices"
)

// walker extends paths away from a junction, upstream or downstream.
type walker struct {
	junction *Junction
	class    string
	upstream bool
	// chosen keeps each lane to one hop. Upstream, paths therefore only ever
	// part on their way to the junction, and cannot start in a merge.
	chosen map[*Lane]hop
	used   map[*Lane]int
	// queues are hops that platoons wait on. A walk cuts or joins them only if it
	// must: traffic that cannot leave would block the very queue that it waits for.
	queues []hop
}

func newWalker(j *Junction, class string, upstream bool) *walker {
	return &walker{junction: j, class: class, upstream: upstream, chosen: map[*Lane]hop{}, used: map[*Lane]int{}}
}

// walk returns the hops from a lane outwards, until they cover the length or the
// road ends. It enters no edge that is in seen, and adds those that it enters.
func (w *walker) walk(l *Lane, length float64, seen map[*Edge]bool) []hop {
	var hops []hop
	for length -= shapeLength(l.Shape); length > 0; length -= shapeLength(l.Shape) {
		h, ok := w.chosen[l]
		if !ok {
			h, ok = w.choose(l, length, seen)
		}
		if !ok || seen[w.far(h).Edge] {
			break
		}
		w.chosen[l], l = h, w.far(h)
		w.used[l]++
		hops, seen[l.Edge] = append(hops, h), true
	}
	return hops
}

func (w *walker) far(h hop) *Lane {
	if w.upstream {
		return h.from
	}
	return h.to
}

// choose takes the best hop from which the road goes on for the length, or else
// the one from which it goes furthest.
func (w *walker) choose(l *Lane, length float64, seen map[*Edge]bool) (best hop, ok bool) {
	furthest := -1.0
	for _, h := range w.options(l) {
		if seen[w.far(h).Edge] {
			continue
		}
		reach := 0.0
		if !slices.ContainsFunc(w.queues, h.meets) {
			reach = w.reach(w.far(h), length)
		}
		if reach > furthest {
			best, furthest = h, reach
		}
	}
	return best, furthest >= 0
}

// reach is how far the best hops lead from a lane, up to the length.
func (w *walker) reach(l *Lane, length float64) float64 {
	sum := 0.0
	for seen := map[*Edge]bool{}; !seen[l.Edge] && sum < length; {
		sum, seen[l.Edge] = sum+shapeLength(l.Shape), true
		if options := w.options(l); len(options) > 0 {
			l = w.far(options[0])
		}
	}
	return min(sum, length)
}

// options lists a lane's hops, best first: its own before borrowed ones, then
// the straightest, the bigger road, and the lane that fewer paths use.
func (w *walker) options(l *Lane) []hop {
	var hops []hop
	for _, beside := range l.Edge.Lanes {
		connections := beside.Out
		if w.upstream {
			connections = beside.In
		}
		for _, c := range connections {
			h := hop{l, c.To, c}
			if w.upstream {
				h = hop{c.From, l, c}
			}
			if e := w.far(h).Edge; drivable(c, w.class) && !turnsRound(c) && e.From != w.junction && e.To != w.junction {
				hops = append(hops, h)
			}
		}
	}
	slices.SortStableFunc(hops, func(a, b hop) int {
		return cmp.Or(cmp.Compare(a.lanesOff(), b.lanesOff()), cmp.Compare(sharpness(a.conn), sharpness(b.conn)),
			cmp.Compare(w.far(b).Edge.Priority, w.far(a).Edge.Priority), cmp.Compare(w.used[w.far(a)], w.used[w.far(b)]))
	})
	// A lane changes over only if it has to, and then to the nearest that goes on.
	if len(hops) > 0 {
		nearest := hops[0].lanesOff()
		hops = slices.DeleteFunc(hops, func(h hop) bool { return h.lanesOff() > nearest })
	}
	return hops
}
