package messages

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

func camParams(dcc DCC) *Params {
	p := &Params{CAM: true, DCC: dcc, Seed: 1}
	for _, size := range MeasuredSizes() {
		p.Sizes = append(p.Sizes, Size{Airtime: edca.OFDMAirtime(int(size[0]), 6e6), Share: size[1]})
	}
	return p
}

// drive gives a station's place and speed over time.
type drive func(t float64) (r2.Vec, float64)

func steady(speed float64) drive {
	return func(t float64) (r2.Vec, float64) { return r2.Vec{X: 0.6 * speed * t, Y: 0.8 * speed * t}, speed }
}

// intervals returns the times in ms between the CAMs that come after the given time.
func intervals(d drive, step, after, until, allowed float64) (ms []int) {
	g, last := NewGenerator(camParams(Off), "car", 0), math.NaN()
	for k := 0.0; k*step < until; k++ {
		at, speed := d(k * step)
		for g.Move(k*step, at, speed); g.NextCheck() < (k+1)*step; {
			now := g.NextCheck()
			if _, generated := g.Check(allowed); generated {
				if last > after {
					ms = append(ms, int(math.Round(1e3*(now-last))))
				}
				last = now
			}
		}
	}
	return ms
}

func TestIntervalsAtSteadySpeeds(t *testing.T) {
	for kmh, want := range map[float64]int{0: 1000, 10: 1000, 16: 1000, 17: 900, 30: 500, 50: 300, 100: 200, 144: 200, 145: 100} {
		for _, step := range []float64{0.03, 0.1, 1} {
			if got := slices.Compact(intervals(steady(kmh/3.6), step, 5, 20, 0)); !slices.Equal(got, []int{want}) {
				t.Errorf("%g km/h in steps of %g s: %v ms, want %d", kmh, step, got, want)
			}
		}
	}
}

// From 10 m/s at 2 m/s², the speed has changed by more than 0.5 m/s at every third
// check. The last interval is then repeated three times before the station falls to 1 Hz.
func TestBrakingToAStand(t *testing.T) {
	got := intervals(func(t float64) (r2.Vec, float64) {
		braked := min(max(t-3, 0), 5)
		return r2.Vec{X: 10*min(t, 3) + 10*braked - braked*braked}, 10 - 2*braked
	}, 0.1, 1, 13, 0)
	standing := slices.Index(got, 1000)
	if !slices.Equal(slices.Compact(slices.Clone(got)), []int{500, 300, 1000}) && !slices.Equal(slices.Compact(slices.Clone(got)), []int{500, 400, 300, 1000}) {
		t.Errorf("the intervals are %v", got)
	}
	if quick := standing - slices.Index(got, 300); quick != 16+repetitions {
		t.Errorf("%d intervals of 300 ms, want 16 while braking and 3 after: %v", quick, got)
	}
}

// At 5 m/s on a circle of 10 m, the heading turns by 2.9° between two checks.
func TestTurning(t *testing.T) {
	got := intervals(func(t float64) (r2.Vec, float64) { return r2.Vec{X: 10 * math.Cos(t/2), Y: 10 * math.Sin(t/2)}, 5 }, 0.1, 4, 20, 0)
	if !slices.Equal(slices.Compact(got), []int{200}) {
		t.Errorf("the intervals are %v, want 200 ms", got)
	}
}

func TestNoiseInPositionsIsNoTurn(t *testing.T) {
	for name, c := range map[string]struct {
		drive drive
		want  int
	}{
		"rounded to 1 cm": {func(t float64) (r2.Vec, float64) {
			return r2.Vec{X: math.Round(53*t) / 100, Y: math.Round(85*t) / 100}, 1
		}, 1000},
		"a lane change in one step": {func(t float64) (r2.Vec, float64) { return r2.Vec{X: 2 * t, Y: 3.2 * math.Floor(t/5)}, 2 }, 1000},
	} {
		if got := intervals(c.drive, 0.1, 1, 20, 0); !slices.Equal(slices.Compact(got), []int{c.want}) {
			t.Errorf("%s: the intervals are %v, want %d ms", name, got, c.want)
		}
	}
}

func TestCongestionControlSlowsCAMs(t *testing.T) {
	for allowed, want := range map[float64]int{0.025: 100, 0.2: 200, 0.21: 300, 3: 1000} {
		if got := slices.Compact(intervals(steady(45), 0.1, 1, 10, allowed)); !slices.Equal(got, []int{want}) {
			t.Errorf("with %g s allowed: %v ms, want %d", allowed, got, want)
		}
	}
}

func TestPhasesAndSizesAreSpread(t *testing.T) {
	const stations = 4000
	p := camParams(Off)
	var by50ms [20]float64
	shares := map[float64]float64{}
	for i := range stations {
		g := NewGenerator(p, fmt.Sprint("v", i), 0)
		for g.Move(0, r2.Vec{}, 0); g.NextCheck() < 1; {
			now := g.NextCheck()
			if airtime, generated := g.Check(0); generated {
				by50ms[int(now*20)]++
				shares[airtime] += 1.0 / stations
			}
		}
	}
	if slices.Min(by50ms[:]) < 150 || slices.Max(by50ms[:]) > 250 {
		t.Errorf("standing stations send their first CAMs unevenly: %v", by50ms)
	}
	for _, size := range p.Sizes {
		if math.Abs(shares[size.Airtime]-size.Share) > 0.025 {
			t.Errorf("%g µs: a share of %.3f, want %g", 1e6*size.Airtime, shares[size.Airtime], size.Share)
		}
	}
}
