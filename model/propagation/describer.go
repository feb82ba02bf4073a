package propagation

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
)

// describer finds the parts of a link's description that depend on its length.
type describer struct {
	near, lastRing  float64 // squares of distances
	perReach, rings float64
	last, beyond    uint32 // the last ring's number, and that for a link beyond it
}

// describer follows the arithmetic of radio.Ring.
func (p *Powers) describer() describer {
	const lastShare = 1 + 1e-12
	return describer{
		near: p.Range * p.Range, lastRing: p.RingReach * p.RingReach * lastShare * lastShare,
		perReach: 1 / max(p.RingReach, 1e-9), rings: float64(p.Rings), last: uint32(max(p.Rings-1, 0)), beyond: uint32(p.Rings),
	}
}

// describe takes the square of the link's length.
func (d *describer) describe(squared float64) uint32 {
	ring := min(uint32(math.Sqrt(squared)*d.perReach*d.rings), d.last) | 1<<countedBit
	if squared > d.lastRing {
		ring = d.beyond
	}
	return ring | uint32(branchless.Bit(squared <= d.near))*(1<<nearBit|1<<countedBit)
}
