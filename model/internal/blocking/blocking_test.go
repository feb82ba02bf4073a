package blocking

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/model/station"
)

const wavelength = 0.0509

// across is a lorry of that height that stands across the x axis.
func across(x, height float64) station.Body {
	return station.Body{Front: r2.Vec{X: x, Y: 6}, Heading: r2.Vec{Y: 1}, Size: station.Size{Length: 13, Width: 2.6, Height: height}}
}

func placed(bodies ...station.Body) *Traffic {
	t := new(Traffic)
	t.Place(bodies)
	return t
}

func TestKnifeEdges(t *testing.T) {
	for name, c := range map[string]struct {
		mast   float64
		bodies []station.Body
		want   float64
	}{
		"nothing":                    {1.5, nil, 0},
		"grazing":                    {1.5, []station.Body{across(50, 1.5)}, 6.0},
		"several grazing":            {1.5, []station.Body{across(20, 1.5), across(50, 1.5)}, 6.0},
		"midway":                     {1.5, []station.Body{across(50, 3)}, 18.5},
		"twice in one place":         {1.5, []station.Body{across(50, 3), across(50, 3)}, 18.5},
		"1.3 m above the ray":        {1.5, []station.Body{across(50, 2.8)}, 17.4},
		"near one end":               {1.5, []station.Body{across(10, 3)}, 22.8},
		"from a mast, midway":        {5, []station.Body{across(50, 3)}, 3.4},
		"from a mast, near the car":  {5, []station.Body{across(90, 3)}, 20.5},
		"from a mast, near the mast": {5, []station.Body{across(10, 3)}, 0},
		"at the thirds":              {1.5, []station.Body{across(200.0/3, 3), across(100.0/3, 3)}, 31.0},
	} {
		ray := NewRay(r2.Vec{}, r2.Vec{X: 100}, [2]float64{c.mast, 1.5}, wavelength)
		if got := LossOverEdges(&ray, placed(c.bodies...).All(nil, &ray)); !(math.Abs(got-c.want) <= 0.1) {
			t.Errorf("%s: the loss is %.2f dB, want %.1f", name, got, c.want)
		}
	}
}

// The figures are those of ns-3.37, with 100,000 draws.
func TestLossOf3GPP(t *testing.T) {
	for _, c := range []struct{ distance, mast, antenna, roof, mean, deviation float64 }{
		{100, 0.75, 0.75, 1.6, 9.02, 4.55}, {1000, 1.6, 1.6, 3, 12.99, 4.49},
		{100, 1.6, 1.6, 1.6, 5.01, 3.99}, {1000, 1.6, 1.6, 1.6, 8.99, 4.00}, {100, 5, 1.5, 3, 5.01, 3.99},
		{100, 3, 3, 2.9, 0, 0}, // Both antennas are higher.
		{100, 8, 1.5, 3, 0, 0}, // The ray passes well above the roof.
	} {
		ray := NewRay(r2.Vec{}, r2.Vec{X: c.distance}, [2]float64{c.mast, c.antenna}, wavelength)
		rng, losses := rand.New(rand.NewPCG(1, 2)), make([]float64, 100_000)
		if edge, found := placed(across(c.distance/2, c.roof)).Tallest(&ray); found {
			for k := range losses {
				losses[k] = Loss3GPP(&ray, edge.Height, rng.NormFloat64())
			}
		}
		if mean, deviation := stat.MeanStdDev(losses, nil); math.Abs(mean-c.mean) > 0.1 || math.Abs(deviation-c.deviation) > 0.1 {
			t.Errorf("%+v: the mean is %.2f dB and the deviation %.2f", c, mean, deviation)
		}
	}
}

// The ray is above the middle of the bus, but enters its roof.
func TestSteepRayPiercesARoof(t *testing.T) {
	bus := station.Body{Front: r2.Vec{X: 14}, Heading: r2.Vec{X: 1}, Size: station.Size{Length: 12, Width: 2.5, Height: 3.4}}
	ray := NewRay(r2.Vec{}, r2.Vec{X: 20}, [2]float64{1.5, 8}, wavelength)
	if loss := LossOverEdges(&ray, placed(bus).All(nil, &ray)); loss < 6 {
		t.Errorf("the loss is %.1f dB", loss)
	}
}

