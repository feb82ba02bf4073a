package sight

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

func mapOf(t testing.TB, buildings []hearing.Building) *Map {
	t.Helper()
	obstacles, err := hearing.NewObstacles(buildings)
	if err != nil {
		t.Fatal(err)
	}
	return NewMap(buildings, obstacles)
}

// checkEveryPair holds the search against a trace of each pair, and returns how many are in sight.
func checkEveryPair(t *testing.T, s *Search, buildings []hearing.Building, places []r2.Vec, reach float64) (pairs int) {
	t.Helper()
	m := mapOf(t, buildings)
	if !s.Find(m, places, reach, 2, math.MaxInt) {
		t.Fatal("the search gave up")
	}
	for i, a := range places {
		var want []int32
		for j := i + 1; j < len(places); j++ {
			if r2.Norm2(r2.Sub(a, places[j])) <= reach*reach && m.inSight(a, places[j]) {
				want = append(want, int32(j))
			}
		}
		if got := slices.Sorted(slices.Values(s.Later(int32(i)))); !slices.Equal(got, want) {
			t.Fatalf("radio %d at %v sees %v, want %v", i, a, got, want)
		}
		pairs += len(want)
	}
	return pairs
}

func box(x, y, width, height float64) []r2.Vec {
	return []r2.Vec{{X: x, Y: y}, {X: x + width, Y: y}, {X: x + width, Y: y + height}, {X: x, Y: y + height}}
}

// star is a concave ring of about the given radius.
func star(rng *rand.Rand, centre r2.Vec, radius float64) (ring []r2.Vec) {
	corners := 3 + rng.IntN(9)
	for k := range corners {
		angle := (float64(k) + rng.Float64()) * 2 * math.Pi / float64(corners)
		ring = append(ring, r2.Add(centre, r2.Rotate(r2.Vec{X: radius * (0.4 + rng.Float64())}, angle, r2.Vec{})))
	}
	return ring
}

// The buildings overlap, and range from posts to blocks. Some have a courtyard or cross
// themselves. Radios also stand indoors, on walls, in one place and far off the map.
func TestRandomTowns(t *testing.T) {
	rng, search, pairs := rand.New(rand.NewPCG(1, 2)), new(Search), 0
	for town := range 120 {
		origin, side := r2.Scale(float64(town%2), r2.Vec{X: 5e5, Y: 5.6e6}), 100+1500*rng.Float64()
		anywhere := func(side float64) r2.Vec {
			return r2.Add(origin, r2.Vec{X: side * (rng.Float64() - 0.5), Y: side * (rng.Float64() - 0.5)})
		}
		buildings, places := []hearing.Building{{Outline: box(-3e6, 2e6, 9, 9)}}[:town%3/2], []r2.Vec{anywhere(5 * side), anywhere(1e5)}
		for range rng.IntN(300) {
			centre, radius := anywhere(side), side/25*math.Pow(rng.Float64(), 3)
			b := hearing.Building{Outline: star(rng, centre, radius)}
			switch rng.IntN(12) {
			case 0:
				b.Courtyards = [][]r2.Vec{star(rng, centre, radius/3)}
				places = append(places, centre, r2.Add(centre, r2.Vec{X: radius / 20}))
			case 1:
				b.Outline[0], b.Outline[1] = b.Outline[1], b.Outline[0]
			case 2:
				places = append(places, b.Outline[0], r2.Scale(0.5, r2.Add(b.Outline[0], b.Outline[1])))
			}
			buildings = append(buildings, b)
		}
		for range 80 {
			places = append(places, anywhere(1.2*side))
		}
		pairs += checkEveryPair(t, search, buildings, append(places, places[2:9]...), side*(0.2+3*rng.Float64()))
	}
	if pairs < 50_000 {
		t.Errorf("only %d pairs were in sight", pairs)
	}
}

// On a lattice, lines run along walls, through corners and between houses that touch.
func TestLattices(t *testing.T) {
	rng, search := rand.New(rand.NewPCG(3, 4)), new(Search)
	for town := range 60 {
		unit, angle := []float64{0.25, 10, 40}[town%3], []float64{0, 0, math.Pi / 4, 0.3}[town%4]
		turned := func(p r2.Vec) r2.Vec { return r2.Rotate(r2.Scale(unit, p), angle, r2.Vec{}) }
		var buildings []hearing.Building
		for range 10 + rng.IntN(100) {
			outline := box(float64(rng.IntN(24)), float64(rng.IntN(24)), float64(rng.IntN(3)), float64(1+rng.IntN(2)))
			for k := range outline {
				outline[k] = turned(outline[k])
			}
			buildings = append(buildings, hearing.Building{Outline: outline})
		}
		var places []r2.Vec
		for range 150 {
			places = append(places, turned(r2.Vec{X: float64(rng.IntN(52)) / 2, Y: float64(rng.IntN(26))}))
		}
		if checkEveryPair(t, search, buildings, places, 20*unit) == 0 {
			t.Errorf("nobody is in sight in town %d", town)
		}
	}
}

func TestSearchGivesUpAtItsLimit(t *testing.T) {
	m, places := mapOf(t, nil), box(0, 0, 100, 100)
	if s := new(Search); !s.Find(m, places, 200, 1, 6) || s.Find(m, places, 200, 1, 5) {
		t.Error("four radios in the open make six pairs")
	}
}
