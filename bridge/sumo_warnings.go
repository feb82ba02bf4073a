package bridge

import (
	"cmp"
	"context"
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/stepper"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// warnOfStep says when the step of the options replaces the scenario's own.
func (s *SUMO) warnOfStep(o SUMOOptions) {
	if o.Config == "" || o.Step == 0 {
		return
	}
	sc, err := scenarios.Open(o.Config)
	if err != nil {
		return // SUMO has accepted the file, so this is no reason to stop.
	}
	const sumoDefault = 1 // s
	if own := cmp.Or(sc.Step, sumoDefault); stepper.Millis(own) != s.steps.Step {
		s.warn(fmt.Sprintf("SUMO runs at step_s = %g s, which overrides the scenario's own step of %g s and so changes its traffic; "+
			"sumo.keep_step = true keeps that traffic", o.Step, own))
	}
}

func (s *SUMO) warnOfMesoscopic(ctx context.Context) error {
	meso, err := s.steps.Option(ctx, "mesosim")
	if s.steps.Mesoscopic = meso == "true"; s.steps.Mesoscopic {
		s.warn("the scenario is mesoscopic (mesosim): SUMO only knows which road segment a vehicle is in, so vehicles share a few points, " +
			`distances and PDR are rough, and none counts as parked; sumo.args = ["--mesosim", "false"] gives true positions`)
	}
	return err
}

// warnOfWaiting counts the vehicles whose departure is overdue. It is for the last step.
func (s *SUMO) warnOfWaiting(ctx context.Context) {
	const pendingVehicles = 0x94
	// An old SUMO cannot tell, and a failure now takes nothing from the run.
	if ids, _ := traci.NewVar(traci.DomainSimulation, pendingVehicles, traci.StringList).Get(ctx, s.Client(), ""); len(ids) > 0 {
		s.warn(fmt.Sprintf("at the end, SUMO had not yet found room to start %s, which the results leave out", format.Count(len(ids), "overdue vehicle")))
	}
}

func (s *SUMO) warnOfPersons() {
	if n := s.steps.MostPersons; n > 0 {
		s.warn(fmt.Sprintf("persons have no radio and are left out (up to %s at once); radio.persons_rate gives a share of them one", format.Grouped(n)))
	}
}
