package bridge

import (
	"context"
	"slices"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// WatchTypes fills in the Type of the vehicles in every frame, and their Parked
// one step late. Like the other Watch methods, call it once, before the first
// frame is read.
func (s *SUMO) WatchTypes() { s.steps.WatchTypes() }

// WatchClasses adds the Class to [SUMO.WatchTypes], for one more question to SUMO for each vehicle.
func (s *SUMO) WatchClasses() { s.steps.WatchClasses() }

// WatchBodies adds Length, Width, Height and Heading to [SUMO.WatchTypes], for one more question for each vehicle at every step.
func (s *SUMO) WatchBodies() { s.steps.WatchBodies() }

// WatchParking makes the Parked of [SUMO.WatchTypes] exact to the step, for a question or two at every step.
func (s *SUMO) WatchParking() { s.steps.WatchParking() }

// WatchPersons adds persons to the frames, while they are not in a vehicle.
// Pick chooses them by their IDs in the frame, which begin with [PersonPrefix].
func (s *SUMO) WatchPersons(pick func(id string) bool) {
	s.steps.WatchPersons(func(id string) bool { return pick(PersonPrefix + id) })
}

// WatchSignals adds the states of all traffic lights to every frame, by ascending ID.
// A light is read when its program is due to switch. Those that everyStep accepts
// are read at every step, as they must be if anything else can change them.
func (s *SUMO) WatchSignals(ctx context.Context, everyStep func(id string) bool) error {
	ids, err := s.signalIDs(ctx)
	s.steps.WatchSignals(ids, everyStep)
	return err
}

func (s *SUMO) signalIDs(ctx context.Context) ([]string, error) {
	ids, err := traci.DomainTrafficLight.IDs().Get(ctx, s.Client(), "")
	slices.Sort(ids)
	return ids, s.Explain(err)
}

// fill overwrites the vehicles and signals of f with those of the step that was last read.
func (s *SUMO) fill(f *Frame) {
	steps := s.steps
	f.Vehicles, f.Signals = f.Vehicles[:0], f.Signals[:0]
	before := len(steps.IDs) // The persons go between the vehicles, to keep the IDs ascending.
	if len(steps.Persons.IDs) > 0 {
		before, _ = slices.BinarySearch(steps.IDs, PersonPrefix)
	}
	f.Vehicles = s.appendVehicles(f.Vehicles, 0, before)
	for i, id := range steps.Persons.IDs {
		if p := &steps.Persons.States[i]; p.Watched && p.Ride == "" && p.Position.X != traci.NoValue {
			f.Vehicles = append(f.Vehicles, Vehicle{
				ID: PersonPrefix + id, X: p.Position.X, Y: p.Position.Y, Speed: p.Speed, Type: p.Type, Class: "pedestrian", Person: true,
			})
		}
	}
	f.Vehicles = s.appendVehicles(f.Vehicles, before, len(steps.IDs))
	for _, light := range steps.Signals {
		f.Signals = append(f.Signals, Signal{light.ID, light.State})
	}
}

func (s *SUMO) appendVehicles(list []Vehicle, from, to int) []Vehicle {
	for i := from; i < to; i++ {
		if v := &s.steps.States[i]; v.Position.X != traci.NoValue {
			list = append(list, Vehicle{
				ID: s.steps.IDs[i], X: v.Position.X, Y: v.Position.Y, Speed: v.Speed, Type: v.Type, Class: v.Class, Parked: v.Parked,
				Length: v.Length, Width: v.Width, Height: v.Height, Heading: v.Heading(),
			})
		}
	}
	return list
}
