package propagation

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// This file is the rays that pass over a building. Between antennas no higher than a car's,
// every building is in the way, whatever its height.

// lowestRoof is the least height that the map gives, or +Inf.
func lowestRoof(buildings []hearing.Building) float64 {
	lowest := math.Inf(1)
	for _, b := range buildings {
		if b.Height > 0 {
			lowest = min(lowest, b.Height)
		}
	}
	return lowest
}

// mayClearRoofs reports whether an antenna of that height in m is above any roof.
func (g *linkGain) mayClearRoofs(antenna float64) bool {
	return antenna > max(g.lowestRoof, station.CarAntenna)
}

// obstaclesFor is the buildings as a ray between two antennas meets them.
func (g *linkGain) obstaclesFor(h heights) hearing.Obstacles {
	if g.mayClearRoofs(max(h[0], h[1])) {
		return g.obstacles.Raised(h[0], h[1])
	}
	return *g.obstacles
}

// appendOverRoofs appends the later radios that one sees only over a roof, and marks them
// in isSeen. A view knows no heights, so each pair with a raised antenna is traced.
func (p *Powers) appendOverRoofs(seen []int32, isSeen []bool, rank int32) []int32 {
	c, at := p.channel, p.places[rank]
	reach := max(c.extent, p.Range, p.RingReach)
	trace := func(other int32) {
		if isSeen[other] || p.order[other] <= p.order[rank] || r2.Norm2(r2.Sub(p.places[other], at)) > reach*reach {
			return
		}
		obstacles := c.gain.obstaclesFor(p.heightsOf(rank, other))
		if _, inSight := obstacles.Loss(at, p.places[other], 0, 0, -1); inSight {
			seen, isSeen[other] = append(seen, other), true
		}
	}
	if len(p.raised) > 0 && c.gain.mayClearRoofs(p.ends[rank].Profile.Antenna) {
		for other := range int32(len(p.order)) {
			trace(other)
		}
		return seen
	}
	for _, other := range p.raised {
		trace(other)
	}
	return seen
}
