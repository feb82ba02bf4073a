package hearing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func ringOf(xy ...float64) (ring []r2.Vec) {
	for pair := range slices.Chunk(xy, 2) {
		ring = append(ring, r2.Vec{X: pair[0], Y: pair[1]})
	}
	return ring
}

func blockOf(x0, y0, x1, y1 float64) Building {
	return Building{Outline: ringOf(x0, y0, x1, y0, x1, y1, x0, y1)}
}

func mustBudget(t testing.TB, b Budget, buildings ...Building) *LinkBudget {
	t.Helper()
	rule, err := NewLinkBudget(b, buildings)
	if err != nil {
		t.Fatal(err)
	}
	return rule
}

// Free space loses 47.85 dB in the first metre at 5.89 GHz, which leaves 60.15
// of the 108 dB: 10^(60.15/20) m, or 10^(60.15/30) m at an exponent of 3.
func TestBudgetReach(t *testing.T) {
	for exponent, want := range map[float64]float64{2: 1017.4, 3: 101.16} {
		b := DefaultBudget()
		b.Exponent = exponent
		rule := mustBudget(t, b)
		if math.Abs(rule.Reach()-want) > 0.05 {
			t.Errorf("exponent %g: reach %g m, want %g", exponent, rule.Reach(), want)
		}
		if !rule.Hears(r2.Vec{}, r2.Vec{Y: want - 0.1}) || rule.Hears(r2.Vec{}, r2.Vec{Y: want + 0.1}) {
			t.Errorf("exponent %g: the link does not end at the reach", exponent)
		}
	}
}

// Two cars stand s metres from the middle of a crossing, on roads at right
// angles, with a block 10 m from both roads between them. They are √2·s apart,
// √2·(s − 20) of it indoors. At s = 31.9 that is 45.11 m and 16.83 m:
// 33.09 + 18 + 6.73 = 57.82 dB of the 60.15. At s = 34.7 it is 49.07 m and
// 20.79 m: 33.82 + 18 + 8.32 = 60.13 dB; at s = 34.8, 60.21 dB.
func TestCornerBuildingCutsALink(t *testing.T) {
	open, corner := mustBudget(t, DefaultBudget()), mustBudget(t, DefaultBudget(), blockOf(10, 10, 100, 100))
	for s, want := range map[float64]bool{19: true, 31.9: true, 34.7: true, 34.8: false, 60: false} {
		a, b := r2.Vec{X: s}, r2.Vec{Y: s}
		if corner.Hears(a, b) != want || !open.Hears(a, b) {
			t.Errorf("at %g m: %t round the corner, want %t; %t in the open", s, corner.Hears(a, b), want, open.Hears(a, b))
		}
	}
	if !corner.Hears(r2.Vec{X: -500}, r2.Vec{X: 500}) {
		t.Error("the block cuts a link along the road")
	}
}

// requireLoss checks that the buildings take loss dB from a link, to within
// 0.001 dB, by moving the threshold to either side of it.
func requireLoss(t *testing.T, buildings []Building, a, b r2.Vec, loss float64) {
	t.Helper()
	for _, slack := range []float64{-1e-3, 1e-3} {
		budget := DefaultBudget()
		d := max(r2.Norm(r2.Sub(a, b)), 1)
		budget.Power = budget.Threshold + 20*math.Log10(4*math.Pi*d*budget.Frequency/299792458) + loss + slack
		index, err := NewObstacles(buildings)
		if err != nil {
			t.Fatal(err)
		}
		rule := &LinkBudget{budget, budget.reach(), index}
		if rule.Hears(a, b) != (slack > 0) || rule.Hears(b, a) != (slack > 0) {
			t.Fatalf("%v to %v: the loss is not %g dB (with %g dB to spare: %t, %t)", a, b, loss, slack, rule.Hears(a, b), rule.Hears(b, a))
		}
	}
}

