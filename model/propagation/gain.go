package propagation

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/logtable"
)

// Horizon is the radio horizon in m of two antennas 1.5 m above a level
// road. Nothing is received from further away.
const Horizon = 10_000

// linkGain is the share of a sender's power that arrives at another radio, before
// shadowing and fading. It is the same both ways, and depends neither on that
// power nor on the receiver.
type linkGain struct {
	law        *Params
	obstacles  *hearing.Obstacles
	lowestRoof float64 // m
	// The gain by the square of the distance. Only the 3GPP laws use the second.
	inSight, outOfSight logtable.Table
}

func newLinkGain(law *Params, obstacles *hearing.Obstacles, lowestRoof float64) linkGain {
	tabulate := func(loss func(float64) float64) logtable.Table {
		return logtable.New(0, 27, func(squared float64) float64 { return FromDB(-loss(math.Sqrt(squared))) })
	}
	inSight := func(d float64) float64 { return law.lossInSight(d, betweenCars) }
	outOfSight := func(d float64) float64 { return max(inSight(d), law.lossOutOfSight3GPP(d)) }
	return linkGain{law, obstacles, lowestRoof, tabulate(inSight), tabulate(outOfSight)}
}

// bySight reports whether buildings count only by whether one is in the way.
func (g *linkGain) bySight() bool {
	return g.law.PathLoss == Urban3GPP || g.law.PathLoss == Highway3GPP
}

// open is the gain in sight, by the square of the distance. Only that between cars is tabulated.
func (g *linkGain) open(squared float64, h heights) float64 {
	if h == betweenCars || !g.law.HeedsHeights() {
		return g.inSight.At(squared)
	}
	return FromDB(-g.law.lossInSight(math.Sqrt(squared), h))
}

// distanceInSight is where the gain in sight falls to the given one.
func (g *linkGain) distanceInSight(gain float64, h heights) float64 {
	return distanceTo(func(squared float64) float64 { return g.open(squared, h) }, gain)
}

// distanceTo is where a gain by the square of the distance falls to the given one.
func distanceTo(at func(float64) float64, gain float64) float64 {
	near, far := 0.0, float64(Horizon)
	for range 60 {
		if middle := (near + far) / 2; at(middle*middle) >= gain {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

// between is the gain between a and b, and whether the two are in sight. A gain
// below least may be given as 0.
func (g *linkGain) between(a, b r2.Vec, h heights, least float64) (gain float64, inSight bool) {
	way := r2.Sub(b, a)
	squared, open := r2.Norm2(way), 0.0
	if squared <= Horizon*Horizon {
		open = g.open(squared, h)
	}
	obstacles := g.obstaclesFor(h)
	switch g.law.PathLoss {
	case LogDistance, TwoSlope:
		spare := 10 * math.Log10(max(open/least, 1))
		loss, inSight := obstacles.Loss(a, b, g.law.WallLoss, g.law.DepthLoss, spare)
		if loss > spare {
			return 0, inSight
		}
		return open * quickFromDB(-loss), inSight
	case WinnerB1:
		street, inSight := obstacles.Wall(a, b)
		if inSight {
			return open, true
		}
		// The streets are taken to run along the building's longest wall and at right angles to it.
		k := max(math.Abs(r2.Dot(way, street)), winnerShortestLeg)
		l := max(math.Abs(r2.Cross(way, street)), winnerShortestLeg)
		return min(open, max(g.roundCorner(k, l, h), g.roundCorner(l, k, h))), false
	}
	// A limit below 0 ends the search at the first building.
	if _, inSight := obstacles.Loss(a, b, 0, 0, -1); inSight {
		return open, true
	}
	return min(open, g.outOfSight.At(squared)), false
}

// roundCorner is the gain of WinnerB1 over k metres to a corner and l metres beyond it.
func (g *linkGain) roundCorner(k, l float64, h heights) float64 {
	return g.open(k*k, h) * quickFromDB(-g.law.winnerCorner(k, l))
}
