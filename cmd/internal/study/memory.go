package study

import (
	"errors"
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/memory"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// minGuardedVehicles is the number of vehicles from which memory is watched.
const minGuardedVehicles = 1000

// memoryGuard is the [bridge.Guard] that ends a run before memory runs out.
type memoryGuard struct {
	model                   models.Model
	vehicles, links, powers memory.Claim
}

// allowsThreads says whether there is room for several steps at once, which
// about doubles what a vehicle takes.
func (g *memoryGuard) allowsThreads(vehicles int) bool {
	return memory.Fits(2 * g.model.VehicleBytes * int64(vehicles))
}

func (g *memoryGuard) release() {
	g.vehicles.Release()
	g.links.Release()
	g.powers.Release()
}

func (g *memoryGuard) CheckVehicles(f *bridge.Frame) error {
	return claimMemory(&g.vehicles, g.model.VehicleBytes*int64(len(f.Vehicles)), f.Time, len(f.Vehicles))
}

func (g *memoryGuard) CheckLinks(size propagation.Size) error {
	if err := g.powers.Set(size.Bytes + g.model.PowerBytes*size.Links); err != nil {
		return fmt.Errorf("with %d or more links on the channel: %w; allow more, or use fewer vehicles or a channel that carries less far", size.Links, err)
	}
	return nil
}

func (g *memoryGuard) CheckRadios(f *radio.Frame) error {
	if g.model.LinkBytes == 0 {
		return nil
	}
	var links int64
	for node := range f.Nodes {
		links += int64(f.Net.Degree(int32(node)))
	}
	return claimMemory(&g.links, g.model.LinkBytes*links, f.Time, len(f.Nodes))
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

// TooLarge reports whether a run was refused for its size.
func TooLarge(err error) bool {
	return errors.Is(err, hearing.ErrLimit) || errors.Is(err, memory.ErrFull)
}

// withRemedy adds to a refusal by the hearing network what would lift it.
func (st *Study) withRemedy(err error) error {
	if !errors.Is(err, hearing.ErrLimit) {
		return err
	}
	remedy := "give fewer vehicles a radio with radio.equipment_rate, where half the share makes a quarter of the pairs"
	if st.Settings.Hearing.OnDisk() {
		remedy = "shorten radio.range_m, or " + remedy
	}
	return fmt.Errorf("%w; check that the positions are in metres, and then %s", err, remedy)
}
