package stepper

import (
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// Population is SUMO's vehicles, or its persons.
type Population struct {
	IDs    []string // ascending
	States []State  // indexed like IDs

	list        traci.Value // the step's ids, undecoded
	query       traci.Batch // fills States
	arrivals    []int       // indexes of those that are new in this step
	spareIDs    []string
	spareStates []State
}

// State is one vehicle's or person's. Position.X is traci.NoValue while it is on no road.
type State struct {
	Position traci.Point
	Speed    float64

	Type, Class           string  // as when it first appeared
	Length, Width, Height float64 // likewise; they need WatchBodies
	Parked                bool
	Ride                  string // the vehicle that a person is in
	Watched               bool   // whether a person's state is read

	angle     float64     // degrees, clockwise from north
	stopState int         // as last asked for
	before    traci.Point // the position in the last step, if seen
	seen      bool
}

// Heading is in radians, anticlockwise from the x axis. It is 0 without WatchBodies.
func (s *State) Heading() float64 {
	if s.Length == 0 {
		return 0
	}
	return (90 - s.angle) * math.Pi / 180
}

// update takes in the step's list and reports whether it has changed. Those
// that stay keep their strings and states.
func (p *Population) update() bool {
	// SUMO sorts the list, so one pass over the previous list finds the ids that stay.
	old, ids, added := p.IDs, p.spareIDs[:0], false
	for id := range p.list.Strings() {
		for len(old) > 0 && old[0] < string(id) {
			old = old[1:]
		}
		if len(old) > 0 && old[0] == string(id) {
			ids, old = append(ids, old[0]), old[1:]
		} else {
			ids, added = append(ids, string(id)), true
		}
	}
	p.arrivals, p.spareIDs = p.arrivals[:0], ids
	if !added && len(ids) == len(p.IDs) {
		return false
	}
	if !slices.IsSorted(ids) {
		slices.Sort(ids)
	}
	states, k := p.spareStates[:0], 0
	for i, id := range ids {
		for k < len(p.IDs) && p.IDs[k] < id {
			k++
		}
		if k < len(p.IDs) && p.IDs[k] == id {
			states = append(states, p.States[k])
		} else {
			states, p.arrivals = append(states, State{}), append(p.arrivals, i)
		}
	}
	p.IDs, p.spareIDs, p.States, p.spareStates = ids, p.IDs, states, p.States
	return true
}

// trimTypes removes the suffix "@ID", which SUMO adds when a vehicle gets its own copy of a type.
func (p *Population) trimTypes() {
	for _, i := range p.arrivals {
		p.States[i].Type = strings.TrimSuffix(p.States[i].Type, "@"+p.IDs[i])
	}
}

// find returns the state with the given id, or nil.
func (p *Population) find(id string) *State {
	if i, found := slices.BinarySearch(p.IDs, id); found {
		return &p.States[i]
	}
	return nil
}
