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

// Stations is the traffic of one run. Only Update needs to be alone with it.
type Stations struct {
	params    edca.Params
	fixed     Station
	mixes     map[mixKey]*Mix
	states    []state // They are indexed by slot.
	nodes     []Station
	airtimes  []float64 // These repeat Station.Airtime, packed for the cache.
	classes   []int
	reference offer
	unequal   bool // whether any kind of station has traffic of its own
}

// state is what a station carries from step to step.
type state struct {
	flow   messages.Flow
	busy   float64
	recent ByClass
	offer  offer
	key    mixKey
	mix    *Mix
}

// New returns the stations of a run with the given parameters.
func New(p edca.Params) *Stations {
	s := &Stations{params: p, mixes: map[mixKey]*Mix{}}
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
	if s.classes == nil {
		s.survey(f)
	}
	if f.Messages == nil {
		return
	}
	s.states, s.nodes = buffer.Resize(s.states, f.Slots), buffer.Resize(s.nodes, len(f.Nodes))
	s.airtimes = buffer.Resize(s.airtimes, len(f.Nodes))
	for _, node := range f.Nodes {
		if node.Fresh {
			own := node.Profile.Sends()
			state := &s.states[node.Slot]
			state.flow, state.offer, state.mix = messages.NewStationFlow(f.Messages, own, node.ID, f.Time), s.offerOf(own, f.Messages), nil
		}
	}
	if s.unequal {
		s.reference = s.meanOffer(f.Nodes)
	}
	// A mean over the last second lags by half a second, and so does this smoothing.
	smoothing := -math.Expm1(-f.Step / 0.5)
	for i := range f.Nodes {
		node := &f.Nodes[i]
		state, station, weight := &s.states[node.Slot], &s.nodes[i], smoothing
		if node.Fresh {
			weight = 1
		}
		state.flow.Step(&station.Class, &s.params, f.Time, f.Step, f.Net.At(int32(i)), node.Speed, state.busy)
		key := mixKey{reference: s.reference, airtime: state.offer.airtime}
		var airtime float64
		for _, ac := range s.classes {
			load := &station.Class[ac]
			airtime += load.Passed * load.Airtime
			station.Generated[ac], station.Passed[ac] = load.Offered*f.Step, load.Passed*f.Step
			state.recent[ac] = (1-weight)*state.recent[ac] + weight*load.Passed
			station.recent[ac] = state.recent[ac]
			for left := load.Passed * math.Sqrt2; left < load.Offered && key.halvings[ac] < mostHalvings; left *= 2 {
				key.halvings[ac]++
			}
		}
		for _, ac := range s.classes {
			load := &station.Class[ac]
			own := node.Profile.Sends()
			if ac == messages.CAMClass && f.Messages.CAM && (own == nil || own.CAM) || own != nil && own.Class[ac].Periodic {
				station.spaced[ac] = 1
			} else {
				// The gate spaces a class's packets evenly as far as they wait and have it to themselves.
				station.spaced[ac] = load.Held * load.Passed * load.Airtime / max(airtime, 1e-300)
			}
		}
		if state.mix == nil || key != state.key {
			state.key, state.mix = key, s.mix(key)
		}
		station.Mix, station.Airtime, s.airtimes[i] = state.mix, airtime, airtime
	}
}
