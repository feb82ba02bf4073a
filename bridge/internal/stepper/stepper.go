// Package stepper steps a SUMO over TraCI and reads back where its vehicles are:
// the same ones, with the same time label, as in SUMO's FCD output.
package stepper

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// Stepper asks for the list of vehicles and then for each one. A context
// subscription would miss vehicles off the road, and would reach SUMO's other
// clients too. Call Advance once, and then Read for every step.
type Stepper struct {
	Client  *traci.Client
	Painter *Painter // nil without a window

	// These times are in ms, the unit of SUMO's clock.
	Begin, Clock int64 // SUMO's time at Init, and when last read
	End          int64 // the scenario's end; negative if it has none
	Step         int64

	// The vehicles after Read, and what else was asked for.
	Population
	details

	commands *traci.Batch // the caller's, while its answers are due
	colors   traci.Batch
	step     traci.Batch // a step, and then the time and the lists of ids
	time     float64
}

// idList is TraCI's variable for the ids of a domain's objects.
const idList = 0x00

// Millis converts seconds to the unit of SUMO's clock.
func Millis(seconds float64) int64 { return int64(math.Round(seconds * 1000)) }

// Init reads SUMO's clock.
func (s *Stepper) Init(ctx context.Context) error {
	var b traci.Batch
	var begin, step float64
	traci.Simulation.Time.QueueGet(&b, "", &begin)
	traci.Simulation.StepLength.QueueGet(&b, "", &step)
	if err := s.Client.Do(ctx, &b); err != nil {
		return err
	}
	end, err := traci.Simulation.EndTime.Get(ctx, s.Client, "")
	if _, refused := errors.AsType[*traci.RefusedError](err); refused {
		end, err = -1, nil // An old SUMO cannot tell.
	}
	s.Begin, s.End, s.Step, s.Clock = Millis(begin), Millis(end), Millis(step), Millis(begin)
	if err == nil && s.Step <= 0 {
		return fmt.Errorf("SUMO reports a step of %g s", step)
	}
	s.step.Step(nil)
	traci.Simulation.Time.QueueGet(&s.step, "", &s.time)
	traci.NewVar(traci.DomainVehicle, idList, traci.Raw).QueueGet(&s.step, "", &s.list)
	return err
}

// Advance sends commands, which may be nil, and then a step, without waiting for
// either. Leave the batch alone until the next Read has returned, which reports
// any command that SUMO refused.
func (s *Stepper) Advance(ctx context.Context, commands *traci.Batch) error {
	if s.Painter != nil {
		s.Painter.drain(&s.colors, s.IDs)
		if err := s.Client.Send(ctx, &s.colors); err != nil {
			return err
		}
	}
	s.commands = commands
	if commands != nil {
		if err := s.Client.Send(ctx, commands); err != nil {
			return err
		}
	}
	return s.Client.Send(ctx, &s.step)
}

// Read waits for the step and reads its vehicles. It calls more as soon as the step's
// time and IDs are known. If more returns true, Read sends the commands and the next
// step at once, so that SUMO computes that step while this one is decoded.
func (s *Stepper) Read(ctx context.Context, commands *traci.Batch, more func() bool) error {
	if err := s.awaitStep(ctx); err != nil {
		return err
	}
	if s.update() {
		s.buildQuery()
	}
	if err := s.Client.Send(ctx, &s.query); err != nil {
		return err
	}
	if err := s.sendDetails(ctx); err != nil {
		return err
	}
	if more() {
		if err := s.Advance(ctx, commands); err != nil {
			return err
		}
	}
	if err := s.Client.Receive(ctx, &s.query); err != nil {
		return err
	}
	return s.receiveDetails(ctx)
}

// Skip has SUMO carry out the commands and take a step, without reading its vehicles.
// No step may be under way.
func (s *Stepper) Skip(ctx context.Context, commands *traci.Batch) error {
	if err := s.Advance(ctx, commands); err != nil {
		return err
	}
	return s.awaitStep(ctx)
}

// Label is the time, in ms, that SUMO's outputs give to the present state.
func (s *Stepper) Label() int64 { return s.Clock - s.Step }

func (s *Stepper) awaitStep(ctx context.Context) error {
	if s.commands != nil {
		if err := s.Client.Receive(ctx, s.commands); err != nil {
			return err
		}
	}
	if err := s.Client.Receive(ctx, &s.step); err != nil {
		return err
	}
	if Millis(s.time) != s.Clock+s.Step {
		return fmt.Errorf("SUMO's clock went from %g s to %g s in a step of %g s; a run cannot follow a reload",
			float64(s.Clock)/1000, s.time, float64(s.Step)/1000)
	}
	s.Clock += s.Step
	return nil
}

func (s *Stepper) buildQuery() {
	s.query.Reset()
	for i, id := range s.IDs {
		traci.Vehicle.Position.QueueGet(&s.query, id, &s.States[i].Position)
		traci.Vehicle.Speed.QueueGet(&s.query, id, &s.States[i].Speed)
		if s.bodies {
			traci.Vehicle.Angle.QueueGet(&s.query, id, &s.States[i].angle)
		}
	}
}
