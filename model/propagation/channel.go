package propagation

import (
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/dot11p"
	"github.com/crosstalk-sim/crosstalk/model/internal/sight"
)

// shadowingMargin is how many deviations of shadowing may lift a link to the
// threshold. More has a chance of 3 in 100,000.
const shadowingMargin = 4

// Channel joins the gain of each link, the senders' power and an 802.11p
// receiver. It does not change, and is safe for concurrent use.
//
// It is a hearing.Rule by the mean power without shadowing or vehicles. Given to bridge.Run
// as the rule, or embedded in one, it is applied in full.
type Channel struct {
	// The levels of Params, in mW.
	Threshold, Sense, Noise float64
	// Floor is the mean power in mW below which a link is left out.
	Floor float64
	// Gains and Errors are nil unless frames are received by their SINR.
	Gains  *Quantiles // of the fading
	Errors *ErrorModel

	params   Params
	gain     linkGain
	power    float64          // of a sender, in mW
	receiver *dot11p.Receiver // nil if the mean power alone decides
	// weakest is the least power before shadowing that may still matter, and
	// extent is the distance at which a link in sight falls to it.
	weakest, extent float64
	reach           float64
	// With views, only the pairs in sight matter beyond extentOutOfSight.
	views            *sight.Map
	extentOutOfSight float64
	unequal          bool // whether the radios have profiles; see among
}

// New returns the channel among the given buildings, of which it keeps a copy.
func New(p Params, buildings []hearing.Building) (*Channel, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	obstacles, err := hearing.NewObstacles(buildings)
	if err != nil {
		return nil, err
	}
	c := &Channel{params: p, gain: newLinkGain(&p, obstacles, lowestRoof(buildings)), power: FromDB(p.Power)}
	c.Threshold, c.Sense, c.Noise = FromDB(p.Threshold), FromDB(p.Sense), FromDB(p.Noise)
	audible := c.Threshold
	c.Floor = audible
	if p.SINR {
		if err := c.addReceiver(); err != nil {
			return nil, err
		}
		audible, c.Floor = c.receiver.Audible(), c.receiver.Floor()
	}
	if c.reach = c.gain.distanceInSight(c.Threshold/c.power, betweenCars); c.reach < 1 {
		return nil, fmt.Errorf("%g dBm do not reach the threshold of %g dBm even at 1 m; raise the power or lower the threshold", p.Power, p.Threshold)
	}
	c.weakest = min(c.Floor, audible/FromDB(shadowingMargin*max(p.Shadowing[0], p.Shadowing[1])))
	c.extent = c.gain.distanceInSight(c.weakest/c.power, betweenCars)
	if c.gain.bySight() && obstacles.Len() > 0 {
		c.views, c.extentOutOfSight = sight.NewMap(buildings, obstacles), distanceTo(c.gain.outOfSight.At, c.weakest/c.power)
	}
	return c, nil
}

// ChannelOf returns the channel that a rule is or embeds, as a *Channel or as a
// hearing.Rule. It is nil for any other rule.
func ChannelOf(rule hearing.Rule) *Channel {
	if r, ok := rule.(interface{ channel() *Channel }); ok {
		return r.channel()
	}
	if v := reflect.Indirect(reflect.ValueOf(rule)); v.Kind() == reflect.Struct && v.FieldByName("Rule").IsValid() {
		inner, _ := reflect.TypeAssert[hearing.Rule](v.FieldByName("Rule"))
		return ChannelOf(inner)
	}
	return nil
}

func (c *Channel) channel() *Channel { return c }

func (c *Channel) shadowed() bool { return c.params.Shadowing != [2]float64{} }

// byDistance reports whether a link's mean power depends on its length alone.
func (c *Channel) byDistance() bool {
	return !c.unequal && !c.shadowed() && !c.params.Vehicles.Blocks() && c.gain.obstacles.Len() == 0
}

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
	gain, inSight := c.gain.between(a, b, betweenCars, c.weakest/c.power)
	return c.power * gain, inSight
}

// Chance is the share of the frames of the given airtime in s that get from a to
// b while nobody else sends, as a mean over shadowing and fading.
func (c *Channel) Chance(a, b r2.Vec, airtime float64) float64 {
	power, inSight := c.MeanPower(a, b)
	return c.ChanceAt(power, inSight, airtime)
}

// ChanceAt is Chance for a link with the given mean power in mW.
func (c *Channel) ChanceAt(power float64, inSight bool, airtime float64) float64 {
	// Evenly spaced quantiles stand for the shadowing.
	const points, stride = 64, len(Quantiles{}) / 64
	sum, deviation := 0.0, c.params.Shadowing[sightIndex(inSight)]
	for k := range points {
		mean := power * quickFromDB(deviation*float64(unitNormal()[k*stride+stride/2]))
		if c.receiver != nil {
			sum += c.receiver.Chance(mean, airtime)
		} else if mean >= c.Threshold {
			sum++
		}
	}
	return sum / points
}

// sightIndex is 0 in sight and 1 out of sight.
func sightIndex(inSight bool) uint8 {
	if inSight {
		return 0
	}
	return 1
}
