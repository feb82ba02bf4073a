// Package traffic tells the analytical models what each station sends in a step,
// and turns their results for one packet into the counts of a radio.Result.
package traffic

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ByClass holds a number for each access category.
type ByClass [edca.Classes]float64

// Station is the traffic of one radio in one step.
type Station struct {
	Class [edca.Classes]messages.Load
	// Airtime is the share of time that the packets which pass the gate would take.
	Airtime float64
	Mix     *Mix
	// Generated and Passed are what the step counts as in a radio.Tally, before and
	// after the gate. With fixed rates both are 1 for a class in use.
	Generated, Passed ByClass

	recent ByClass // This is the passed rate, smoothed over about a second.
	spaced ByClass // This share of the packets comes at even intervals.
}

// Mix is the traffic of a reference radio whose classes are in about the same
// proportion as a station's. Solving channel access takes too long to do it for every
// set of rates. So it is solved for a few mixes, and a station's neighbours count as
// so many reference radios as offer the same airtime.
type Mix struct {
	Index  int // The mixes of a run are numbered from 0.
	Params edca.Params
	// PerAirtime turns a share of airtime into a number of reference radios.
	PerAirtime float64
	// Length is each class's mean airtime over that of Params, which is the mean of all.
	Length ByClass
}

const (
	// referenceCAMRate, in Hz, is that of a car at 50 km/h. It only sets the size of a reference radio.
	referenceCAMRate = 10.0 / 3
	// mostHalvings bounds how far a mix follows a class that the gate holds back.
	mostHalvings = 5
)

// halvings says for each class how often the gate halves its rate.
type halvings [edca.Classes]uint8

// Stations is the traffic of one run. Only Update needs to be alone with it.
type Stations struct {
	params   edca.Params
	fixed    Station
	mixes    map[halvings]*Mix
	states   []state // They are indexed by slot.
	nodes    []Station
	airtimes []float64 // These repeat Station.Airtime, packed for the cache.
	classes  []int
}

// state is what a station carries from step to step.
type state struct {
	flow   messages.Flow
	busy   float64
	recent ByClass
	key    halvings
	mix    *Mix
}

// New returns the stations of a run with the given parameters.
func New(p edca.Params) *Stations {
	s := &Stations{params: p, mixes: map[halvings]*Mix{}}
	s.fixed.Mix = newMix(0, p)
	for ac, class := range p.Class {
		s.fixed.Class[ac] = messages.Load{Offered: class.Rate, Passed: class.Rate, Airtime: p.Airtime}
		s.fixed.Airtime += class.Rate * p.Airtime
		s.fixed.recent[ac] = class.Rate
		if class.Rate > 0 {
			s.fixed.Generated[ac], s.fixed.Passed[ac] = 1, 1
		}
	}
	return s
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

// At returns the traffic of node i.
func (s *Stations) At(i int32) *Station {
	if len(s.nodes) == 0 {
		return &s.fixed
	}
	return &s.nodes[i]
}

// Access returns the parameters that the stations were made with.
func (s *Stations) Access() edca.Params { return s.params }

// Classes lists the classes that have any traffic, once Update has been called.
func (s *Stations) Classes() []int { return s.classes }

// Airtime adds up Station.Airtime over some nodes of a frame with Messages.
func (s *Stations) Airtime(nodes []int32) (sum float64) {
	for _, i := range nodes {
		sum += s.airtimes[i]
	}
	return sum
}

// Update moves on to the step from f.Time.
func (s *Stations) Update(f *radio.Frame) {
	if s.classes == nil { // Every frame of a run has the same Messages.
		for ac, class := range s.Nominal(f).Class {
			if class.Rate > 0 {
				s.classes = append(s.classes, ac)
			}
		}
	}
	if f.Messages == nil {
		return
	}
	s.states, s.nodes = buffer.Resize(s.states, f.Slots), buffer.Resize(s.nodes, len(f.Nodes))
	s.airtimes = buffer.Resize(s.airtimes, len(f.Nodes))
	// A mean over the last second lags by half a second, and so does this smoothing.
	smoothing := -math.Expm1(-f.Step / 0.5)
	for i := range f.Nodes {
		node := &f.Nodes[i]
		state, station, weight := &s.states[node.Slot], &s.nodes[i], smoothing
		if node.Fresh {
			state.flow, state.mix, weight = messages.NewFlow(f.Messages, node.ID, f.Time), nil, 1
		}
		state.flow.Step(&station.Class, &s.params, f.Time, f.Step, f.Net.At(int32(i)), node.Speed, state.busy)
		var key halvings
		var airtime float64
		for _, ac := range s.classes {
			load := &station.Class[ac]
			airtime += load.Passed * load.Airtime
			station.Generated[ac], station.Passed[ac] = load.Offered*f.Step, load.Passed*f.Step
			state.recent[ac] = (1-weight)*state.recent[ac] + weight*load.Passed
			station.recent[ac] = state.recent[ac]
			for left := load.Passed * math.Sqrt2; left < load.Offered && key[ac] < mostHalvings; left *= 2 {
				key[ac]++
			}
		}
		for _, ac := range s.classes {
			load := &station.Class[ac]
			if ac == messages.CAMClass && f.Messages.CAM {
				station.spaced[ac] = 1
			} else {
				// The gate spaces a class's packets evenly as far as they wait and have it to themselves.
				station.spaced[ac] = load.Held * load.Passed * load.Airtime / max(airtime, 1e-300)
			}
		}
		if state.mix == nil || key != state.key {
			state.key, state.mix = key, s.mix(f.Messages, key)
		}
		station.Mix, station.Airtime, s.airtimes[i] = state.mix, airtime, airtime
	}
}

func (s *Stations) mix(rules *messages.Params, key halvings) *Mix {
	if mix := s.mixes[key]; mix != nil {
		return mix
	}
	p := s.params
	var rate, airtime float64
	var lengths ByClass
	for ac := range p.Class {
		class, length := &p.Class[ac], p.Airtime
		if rules.CAM && ac == messages.CAMClass {
			class.Rate, length = referenceCAMRate, rules.MeanAirtime()
		}
		class.Rate /= float64(int(1) << key[ac])
		lengths[ac], rate, airtime = length, rate+class.Rate, airtime+class.Rate*length
	}
	if rules.CAM {
		p.Airtime = airtime / rate
	}
	mix := newMix(len(s.mixes)+1, p)
	for ac := range lengths {
		mix.Length[ac] = lengths[ac] / p.Airtime
	}
	s.mixes[key] = mix
	return mix
}

// Nominal returns the parameters of a reference radio whose gate holds nothing back.
func (s *Stations) Nominal(f *radio.Frame) edca.Params {
	if f.Messages == nil {
		return s.params
	}
	return s.mix(f.Messages, halvings{}).Params
}
