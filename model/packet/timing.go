package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
)

type tick = event.Tick

const never = event.Never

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
	slot, sifs              tick
	sensing, tail, lifetime tick
	aifsn                   [edca.Classes]int64
}

// newTiming takes the airtime of the shortest frame, in seconds.
func newTiming(p edca.Params, o Options, shortest float64) timing {
	t := timing{slot: event.Ticks(p.Slot), sifs: event.Ticks(p.SIFS), lifetime: event.Ticks(o.Lifetime)}
	// However short frames are, those that start in one slot must collide. And a slot
	// is by definition long enough to sense a frame that began in the one before.
	underHalf := (event.Ticks(shortest) - 1) / 2
	t.sensing = min(event.Ticks(o.Sensing), t.slot-1, underHalf)
	t.tail = min(tailTime, underHalf)
	for class, c := range p.Class {
		t.aifsn[class] = int64(c.AIFSN)
	}
	return t
}
