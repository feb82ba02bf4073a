package propagation

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// This file is the links among stations of unequal power, gain and height. Each link is
// worked out once, as if both ends had the highest power of the step, so that it is listed
// if it matters in either direction. Each list is then turned down to its sender's power.

// End is one end of a link.
type End struct {
	At      r2.Vec
	Profile *station.Profile
}

// Between is MeanPower for two stations, with no vehicle in the way.
func (c *Channel) Between(from, to End) (power float64, inSight bool) {
	power = FromDB(from.Profile.Power + from.Profile.Gain + to.Profile.Gain)
	gain, inSight := c.gain.between(from.At, to.At, heights{from.Profile.Antenna, to.Profile.Antenna}, c.weakest/power)
	return power * gain, inSight
}

// ReachBetween is Reach for two stations.
func (c *Channel) ReachBetween(from, to *station.Profile) float64 {
	return c.gain.distanceInSight(c.Threshold/FromDB(from.Power+from.Gain+to.Gain), heights{from.Antenna, to.Antenna})
}

// among returns the channel of the strongest of some radios, with extents that take in
// every link among them that may matter.
func (c *Channel) among(radios []Radio) *Channel {
	power, gain, lowest, highest := math.Inf(-1), math.Inf(-1), math.Inf(1), 0.0
	for _, r := range radios {
		power, gain = max(power, r.Profile.Power), max(gain, r.Profile.Gain)
		lowest, highest = min(lowest, r.Profile.Antenna), max(highest, r.Profile.Antenna)
	}
	own := *c
	own.unequal, own.power = true, FromDB(power)
	least := c.weakest / FromDB(power+2*gain)
	// The low antennas reach further if the loss grows more slowly beyond a break.
	own.extent = max(c.gain.distanceInSight(least, heights{highest, highest}), c.gain.distanceInSight(least, heights{lowest, lowest}))
	own.extentOutOfSight = distanceTo(c.gain.outOfSight.At, least)
	return &own
}

// stations is what sets the radios of one step apart. It is empty if they have no profiles.
type stations struct {
	ends   []End     // by rank
	gains  []float32 // by rank: the antenna's, as a ratio
	shares []float32 // by radio: its power over the highest
	raised []int32   // the ranks whose antenna is above some roof
	oneWay bool      // whether any share is below 1
}

// chooseChannel picks the channel by which the step's links are worked out.
func (p *Powers) chooseChannel(radios []Radio) {
	p.channel = p.Channel
	if len(radios) > 0 && radios[0].Profile != nil {
		p.channel = p.Channel.among(radios)
	}
}

// placeStations fills in the stations, once the radios have their ranks.
func (p *Powers) placeStations(radios []Radio) {
	if !p.channel.unequal {
		radios = nil
	}
	p.ends, p.gains, p.shares = buffer.Resize(p.ends, len(radios)), buffer.Resize(p.gains, len(radios)), buffer.Resize(p.shares, len(radios))
	p.oneWay, p.raised = false, p.raised[:0]
	for i, r := range radios {
		rank := p.ranks[i]
		p.ends[rank], p.gains[rank] = End{p.places[rank], r.Profile}, float32(FromDB(r.Profile.Gain))
		p.shares[i] = float32(FromDB(r.Profile.Power) / p.channel.power)
		p.oneWay = p.oneWay || p.shares[i] < 1
		if p.channel.gain.mayClearRoofs(r.Profile.Antenna) {
			p.raised = append(p.raised, rank)
		}
	}
}

// heightsOf is those of the antennas of two ranks.
func (s *stations) heightsOf(a, b int32) heights {
	if len(s.ends) == 0 {
		return betweenCars
	}
	return heights{s.ends[a].Profile.Antenna, s.ends[b].Profile.Antenna}
}

// applyAntennas gives the links of one rank the heights and the gains of their two ends.
// If they are to be traced among the buildings, it does that too.
func (p *Powers) applyAntennas(links []Link, rank int32, traced bool) {
	c, own, byHeight := p.channel, p.ends[rank], p.channel.params.HeedsHeights()
	for k := range links {
		l := &links[k]
		other, gains := p.ends[l.Rank()], p.gains[rank]*p.gains[l.Rank()]
		if h := (heights{own.Profile.Antenna, other.Profile.Antenna}); traced || byHeight && h != betweenCars {
			gain, inSight := c.gain.between(own.At, other.At, h, c.weakest/(c.power*float64(gains)))
			l.Power = float32(c.power * gain)
			l.description |= uint32(sightIndex(inSight)) << sightBit
		}
		l.Power *= gains
	}
}

// applyPowers turns each list down to the power of its own radio.
func (p *Powers) applyPowers() {
	for i, share := range p.shares {
		if share == 1 {
			continue
		}
		links := p.From(int32(i))
		for k := range links {
			links[k].Power *= share
		}
	}
}

// OneWay reports whether the step's radios differ in power, so that one may hear
// another without being heard.
func (p *Powers) OneWay() bool { return p.oneWay }

// Back is the power that radio i gets from radio j, over that which j gets from i.
func (p *Powers) Back(i, j int32) float32 {
	if !p.oneWay {
		return 1
	}
	return p.shares[j] / p.shares[i]
}

// appendMutual is appendHeard for radios that differ in power.
func (p *Powers) appendMutual(dst []int32, i int32) []int32 {
	for _, l := range p.From(i) {
		if j := p.To(l); l.Power*min(1, p.Back(i, j)) >= float32(p.Channel.Threshold) {
			dst = append(dst, j)
		}
	}
	return dst
}
