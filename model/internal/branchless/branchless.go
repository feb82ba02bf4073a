// Package branchless helps inner loops to do without branches that a processor cannot predict.
// Such a loop takes a block of elements and marks some of them in a bit set, and a
// second loop handles those. That is quicker than copying them to a list as it goes.
package branchless

import "math/bits"

// BlockSize is the number of elements that one bit set covers.
const BlockSize = 64

// Bit is 1 if set is true. In this form it compiles without a branch.
func Bit(set bool) (b uint64) {
	if set {
		b = 1
	}
	return b
}

// Block returns the block of s that begins at from.
func Block[T any](s []T, from int) []T { return s[from:min(from+BlockSize, len(s))] }

// MoveToFront swaps the marked elements of the block at from to the places after the
// first count of s, and returns the new count. That must not be above from.
func MoveToFront[T any](s []T, count, from int, marked uint64) int {
	for ; marked != 0; marked &= marked - 1 {
		k := from + bits.TrailingZeros64(marked)
		s[count], s[k] = s[k], s[count]
		count++
	}
	return count
}
