// Package bounds checks that parameters lie within their ranges.
package bounds

import (
	"errors"
	"fmt"
)

// Error is a parameter outside its range. Its numbers let a caller reword it
// under another name and in another unit.
type Error struct {
	Field            string // the parameter's Go name
	Value, Low, High float64
}

func (e *Error) Error() string { return e.Field + " " + e.Problem() }

// Problem is the phrase that follows the parameter's name.
func (e *Error) Problem() string {
	return fmt.Sprintf("must be from %.10g to %.10g, not %.10g", e.Low, e.High, e.Value)
}

// Check returns an [*Error] unless the value lies from low to high. NaN never does.
func Check[N int | float64](field string, value, low, high N) error {
	if value >= low && value <= high {
		return nil
	}
	return &Error{field, float64(value), float64(low), float64(high)}
}

// Checker returns a function that applies [Check] and hands each miss to require. It serves
// the models whose Validate lists every fault, as errors of their own type.
func Checker(require func(ok bool, field, problem string)) func(field string, value, low, high float64) {
	return func(field string, value, low, high float64) {
		if bad, ok := errors.AsType[*Error](Check(field, value, low, high)); ok {
			require(false, field, bad.Problem())
		}
	}
}
