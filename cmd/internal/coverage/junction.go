package coverage

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Distances in m.
const (
	// UnitReach is the furthest that a unit may stand from the outline of its junction.
	UnitReach = 50
	// signalBonus is how much further away a junction with lights may be, and still be preferred.
	signalBonus = 30
	// joinedReach is how far apart two nodes under one signal may be, and still be one junction.
	joinedReach = 60
)

// JunctionAt returns the junction that a unit at the given place serves, or nil. That is
// the one on whose centre it stands, or else the nearest, with a preference for lights.
func JunctionAt(net *scenarios.Network, at r2.Vec) (nearest *scenarios.Junction) {
	least := math.Inf(1)
	for _, j := range net.Junctions {
		centre := r2.Norm(r2.Sub(j.Pos, at))
		distance := centre - Radius(j)
		if distance > UnitReach || j.Type == "dead_end" || len(incoming(j)) == 0 {
			continue
		}
		switch {
		case centre < 1:
			return j
		case signalOf(j) != "":
			distance -= signalBonus
		case !roadsMeet(j):
			continue
		}
		if distance < least {
			nearest, least = j, distance
		}
	}
	return nearest
}

// Radius is the distance from a junction's centre to the furthest point of its outline.
func Radius(j *scenarios.Junction) (radius float64) {
	for _, corner := range j.Shape {
		radius = max(radius, r2.Norm(r2.Sub(corner, j.Pos)))
	}
	return radius
}

// roadsMeet tells a junction from a node at which one road only changes its lanes or its name.
func roadsMeet(j *scenarios.Junction) bool {
	neighbours := map[*scenarios.Junction]bool{}
	for _, lane := range j.Incoming {
		for _, c := range lane.Out {
			if drivable(lane) && drivable(c.To) {
				neighbours[lane.Edge.From], neighbours[c.To.Edge.To] = true, true
			}
		}
	}
	return len(neighbours) > 2
}

func drivable(lane *scenarios.Lane) bool {
	return lane.Edge.Function == "" && (lane.Allows("passenger") || lane.Allows("bus"))
}

// incoming lists the roads for cars or buses that end at a junction.
func incoming(j *scenarios.Junction) (edges []*scenarios.Edge) {
	for _, lane := range j.Incoming {
		if drivable(lane) && lane.Edge.To == j && !slices.Contains(edges, lane.Edge) {
			edges = append(edges, lane.Edge)
		}
	}
	return edges
}

func signalOf(j *scenarios.Junction) (signal string) {
	for _, lane := range j.Incoming {
		for _, c := range lane.Out {
			if drivable(lane) {
				signal = cmp.Or(signal, c.Signal)
			}
		}
	}
	return signal
}

// Nodes lists a junction and the nodes near it that share its signal. A road between
// two of them lies inside the junction.
func Nodes(net *scenarios.Network, j *scenarios.Junction) []*scenarios.Junction {
	nodes, signal := []*scenarios.Junction{j}, signalOf(j)
	for k := 0; k < len(nodes) && signal != ""; k++ {
		for _, other := range net.Junctions {
			near := r2.Norm(r2.Sub(other.Pos, nodes[k].Pos)) < joinedReach
			if near && other.Type != "internal" && signalOf(other) == signal && !slices.Contains(nodes, other) {
				nodes = append(nodes, other)
			}
		}
	}
	return nodes
}

// Approaches returns those of a junction by ID, each followed back for at least atLeast metres.
func Approaches(net *scenarios.Network, j *scenarios.Junction, atLeast float64) (all []*Approach) {
	nodes := Nodes(net, j)
	for _, node := range nodes {
		for _, edge := range incoming(node) {
			if !slices.Contains(nodes, edge.From) {
				all = append(all, walkBack(edge, nodes, atLeast))
			}
		}
	}
	return named(all)
}

func walkBack(last *scenarios.Edge, junction []*scenarios.Junction, atLeast float64) *Approach {
	lanes := slices.DeleteFunc(slices.Clone(last.Lanes), func(l *scenarios.Lane) bool { return !drivable(l) })
	a := &Approach{ID: last.ID, Name: runfolder.Printable(cmp.Or(last.Name, "edge "+last.ID))}
	for _, lane := range lanes {
		a.speed = max(a.speed, lane.Speed)
	}
	road := []*scenarios.Edge{last}
	for length := last.Lanes[0].Length; length < 2*a.wanted(atLeast); { // SUMO's lengths need not be the drawn ones.
		before := edgeBefore(road[len(road)-1])
		if before == nil || slices.Contains(road, before) || slices.Contains(junction, before.To) {
			break
		}
		road, length = append(road, before), length+before.Lanes[0].Length
	}
	for _, lane := range lanes {
		points := appendBackwards(nil, lane)
		for _, before := range road[1:] {
			var via *scenarios.Lane
			if lane, via = laneBefore(lane, before); via != nil {
				points = appendBackwards(points, via)
			}
			points = appendBackwards(points, lane)
		}
		a.lanes = append(a.lanes, mobility.Polyline(points...))
	}
	a.finish(atLeast)
	return a
}

// edgeBefore returns the road that runs on into an edge most nearly straight. At a
// T-junction there is none, unless only one road feeds the edge.
func edgeBefore(edge *scenarios.Edge) (straightest *scenarios.Edge) {
	const straight, sharp = math.Pi / 3, 0.75 * math.Pi
	feeders, least := map[*scenarios.Edge]bool{}, sharp
	for _, lane := range edge.Lanes {
		for _, c := range lane.In {
			if !drivable(c.From) || !drivable(lane) || c.Dir == "t" || c.Dir == "T" {
				continue
			}
			feeders[c.From.Edge] = true
			from, to := c.From.Shape, lane.Shape
			turn := math.Acos(min(1, r2.Cos(r2.Sub(from[len(from)-1], from[len(from)-2]), r2.Sub(to[1], to[0]))))
			if math.IsNaN(turn) && c.Dir == "s" { // A lane of no length has no direction.
				turn = 0
			}
			if turn < least {
				straightest, least = c.From.Edge, turn
			}
		}
	}
	if least > straight && len(feeders) > 1 {
		return nil
	}
	return straightest
}

// laneBefore returns the lane of an edge that leads into a lane, and the way between the two,
// which may be nil. If none leads there, it returns the nearest.
func laneBefore(lane *scenarios.Lane, edge *scenarios.Edge) (before, via *scenarios.Lane) {
	for _, c := range lane.In {
		if c.From.Edge == edge && drivable(c.From) {
			return c.From, c.Via
		}
	}
	gap := func(l *scenarios.Lane) float64 { return r2.Norm(r2.Sub(l.Shape[len(l.Shape)-1], lane.Shape[0])) }
	for _, l := range edge.Lanes {
		if drivable(l) && (before == nil || gap(l) < gap(before)) {
			before = l
		}
	}
	return before, nil
}

func appendBackwards(points []mobility.Point, lane *scenarios.Lane) []mobility.Point {
	for _, p := range slices.Backward(lane.Shape) {
		points = append(points, mobility.Point(p))
	}
	return points
}
