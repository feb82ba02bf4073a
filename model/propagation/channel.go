package propagation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

const (
	// Horizon is the radio horizon in m of two antennas 1.5 m above a level
	// road. Nothing is received from further away.
	Horizon = 10_000
	// floorMargin, in dB, is how far under the noise a frame is left out. One such
	// frame would add 0.4 dB to the noise. docs/theory/validation.md has the measured error.
	floorMargin = 10
	// shadowingMargin is how many deviations of shadowing may lift a link to the
	// threshold. More has a chance of 3 in 100,000.
	shadowingMargin = 4
)

// Channel is a propagation model among buildings. It does not change, and is
// safe for concurrent use.
//
// It is a hearing.Rule by the mean power without shadowing. Given to bridge.Run
// as the rule, it is applied in full.
type Channel struct {
	// The levels of Params, in mW.
	Threshold, Sense, Noise float64
	// Floor is the mean power in mW below which a link is left out.
	Floor float64
	// Gains and Errors are nil unless frames are received by their SINR.
	Gains  *Quantiles // of the fading
	Errors *ErrorModel

	params    Params
	obstacles *hearing.Obstacles
	// The mean power by the square of the distance. Only the 3GPP laws have the second.
	inSight, outOfSight logTable
	// weakest is the least power before shadowing that may still matter, and
	// extent is the distance at which a link in sight falls to it.
	weakest, extent float64
	reach           float64
}

// New returns the channel among the given buildings, of which it keeps a copy.
func New(p Params, buildings []hearing.Building) (*Channel, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	obstacles, err := hearing.NewObstacles(buildings)
	if err != nil {
		return nil, err
	}
	c := &Channel{params: p, obstacles: obstacles, Threshold: FromDB(p.Threshold), Sense: FromDB(p.Sense), Noise: FromDB(p.Noise)}
	byDistance := func(loss func(float64) float64) logTable {
		return newLogTable(0, 27, func(squared float64) float64 { return FromDB(p.Power - loss(math.Sqrt(squared))) })
	}
	c.inSight, c.outOfSight = byDistance(p.lossInSight), byDistance(p.lossOutOfSight3GPP)
	if c.reach = c.distanceTo(c.Threshold); c.reach < 1 {
		return nil, fmt.Errorf("%g dBm do not reach the threshold of %g dBm even at 1 m; raise the power or lower the threshold", p.Power, p.Threshold)
	}
	audible := c.Threshold // the least mean power at which a frame may reach the threshold
	c.Floor = audible
	if p.SINR {
		if c.Errors, err = newErrorModel(p.DataRate, p.ErrorCurve); err != nil {
			return nil, err
		}
		c.Gains = p.Fading.quantiles()
		audible /= float64(c.Gains[len(c.Gains)-1])
		c.Floor = min(audible, min(c.Noise, c.Sense)/FromDB(floorMargin))
	}
	c.weakest = min(c.Floor, audible/FromDB(shadowingMargin*max(p.Shadowing[0], p.Shadowing[1])))
	c.extent = c.distanceTo(c.weakest)
	return c, nil
}

// distanceTo is where the mean power in sight falls to the given one.
func (c *Channel) distanceTo(power float64) float64 {
	near, far := 0.0, float64(Horizon)
	for range 60 {
		if middle := (near + far) / 2; c.inSight.at(middle*middle) >= power {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

func (c *Channel) shadowed() bool { return c.params.Shadowing != [2]float64{} }

// byDistance reports whether a link's mean power depends on its length alone.
func (c *Channel) byDistance() bool { return !c.shadowed() && c.obstacles.Len() == 0 }

// Params returns what the channel was made from.
func (c *Channel) Params() Params { return c.params }

// Reach is the distance in m at which the mean power in sight falls to the
// threshold. Shadowing and fading carry some frames further.
func (c *Channel) Reach() float64 { return c.reach }

// Hears reports whether the mean power between a and b reaches the threshold.
func (c *Channel) Hears(a, b r2.Vec) bool {
	power, _ := c.MeanPower(a, b)
	return power >= c.Threshold
}

// MeanPower is the power in mW that gets from a to b before shadowing and
// fading, and whether the two are in sight. It may be 0 where it cannot matter.
func (c *Channel) MeanPower(a, b r2.Vec) (power float64, inSight bool) {
	squared := r2.Norm2(r2.Sub(b, a))
	if squared <= Horizon*Horizon {
		power = c.inSight.at(squared)
	}
	if c.obstacles.Len() == 0 {
		return power, true
	}
	return c.amongBuildings(a, b, squared, power)
}

// amongBuildings is MeanPower, given the power that the link would have in sight.
func (c *Channel) amongBuildings(a, b r2.Vec, squared, open float64) (power float64, inSight bool) {
	switch p := &c.params; p.PathLoss {
	case LogDistance:
		spare := 10 * math.Log10(max(open/c.weakest, 1))
		loss, inSight := c.obstacles.Loss(a, b, p.WallLoss, p.DepthLoss, spare)
		if loss > spare {
			return 0, inSight
		}
		return open * quickFromDB(-loss), inSight
	case WinnerB1:
		street, inSight := c.obstacles.Wall(a, b)
		if inSight {
			return open, true
		}
		// The streets are taken to run along the building's longest wall and at right angles to it.
		k, l := max(math.Abs(r2.Dot(r2.Sub(b, a), street)), winnerShortestLeg), max(math.Abs(r2.Cross(r2.Sub(b, a), street)), winnerShortestLeg)
		return min(open, max(c.inSight.at(k*k)*quickFromDB(-p.winnerCorner(k, l)), c.inSight.at(l*l)*quickFromDB(-p.winnerCorner(l, k)))), false
	}
	// A limit below 0 ends the search at the first building.
	if _, inSight := c.obstacles.Loss(a, b, 0, 0, -1); inSight {
		return open, true
	}
	return min(open, c.outOfSight.at(squared)), false
}

// Chance is the share of the frames of the given airtime in s that get from a to
// b while nobody else sends, as a mean over shadowing and fading.
func (c *Channel) Chance(a, b r2.Vec, airtime float64) float64 {
	power, inSight := c.MeanPower(a, b)
	return c.ChanceAt(power, inSight, airtime)
}

// ChanceAt is Chance for a link with the given mean power in mW.
func (c *Channel) ChanceAt(power float64, inSight bool, airtime float64) float64 {
	deviation := c.params.Shadowing[sightIndex(inSight)]
	// Evenly spaced quantiles stand for both distributions.
	const points, stride = 64, len(Quantiles{}) / 64
	sum := 0.0
	for s := range points {
		mean := power * quickFromDB(deviation*float64(unitNormal()[s*stride+stride/2]))
		if c.Errors == nil {
			if mean >= c.Threshold {
				sum += points
			}
			continue
		}
		for g := range points {
			received := mean * float64(c.Gains[g*stride+stride/2])
			switch sinr := received / c.Noise; {
			case received < c.Threshold || sinr < LockSINR:
			case sinr >= c.Errors.ErrorFree():
				sum++
			default:
				sum += 1 - c.Errors.Loss(sinr, airtime)
			}
		}
	}
	return sum / (points * points)
}

// sightIndex is 0 in sight and 1 out of sight.
func sightIndex(inSight bool) uint8 {
	if inSight {
		return 0
	}
	return 1
}