func TestBuildingLosses(t *testing.T) {
	square := []Building{blockOf(0, 0, 10, 10)}
	terrace := []Building{blockOf(0, 0, 10, 10), blockOf(10, 0, 20, 10)}
	court := []Building{{Outline: blockOf(0, 0, 30, 30).Outline, Courtyards: [][]r2.Vec{blockOf(10, 10, 20, 20).Outline}}}
	horseshoe := []Building{{Outline: ringOf(0, 0, 0, 30, 10, 30, 10, 10, 20, 10, 20, 30, 30, 30, 30, 0, 0, 0)}}
	for _, c := range []struct {
		name         string
		buildings    []Building
		line         []r2.Vec
		walls, depth float64
	}{
		{"through", square, ringOf(-5, 5, 15, 5), 2, 10},
		{"short of it", square, ringOf(-15, 5, -1, 5), 0, 0},
		{"touching a corner", square, ringOf(-5, 5, 5, -5), 0, 0},
		{"touching the far corner", square, ringOf(5, 15, 15, 5), 0, 0},
		{"in and out by corners", square, ringOf(-5, -5, 15, 15), 2, 10 * math.Sqrt2},
		{"along the bottom", square, ringOf(-5, 0, 15, 0), 0, 0},
		{"along the top", square, ringOf(-5, 10, 15, 10), 0, 0},
		{"ending on a wall", square, ringOf(-5, 5, 0, 5), 0, 0},
		{"one radio indoors", square, ringOf(4, 5, 15, 5), 1, 6},
		{"both indoors", square, ringOf(2, 5, 7, 5), 0, 5},
		{"across a shared wall", terrace, ringOf(-5, 5, 25, 5), 4, 20},
		{"along a shared wall", terrace, ringOf(10, -5, 10, 15), 2, 10},
		{"across a shared wall drawn 2 cm off", []Building{square[0], blockOf(9.98, 0, 20, 10)}, ringOf(-5, 5, 25, 5), 4, 20.02},
		{"an outline twice", []Building{square[0], {Outline: ringOf(10, 10, 10, 0, 0, 0, 0, 10)}}, ringOf(-5, 5, 15, 5), 2, 10},
		{"the corner of an outline twice", []Building{square[0], square[0]}, ringOf(-5, 5.02, 5.02, -5), 2, 0.02 * math.Sqrt2},
		{"half over each other", []Building{square[0], blockOf(5, 0, 15, 10)}, ringOf(-5, 5, 25, 5), 2, 15},
		{"a tower in a hall", []Building{square[0], blockOf(3, 3, 7, 7)}, ringOf(5, 5, 25, 5), 1, 5},
		{"a terrace under one outline", append(terrace, blockOf(0, 0, 20, 10)), ringOf(-5, 5, 25, 5), 2, 20},
		{"a doubled house in a terrace", append(terrace, square[0]), ringOf(-5, 5, 25, 5), 4, 20},
		{"a house in a courtyard", append(court, blockOf(12, 12, 18, 18)), ringOf(-5, 15, 35, 15), 6, 26},
		{"across a courtyard", court, ringOf(-5, 15, 35, 15), 4, 20},
		{"within a courtyard", court, ringOf(12, 15, 18, 15), 0, 0},
		{"out of a courtyard", court, ringOf(15, 15, 15, 45), 2, 10},
		{"across both wings", horseshoe, ringOf(-5, 20, 35, 20), 4, 20},
		{"between the wings", horseshoe, ringOf(15, 12, 15, 50), 0, 0},
		{"over many cells", []Building{blockOf(0, 0, 200, 200)}, ringOf(-30, 10, 230, 10), 2, 200},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, angle := range []float64{0, 0.3, math.Pi / 2, 2, math.Pi} {
				turn := func(ring []r2.Vec) (turned []r2.Vec) {
					for _, p := range ring {
						turned = append(turned, r2.Rotate(p, angle, r2.Vec{X: 4e5, Y: -5e6}))
					}
					return turned
				}
				var buildings []Building
				for _, b := range c.buildings {
					turned := Building{Outline: turn(b.Outline)}
					for _, courtyard := range b.Courtyards {
						turned.Courtyards = append(turned.Courtyards, turn(courtyard))
					}
					buildings = append(buildings, turned)
				}
				line := turn(c.line)
				requireLoss(t, buildings, line[0], line[1], 9*c.walls+0.4*c.depth)
			}
		})
	}
}

