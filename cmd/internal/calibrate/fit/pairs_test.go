package fit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestBothBelowIsTheBivariateNormal(t *testing.T) {
	at := func(u float64) *score { return &score{u: u, below: distuv.UnitNormal.CDF(u)} }
	for _, c := range [][3]float64{{0, 0, 0.5}, {0.3, -1, 0.9}, {-1.5, -1.45, 0.995}, {2, 1, 0}} {
		h, k, rho := c[0], c[1], c[2]
		given := func(x float64) float64 {
			return normal{}.Prob(x) * distuv.UnitNormal.CDF((k-rho*x)/math.Sqrt(1-rho*rho))
		}
		if got, want := bothBelow(at(h), at(k), rho), quad.Fixed(given, -8, h, 500, nil, 0); math.Abs(got-want) > 1e-5 {
			t.Errorf("at %v: %.6f, want %.6f", c, got, want)
		}
	}
}

// Rayleigh fading has a mean of −2.51 dB and a deviation of 5.57 dB, and exceeds its mean power with the chance 1/e.
func TestNakagamiShapeOfRayleighFading(t *testing.T) {
	shape, ok := newNakagami(5.571, 0)
	if m := nakagamiM(5.571); !ok || m != 1 || math.Abs(nakagamiMean(m)+2.507) > 1e-3 {
		t.Fatalf("m is %g, and the mean %g dB", m, nakagamiMean(m))
	}
	if got := shape.Survival(2.507 / 5.570); math.Abs(got-1/math.E) > 1e-3 {
		t.Errorf("the mean power is exceeded with the chance %g", got)
	}
}
