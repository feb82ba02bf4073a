package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/prefetch"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// signal is one frame at one receiver. Its Power includes the fading.
type signal = propagation.Link

// footprint is where a frame arrives, and how strongly.
type footprint struct {
	key       uint64    // decides its bit errors
	signals   []signal  // the strong ones, then the weak ones
	outcomes  []outcome // like the strong signals
	overLimit []signal  // the weak ones that took a radio that was not locked to the sensing level
}

// strong is the signals that reach the threshold.
func (f *footprint) strong() []signal { return f.signals[:len(f.outcomes)] }

// weak is the signals that only interfere.
func (f *footprint) weak() []signal { return f.signals[len(f.outcomes):] }

// draw is the uniform draw from (0, 1] that decides the bit errors at one receiver.
// It does not depend on the order in which simultaneous events are handled.
func (f *footprint) draw(rank int32) float64 {
	stream := random.Stream(f.key + uint64(rank))
	return stream.Uniform()
}

// fade makes the signals of a new frame from its sender's links, with the given random state.
func (f *footprint) fade(links []propagation.Link, c *propagation.Channel, state uint64) {
	signals, strong := buffer.Resize(f.signals, len(links)), 0
	for from := 0; from < len(links); from += branchless.BlockSize {
		prefetch.Slice(branchless.Block(links, min(from+linksAhead, len(links))))
		var marked uint64
		marked, state = fadeBlock(signals[from:], branchless.Block(links, from), c.Gains, c.Threshold, state)
		strong = branchless.MoveToFront(signals, strong, from, marked)
	}
	f.signals, f.outcomes = signals, buffer.Resize(f.outcomes, strong)
	clear(f.outcomes)
}

// fadeBlock writes a signal for each link, and marks the strong ones. Inlined, this loop
// and the two below would run out of registers.
//
//go:noinline
func fadeBlock(signals []signal, links []propagation.Link, gains *propagation.Quantiles, threshold float64, state uint64) (strong, next uint64) {
	signals = signals[:len(links)]
	for k := len(links) - 1; k >= 0; k-- {
		// Knuth's linear congruential generator has good high bits, for one multiplication.
		state = state*6364136223846793005 + 1442695040888963407
		s := links[k]
		s.Power *= gains.Draw(state >> (64 - propagation.DrawBits))
		signals[k], strong = s, strong<<1+branchless.Bit(float64(s.Power) >= threshold)
	}
	return strong, state
}

// level is the part of a receiver that every frame touches. Most frames come from
// far away and leave the sum under the limit, and then nothing else has to be done.
type level struct {
	sum float64 // of all frames on the air
	// limit is the sum from which the frame that the radio is locked on may lose
	// bits. For a radio that is not locked, it is the sensing level.
	limit float64
}

// add adds a block of signals to the levels. It marks those that leave their receiver's
// sum at its limit or above.
//
//go:noinline
func add(signals []signal, levels []level) (overLimit uint64) {
	for k := len(signals) - 1; k >= 0; k-- {
		l := &levels[signals[k].Rank()]
		sum := l.sum + float64(signals[k].Power)
		l.sum, overLimit = sum, overLimit<<1+branchless.Bit(sum >= l.limit)
	}
	return overLimit
}

// subtract undoes add. It marks the signals that find their receiver's sum at its limit or above.
//
//go:noinline
func subtract(signals []signal, levels []level) (overLimit uint64) {
	for k := len(signals) - 1; k >= 0; k-- {
		l := &levels[signals[k].Rank()]
		sum := l.sum
		l.sum, overLimit = sum-float64(signals[k].Power), overLimit<<1+branchless.Bit(sum >= l.limit)
	}
	return overLimit
}
