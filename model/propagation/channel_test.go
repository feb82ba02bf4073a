package propagation

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

func channelOf(t testing.TB, change func(*Params), buildings ...hearing.Building) *Channel {
	t.Helper()
	p := Defaults()
	change(&p)
	c, err := New(p, buildings)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func lossOf(c *Channel, a, b r2.Vec) float64 {
	power, _ := c.MeanPower(a, b)
	return c.params.Power - 10*math.Log10(power)
}

// cornerBlock stands 10 m from both axes, turned about the origin by the angle.
func cornerBlock(angle float64) (block hearing.Building) {
	for _, p := range []r2.Vec{{X: 10, Y: 10}, {X: 350, Y: 10}, {X: 350, Y: 350}, {X: 10, Y: 350}} {
		block.Outline = append(block.Outline, r2.Rotate(p, angle, r2.Vec{}))
	}
	return block
}

// The values at 5 GHz are those of ns-3's own test. The others are computed from the formulas.
func TestLossInSight(t *testing.T) {
	for _, c := range []struct {
		law            PathLoss
		gHz, height    float64
		lossByDistance map[float64]float64
	}{
		{Urban3GPP, 5, 0, map[float64]float64{100: 84.8913}},
		{Highway3GPP, 5, 0, map[float64]float64{100: 86.3794}},
		{Urban3GPP, 5.9, 0, map[float64]float64{10: 69.5, 100: 86.2, 300: 94.2}},
		{Highway3GPP, 5.9, 0, map[float64]float64{10: 67.8, 100: 87.8, 300: 97.4}},
		{WinnerB1, 5.9, 0.5, map[float64]float64{0: 57.4, 10: 67.8, 50: 88.0, 100: 100.1, 300: 119.1}},
		{WinnerB1, 5.9, 1, map[float64]float64{10: 67.8, 50: 81.8, 100: 89.6, 300: 108.7}},
		{WinnerB1, 5.9, 1.5, map[float64]float64{10: 67.8, 50: 81.8, 100: 87.8, 300: 102.6}},
		{LogDistance, 5.89, 0, map[float64]float64{0.2: 47.85, 1017.4: 108}},
		{TwoSlope, 5.89, 0, map[float64]float64{100: 87.85, 176.8: 92.8, 424.2: 108, 1768: 132.8}},
	} {
		channel := channelOf(t, func(p *Params) { p.PathLoss, p.Frequency, p.Height = c.law, c.gHz*1e9, c.height })
		for d, want := range c.lossByDistance {
			if got := lossOf(channel, r2.Vec{}, r2.Vec{X: d}); math.Abs(got-want) > 0.055 {
				t.Errorf("%s, height %g, at %g m: %.2f dB, want %g", c.law, c.height, d, got, want)
			}
		}
	}
}

func TestTwoSlopesBreakWhereTheyAreToldOrByTheAntennas(t *testing.T) {
	c := channelOf(t, func(p *Params) { p.PathLoss, p.Exponent, p.Break, p.FarExponent = TwoSlope, 2.5, 100, 3 })
	if near, far := lossOf(c, r2.Vec{}, r2.Vec{X: 10}), lossOf(c, r2.Vec{}, r2.Vec{X: 1000}); math.Abs(near-72.85) > 0.01 || math.Abs(far-127.85) > 0.01 {
		t.Errorf("the losses at 10 m and 1 km are %.2f and %.2f dB, want 72.85 and 127.85", near, far)
	}
	p := Defaults()
	if cars, mast := p.breakBetween(1.5, 1.5), p.breakBetween(5, 1.5); math.Round(cars) != 177 || math.Round(mast) != 589 {
		t.Errorf("the break is at %.0f m between cars and at %.0f m from a mast, want 177 and 589", cars, mast)
	}
}

func TestLossRoundACorner(t *testing.T) {
	legs := [][2]float64{{30, 30}, {50, 50}, {30, 100}, {100, 30}, {100, 100}, {30, 250}}
	for law, losses := range map[PathLoss][]float64{
		Urban3GPP:   {100.2, 106.9, 112.0, 112.0, 115.9, 123.5},
		Highway3GPP: {100.2, 106.9, 112.0, 112.0, 115.9, 123.5},
		WinnerB1:    {105.0, 119.7, 119.2, 119.2, 138.9, 130.1},
		LogDistance: {104.1, 119.8, 129.9, 129.9, 154.1, 177.0},
		TwoSlope:    {104.1, 119.8, 129.9, 129.9, 154.1, 180.05},
	} {
		for _, angle := range []float64{0, 0.6, 2.5, -1} {
			c := channelOf(t, func(p *Params) { p.PathLoss, p.Frequency, p.Power = law, 5.9e9, 80 }, cornerBlock(angle))
			for k, leg := range legs {
				a, b := r2.Rotate(r2.Vec{X: leg[0]}, angle, r2.Vec{}), r2.Rotate(r2.Vec{Y: leg[1]}, angle, r2.Vec{})
				_, inSight := c.MeanPower(a, b)
				if got := lossOf(c, a, b); math.Abs(got-losses[k]) > 0.06 || inSight || got != lossOf(c, b, a) {
					t.Errorf("%s, turned by %g, legs %v: %.2f dB, want %g; in sight: %t", law, angle, leg, got, losses[k], inSight)
				}
			}
			if _, inSight := c.MeanPower(r2.Rotate(r2.Vec{X: 200}, angle, r2.Vec{}), r2.Vec{}); !inSight {
				t.Errorf("%s: the block hides a radio in the same street", law)
			}
		}
	}
}

func TestFadingShares(t *testing.T) {
	for fading, want := range map[Fading][2]float64{
		{Law: Nakagami, M: 0.75}: {0.348, 0.849}, {Law: Nakagami, M: 1}: {0.368, 0.905},
		{Law: Nakagami, M: 1.5}: {0.392, 0.960}, {Law: Nakagami, M: 3}: {0.423, 0.996},
		{Law: LogNormal, Sigma: 10}: {0.5, 0.841}, {Law: NoFading}: {1, 1},
	} {
		c := channelOf(t, func(p *Params) { p.Fading = fading })
		for k, level := range []float64{1, 0.1} {
			drawn := 0.0
			for bits := range uint64(1 << DrawBits) {
				if float64(c.Gains.Draw(bits)) >= level {
					drawn += 1.0 / (1 << DrawBits)
				}
			}
			if exact := fading.Exceeds(level); math.Abs(exact-want[k]) > 6e-4 || math.Abs(drawn-exact) > 1.0/8192 {
				t.Errorf("%+v at %g: %.4f exactly and %.4f by draws, want %g", fading, level, exact, drawn, want[k])
			}
		}
	}
}

// The SINRs in dB at which ns-3.37's NistErrorRateModel loses 50%, 10% and 1% of the frames of 350 bytes.
func TestNISTMatchesNS3(t *testing.T) {
	for rate, sinrs := range map[float64][3]float64{
		3: {2.998, 3.549, 4.208}, 4.5: {5.841, 6.418, 7.117}, 6: {6.009, 6.559, 7.218}, 9: {8.851, 9.428, 10.127},
		12: {12.441, 13.053, 13.777}, 18: {15.538, 16.151, 16.888}, 24: {20.275, 20.895, 21.634}, 27: {21.489, 22.137, 22.910},
	} {
		e := channelOf(t, func(p *Params) { p.DataRate = rate * 1e6 }).Errors
		airtime := Preamble + (8*350+22)/(rate*1e6)
		for k, want := range []float64{0.5, 0.1, 0.01} {
			if got := e.Loss(FromDB(sinrs[k]), airtime); math.Abs(got/want-1) > 0.01 {
				t.Errorf("%g Mbit/s at %g dB: loses %.4f, want %g", rate, sinrs[k], got, want)
			}
		}
		if free := e.ErrorFree(); e.Loss(0, airtime) != 1 || e.Loss(free, airtime) != 0 || free > FromDB(sinrs[2]+4) {
			t.Errorf("%g Mbit/s: error free from %g", rate, free)
		}
	}
}

func TestErrorCurve(t *testing.T) {
	e := channelOf(t, func(p *Params) { p.DataRate, p.ErrorCurve = 5e6, []ErrorPoint{{5, 0.9}, {10, 0.4}, {20, 0.01}} }).Errors
	for dB, want := range map[float64]float64{-40: 1, 4.8: 1, 7.5: 0.65, 15: 0.205, 70: 0.01} {
		if got := e.Loss(FromDB(dB), 1e-3); math.Abs(got-want) > 1e-4 {
			t.Errorf("at %g dB: loses %g, want %g", dB, got, want)
		}
	}
	if !e.ByCurve() || !math.IsInf(e.ErrorFree(), 1) {
		t.Error("a curve that ends above 0 is never free of errors")
	}
}

// With Rayleigh fading, a frame passes a threshold at its mean power with the
// chance 1/e. With shadowing alone, half of the links do.
func TestChanceAtTheReach(t *testing.T) {
	for want, change := range map[float64]func(*Params){
		1 / math.E: func(p *Params) { p.Fading.Law = Nakagami },
		0.5:        func(p *Params) { p.Shadowing = [2]float64{3, 4} },
	} {
		c := channelOf(t, change)
		if got := c.Chance(r2.Vec{}, r2.Vec{Y: c.Reach()}, 496e-6); math.Abs(got-want) > 0.01 {
			t.Errorf("the chance is %g, want %g", got, want)
		}
	}
}

func TestNewRefuses(t *testing.T) {
	for want, change := range map[string]func(*Params){
		"path loss":      func(p *Params) { p.PathLoss = "two-ray" },
		"data rate of 5": func(p *Params) { p.DataRate = 5e6 },
		"point 2":        func(p *Params) { p.ErrorCurve = []ErrorPoint{{5, 0.1}, {10, 0.9}} },
		"Nakagami m":     func(p *Params) { p.Fading = Fading{Law: Nakagami} },
		"Shadowing":      func(p *Params) { p.Shadowing[1] = math.NaN() },
		"even at 1 m":    func(p *Params) { p.Power = -50 },
	} {
		p := Defaults()
		change(&p)
		if _, err := New(p, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestQuickFromDBIsAccurate(t *testing.T) {
	for dB := -200.0; dB < 200; dB += 0.137 {
		if off := 10 * math.Log10(quickFromDB(dB)/FromDB(dB)); math.Abs(off) > 1e-4 {
			t.Fatalf("quickFromDB(%g) is %g dB off", dB, off)
		}
	}
}

func TestTabulatedGainsAreTheQuantiles(t *testing.T) {
	for _, m := range []float64{0.25, 1, 3, 100} {
		f := Fading{Law: Nakagami, M: m}
		exact := newQuantiles(f.Quantile)
		for k, got := range f.quantiles() {
			if math.Abs(float64(got/exact[k])-1) > 1e-4 {
				t.Fatalf("with m = %g, gain %d is %g, want %g", m, k, got, exact[k])
			}
		}
	}
}
