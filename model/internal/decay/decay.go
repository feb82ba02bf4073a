// Package decay gives e^−x from a table, for loops that need it once for every link.
package decay

import "math"

const (
	perUnit = 64 // There are this many entries for each unit of x.
	limit   = 16 // From here on, e^−x counts as 0.
)

var table = func() (t [limit*perUnit + 1]float64) {
	for k := range len(t) - 1 {
		t[k] = math.Exp(-float64(k) / perUnit)
	}
	return t
}()

// At is e^−x for x ≥ 0, within 3·10⁻⁵. It is exactly 1 at 0, and never rises with x.
func At(x float64) float64 {
	if !(x < limit) {
		return 0
	}
	k := int(x * perUnit)
	return table[k] + (x*perUnit-float64(k))*(table[k+1]-table[k])
}
