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
	law       *Params
	obstacles *hearing.Obstacles
	// The gain by the square of the distance. Only the 3GPP laws use the second.
	inSight, outOfSight logtable.Table
}

func newLinkGain(law *Params, obstacles *hearing.Obstacles) linkGain {
	tabulate := func(loss func(float64) float64) logtable.Table {
		return logtable.New(0, 27, func(squared float64) float64 { return FromDB(-loss(math.Sqrt(squared))) })
	}
	outOfSight := func(d float64) float64 { return max(law.lossInSight(d), law.lossOutOfSight3GPP(d)) }
	return linkGain{law, obstacles, tabulate(law.lossInSight), tabulate(outOfSight)}
}

// bySight reports whether buildings count only by whether one is in the way.
func (g *linkGain) bySight() bool {
	return g.law.PathLoss == Urban3GPP || g.law.PathLoss == Highway3GPP
}

// distanceTo is where one of the two tables falls to the given gain.
func distanceTo(table logtable.Table, gain float64) float64 {
	near, far := 0.0, float64(Horizon)
	for range 60 {
		if middle := (near + far) / 2; table.At(middle*middle) >= gain {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

// between is the gain between a and b, and whether the two are in sight. A gain
// below least may be given as 0.
func (g *linkGain) between(a, b r2.Vec, least float64) (gain float64, inSight bool) {
	way := r2.Sub(b, a)
	squared, open := r2.Norm2(way), 0.0
	if squared <= Horizon*Horizon {
		open = g.inSight.At(squared)
	}
	switch g.law.PathLoss {
	case LogDistance, TwoSlope:
		spare := 10 * math.Log10(max(open/least, 1))
		loss, inSight := g.obstacles.Loss(a, b, g.law.WallLoss, g.law.DepthLoss, spare)
		if loss > spare {
			return 0, inSight
		}
		return open * quickFromDB(-loss), inSight
	case WinnerB1:
		street, inSight := g.obstacles.Wall(a, b)
		if inSight {
			return open, true
		}
		// The streets are taken to run along the building's longest wall and at right angles to it.
		k := max(math.Abs(r2.Dot(way, street)), winnerShortestLeg)
		l := max(math.Abs(r2.Cross(way, street)), winnerShortestLeg)
		return min(open, max(g.roundCorner(k, l), g.roundCorner(l, k))), false
	}
	// A limit below 0 ends the search at the first building.
	if _, inSight := g.obstacles.Loss(a, b, 0, 0, -1); inSight {
		return open, true
	}
	return min(open, g.outOfSight.At(squared)), false
}

// roundCorner is the gain of WinnerB1 over k metres to a corner and l metres beyond it.
func (g *linkGain) roundCorner(k, l float64) float64 {
	return g.inSight.At(k*k) * quickFromDB(-g.law.winnerCorner(k, l))
}
