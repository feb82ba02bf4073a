package study

import (
	"context"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// parkedFromStart marks a vehicle as parked in its first frame if it stands
// there and is parked in the next. SUMO puts a vehicle that departs in a parking
// space on the road for one step, in which it would otherwise send. The source
// is read one frame ahead, and its IDs must ascend.
type parkedFromStart struct {
	bridge.Source
	before  []string // the IDs of the frame that was last given
	next    bridge.Frame
	nextErr error
	started bool
}

func (s *parkedFromStart) Next(ctx context.Context, f *bridge.Frame) error {
	if !s.started {
		s.started, s.nextErr = true, s.Source.Next(ctx, &s.next)
	}
	if s.nextErr != nil {
		return s.nextErr
	}
	*f, s.next = s.next, *f
	if s.nextErr = s.Source.Next(ctx, &s.next); s.nextErr != nil {
		return nil
	}
	for _, later := range s.next.Vehicles {
		if !later.Parked {
			continue
		}
		k, present := slices.BinarySearchFunc(f.Vehicles, later.ID, func(v bridge.Vehicle, id string) int { return strings.Compare(v.ID, id) })
		if present && !f.Vehicles[k].Parked && f.Vehicles[k].Speed == 0 && !slices.Contains(s.before, later.ID) {
			f.Vehicles[k].Parked = true
		}
	}
	s.before = s.before[:0]
	for k := range f.Vehicles {
		s.before = append(s.before, f.Vehicles[k].ID)
	}
	return nil
}
