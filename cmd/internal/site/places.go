package site

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/coverage"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Lengths in m.
const (
	spacing   = 2  // of the grid of places
	beside    = 20 // the furthest that a place lies from the junction's outline
	clearance = 0.5
)

// places lists the points of a grid around a junction at which a mast could stand:
// clear of every building, lane and junction, and such that a run would take it for this junction's.
func places(net *scenarios.Network, j *scenarios.Junction, buildings []hearing.Building) (free []r2.Vec, err error) {
	nodes, extent := coverage.Nodes(net, j), 0.0
	for _, node := range nodes {
		extent = max(extent, r2.Norm(r2.Sub(node.Pos, j.Pos))+coverage.Radius(node)+beside)
	}
	ground, err := groundAround(net, j.Pos, extent, buildings)
	if err != nil {
		return nil, err
	}
	for y := math.Round(j.Pos.Y - extent); y <= j.Pos.Y+extent; y += spacing {
		for x := math.Round(j.Pos.X - extent); x <= j.Pos.X+extent; x += spacing {
			at := r2.Vec{X: x, Y: y}
			near := slices.ContainsFunc(nodes, func(n *scenarios.Junction) bool { return r2.Norm(r2.Sub(at, n.Pos)) <= coverage.Radius(n)+beside })
			if near && ground.isFree(at) && slices.Contains(nodes, coverage.JunctionAt(net, at)) {
				free = append(free, at)
			}
		}
	}
	return free, nil
}

// ground is what takes up the room around a junction.
type ground struct {
	outlines *hearing.Obstacles // of the buildings and the junctions
	lanes    []*scenarios.Lane
}

func groundAround(net *scenarios.Network, centre r2.Vec, extent float64, buildings []hearing.Building) (g ground, err error) {
	outlines := slices.Clone(buildings)
	for _, j := range net.Junctions {
		if len(j.Shape) > 2 && r2.Norm(r2.Sub(j.Pos, centre)) < extent+coverage.Radius(j) {
			outlines = append(outlines, hearing.Building{Outline: j.Shape})
		}
	}
	for _, edge := range net.Edges {
		for _, l := range edge.Lanes {
			if distanceTo(l.Shape, centre) < extent+l.Width {
				g.lanes = append(g.lanes, l)
			}
		}
	}
	g.outlines, err = hearing.NewObstacles(outlines)
	return g, err
}

func (g ground) isFree(at r2.Vec) bool {
	for _, aside := range []r2.Vec{{}, {X: clearance}, {X: -clearance}, {Y: clearance}, {Y: -clearance}} {
		if g.outlines.Inside(r2.Add(at, aside)) {
			return false
		}
	}
	return !slices.ContainsFunc(g.lanes, func(l *scenarios.Lane) bool { return distanceTo(l.Shape, at) < l.Width/2+clearance })
}

// distanceTo is from a point to the nearest point of a line.
func distanceTo(line []r2.Vec, p r2.Vec) float64 {
	least := r2.Norm2(r2.Sub(p, line[0]))
	for k := 1; k < len(line); k++ {
		way, from := r2.Sub(line[k], line[k-1]), r2.Sub(p, line[k-1])
		if length := r2.Norm2(way); length > 0 {
			along := min(max(r2.Dot(from, way)/length, 0), 1)
			least = min(least, r2.Norm2(r2.Sub(from, r2.Scale(along, way))))
		}
	}
	return math.Sqrt(least)
}
