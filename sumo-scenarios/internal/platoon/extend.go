package platoon

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// extender extends paths away from a junction, upstream or downstream.
type extender struct {
	junction *network.Junction
	class    string
	upstream bool
	// chosen keeps each lane to one link. Upstream, paths therefore only ever
	// split on their way to the junction, and cannot start in a merge.
	chosen map[*network.Lane]link
	used   map[*network.Lane]int
	// queues are links that platoons wait on. An exit path crosses or joins them
	// only if it must, since it could then block the queue that it waits for.
	queues []link
}

func newExtender(j *network.Junction, class string, upstream bool) *extender {
	return &extender{junction: j, class: class, upstream: upstream, chosen: map[*network.Lane]link{}, used: map[*network.Lane]int{}}
}

// extend adds links to a path from a lane outwards, until they cover the length or the road ends.
func (x *extender) extend(links []link, l *network.Lane, length float64) []link {
	for length -= shapeLength(l.Shape); length > 0; length -= shapeLength(l.Shape) {
		k, ok := x.chosen[l]
		if !ok {
			k, ok = x.choose(l, length, links)
		}
		if !ok || x.returns(k, links) {
			break
		}
		x.chosen[l], l = k, x.far(k)
		x.used[l]++
		links = append(links, k)
	}
	return links
}

// returns tells whether a link would take a path onto an edge that it has used,
// or across itself. A platoon cannot give way to its own followers.
func (x *extender) returns(k link, path []link) bool {
	edge := x.far(k).Edge
	return slices.ContainsFunc(path, func(own link) bool { return own.from.Edge == edge || own.to.Edge == edge || k.meets(own) })
}

func (x *extender) far(k link) *network.Lane {
	if x.upstream {
		return k.from
	}
	return k.to
}

// choose takes the best link from which the road goes on for the length, or else
// the one from which it goes furthest.
func (x *extender) choose(l *network.Lane, length float64, path []link) (best link, ok bool) {
	furthest := -1.0
	for _, k := range x.options(l) {
		if x.returns(k, path) {
			continue
		}
		reach := 0.0
		if !slices.ContainsFunc(x.queues, k.meets) {
			reach = x.reach(x.far(k), length)
		}
		if reach > furthest {
			best, furthest = k, reach
		}
	}
	return best, furthest >= 0
}

// reach is how far the best links lead from a lane, up to the length.
func (x *extender) reach(l *network.Lane, length float64) float64 {
	sum := 0.0
	for seen := map[*network.Edge]bool{}; !seen[l.Edge] && sum < length; {
		sum, seen[l.Edge] = sum+shapeLength(l.Shape), true
		if options := x.options(l); len(options) > 0 {
			l = x.far(options[0])
		}
	}
	return min(sum, length)
}

// options lists a lane's links, best first: those without a lane change, then
// the straightest, those to the bigger road, and those to the less used lane.
func (x *extender) options(l *network.Lane) []link {
	var links []link
	for _, beside := range l.Edge.Lanes {
		connections := beside.Out
		if x.upstream {
			connections = beside.In
		}
		for _, c := range connections {
			k := link{l, c.To, c}
			if x.upstream {
				k = link{c.From, l, c}
			}
			if e := x.far(k).Edge; c.Drivable(x.class) && !turnsRound(c) && !isHairpin(c) && e.From != x.junction && e.To != x.junction {
				links = append(links, k)
			}
		}
	}
	slices.SortStableFunc(links, func(a, b link) int {
		return cmp.Or(cmp.Compare(a.laneShift(), b.laneShift()), cmp.Compare(sharpness(a.conn), sharpness(b.conn)),
			cmp.Compare(x.far(b).Edge.Priority, x.far(a).Edge.Priority), cmp.Compare(x.used[x.far(a)], x.used[x.far(b)]))
	})
	// A lane changes over only if it has to, and then to the nearest that goes on.
	if len(links) > 0 {
		nearest := links[0].laneShift()
		links = slices.DeleteFunc(links, func(k link) bool { return k.laneShift() > nearest })
	}
	return links
}

// isHairpin tells whether a connection turns by over 120° at one point. The cars
// of a platoon would touch there, so a path takes it only at its own junction.
func isHairpin(c *network.Connection) bool {
	points := slices.Clone(c.From.Shape[len(c.From.Shape)-2:])
	for _, l := range c.InternalLanes() {
		points = append(points, l.Shape...)
	}
	points = slices.Compact(append(points, c.To.Shape[:2]...))
	for i := 2; i < len(points); i++ {
		if r2.Cos(r2.Sub(points[i-1], points[i-2]), r2.Sub(points[i], points[i-1])) < -0.5 {
			return overshoot(c) == 0 // An overshoot is cut off instead.
		}
	}
	return false
}