// crosses tells by the corners, and not as the search does, whether a line enters and leaves a body.
func crosses(b station.Body, from, to r2.Vec) bool {
	side := r2.Scale(b.Width/2, r2.Vec{X: -b.Heading.Y, Y: b.Heading.X})
	rear := r2.Sub(b.Front, r2.Scale(b.Length, b.Heading))
	corners := []r2.Vec{r2.Add(b.Front, side), r2.Sub(b.Front, side), r2.Sub(rear, side), r2.Add(rear, side)}
	parts := func(a, b, p, q r2.Vec) bool {
		return r2.Cross(r2.Sub(b, a), r2.Sub(p, a))*r2.Cross(r2.Sub(b, a), r2.Sub(q, a)) < 0
	}
	sides := 0
	for k, p := range corners {
		if q := corners[(k+1)%4]; parts(from, to, p, q) && parts(p, q, from, to) {
			sides++
		}
	}
	return sides == 2
}

func randomTraffic(rng *rand.Rand, origin r2.Vec, width, depth float64, inLanes bool) (bodies []station.Body) {
	sizes := []station.Size{{Length: 5, Width: 1.8, Height: 1.5}, {Length: 4, Width: 1.8, Height: 1.7}, {Length: 12, Width: 2.5, Height: 3.4}, {Length: 135, Width: 3, Height: 4}}
	for range 2 + rng.IntN(150) {
		b := station.Body{Front: r2.Vec{X: width * rng.Float64(), Y: depth * rng.Float64()}, Size: sizes[int(4*math.Pow(rng.Float64(), 4))]}
		b.Heading.Y, b.Heading.X = math.Sincos(7 * rng.Float64())
		if inLanes { // Some lie on the cells' borders.
			b.Front.Y, b.Heading = 3.2*math.Floor(b.Front.Y/3.2), r2.Vec{X: 1}
		}
		b.Front = r2.Add(origin, b.Front)
		bodies = append(bodies, b)
	}
	return bodies
}

func TestSearchAgreesWithBruteForce(t *testing.T) {
	rng, traffic, blocked := rand.New(rand.NewPCG(3, 4)), new(Traffic), 0
	for scene := range 60 {
		origin := []r2.Vec{{}, {X: -300, Y: -64}, {X: 5e5, Y: 5.6e6}}[scene%3]
		bodies := randomTraffic(rng, origin, 50+3000*math.Pow(rng.Float64(), 3), []float64{15, 400}[scene%2], scene%4 == 0)
		traffic.Place(bodies)
		for range 500 {
			a, b := bodies[rng.IntN(len(bodies))], bodies[rng.IntN(len(bodies))]
			ray := NewRay(a.Front, b.Front, [2]float64{a.Height, b.Height + float64(5*rng.IntN(2))}, wavelength)
			blocked += checkRay(t, traffic, bodies, &ray, b.Front)
		}
	}
	if blocked < 20_000 {
		t.Errorf("only %d vehicles were in the way", blocked)
	}
}

// checkRay holds the search against a look at every body, and returns the number in the way.
func checkRay(t *testing.T, traffic *Traffic, bodies []station.Body, ray *Ray, to r2.Vec) int {
	t.Helper()
	var want []Edge
	tallest := Edge{Body: -1, At: math.Inf(1), Height: min(ray.heights[0], ray.heights[1])}
	for i, body := range bodies {
		b := newBox(int32(i), body)
		e, inWay := b.edge(ray)
		if inWay {
			want = append(want, e)
		}
		if inWay && (e.Height > tallest.Height || e.Height == tallest.Height && e.At < tallest.At) {
			tallest = e
		}
		touches := func(p r2.Vec) bool {
			p = r2.Sub(p, b.centre)
			return b.holds(r2.Vec{X: r2.Dot(b.along, p), Y: r2.Cross(b.along, p)})
		}
		crossed := crosses(body, ray.from, to) && !touches(ray.from) && !touches(to)
		if inWay && !crossed || crossed && !inWay && body.Height >= max(ray.heights[0], ray.heights[1]) {
			t.Fatalf("%+v crosses %+v: %t, but it is in the way: %t", ray, body, crossed, inWay)
		}
	}
	got := traffic.All(nil, ray)
	slices.SortFunc(got, func(a, b Edge) int { return int(a.Body - b.Body) })
	if !slices.Equal(got, want) {
		t.Fatalf("%+v meets %v, want %v", ray, got, want)
	}
	if got, found := traffic.Tallest(ray); found != (tallest.Body >= 0) || found && got != tallest {
		t.Fatalf("the tallest on %+v is %v, want %v", ray, got, tallest)
	}
	return len(want)
}
