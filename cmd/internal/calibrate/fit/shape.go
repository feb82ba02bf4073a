package fit

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// shape is the distribution of shadowing and fading together, in dB, scaled to a
// mean of 0 and a deviation of 1.
type shape interface {
	Prob(x float64) float64
	Survival(x float64) float64
}

// normal is the shape under log-normal fading.
type normal struct{}

func (normal) Prob(x float64) float64     { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
func (normal) Survival(x float64) float64 { return distuv.UnitNormal.Survival(x) }

// The table of a shape has this many points for each deviation, out to so many deviations.
const perDeviation, deviations = 50, 10

// nakagami is the shape under Nakagami fading, whose deep fades give it a long lower tail.
type nakagami struct {
	density, survival [2*deviations*perDeviation + 1]float64
}

const dBPerNeper = 10 / math.Ln10

// nakagamiLimits is the range of hearing.nakagami_m.
var nakagamiLimits = bounds{0.25, 100}

// nakagamiMean is the mean in dB of a gain whose own mean is 1: 10·lg e·(ψ(m) − ln m).
func nakagamiMean(m float64) float64 { return dBPerNeper * (mathext.Digamma(m) - math.Log(m)) }

// nakagamiDeviation is the gain's deviation in dB: 10·lg e·√ψ′(m).
func nakagamiDeviation(m float64) float64 { return dBPerNeper * math.Sqrt(mathext.Zeta(2, m)) }

// nakagamiM is the m, in hundredths, whose gain has the given deviation in dB.
func nakagamiM(deviation float64) float64 {
	hundredths := sort.Search(int(100*nakagamiLimits.high), func(k int) bool { return nakagamiDeviation(float64(k+1)/100) <= deviation })
	return nakagamiLimits.clamp(float64(hundredths+1) / 100)
}

// newNakagami returns the shape for the deviations of fading and shadowing in dB, if some m gives the first.
func newNakagami(fading, shadowing float64) (*nakagami, bool) {
	m := nakagamiM(fading)
	if m == nakagamiLimits.low || m == nakagamiLimits.high {
		return nil, false
	}
	const nodes = 41 // of the shadowing, evenly spaced within ±4 deviations
	n, gain := new(nakagami), distuv.Gamma{Alpha: m, Beta: m}
	total, mean, sum := math.Hypot(nakagamiDeviation(m), shadowing), nakagamiMean(m), 0.0
	for k := range n.density {
		dB := mean + total*(float64(k)/perDeviation-deviations)
		for node := range nodes {
			z := 8*float64(node)/(nodes-1) - 4
			g := math.Exp((dB - shadowing*z) / dBPerNeper)
			n.density[k] += normal{}.Prob(z) * gain.Prob(g) * g
		}
		sum += n.density[k]
	}
	above := 0.0
	for k := len(n.density) - 1; k >= 0; k-- {
		share := n.density[k] / sum
		n.density[k], n.survival[k] = share*perDeviation, above+share/2
		above += share
	}
	return n, true
}

func (n *nakagami) Prob(x float64) float64     { return lookUp(n.density[:], x) }
func (n *nakagami) Survival(x float64) float64 { return lookUp(n.survival[:], x) }

// lookUp interpolates in a table, and holds its first and last value beyond the ends.
func lookUp(table []float64, x float64) float64 {
	at := (x + deviations) * perDeviation
	if !(at > 0) {
		return table[0]
	}
	k := int(min(at, float64(len(table)-2)))
	return table[k] + min(at-float64(k), 1)*(table[k+1]-table[k])
}
