// Package buffer reuses slices from step to step.
package buffer

import "slices"

// Resize returns s with length n. Elements keep what they held, also from an
// earlier, longer use; those never used are zero.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s[:cap(s)], n-cap(s))
	}
	return s[:n]
}
