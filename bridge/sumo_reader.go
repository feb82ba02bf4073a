package bridge

import (
	"context"
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// sumoReader steps a SUMO and reads back where its vehicles are: the same ones,
// with the same time label, as in SUMO's FCD output. Call advance once, and then
// read, and pass their errors through [SUMO.Explain].
//
// It asks for the list of vehicles and then for each one. A context subscription
// would miss vehicles off the road, and would reach SUMO's other clients too.
type sumoReader struct {
	sumo *SUMO

	commands *traci.Batch // the caller's, while its answers are due
	colors   traci.Batch
	step     traci.Batch // a step, then the three values below
	clock    float64
	expected int
	list     traci.Value
	signals  []Signal // filled by step too, if any are watched

	ids, spare []string    // ascending
	query      traci.Batch // fills states, for ids
	states     []vehicleState
}

type vehicleState struct {
	position traci.Point
	speed    float64
}

// newReader returns a reader, through which all steps must then go.
func (s *SUMO) newReader() *sumoReader {
	r := &sumoReader{sumo: s}
	r.step.Step(nil)
	traci.Simulation.Time.QueueGet(&r.step, "", &r.clock)
	traci.Simulation.Expected.QueueGet(&r.step, "", &r.expected)
	traci.NewVar(traci.DomainVehicle, 0x00, traci.Raw).QueueGet(&r.step, "", &r.list) // the ids, undecoded
	return r
}

// advance sends commands, which may be nil, and then a step, without waiting for
// either. Leave the batch alone until the next read has returned, which reports
// any command that SUMO refused.
func (r *sumoReader) advance(ctx context.Context, commands *traci.Batch) error {
	client := r.sumo.client
	if p := r.sumo.painter; p != nil {
		p.drain(&r.colors, r.ids)
		if err := client.Send(ctx, &r.colors); err != nil {
			return err
		}
	}
	if r.commands = commands; commands != nil {
		if err := client.Send(ctx, commands); err != nil {
			return err
		}
	}
	return client.Send(ctx, &r.step)
}

// read waits for the step and overwrites f with its vehicles, by ascending id.
// Once the step's time is known it asks more whether another shall follow, so
// that SUMO is at that one, with the commands, while this one is decoded.
func (r *sumoReader) read(ctx context.Context, f *Frame, commands *traci.Batch, more func() bool) error {
	if err := r.awaitStep(ctx); err != nil {
		return err
	}
	f.Signals = append(f.Signals[:0], r.signals...)
	if r.updateIDs() {
		r.buildQuery()
	}
	if err := r.sumo.client.Send(ctx, &r.query); err != nil {
		return err
	}
	if more() {
		if err := r.advance(ctx, commands); err != nil {
			return err
		}
	}
	if err := r.sumo.client.Receive(ctx, &r.query); err != nil {
		return err
	}
	f.Time, f.Vehicles = float64(r.label())/1000, f.Vehicles[:0]
	for i, s := range r.states {
		if s.position.X != traci.NoValue {
			f.Vehicles = append(f.Vehicles, Vehicle{ID: r.ids[i], X: s.position.X, Y: s.position.Y, Speed: s.speed})
		}
	}
	return nil
}

// label is the time, in ms, that SUMO's outputs give to the present state.
func (r *sumoReader) label() int64 { return r.sumo.clock - r.sumo.step }

func (r *sumoReader) awaitStep(ctx context.Context) error {
	s := r.sumo
	if r.commands != nil {
		if err := s.client.Receive(ctx, r.commands); err != nil {
			return err
		}
	}
	if err := s.client.Receive(ctx, &r.step); err != nil {
		return err
	}
	if millis(r.clock) != s.clock+s.step {
		return fmt.Errorf("SUMO's clock went from %g s to %g s in a step of %g s; a run cannot follow a reload",
			float64(s.clock)/1000, r.clock, s.Step())
	}
	s.clock += s.step
	return nil
}

// updateIDs takes in the step's list and reports whether it has changed. SUMO
// sorts it, so a walk along the last one finds the strings that can be kept.
func (r *sumoReader) updateIDs() bool {
	old, ids, added := r.ids, r.spare[:0], false
	for id := range r.list.Strings() {
		for len(old) > 0 && old[0] < string(id) {
			old = old[1:]
		}
		if len(old) > 0 && old[0] == string(id) {
			ids, old = append(ids, old[0]), old[1:]
		} else {
			ids, added = append(ids, string(id)), true
		}
	}
	if added && !slices.IsSorted(ids) {
		slices.Sort(ids)
	}
	r.ids, r.spare = ids, r.ids
	return added || len(r.ids) != len(r.spare)
}

func (r *sumoReader) buildQuery() {
	r.query.Reset()
	r.states = slices.Grow(r.states[:0], len(r.ids))[:len(r.ids)]
	for i, id := range r.ids {
		traci.Vehicle.Position.QueueGet(&r.query, id, &r.states[i].position)
		traci.Vehicle.Speed.QueueGet(&r.query, id, &r.states[i].speed)
	}
}
