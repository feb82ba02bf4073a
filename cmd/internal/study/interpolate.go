package study

import (
	"context"
	"io"
	"math"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// timeTolerance is the difference, in s, below which two times are the same.
const timeTolerance = 1e-6

// interpolated gives the frames of a SUMO that keeps its own step at another
// step. As in a trace, a vehicle is present from its first sample to its last,
// and moves in a straight line between two. The source's IDs must ascend.
type interpolated struct {
	bridge.Source
	step   float64
	frames int // to give at most; 0 for as many as the source covers

	given         int
	begin         float64
	before, after bridge.Frame // the samples around the next frame
}

func (s *interpolated) Next(ctx context.Context, f *bridge.Frame) error {
	switch s.given {
	case 0:
		if err := s.Source.Next(ctx, &s.after); err != nil {
			return err
		}
		s.begin = s.after.Time
	case s.frames:
		return io.EOF
	}
	now := math.Round((s.begin+float64(s.given)*s.step)*1e6) / 1e6
	for s.after.Time < now-timeTolerance {
		if err := s.Source.Next(ctx, &s.before); err != nil {
			return err
		}
		s.before, s.after = s.after, s.before
	}
	s.given++
	f.Time = now
	if s.after.Time < now+timeTolerance {
		f.Vehicles, f.Signals = append(f.Vehicles[:0], s.after.Vehicles...), append(f.Signals[:0], s.after.Signals...)
		return nil
	}
	f.Vehicles, f.Signals = f.Vehicles[:0], append(f.Signals[:0], s.before.Signals...)
	span, later := s.after.Time-s.before.Time, s.after.Vehicles
	for _, v := range s.before.Vehicles {
		for len(later) > 0 && later[0].ID < v.ID {
			later = later[1:]
		}
		if len(later) > 0 && later[0].ID == v.ID {
			f.Vehicles = append(f.Vehicles, between(v, later[0], (now-s.before.Time)/span, span))
		}
	}
	return nil
}

// between is a vehicle at a share of the span, in s, between two samples. One
// that was teleported stays where it was until it jumps.
func between(from, to bridge.Vehicle, share, span float64) bridge.Vehicle {
	// A move can exceed the driven distance by a lane change or a turn into a parking space.
	const sideways = 15 // m
	if math.Hypot(to.X-from.X, to.Y-from.Y) > 2*max(from.Speed, to.Speed)*span+sideways {
		return from
	}
	from.X += share * (to.X - from.X)
	from.Y += share * (to.Y - from.Y)
	from.Speed += share * (to.Speed - from.Speed)
	return from
}
