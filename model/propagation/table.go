package propagation

import "math"

// octaveBits gives a logTable 2^octaveBits points for each doubling.
const octaveBits = 6

// logTable stands in for a function that would take a logarithm and a power for
// every link. The bits of a float64 are spaced like its logarithm, so they are
// the index. For x^−3, the straight lines between the points are within 0.002 dB.
type logTable struct {
	first, last uint64 // the bits of the two ends
	values      []float64
}

const (
	fractionBits = 52 - octaveBits
	fractionMask = 1<<fractionBits - 1
)

// newLogTable tabulates f from 2^from to 2^to.
func newLogTable(from, to int, f func(float64) float64) logTable {
	t := logTable{first: math.Float64bits(math.Ldexp(1, from)), last: math.Float64bits(math.Ldexp(1, to))}
	for bits := t.first; bits <= t.last+1<<fractionBits; bits += 1 << fractionBits {
		t.values = append(t.values, f(math.Float64frombits(bits)))
	}
	return t
}

// at interpolates at x ≥ 0, and holds the first and last value beyond the ends.
func (t *logTable) at(x float64) float64 {
	bits := min(max(math.Float64bits(x), t.first), t.last) - t.first
	v := t.values[bits>>fractionBits:][:2]
	return v[0] + (v[1]-v[0])*float64(int64(bits&fractionMask))*(1.0/(1<<fractionBits))
}

// quickFromDB is FromDB within 0.0001 dB, from −3000 to 3000 dB.
func quickFromDB(dB float64) float64 {
	// The ratio is 2^n · e^y with a whole n and |y| ≤ ln(2)/2, where five terms of the series do.
	x := dB * (math.Ln10 / math.Ln2 / 10)
	n := int64(x+1024.5) - 1024
	y := (x - float64(n)) * math.Ln2
	return (1 + y*(1+y*(1.0/2+y*(1.0/6+y*(1.0/24+y*(1.0/120)))))) * math.Float64frombits(uint64(n+1023)<<52)
}
