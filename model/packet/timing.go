package packet

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// tick is a time in whole nanoseconds, so that equal slot boundaries compare as
// equal. Times count from the start of the first step.
type tick int64

const (
	second tick = 1e9
	// never is later than any run lasts, and can be added to any time.
	never tick = 1 << 61
)

func ticks(seconds float64) tick {
	return tick(min(math.Round(seconds*float64(second)), float64(never)))
}

// seconds converts ticks, or a sum of them kept as a float.
func seconds[T tick | float64](t T) float64 { return float64(t) * (1 / float64(second)) }

const (
	// ackTime is the part of EIFS that stands for an acknowledgement: 14 bytes at
	// 3 Mbit/s, the lowest rate of a 10 MHz channel.
	ackTime tick = 88_000
	// tailTime is how much of its end a frame can share with one other and still be
	// decoded, on average. In ns-3's table for QPSK 1/2 (AwgnErrorTableBcc32), 32
	// bytes survive an equally strong signal with chance 0.0079. So at 6 Mbit/s:
	//
	//	∫ 0.0079^(t/T) dt = T / −ln 0.0079 = 8.8 µs, with T = 42.7 µs
	tailTime tick = 8_800
)

// timing is every duration that the rules use.
type timing struct {
	slot, sifs, airtime     tick
	sensing, tail, lifetime tick
	aifsn                   [edca.Classes]int64
}

// newTiming takes the airtime of the shortest frame, in seconds.
func newTiming(p edca.Params, o Options, shortest float64) timing {
	t := timing{slot: ticks(p.Slot), sifs: ticks(p.SIFS), airtime: ticks(p.Airtime), lifetime: ticks(o.Lifetime)}
	// However short frames are, those that start in one slot must collide. And a slot
	// is by definition long enough to sense a frame that began in the one before.
	underHalf := (ticks(shortest) - 1) / 2
	t.sensing = min(ticks(o.Sensing), t.slot-1, underHalf)
	t.tail = min(tailTime, underHalf)
	for class, c := range p.Class {
		t.aifsn[class] = int64(c.AIFSN)
	}
	return t
}
