// Package logtable stands in for functions that would take a logarithm and a power for every link.
package logtable

import "math"

// octaveBits gives a Table 2^octaveBits points for each doubling.
const octaveBits = 6

// Table interpolates a function. The bits of a float64 are spaced like its logarithm,
// so they serve as the index. For x^−3, the error is within 0.002 dB.
// The vector instructions of package propagation read its fields.
type Table struct {
	first, span uint64 // the bits of the lower end, and from there to the upper end
	// An array, so that the compiler can drop the bounds check.
	points *[maxOctaves << octaveBits]tablePoint
}

// tablePoint is a value, and the slope to the next for each unit of the fraction.
type tablePoint struct{ value, slope float64 }

const (
	maxOctaves   = 32
	fractionBits = 52 - octaveBits
	fractionMask = 1<<fractionBits - 1
)

// New tabulates f from 2^from to 2^to, which is less than maxOctaves further.
func New(from, to int, f func(float64) float64) Table {
	t := Table{first: math.Float64bits(math.Ldexp(1, from)), span: uint64(to-from) << 52, points: new([maxOctaves << octaveBits]tablePoint)}
	value := f(t.argument(0))
	for k := range t.len() {
		next := f(t.argument(k + 1))
		t.points[k], value = tablePoint{value, (next - value) / (1 << fractionBits)}, next
	}
	return t
}

func (t Table) len() int { return int(t.span>>fractionBits) + 1 }

// argument is where point k lies.
func (t Table) argument(k int) float64 {
	return math.Float64frombits(t.first + uint64(k)<<fractionBits)
}

// FirstZero is the lowest point at which the function is 0, or +Inf.
func (t Table) FirstZero() float64 {
	for k := range t.len() {
		if t.points[k].value == 0 {
			return t.argument(k)
		}
	}
	return math.Inf(1)
}

// At interpolates at x ≥ 0, and holds the first and last value beyond the ends.
func (t Table) At(x float64) float64 {
	bits := min(max(math.Float64bits(x), t.first)-t.first, t.span)
	p := &t.points[bits>>fractionBits%uint64(len(t.points))]
	return p.value + p.slope*float64(int64(bits&fractionMask))
}
