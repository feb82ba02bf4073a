package runfolder

import (
	"math"
	"slices"
)

// histogram counts positive numbers in bins of equal relative width, over just
// the span that it has seen. A bin is a float64's exponent and the first
// bits of its fraction.
type histogram struct {
	first     int // the bin of counts[0]
	counts    []uint32
	low, high float64
}

// Bits of the fraction: bins are 0.4% wide for a whole run, and 9% for the many
// single vehicles, before interpolation.
const (
	fineBits   = 8
	coarseBits = 3
)

func (h *histogram) add(v float64, bits int) {
	bin := int(math.Float64bits(v) >> (52 - bits))
	if len(h.counts) == 0 {
		h.first, h.low = bin, v
	}
	if bin < h.first {
		h.counts, h.first = slices.Insert(h.counts, 0, make([]uint32, h.first-bin)...), bin
	}
	if missing := bin - h.first + 1 - len(h.counts); missing > 0 {
		h.counts = append(h.counts, make([]uint32, missing)...)
	}
	if h.counts[bin-h.first]++; h.counts[bin-h.first] == math.MaxUint32 {
		for k := range h.counts { // halving all keeps the quantiles
			h.counts[k] -= h.counts[k] / 2
		}
	}
	if v < h.low {
		h.low = v
	}
	if v > h.high {
		h.high = v
	}
}

// quantile returns the value below which the share q lies, or NaN if empty.
func (h *histogram) quantile(q float64, bits int) float64 {
	total := 0.0
	for _, count := range h.counts {
		total += float64(count)
	}
	edge := func(k int) float64 { return math.Float64frombits(uint64(h.first+k) << (52 - bits)) }
	left := q * total
	for k, count := range h.counts {
		if count > 0 && left <= float64(count) {
			from, to := max(edge(k), h.low), min(edge(k+1), h.high)
			return from + (to-from)*left/float64(count)
		}
		left -= float64(count)
	}
	return math.NaN()
}
