package propagation

import "math"

// octaveBits gives a logTable 2^octaveBits points for each doubling.
const octaveBits = 6

// logTable stands in for a function that would take a logarithm and a power for
// every link. The bits of a float64 are spaced like its logarithm, so they are
// the index. For x^−3, the straight lines between the points are within 0.002 dB.
type logTable struct {
	first, span uint64 // the bits of the lower end, and from there to the upper end
	// The fixed length spares at a check of its bounds.
	points *[maxOctaves << octaveBits]tablePoint
}

// tablePoint is a value, and the slope to the next for each unit of the fraction.
type tablePoint struct{ value, slope float64 }

const (
	maxOctaves   = 32
	fractionBits = 52 - octaveBits
	fractionMask = 1<<fractionBits - 1
)

// newLogTable tabulates f from 2^from to 2^to, which is less than maxOctaves further.
func newLogTable(from, to int, f func(float64) float64) logTable {
	t := logTable{first: math.Float64bits(math.Ldexp(1, from)), span: uint64(to-from) << 52, points: new([maxOctaves << octaveBits]tablePoint)}
	value := f(t.argument(0))
	for k := range t.len() {
		next := f(t.argument(k + 1))
		t.points[k], value = tablePoint{value, (next - value) / (1 << fractionBits)}, next
	}
	return t
}

func (t logTable) len() int { return int(t.span>>fractionBits) + 1 }

// argument is where point k lies.
func (t logTable) argument(k int) float64 {
	return math.Float64frombits(t.first + uint64(k)<<fractionBits)
}

// at interpolates at x ≥ 0, and holds the first and last value beyond the ends.
func (t logTable) at(x float64) float64 {
	bits := min(max(math.Float64bits(x), t.first)-t.first, t.span)
	p := &t.points[bits>>fractionBits%uint64(len(t.points))]
	return p.value + p.slope*float64(int64(bits&fractionMask))
}

// quickFromDB is FromDB within 0.0001 dB, from −3000 to 3000 dB.
func quickFromDB(dB float64) float64 {
	// The ratio is 2^n · e^y with a whole n and |y| ≤ ln(2)/2, where five terms of the series do.
	x := dB * (math.Ln10 / math.Ln2 / 10)
	n := int64(x+1024.5) - 1024
	y := (x - float64(n)) * math.Ln2
	return (1 + y*(1+y*(1.0/2+y*(1.0/6+y*(1.0/24+y*(1.0/120)))))) * math.Float64frombits(uint64(n+1023)<<52)
}
