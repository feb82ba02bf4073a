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
