package scenarios

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// hop leads from one road's lane across a junction to another's. Where a lane
// begins or ends without a connection, such as a turn pocket, the hop borrows
// that of the lane beside it, and from or to is not the connection's own.
type hop struct {
	from, to *Lane
	conn     *Connection
}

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
	for length -= shapeLength(l); length > 0; length -= shapeLength(l) {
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
		sum, seen[l.Edge] = sum+shapeLength(l), true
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

// lanesOff is how many lanes away the hop's connection is; 0 for its own.
func (h hop) lanesOff() int {
	d := h.from.Index - h.conn.From.Index + h.to.Index - h.conn.To.Index
	return max(d, -d)
}

// inner returns the network's lanes inside the junction, if the hop follows any.
func (h hop) inner() []*Lane {
	var lanes []*Lane
	if h.lanesOff() == 0 {
		lanes = innerLanes(h.conn)
	}
	return lanes
}

func innerLanes(c *Connection) []*Lane {
	var lanes []*Lane
	for via := c.Via; via != nil && !slices.Contains(lanes, via); via = via.Out[0].Via {
		if lanes = append(lanes, via); len(via.Out) == 0 {
			break
		}
	}
	return lanes
}

// name is the ID of the hop's first lane.
func (h hop) name() string {
	if inner := h.inner(); len(inner) > 0 {
		return inner[0].ID
	}
	return h.from.ID + " to " + h.to.ID // SUMO's ids have no spaces
}

// lanes returns the way across, drawn so as to leave no gap at either end.
func (h hop) lanes() []mobility.Lane {
	from, to := h.from.Shape[len(h.from.Shape)-1], h.to.Shape[0]
	inner := h.inner()
	if len(inner) == 0 {
		return []mobility.Lane{{ID: h.name(), Curve: curveThrough(from, to), Limit: min(h.from.Speed, h.to.Speed)}}
	}
	var lanes []mobility.Lane
	for i, l := range inner {
		points := append([]r2.Vec{from}, l.Shape...)
		if i == len(inner)-1 {
			points = append(points, to)
		}
		lanes = append(lanes, mobility.Lane{ID: l.ID, Curve: curveThrough(points...), Limit: l.Speed})
		from = points[len(points)-1]
	}
	return lanes
}

// meets tells whether two hops from different lanes cross or merge.
func (h hop) meets(other hop) bool {
	return h.from != other.from && (h.to == other.to || h.yieldsTo(other) || other.yieldsTo(h))
}

// yieldsTo reads the junction's right of way between two hops.
func (h hop) yieldsTo(other hop) bool {
	j := h.from.Edge.To
	if j != other.from.Edge.To {
		return false
	}
	own, foe := requestIndex(j, h.conn), requestIndex(j, other.conn)
	if own >= len(j.Requests) {
		return false // an unregulated junction has no requests
	}
	response := j.Requests[own].Response
	return foe < len(response) && response[len(response)-1-foe] == '1'
}

// requestIndex numbers a connection as the junction's requests do.
func requestIndex(j *Junction, c *Connection) int {
	index := 0
	for _, l := range j.Incoming {
		for _, o := range l.Out {
			if o == c {
				return index
			}
			if o.From.Edge.Function != "walkingarea" && o.To.Edge.Function != "walkingarea" {
				index++
			}
		}
	}
	return index
}

func curveThrough(shape ...r2.Vec) mobility.Curve { return mobility.Polyline(mobilityPoints(shape)...) }

func mobilityPoints(shape []r2.Vec) []mobility.Point {
	points := make([]mobility.Point, len(shape))
	for i, v := range shape {
		points[i] = mobility.Point(v)
	}
	return points
}

// shapeLength is a lane's length on the ground, which is what vehicles cover.
func shapeLength(l *Lane) float64 {
	sum := 0.0
	for i := 1; i < len(l.Shape); i++ {
		sum += r2.Norm(r2.Sub(l.Shape[i], l.Shape[i-1]))
	}
	return sum
}
