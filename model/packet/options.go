package packet

import (
	"fmt"
	"math"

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
	// Sensing is the time from the start of a frame until others notice it. It
	// is cut to just under a slot or a frame where those are shorter.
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
	within := func(v, low, high float64) bool { return v >= low && v <= high }
	switch {
	case !within(o.Jitter, 0, 1):
		return fmt.Errorf("packet: the jitter is %g; it must be a share of the period from 0 to 1", o.Jitter)
	case o.QueueLimit < 1 || o.QueueLimit > maxQueueLimit:
		return fmt.Errorf("packet: the queue limit is %d; it must be from 1 to %d packets", o.QueueLimit, maxQueueLimit)
	case !within(o.Lifetime, 1e-6, maxLifetime):
		return fmt.Errorf("packet: the lifetime is %g s; it must be from 1 µs to %d s", o.Lifetime, maxLifetime)
	case !within(o.Sensing, 0, maxSensing):
		return fmt.Errorf("packet: the sensing delay is %g s; it must be from 0 to 1 ms", o.Sensing)
	}
	return nil
}

// tick is a time in whole nanoseconds, so that equal slot boundaries compare as
// equal. Moments count from the start of the first step.
type tick int64

const (
	second tick = 1e9
	// never is later than any run lasts, and can be added to a moment.
	never tick = 1 << 61
)

func ticks(seconds float64) tick {
	return tick(min(math.Round(seconds*float64(second)), float64(never)))
}

// seconds converts ticks, or a sum of them kept as a float.
func seconds[T tick | float64](t T) float64 { return float64(t) * (1 / float64(second)) }

// timing is every duration that the rules use.
type timing struct {
	slot, sifs, airtime tick
	sensing, lifetime   tick
	tail, eifs          tick
	aifsn               [edca.Classes]int64
}

const tailTime, ackTime = 0.0, 88e-6

func newTiming(p edca.Params, o Options) timing {
	t := timing{slot: ticks(p.Slot), sifs: ticks(p.SIFS), airtime: ticks(p.Airtime), lifetime: ticks(o.Lifetime)}
	// A slot is by definition long enough to notice a frame that began in the one before.
	t.sensing = min(ticks(o.Sensing), t.slot-1, t.airtime-1)
	t.tail = min(ticks(tailTime), t.airtime-t.sensing-1)
	t.eifs = t.sifs + ticks(ackTime)
	for class, c := range p.Class {
		t.aifsn[class] = int64(c.AIFSN)
	}
	return t
}
