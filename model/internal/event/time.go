// Package event has the clock and the queues of the models that follow single packets.
package event

import "math"

// Tick is a time in whole nanoseconds, so that equal slot boundaries compare as
// equal. Times count from the start of the first step.
type Tick int64

// Second is one second.
const Second Tick = 1e9

// Never is later than any run lasts, and can be added to any time.
const Never Tick = 1 << 61

// Ticks converts seconds.
func Ticks(seconds float64) Tick {
	return Tick(min(math.Round(seconds*float64(Second)), float64(Never)))
}

// Seconds converts ticks, or a sum of them kept as a float.
func Seconds[T Tick | float64](t T) float64 { return float64(t) * (1 / float64(Second)) }