func wallsOf(b Building) (walls [][2]r2.Vec) {
	for _, ring := range append([][]r2.Vec{b.Outline}, b.Courtyards...) {
		for i := range ring {
			walls = append(walls, [2]r2.Vec{ring[i], ring[(i+1)%len(ring)]})
		}
	}
	return walls
}

// buildingsAt lists the buildings that a point is in, by their winding numbers.
func buildingsAt(buildings []Building, p r2.Vec) (indices []int) {
	for i, building := range buildings {
		angle := 0.0
		for _, w := range wallsOf(building) {
			a, b := r2.Sub(w[0], p), r2.Sub(w[1], p)
			angle += math.Atan2(r2.Cross(a, b), r2.Dot(a, b))
		}
		if int(math.Round(angle/(2*math.Pi)))%2 != 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// lossByBruteForce cuts the line at every wall, and asks of each piece which
// buildings it is in. No wall counts between two pieces of one building.
// It is not sure of an overlap so short that it may pass for a shared wall.
func lossByBruteForce(buildings []Building, a, b r2.Vec) (loss float64, sure bool) {
	d := r2.Sub(b, a)
	cuts := []float64{0, 1}
	var met []Building
	for _, building := range buildings {
		before := len(cuts)
		for _, w := range wallsOf(building) {
			e, f := r2.Sub(w[1], w[0]), r2.Sub(w[0], a)
			if t, u := r2.Cross(f, e)/r2.Cross(d, e), r2.Cross(f, d)/r2.Cross(d, e); u >= 0 && u < 1 {
				cuts = append(cuts, min(max(t, 0), 1))
			}
		}
		if len(cuts) > before {
			met = append(met, building)
		}
	}
	slices.Sort(cuts)
	cuts = slices.CompactFunc(cuts, func(s, t float64) bool { return math.Abs(s-t) < 1e-12 })
	var before []int
	for i := 1; i < len(cuts); i++ {
		in, length := buildingsAt(met, r2.Add(a, r2.Scale((cuts[i-1]+cuts[i])/2, d))), (cuts[i]-cuts[i-1])*r2.Norm(d)
		if len(in) > 1 && length > 1e-3 && length < 5*sharedWall {
			return 0, false
		}
		if i > 1 && !slices.ContainsFunc(in, func(k int) bool { return slices.Contains(before, k) }) {
			loss += 9 * float64(min(len(in), 1)+min(len(before), 1))
		}
		loss += 0.4 * length * float64(min(len(in), 1))
		before = in
	}
	return loss, true
}

// starTown scatters star-shaped buildings of all sizes, some with a courtyard.
func starTown(rng *rand.Rand, count int, side float64) []Building {
	buildings := make([]Building, count)
	for i := range buildings {
		centre, size := r2.Vec{X: side * rng.Float64(), Y: side * rng.Float64()}, 3+8*rng.ExpFloat64()
		corners, way := 5+rng.IntN(8), float64(1-2*rng.IntN(2))
		var courtyard []r2.Vec
		for k := range corners {
			sin, cos := math.Sincos(way * 2 * math.Pi * float64(k) / float64(corners))
			spoke := r2.Scale(size*(0.4+rng.Float64()), r2.Vec{X: cos, Y: sin})
			buildings[i].Outline = append(buildings[i].Outline, r2.Add(centre, spoke))
			courtyard = append(courtyard, r2.Add(centre, r2.Scale(0.5, spoke)))
		}
		if i%3 == 0 {
			buildings[i].Courtyards = [][]r2.Vec{courtyard}
		}
	}
	return buildings
}

func TestBudgetMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	compared := 0
	for town := range 40 {
		buildings := starTown(rng, 1+rng.IntN(80), 400)
		if town%20 == 0 {
			buildings = append(buildings, blockOf(3e6, 3e6, 3e6+9, 3e6+9)) // makes the cells grow
		}
		for i := range 60 {
			a, b := r2.Vec{X: 600*rng.Float64() - 100, Y: 600*rng.Float64() - 100}, r2.Vec{X: 400 * rng.Float64(), Y: 400 * rng.Float64()}
			switch i % 10 {
			case 0:
				b.X = a.X
			case 1:
				b.Y = a.Y
			}
			if loss, sure := lossByBruteForce(buildings, a, b); sure {
				requireLoss(t, buildings, a, b, loss)
				compared++
			}
		}
	}
	if compared < 2000 {
		t.Errorf("only %d of 2400 lines were compared", compared)
	}
}

func TestInsideMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, buildings := range [][]Building{nil, starTown(rng, 60, 200)} {
		obstacles, err := NewObstacles(buildings)
		if err != nil {
			t.Fatal(err)
		}
		for range 2000 {
			p := r2.Vec{X: 300*rng.Float64() - 50, Y: 300*rng.Float64() - 50}
			if want := buildingsAt(buildings, p) != nil; obstacles.Inside(p) != want {
				t.Fatalf("Inside(%v) is not %t", p, want)
			}
		}
	}
}

