package hearing

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// BenchmarkSort shows why the grid has a radix sort of its own.
func BenchmarkSort(b *testing.B) {
	var g grid
	if err := g.build(scatter(rand.New(rand.NewPCG(1, 2)), 50_000, 7071), 100); err != nil {
		b.Fatal(err)
	}
	unsorted := make([]uint64, len(g.keys))
	for rank, key := range g.keys {
		unsorted[g.index(rank)] = key
	}
	for name, sort := range map[string]func(){"radix": g.sort, "slices": func() { slices.Sort(g.keys) }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				copy(g.keys, unsorted)
				sort()
			}
		})
	}
}

func TestStrayBuildingKeepsTheCellsSmall(t *testing.T) {
	far := blockOf(550_000, 5_600_000, 550_020, 5_600_020)
	index, err := newBuildingIndex(append(starTown(rand.New(rand.NewPCG(1, 2)), 100, 1000), far))
	if err != nil {
		t.Fatal(err)
	}
	if side := 1 / index.perMetre; side != buildingCell || len(index.starts) > 100_000 {
		t.Errorf("there are %d cells of %g m", len(index.starts), side)
	}
	obstacles := &Obstacles{index: index}
	if _, inSight := obstacles.Wall(far.Outline[0], far.Outline[2]); inSight {
		t.Error("the stray building is lost")
	}
}
