package propagation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
)

// FadingLaw names the distribution of the gain by which fast fading multiplies a
// link's mean power. The gain is drawn anew for each frame and receiver.
type FadingLaw string

// The laws of fading.
const (
	NoFading  FadingLaw = "none"
	Nakagami  FadingLaw = "nakagami"  // the gain is Gamma(shape M, scale 1/M); M = 1 is Rayleigh fading
	LogNormal FadingLaw = "lognormal" // the gain in dB is normal, with mean 0 and deviation Sigma
)

// Fading is a law with its parameter.
type Fading struct {
	Law   FadingLaw
	M     float64
	Sigma float64 // dB
}

func (f Fading) validate() error {
	switch f.Law {
	case NoFading:
		return nil
	case Nakagami:
		return bounds.Check("Nakagami m", f.M, 0.25, 100)
	case LogNormal:
		return bounds.Check("Sigma", f.Sigma, 0, maxDeviation)
	}
	return fmt.Errorf("the fading is %q; it must be %s, %s or %s", f.Law, NoFading, Nakagami, LogNormal)
}

// Exceeds is the chance that the gain is at least x.
func (f Fading) Exceeds(x float64) float64 {
	switch {
	case x <= 0:
		return 1
	case math.IsInf(x, 1):
		return 0
	case f.Law == Nakagami:
		return mathext.GammaIncRegComp(f.M, f.M*x)
	case f.Law == LogNormal && f.Sigma > 0:
		return distuv.UnitNormal.Survival(10 * math.Log10(x) / f.Sigma)
	case x <= 1:
		return 1
	}
	return 0
}

// Quantile is the gain below which the share q of the draws lie, for 0 < q < 1.
func (f Fading) Quantile(q float64) float64 {
	switch f.Law {
	case Nakagami:
		return mathext.GammaIncRegInv(f.M, q) / f.M
	case LogNormal:
		return FromDB(f.Sigma * distuv.UnitNormal.Quantile(q))
	}
	return 1
}

// DrawBits is the number of random bits that pick one of Quantiles.
const DrawBits = 12

// Quantiles holds a distribution as equally likely values in ascending order, so
// that a draw is one look-up. Any chance is then right within 1 in 8,192.
type Quantiles [1 << DrawBits]float32

// newQuantiles asks for the quantiles in ascending order.
func newQuantiles(quantile func(q float64) float64) *Quantiles {
	t := new(Quantiles)
	for k := range t {
		t[k] = float32(quantile((float64(k) + 0.5) / float64(len(t))))
	}
	return t
}

// quantiles tabulates the gain. The inverse of the gamma distribution is slow, so away
// from the tails each value is one step of Newton's method from the line through the last two.
func (f Fading) quantiles() *Quantiles {
	const tail = 0.01
	var last, beforeLast float64
	return newQuantiles(func(q float64) float64 {
		x := 2*last - beforeLast
		if f.Law == Nakagami && q > tail && q < 1-tail {
			gain := distuv.Gamma{Alpha: f.M, Beta: f.M}
			x -= (gain.CDF(x) - q) / gain.Prob(x)
		} else {
			x = f.Quantile(q)
		}
		last, beforeLast = x, last
		return x
	})
}

// Draw picks a value by the lowest DrawBits of bits.
func (t *Quantiles) Draw(bits uint64) float32 { return t[bits&(1<<DrawBits-1)] }
