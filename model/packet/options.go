package packet

import (
	"cmp"
	"fmt"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// Traffic is the pattern in which the packets of a class arrive.
type Traffic string

// The patterns of traffic. Both offer the class's rate on average.
const (
	// Poisson traffic has independent, exponentially distributed gaps.
	Poisson Traffic = "poisson"
	// Periodic traffic has one packet a period, at a phase drawn for each node.
	Periodic Traffic = "periodic"
)

// Options are the settings that only this model has. Times are in seconds.
type Options struct {
	// Seed and a node's ID decide that node's traffic and backoff counters.
	Seed uint64
	// Traffic is the pattern of each class.
	Traffic [edca.Classes]Traffic
	// Jitter delays each periodic packet by a uniform draw of up to this share
	// of its period, from 0 to 1. At 0, two nodes that are hidden from each other
	// and in phase collide period after period.
	Jitter float64
	// QueueLimit is the number of packets that may wait in each queue. One that
	// finds its queue full is dropped.
	QueueLimit int
	// Lifetime is the age at which a waiting packet is dropped.
	Lifetime float64
	// Sensing is the time from the start of a frame until others sense it. It
	// is cut to just under a slot or half a frame where those are shorter.
	Sensing float64
}

// DefaultOptions returns seed 1, Poisson traffic, and the values of ns-3.37: the
// MaxSize and MaxDelay of its WifiMacQueue, and its preamble detection time.
func DefaultOptions() Options {
	return Options{
		Seed:       1,
		Traffic:    [edca.Classes]Traffic{Poisson, Poisson, Poisson, Poisson},
		QueueLimit: 500,
		Lifetime:   0.5,
		Sensing:    4e-6,
	}
}

// Bounds that Validate enforces.
const (
	maxQueueLimit = 100_000
	maxLifetime   = 3600
	maxSensing    = 1e-3
)

// Validate reports the first option that the model cannot work with.
func (o Options) Validate() error {
	for class, traffic := range o.Traffic {
		if traffic != Poisson && traffic != Periodic {
			return fmt.Errorf("packet: AC%d has traffic %q; it must be %q or %q", class, traffic, Poisson, Periodic)
		}
	}
	return cmp.Or(
		bounds.Check("Jitter", o.Jitter, 0, 1),
		bounds.Check("QueueLimit", o.QueueLimit, 1, maxQueueLimit),
		bounds.Check("Lifetime", o.Lifetime, 1e-6, maxLifetime),
		bounds.Check("Sensing", o.Sensing, 0, maxSensing),
	)
}
