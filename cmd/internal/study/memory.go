package study

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/memory"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// minGuardedVehicles is the number of vehicles from which memory is watched.
const minGuardedVehicles = 1000

// memoryGuard is the [bridge.Guard] that ends a run before memory runs out.
type memoryGuard struct {
	// What the radio model needs on one thread. A link is a pair of radios in range.
	bytesPerVehicle, bytesPerLink int64
	vehicles, links               memory.Claim
}

// allowsThreads says whether there is room for several steps at once, which
// about doubles what a vehicle takes.
func (g *memoryGuard) allowsThreads(vehicles int) bool {
	return memory.Fits(2 * g.bytesPerVehicle * int64(vehicles))
}

func (g *memoryGuard) release() {
	g.vehicles.Release()
	g.links.Release()
}

func (g *memoryGuard) CheckVehicles(f *bridge.Frame) error {
	return claimMemory(&g.vehicles, g.bytesPerVehicle*int64(len(f.Vehicles)), f.Time, len(f.Vehicles))
}

func (g *memoryGuard) CheckRadios(f *radio.Frame) error {
	if g.bytesPerLink == 0 {
		return nil
	}
	var links int64
	for node := range f.Nodes {
		links += int64(f.Net.Degree(int32(node)))
	}
	return claimMemory(&g.links, g.bytesPerLink*links, f.Time, len(f.Nodes))
}

func claimMemory(claim *memory.Claim, bytes int64, time float64, vehicles int) error {
	if vehicles < minGuardedVehicles {
		return nil
	}
	if err := claim.Set(bytes); err != nil {
		return fmt.Errorf("at %g s, with %d vehicles: %w; allow more, try --threads 1, or use fewer vehicles", time, vehicles, err)
	}
	return nil
}
