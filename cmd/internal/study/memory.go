package study

import (
	"context"
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/memory"
)

// bytesPerVehicle is what a run on one thread takes, by heap profiles of 200,000
// vehicles at 1,000 a km². More threads keep several steps, which doubles it.
func (st *Study) bytesPerVehicle() int64 {
	if st.Settings.Model == "packet" {
		return 6500
	}
	return 2000
}

// workers is the number of threads, or 1 if more might not fit into memory.
func (st *Study) workers(moving *Movement) int {
	if !memory.Fits(2 * st.bytesPerVehicle() * int64(moving.vehicles)) {
		return 1
	}
	return st.Threads
}

// rationed is a source that ends with an error before memory runs out.
type rationed struct {
	bridge.Source
	bytesPerVehicle int64
	unchecked       int // rows since the last check
}

func (r *rationed) Next(ctx context.Context, f *bridge.Frame) error {
	const rowsPerCheck = 20_000
	if err := r.Source.Next(ctx, f); err != nil {
		return err
	}
	if r.unchecked += len(f.Vehicles); r.unchecked < rowsPerCheck {
		return nil
	}
	r.unchecked = 0
	if err := memory.Check(r.bytesPerVehicle * int64(len(f.Vehicles))); err != nil {
		return fmt.Errorf("at %g s, with %d vehicles: %w; raise the cap, or use fewer vehicles", f.Time, len(f.Vehicles), err)
	}
	return nil
}
