package traffic

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Mix is the traffic of a reference radio whose classes are in about the same
// proportion as those on the channel. Solving channel access takes too long to do it for every
// set of rates. So it is solved for a few mixes, and a station's neighbours count as
// so many reference radios as offer the same airtime.
type Mix struct {
	Index  int // The mixes of a run are numbered from 0.
	Params edca.Params
	// PerAirtime turns a share of airtime into a number of reference radios.
	PerAirtime float64
	// Length is the station's mean airtime in each class over that of Params, which is the mean of all.
	Length ByClass
}

const (
	// referenceCAMRate, in Hz, is that of a car at 50 km/h. It only sets the size of a reference radio.
	referenceCAMRate = 10.0 / 3
	// mostHalvings bounds how far a mix follows a class that the gate holds back.
	mostHalvings = 5
	// leastShare is the share of the packets down to which a mix follows a class that few stations use.
	leastShare = 1.0 / 32
)

// offer is what a radio sends while its gate holds nothing back.
type offer struct{ rate, airtime ByClass }

// mixKey is all that decides a Mix.
type mixKey struct {
	reference offer
	airtime   ByClass             // of the station's own frames
	halvings  [edca.Classes]uint8 // how often its gate halves each class's rate
}

func newMix(index int, p edca.Params) *Mix {
	mix, rate := &Mix{Index: index, Params: p, Length: ByClass{1, 1, 1, 1}}, 0.0
	for _, class := range p.Class {
		rate += class.Rate
	}
	// The bound keeps the count finite for a radio that sends next to nothing.
	mix.PerAirtime = 1 / max(rate*p.Airtime, 1e-30)
	return mix
}

// offerOf takes a station's own traffic, or nil.
func (s *Stations) offerOf(own *station.Traffic, rules *messages.Params) (o offer) {
	for ac, class := range s.params.Class {
		o.rate[ac], o.airtime[ac] = class.Rate, s.params.Airtime
		if own != nil {
			o.rate[ac], o.airtime[ac] = own.Class[ac].Rate, own.Class[ac].Airtime
		}
	}
	if rules = rules.For(own); rules != nil && rules.CAM {
		o.rate[messages.CAMClass], o.airtime[messages.CAMClass] = referenceCAMRate, rules.MeanAirtime()
	}
	return o
}

// survey finds the classes in use, which are the same in every frame.
func (s *Stations) survey(f *radio.Frame) {
	s.reference = s.offerOf(nil, f.Messages)
	offers := []offer{s.reference}
	for _, profile := range f.Profiles {
		if profile.Traffic != nil {
			offers, s.unequal = append(offers, s.offerOf(profile.Traffic, f.Messages)), true
		}
	}
	for ac := range edca.Classes {
		if slices.ContainsFunc(offers, func(o offer) bool { return o.rate[ac] > 0 }) {
			s.classes = append(s.classes, ac)
		}
	}
}

// meanOffer is the reference radio among unequal stations. It is rounded, so that a
// run needs few mixes: the rates to powers of 2, and the airtimes to 9%.
func (s *Stations) meanOffer(nodes []radio.Node) offer {
	var rate, airtime ByClass
	var all, senders float64
	for _, node := range nodes {
		own, before := &s.states[node.Slot].offer, all
		for _, ac := range s.classes {
			rate[ac], airtime[ac], all = rate[ac]+own.rate[ac], airtime[ac]+own.rate[ac]*own.airtime[ac], all+own.rate[ac]
		}
		if all > before {
			senders++
		}
	}
	if senders == 0 {
		return s.reference
	}
	round := func(value, stepsPerOctave float64) float64 {
		return math.Exp2(math.Round(math.Log2(value)*stepsPerOctave) / stepsPerOctave)
	}
	mean := offer{airtime: s.reference.airtime}
	for _, ac := range s.classes {
		mean.rate[ac] = round(max(rate[ac], leastShare*all)/senders, 1)
		if rate[ac] > 0 {
			mean.airtime[ac] = round(airtime[ac]/rate[ac], 8)
		}
	}
	return mean
}

func (s *Stations) mix(key mixKey) *Mix {
	if mix := s.mixes[key]; mix != nil {
		return mix
	}
	p, lengths := s.params, key.reference.airtime
	var rate, airtime float64
	for ac := range p.Class {
		class := &p.Class[ac]
		class.Rate = key.reference.rate[ac] / float64(int(1)<<key.halvings[ac])
		rate, airtime = rate+class.Rate, airtime+class.Rate*lengths[ac]
	}
	if rate > 0 && lengths != (ByClass{p.Airtime, p.Airtime, p.Airtime, p.Airtime}) {
		p.Airtime = airtime / rate
	}
	mix := newMix(len(s.mixes)+1, p)
	for ac, own := range key.airtime {
		mix.Length[ac] = own / p.Airtime
	}
	s.mixes[key] = mix
	return mix
}

// Nominal returns the parameters of a reference radio whose gate holds nothing back.
func (s *Stations) Nominal(f *radio.Frame) edca.Params {
	if f.Messages == nil {
		return s.params
	}
	return s.mix(mixKey{reference: s.reference, airtime: s.reference.airtime}).Params
}
