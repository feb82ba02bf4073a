package dot11p

import "math"

// ofdmMode is one data rate of 802.11p in the NIST error model (Pei and
// Henderson, 2010), which ns-3 and Veins share.
type ofdmMode struct {
	rate float64 // bit/s
	modulation
	code
}

// modulation gives the bit error rate before decoding, p = factor·erfc(√(SINR/divisor)).
type modulation struct{ factor, divisor float64 }

// code is a convolutional code by its distance spectrum. With D = √(4·p·(1 − p)),
// the bit error rate after decoding is at most
//
//	1/(2·period) · Σ weights[k]·D^(freeDistance + k)
type code struct {
	period, freeDistance float64
	weights              []float64
}

var (
	bpsk  = modulation{1.0 / 2, 1}
	qpsk  = modulation{1.0 / 2, 2}
	qam16 = modulation{3.0 / 8, 10}
	qam64 = modulation{7.0 / 24, 42}

	oneHalf       = code{1, 10, []float64{36, 0, 211, 0, 1404, 0, 11633, 0, 77433, 0, 502690, 0, 3322763, 0, 21292910, 0, 134365911}}
	twoThirds     = code{2, 6, []float64{3, 70, 285, 1276, 6160, 27128, 117019, 498860, 2103891, 8784123}}
	threeQuarters = code{3, 5, []float64{42, 201, 1492, 10469, 62935, 379644, 2253373, 13073811, 75152755, 428005675}}

	ofdmModes = []ofdmMode{
		{3e6, bpsk, oneHalf}, {4.5e6, bpsk, threeQuarters}, {6e6, qpsk, oneHalf}, {9e6, qpsk, threeQuarters},
		{12e6, qam16, oneHalf}, {18e6, qam16, threeQuarters}, {24e6, qam64, twoThirds}, {27e6, qam64, threeQuarters},
	}
)

// negligibleHazard, per second, loses one frame of 1 ms in a million. Counting
// less as none lets the models pass over strong frames.
const negligibleHazard = 1e-3

func (m ofdmMode) hazard(sinr float64) float64 {
	p := m.factor * math.Erfc(math.Sqrt(sinr/m.divisor))
	d := math.Sqrt(4 * p * (1 - p))
	sum, power := 0.0, math.Pow(d, m.freeDistance)
	for _, weight := range m.weights {
		sum, power = sum+weight*power, power*d
	}
	// The bound exceeds 1 at a low SINR, where the cap keeps the logarithm finite.
	if hazard := -m.rate * math.Log1p(-min(sum/(2*m.period), 0.999)); hazard >= negligibleHazard {
		return hazard
	}
	return 0
}
