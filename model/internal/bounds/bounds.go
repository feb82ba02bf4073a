// Package bounds checks that parameters lie within their ranges.
package bounds

import "fmt"

// Checker returns a check that a field lies from low to high. It hands each finding
// to require, with the phrase that follows the field's name if the check has failed.
func Checker(require func(ok bool, field, problem string)) func(field string, value, low, high float64) {
	return func(field string, value, low, high float64) {
		require(value >= low && value <= high, field, fmt.Sprintf("must be between %g and %.0f, not %g", low, high, value))
	}
}
