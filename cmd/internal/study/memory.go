package study

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/memory"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// crowd is the number of vehicles from which memory is watched.
const crowd = 1000

// ration stands around a run's source and model, and ends the run with an error
// before memory runs out. It must be the first sink too.
type ration struct {
	bridge.Source
	model bridge.Radio
	// Bytes on one thread, by heap profiles of 200,000 vehicles at 1,000 a km².
	perVehicle, perLink int64
	vehicles, links     memory.Claim

	refused atomic.Pointer[radio.Frame] // the first that the model did not get
	why     error
}

func newRation(source bridge.Source, model bridge.Radio, packets bool) *ration {
	if packets {
		return &ration{Source: source, model: model, perVehicle: 4000, perLink: 80}
	}
	return &ration{Source: source, model: model, perVehicle: 2000}
}

// allowsThreads says whether there is room for several steps in flight, which
// about doubles what a vehicle takes.
func (r *ration) allowsThreads(vehicles int) bool {
	return memory.Fits(2 * r.perVehicle * int64(vehicles))
}

func (r *ration) release() {
	r.vehicles.Release()
	r.links.Release()
}

func explain(err error, time float64, vehicles int) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("at %g s, with %d vehicles: %w; allow more, try --threads 1, or use fewer vehicles", time, vehicles, err)
}

func (r *ration) Next(ctx context.Context, f *bridge.Frame) error {
	if err := r.Source.Next(ctx, f); err != nil || len(f.Vehicles) < crowd {
		return err
	}
	return explain(r.vehicles.Set(r.perVehicle*int64(len(f.Vehicles))), f.Time, len(f.Vehicles))
}

func (r *ration) Step(f *radio.Frame, out *radio.Result) {
	if r.refused.Load() == nil && r.perLink > 0 && len(f.Nodes) >= crowd {
		var links int64
		for node := range f.Nodes {
			links += int64(f.Net.Degree(int32(node)))
		}
		if r.why = explain(r.links.Set(r.perLink*links), f.Time, len(f.Nodes)); r.why != nil {
			r.refused.Store(f)
		}
	}
	if r.refused.Load() == nil {
		r.model.Step(f, out)
	}
}

// Write reports a refusal, which a model has no way to do.
func (r *ration) Write(s *bridge.Step) error {
	if r.refused.Load() == &s.Radio {
		return r.why
	}
	return nil
}
