package mapimport

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
)

// nearestSignalled returns the junction nearest to pos at which lights decide
// between cars, and its distance, which is infinite if there is none.
func nearestSignalled(list []network.SignalledJunction, pos r2.Vec) (nearest network.SignalledJunction, distance float64) {
	distance = math.Inf(1)
	for _, j := range list {
		if d := r2.Norm(r2.Sub(j.Pos, pos)); d < distance && j.Approaches > 0 && j.Arms >= 3 {
			nearest, distance = j, d
		}
	}
	return nearest, distance
}

// maxLightDistance, in m, is how far from a junction's middle its stop lines may be.
const maxLightDistance = 40

// droppedSignals returns the junctions that have lights on the map but not
// in the network. netconvert moves lights from the stop lines to their junction
// only if every approach has one nearby, and else drops them. Here it is enough
// that they stand on two sides, which those of a crossing for walkers beside
// the junction do not.
func droppedSignals(net *network.Network, lights []osm.Signal) []string {
	projection, err := net.Projection()
	if err != nil {
		return nil
	}
	roads := net.RoadsByJunction()
	crossings := slices.DeleteFunc(slices.Clone(net.Junctions), func(j *network.Junction) bool { return network.CountArms(j, roads[j]) < 3 })
	signalled := net.SignalledJunctions()
	sides := map[*network.Junction][]r2.Vec{}
	var ids []string
	for _, light := range lights {
		pos := projection.ToMap(light.Place)
		j := junctionWithin(crossings, pos, maxLightDistance)
		if _, d := nearestSignalled(signalled, pos); j == nil || d <= maxLightDistance {
			continue
		}
		side := r2.Sub(pos, j.Pos)
		otherSide := func(s r2.Vec) bool { return r2.Cos(s, side) < 0.5 } // over 60° apart
		if slices.ContainsFunc(sides[j], otherSide) && !slices.Contains(ids, j.ID) {
			ids = append(ids, j.ID)
		}
		sides[j] = append(sides[j], side)
	}
	return ids
}

// junctionWithin returns the junction nearest to pos, or nil if none is within reach.
func junctionWithin(junctions []*network.Junction, pos r2.Vec, reach float64) (nearest *network.Junction) {
	for _, j := range junctions {
		if d := r2.Norm(r2.Sub(j.Pos, pos)); d <= reach {
			nearest, reach = j, d
		}
	}
	return nearest
}
