package stepper

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// Skip has SUMO carry out the commands and take a step whose vehicles nobody
// needs. No step may be under way.
func (s *Stepper) Skip(ctx context.Context, commands *traci.Batch) error {
	if err := s.Advance(ctx, commands); err != nil {
		return err
	}
	return s.awaitStep(ctx)
}
