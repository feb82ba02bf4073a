package hearing

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

// striped is a symmetric rule that cuts links in a pattern unrelated to distance.
type striped struct{ Disk }

func (striped) Hears(a, b r2.Vec) bool { return int(math.Abs(a.X+b.X))%3 != 0 }

func scatter(rng *rand.Rand, count int, side float64) []r2.Vec {
	places := make([]r2.Vec, count)
	for i := range places {
		// Whole tens put many pairs exactly at range, and many radios on one spot.
		places[i] = r2.Vec{X: 10 * math.Round(rng.Float64()*side/10), Y: 10*math.Round(rng.Float64()*side/10) - 5e6}
	}
	return places
}

func TestNetworkMatchesEveryPair(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var net Network
	var view View
	var factors Factors
	for _, c := range []struct {
		count int
		side  float64
	}{{0, 1}, {1, 1}, {70, 150}, {900, 1500}, {200, 40}, {130, 1e9}, {300, 400}, {600, 200}, {5, 100}} {
		for _, rule := range []Rule{Disk{100}, striped{Disk{100}}} {
			places := scatter(rng, c.count, c.side)
			hears := func(i, j int32) bool {
				return i != j && Disk{100}.Hears(places[i], places[j]) && rule.Hears(places[i], places[j])
			}
			if err := net.Build(places, rule); err != nil {
				t.Fatal(err)
			}
			factor := make([]float64, c.count)
			neighbors := make([][]int32, c.count)
			for i := range int32(c.count) {
				factor[i] = 0.9 + 0.09*rng.Float64()
				for j := range int32(c.count) {
					if hears(i, j) {
						neighbors[i] = append(neighbors[i], j)
					}
					if net.Hears(i, j) != hears(i, j) {
						t.Fatalf("%v: Hears(%d, %d) = %v", c, i, j, !hears(i, j))
					}
				}
			}
			factors.Set(&net, factor)
			for i := range int32(c.count) {
				view.Look(&net, i)
				got := net.AppendNeighbors(nil, i)
				if !slices.Equal(got, view.Receivers) || net.Degree(i) != len(got) ||
					!slices.Equal(slices.Sorted(slices.Values(got)), neighbors[i]) {
					t.Fatalf("%v: radio %d hears %v, want %v", c, i, got, neighbors[i])
				}
				for k, product := range view.Hidden(&factors, nil) {
					j, want := view.Receivers[k], 1.0
					for _, h := range neighbors[j] {
						if h != i && !hears(i, h) {
							want *= factor[h]
						}
					}
					if math.Abs(product/want-1) > 1e-12 || int(view.Degrees[k]) != len(neighbors[j]) || math.Abs(view.Distances[k]-r2.Norm(r2.Sub(places[i], places[j]))) > 1e-9 {
						t.Fatalf("%v: link %d→%d has the hidden product %g, want %g, at %g m", c, i, j, product, want, view.Distances[k])
					}
				}
			}
		}
	}
}

func TestBuildRefuses(t *testing.T) {
	for name, places := range map[string][]r2.Vec{
		"NaN":             {{}, {X: math.NaN()}},
		"infinity":        {{}, {Y: math.Inf(-1)}},
		"only infinity":   {{X: math.Inf(1)}},
		"a crowd":         make([]r2.Vec, 15_000),
		"too many at all": make([]r2.Vec, MaxRadios+1),
	} {
		var net Network
		if err := net.Build(places, Disk{100}); !errors.Is(err, ErrLimit) || net.Len() != 0 {
			t.Errorf("%s: got %v and %d radios", name, err, net.Len())
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	places := scatter(rand.New(rand.NewPCG(1, 2)), 50_000, 7071)
	var net Network
	b.ReportAllocs()
	for b.Loop() {
		if err := net.Build(places, Disk{100}); err != nil {
			b.Fatal(err)
		}
	}
}
