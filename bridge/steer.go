package bridge

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// NextSteered takes the place of Next for a source that commands SUMO's vehicles.
// It calls steer once f is filled, while SUMO still stands at that frame and can
// be asked about it. The commands that steer returns, which may be nil, take
// effect in the following step; leave them alone until steer is called again.
func (t *Traffic) NextSteered(ctx context.Context, f *Frame, steer func() (*traci.Batch, error)) error {
	t.lockStep = true
	if err := t.read(ctx, f); err != nil {
		return err
	}
	commands, err := steer()
	if err == nil && !t.finished {
		t.steered = true
		err = t.steps.Advance(ctx, commands)
	}
	return t.explain(err)
}
