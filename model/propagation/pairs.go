package propagation

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/blocking"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/sight"
)

// fewRadios is the most for which tracing every pair is quicker than a view from each.
const fewRadios = 100

// pairs finds the pairs of radios that may matter in one step: all that are close,
// and beyond that those in sight. It ranks the radios by place.
type pairs struct {
	order  []int32  // by rank: the radio
	ranks  []int32  // by radio
	places []r2.Vec // by rank

	close hearing.Network
	// viewed says that inSight holds the pairs in sight. If not, close holds all pairs that may matter.
	viewed  bool
	inSight sight.Search
}

// find takes the distance up to which every pair is wanted, however weak its link.
func (s *pairs) find(c *Channel, places []r2.Vec, wanted float64, workers int) error {
	reach := max(c.extent, wanted)
	s.viewed = c.views != nil && len(places) > fewRadios && wanted <= Horizon
	radius := reach
	if s.viewed {
		radius = max(c.extentOutOfSight, wanted)
	}
	s.close.Workers = workers
	if err := s.close.Build(places, hearing.Disk{Range: radius}); err != nil {
		return fmt.Errorf("on this channel a frame may matter up to %.0f m away: %w", radius, err)
	}
	if s.viewed && !s.inSight.Find(c.views, places, reach, workers, hearing.MaxPairs/2) {
		return fmt.Errorf("%w: %d radios form over %d pairs in sight", hearing.ErrLimit, len(places), hearing.MaxPairs)
	}
	s.setOrder(s.close.Order(), places)
	return nil
}

func (s *pairs) setOrder(order []int32, places []r2.Vec) {
	s.order = append(s.order[:0], order...)
	s.ranks, s.places = buffer.Resize(s.ranks, len(places)), buffer.Resize(s.places, len(places))
	for rank, i := range s.order {
		s.ranks[i], s.places[rank] = int32(rank), places[i]
	}
}

// partners is one thread's memory for the radios that are paired with one radio, by rank.
type partners struct {
	seen, others []int32
	isSeen       []bool // It is all false between two radios.
	edges        []blocking.Edge
}

// later returns the partners that have a later ID, so that each pair comes up once, and
// at the same end in every step. The others are out of sight if the pairs were viewed.
func (p *Powers) later(rank int32, buf *partners) (seen, others []int32) {
	i := p.order[rank]
	if !p.viewed && p.close.Degree(i) == len(p.order)-1 { // It is close to everyone.
		others, kept := buffer.Resize(buf.others, len(p.order)), uint64(0)
		for other, j := range p.order {
			others[kept] = int32(other)
			kept += branchless.Bit(j > i)
		}
		buf.others = others
		return nil, others[:kept]
	}
	seen, isSeen := buf.seen[:0], buffer.Resize(buf.isSeen, len(p.order))
	if p.viewed {
		for _, j := range p.inSight.Later(i) {
			seen = append(seen, p.ranks[j])
			isSeen[p.ranks[j]] = true
		}
		seen = p.appendOverRoofs(seen, isSeen, rank)
	}
	others, kept := p.close.AppendRanks(buf.others[:0], rank), uint64(0)
	for _, other := range others {
		others[kept] = other
		kept += branchless.Bit(p.order[other] > i) &^ branchless.Bit(isSeen[other])
	}
	for _, other := range seen {
		isSeen[other] = false
	}
	buf.seen, buf.others, buf.isSeen = seen, others, isSeen
	return seen, others[:kept]
}

// appendLinks appends the links from a radio to its partners, with their mean power
// before shadowing. Only where that depends on the distance alone, it lists earlier
// partners too, because that is quicker than copying each link to its other end.
func (p *Powers) appendLinks(links []Link, rank int32, buf *partners) []Link {
	c, at, start := p.channel, p.places[rank], len(links)
	if c.byDistance() {
		buf.others = p.close.AppendRanks(buf.others[:0], rank)
		links = p.appendByDistance(links, at, buf.others, true)
	} else {
		seen, others := p.later(rank, buf)
		links = p.appendByDistance(links, at, seen, true)
		links = p.appendByDistance(links, at, others, !p.viewed)
	}
	traced := !p.viewed && c.gain.obstacles.Len() > 0
	if c.unequal {
		p.applyAntennas(links[start:], rank, traced)
	} else if traced {
		for k := start; k < len(links); k++ {
			power, inSight := c.MeanPower(at, p.places[links[k].Rank()])
			links[k].Power = float32(power)
			links[k].description |= uint32(sightIndex(inSight)) << sightBit
		}
	}
	if p.Rule != nil {
		for k := start; k < len(links); k++ {
			links[k].Power = p.overrule(at, p.places[links[k].Rank()], links[k].Power)
		}
	}
	if c.params.Vehicles.Blocks() {
		p.applyVehicles(links[start:], rank, buf)
	}
	return links
}

// appendByDistance appends links from a place to the given ranks, all in sight or all out of it.
func (p *Powers) appendByDistance(links []Link, at r2.Vec, others []int32, inSight bool) []Link {
	gain, power, kind := p.channel.gain.inSight, p.channel.power, uint32(sightIndex(inSight))<<sightBit
	if !inSight {
		gain = p.channel.gain.outOfSight
	}
	describer := p.describer()
	start, places := len(links), p.places
	links = buffer.Resize(links, start+len(others))
	for k, other := range others {
		squared := r2.Norm2(r2.Sub(places[other], at))
		links[start+k] = Link{float32(power * gain.At(squared)), uint32(other)<<rankShift | kind | describer.describe(squared)}
	}
	return links
}

// overrule returns the mean power between a and b under the Rule, given the channel's.
func (p *Powers) overrule(a, b r2.Vec, power float32) float32 {
	reach, threshold := p.Rule.Reach(), float32(p.channel.Threshold)
	inReach := hearing.Disk{Range: reach}.Hears(a, b)
	switch {
	case inReach && p.Rule.Hears(a, b):
		return max(power, threshold)
	case power >= threshold, !inReach && reach < p.channel.reach:
		return 0
	}
	return power
}
