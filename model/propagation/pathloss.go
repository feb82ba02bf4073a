package propagation

import (
	"cmp"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/pathloss"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// PathLoss names a law for the mean loss between two radios. In the formulas,
// losses are in dB, d is the distance in m, f is the frequency in GHz, and lg is
// the logarithm to base 10. Two radios are in sight unless a building stands on
// the straight line between them.
type PathLoss string

const (
	// LogDistance is the law of hearing.Budget, with its losses for walls.
	LogDistance PathLoss = "log-distance"
	// TwoSlope is LogDistance up to the break b, and falls by Params.FarExponent beyond it:
	//
	//	d > b: L(b) + 10·FarExponent·lg(d/b)
	TwoSlope PathLoss = "two-slope"
	// Urban3GPP is the urban law of 3GPP TR 37.885, table 6.2.1-1:
	//
	//	in sight:     38.77 + 16.7·lg d + 18.2·lg f
	//	out of sight: 36.85 + 30·lg d + 18.9·lg f
	Urban3GPP PathLoss = "3gpp-urban"
	// Highway3GPP is the highway law of that table. Out of sight it is Urban3GPP.
	//
	//	in sight: 32.4 + 20·lg d + 20·lg f
	Highway3GPP PathLoss = "3gpp-highway"
	// WinnerB1 is WINNER+ B1 as 3GPP TR 36.885 uses it, with the effective antenna
	// height h and the breakpoint b = 4·h²·f/0.3. In sight, it is L(d) below, but no
	// less than free space, 46.4 + 20·lg d + 20·lg(f/5):
	//
	//	d < b: 22.7·lg d + 27 + 20·lg f
	//	d ≥ b: 40·lg d + 7.56 − 34.6·lg h + 2.7·lg f
	//
	// Round a corner, with legs k and l along the two streets, it is the smaller
	// of P(k, l) and P(l, k):
	//
	//	P(k, l) = L(k) + 17.3 − 12.5·n + 10·n·lg l + 3·lg f,   n = max(2.8 − 0.0024·k, 1.84)
	WinnerB1 PathLoss = "winner-b1"
)

const (
	// winnerNearest, in m, is the distance from which WINNER+ B1 holds.
	winnerNearest = 3
	// winnerLowest, in m, is the effective height of an antenna that is no higher than its surroundings.
	winnerLowest = 0.1
	// winnerShortestLeg, in m, is half a street's width. A radio that is nearer
	// to the middle of the crossing is not yet round the corner.
	winnerShortestLeg = 10
)

// heights is those of a link's two antennas, in m.
type heights [2]float64

var betweenCars = heights{station.CarAntenna, station.CarAntenna}

// HeedsHeights reports whether the loss in sight depends on the antennas' heights.
func (p *Params) HeedsHeights() bool {
	return p.PathLoss == WinnerB1 || p.PathLoss == TwoSlope && p.Break == 0
}

// lossInSight is the loss in dB over d metres with no building in the way.
func (p *Params) lossInSight(d float64, h heights) float64 {
	lgD, lgF := math.Log10(max(d, 1)), math.Log10(p.Frequency/1e9)
	switch p.PathLoss {
	case Urban3GPP:
		return 38.77 + 16.7*lgD + 18.2*lgF
	case Highway3GPP:
		return 32.4 + 20*lgD + 20*lgF
	case WinnerB1:
		lgD = max(lgD, math.Log10(winnerNearest))
		loss := 22.7*lgD + 27 + 20*lgF
		height := p.effectiveHeight(h)
		if breakpoint := 4 * height * height * p.Frequency / 0.3e9; max(d, winnerNearest) >= breakpoint {
			loss = 40*lgD + 7.56 - 34.6*math.Log10(height) + 2.7*lgF
		}
		return max(loss, 46.4+20*lgD+20*(lgF-math.Log10(5)))
	}
	near := pathloss.LogDistance{Frequency: p.Frequency, Exponent: p.Exponent}
	if b := p.breakBetween(h[0], h[1]); p.PathLoss == TwoSlope && d > b {
		return near.Loss(b) + 10*p.FarExponent*math.Log10(d/b)
	}
	return near.Loss(d)
}

// effectiveHeight is the h of WinnerB1: the geometric mean for the two ends, at each of which
// Height rises and falls with the antenna.
func (p *Params) effectiveHeight(h heights) float64 {
	at := func(antenna float64) float64 {
		return max(p.Height+(antenna-station.CarAntenna), min(p.Height, winnerLowest))
	}
	if h[0] == h[1] {
		return at(h[0])
	}
	return math.Sqrt(at(h[0]) * at(h[1]))
}

// breakBetween is the break of TwoSlope in m, for antennas so many metres high. Unless it is
// given, it is where the ray from the ground begins to cancel the direct one: 4·h₁·h₂/λ.
func (p *Params) breakBetween(h1, h2 float64) float64 {
	return max(cmp.Or(p.Break, 4*h1*h2*p.Frequency/pathloss.SpeedOfLight), 1)
}

// lossOutOfSight3GPP is the loss in dB over d metres behind a building.
func (p *Params) lossOutOfSight3GPP(d float64) float64 {
	return 36.85 + 30*math.Log10(max(d, 1)) + 18.9*math.Log10(p.Frequency/1e9)
}

// winnerCorner is what P(k, l) of WinnerB1 adds to L(k), in dB.
func (p *Params) winnerCorner(k, l float64) float64 {
	n := max(2.8-0.0024*k, 1.84)
	return 17.3 - 12.5*n + 10*n*math.Log10(l) + 3*math.Log10(p.Frequency/1e9)
}
