package source

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
)

// sorter puts arrivals in order. They are spread evenly, so a bucket sort takes constant
// time for each. The standard library's sort would take a tenth of the model's time.
type sorter struct {
	sorted []Arrival
	starts []int32 // by bucket
}

// sort orders arrivals between two times. It is stable, and its result is valid until the next call.
func (c *sorter) sort(arrivals []Arrival, from, until event.Tick) []Arrival {
	// Buckets are as narrow as they can be with at most four for each arrival.
	shift := bits.Len64(uint64(until-from) / uint64(4*len(arrivals)+1))
	starts := buffer.Resize(c.starts, int((until-from)>>shift)+1)
	sorted := buffer.Resize(c.sorted, len(arrivals))
	c.starts, c.sorted = starts, sorted
	clear(starts)
	for _, a := range arrivals {
		starts[(a.At-from)>>shift]++
	}
	var start int32
	for bucket, count := range starts {
		starts[bucket], start = start, start+count
	}
	for _, a := range arrivals {
		place := &starts[(a.At-from)>>shift]
		sorted[*place] = a
		*place++
	}
	// An insertion sort orders the few that share a bucket.
	for i := 1; i < len(sorted); i++ {
		for k := i; k > 0 && sorted[k].At < sorted[k-1].At; k-- {
			sorted[k], sorted[k-1] = sorted[k-1], sorted[k]
		}
	}
	return sorted
}
