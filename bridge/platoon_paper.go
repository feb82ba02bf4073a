package bridge

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// paperSource moves a scenario's platoons by the paper's rules, without SUMO.
type paperSource struct {
	vehicles []mobility.Vehicle
	sim      *mobility.Sim
	frames   int // delivered so far
	total    int
}

// newPaperSource returns a source whose frames run from time 0 to the duration
// inclusive, with ascending ids. Step and duration are in seconds.
func newPaperSource(p *scenarios.Platoons, step, duration float64) (*paperSource, error) {
	sim, err := mobility.NewSim(p.Params, p.Vehicles, step)
	if err != nil {
		return nil, err
	}
	steps := math.Floor(duration/step + 1e-6) // 0.3/0.1 is just under 3
	if !(duration >= 0 && steps < math.MaxInt32) {
		return nil, fmt.Errorf("a duration of %g s is impossible at steps of %g s", duration, step)
	}
	return &paperSource{vehicles: p.Vehicles, sim: sim, total: int(steps) + 1}, nil
}

// Next implements [Source].
func (s *paperSource) Next(ctx context.Context, f *Frame) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if !s.advance() {
		return io.EOF
	}
	f.Time, f.Vehicles = s.sim.Time(), f.Vehicles[:0]
	for i := range s.vehicles {
		if state := s.sim.State(i); !state.Gone {
			f.Vehicles = append(f.Vehicles, Vehicle{ID: s.vehicles[i].ID, X: state.X, Y: state.Y, Speed: state.Speed})
		}
	}
	return nil
}

// advance brings the model to the next frame, if there is one.
func (s *paperSource) advance() bool {
	if s.frames == s.total {
		return false
	}
	if s.frames > 0 {
		s.sim.Step()
	}
	s.frames++
	return true
}

// Close implements [Source].
func (s *paperSource) Close() error { return nil }
