package stepper

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// Idle reports whether SUMO expects nothing more to happen: whoever is left
// waits for a ride or for a passenger. Call it from the function given to Read.
func (s *Stepper) Idle(ctx context.Context) (bool, error) {
	// A vehicle that drove this fast a step ago is not waiting yet, so SUMO need not be asked.
	const driving = 2 // m/s
	for i := range s.States {
		if s.States[i].Speed > driving {
			return false, nil
		}
	}
	expected, err := traci.Simulation.Expected.Get(ctx, s.Client, "")
	return expected <= 0, err
}

// MaxIdle returns how long to wait, in ms, before an idle SUMO counts as finished. Its traffic
// may still resume: a person who has begun to wait boards in the next
// step, and one who has ordered a taxi is served at the next dispatch.
func (s *Stepper) MaxIdle(ctx context.Context) (int64, error) {
	if len(s.IDs) == 0 {
		return 0, nil
	}
	const allTaxis = -1
	fleet, err := traci.NewVar(traci.DomainVehicle, 0x20, traci.StringList).With(traci.Int.Encode(allTaxis)).Get(ctx, s.Client, "")
	if len(fleet) == 0 {
		return s.Step, unlessRefused(err)
	}
	text, err := s.Option(ctx, "device.taxi.dispatch-period")
	period := 0.0
	for part := range strings.SplitSeq(text, ":") { // seconds, or h:m:s
		value, _ := strconv.ParseFloat(part, 64)
		period = 60*period + value
	}
	if !(period > 0) {
		period = 60 // SUMO's default
	}
	return Millis(period) + s.Step, err
}

// Option returns the value of one of SUMO's options, or "" if SUMO is too old to tell.
func (s *Stepper) Option(ctx context.Context, name string) (string, error) {
	value, err := traci.Simulation.Option.Get(ctx, s.Client, name)
	return value, unlessRefused(err)
}

func unlessRefused(err error) error {
	if _, refused := errors.AsType[*traci.RefusedError](err); refused {
		return nil
	}
	return err
}
