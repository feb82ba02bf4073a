package logtable

import (
	"math"
	"testing"
)

func TestTableIsAccurate(t *testing.T) {
	cube := func(x float64) float64 { return math.Pow(x, -3) }
	table := New(0, 10, cube)
	for x := 1.0; x < 1024; x *= 1.001 {
		if off := 10 * math.Log10(table.At(x)/cube(x)); math.Abs(off) > 0.002 {
			t.Fatalf("the table is %g dB off at %g", off, x)
		}
	}
}
