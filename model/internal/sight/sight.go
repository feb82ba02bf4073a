// Package sight finds the pairs of radios with no building between them, at a cost
// that grows with what each radio sees and not with the number of pairs.
//
// Each radio looks through two quarters of the circle, towards +x and +y, and so
// finds each pair from one end. docs/theory/link-search.md has the method.
package sight

import (
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
)

// Map is the buildings of a search. It does not change, and is safe for concurrent use.
type Map struct {
	grids [2]grid // The second has x and y swapped, so that every view is towards +x.
	exact *hearing.Obstacles
}

// NewMap copies the buildings. The obstacles hold the same ones, and decide each close call.
func NewMap(buildings []hearing.Building, exact *hearing.Obstacles) *Map {
	return &Map{[2]grid{newGrid(buildings, false), newGrid(buildings, true)}, exact}
}

// inSight traces one line. A limit below 0 ends that at the first wall.
func (m *Map) inSight(a, b r2.Vec) bool {
	_, inSight := m.exact.Loss(a, b, 0, 0, -1)
	return inSight
}

// Search holds the pairs of one step, and reuses its memory in the next. Radios are
// known by their index in the places.
type Search struct {
	places []r2.Vec
	radios [2]cells  // by grid
	views  []view    // by thread
	found  [][]int32 // by radio: those that it found itself
	later  [][]int32 // by radio
}

// Find replaces the pairs with those in sight and within reach, in m. The places must be
// finite. It gives up, and returns false, once it has more than limit pairs.
func (s *Search) Find(m *Map, places []r2.Vec, reach float64, workers, limit int) bool {
	s.places = places
	for k := range m.grids {
		m.grids[k].sortPlaces(&s.radios[k], places)
	}
	s.views = buffer.Resize(s.views, workers)
	s.found, s.later = buffer.Resize(s.found, len(places)), buffer.Resize(s.later, len(places))
	for i := range places {
		s.found[i], s.later[i] = s.found[i][:0], s.later[i][:0]
	}
	var pairs atomic.Int64
	for k := range m.grids {
		parallel.ForChunksOf(32, workers, len(places), func(c parallel.Chunk) {
			// In the order of the other grid, one radio after another looks along the same
			// street, whose buildings then stay in the processor's cache.
			for _, i := range s.radios[1-k].items[c.From:c.To] {
				if before := len(s.found[i]); pairs.Load() <= int64(limit) {
					s.found[i] = s.views[c.Worker].appendSeen(s.found[i], m, s, k, i, reach)
					pairs.Add(int64(len(s.found[i]) - before))
				}
			}
		})
	}
	if pairs.Load() > int64(limit) {
		return false
	}
	for i, found := range s.found {
		for _, j := range found {
			first, second := min(int32(i), j), max(int32(i), j)
			s.later[first] = append(s.later[first], second)
		}
	}
	return true
}

// Later lists the radios with a higher index that i sees, in an order that does not
// depend on the threads. The next Find overwrites it.
func (s *Search) Later(i int32) []int32 { return s.later[i] }