// On whole metres, lines run through corners and along walls and cell borders all the time.
func TestBudgetOnALattice(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var buildings []Building
	for range 40 {
		x, y := 16*float64(rng.IntN(12)), 16*float64(rng.IntN(12))
		buildings = append(buildings, blockOf(x, y, x+16, y+16))
	}
	for range 1000 {
		a, b := r2.Vec{X: -16, Y: 16 * float64(rng.IntN(13))}, r2.Vec{X: 208, Y: 16 * float64(rng.IntN(13))}
		aside := r2.Vec{Y: 1e-7}
		left, _ := lossByBruteForce(buildings, r2.Add(a, aside), r2.Add(b, aside))
		right, _ := lossByBruteForce(buildings, r2.Sub(a, aside), r2.Sub(b, aside))
		requireLoss(t, buildings, a, b, min(left, right))
	}
}

func TestBudgetRefuses(t *testing.T) {
	for name, spoil := range map[string]func(*Budget){
		"no frequency":     func(b *Budget) { b.Frequency = 0 },
		"frequency in GHz": func(b *Budget) { b.Frequency = 5.89 },
		"no exponent":      func(b *Budget) { b.Exponent = 0 },
		"a gain in walls":  func(b *Budget) { b.WallLoss = -9 },
		"NaN indoors":      func(b *Budget) { b.DepthLoss = math.NaN() },
		"NaN power":        func(b *Budget) { b.Power = math.NaN() },
		"a lost minus":     func(b *Budget) { b.Threshold = 85 },
	} {
		b := DefaultBudget()
		spoil(&b)
		if _, err := NewLinkBudget(b, nil); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	for _, x := range []float64{math.NaN(), math.Inf(1), -1e12} {
		if _, err := NewLinkBudget(DefaultBudget(), []Building{blockOf(0, 0, x, 1)}); err == nil {
			t.Errorf("a corner at x = %g was accepted", x)
		}
	}
	rule := mustBudget(t, DefaultBudget(), Building{}, blockOf(0, 0, 9, 9))
	if p := (r2.Vec{X: 4, Y: 4}); !rule.Hears(p, p) || rule.Hears(p, r2.Vec{X: math.NaN()}) {
		t.Error("a radio must hear its own place, and no place that is NaN")
	}
}

func TestBudgetDoesNotAllocate(t *testing.T) {
	rule := mustBudget(t, DefaultBudget(), starTown(rand.New(rand.NewPCG(5, 6)), 200, 400)...)
	if n := testing.AllocsPerRun(10, func() { rule.Hears(r2.Vec{}, r2.Vec{X: 300, Y: 350}) }); n != 0 {
		t.Errorf("%g allocations per pair", n)
	}
}

func BenchmarkLinkBudget(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 8))
	rule := mustBudget(b, DefaultBudget(), starTown(rng, 600, 700)...)
	places := make([]r2.Vec, 1024)
	for i := range places {
		places[i] = r2.Vec{X: 700 * rng.Float64(), Y: 700 * rng.Float64()}
	}
	for i := 0; b.Loop(); i++ {
		rule.Hears(places[i>>10&1023], places[i&1023])
	}
}
