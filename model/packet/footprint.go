package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// signal is one frame at one receiver. Its Power includes the fading.
type signal = propagation.Link

// footprint is where a frame arrives, and how strongly.
type footprint struct {
	key       uint64           // decides its bit errors
	signals   []signal         // the strong ones, then the weak ones
	outcomes  []ledger.Outcome // one for each strong signal
	overLimit []signal         // the weak signals that raised an unlocked radio to the sensing level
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
	gains, threshold := c.Gains, c.Threshold
	for from := 0; from < len(links); from += branchless.BlockSize {
		var marked uint64 // the block's strong signals
		for k := min(from+branchless.BlockSize, len(links)) - 1; k >= from; k-- {
			// Knuth's linear congruential generator has good high bits, for one multiplication.
			state = state*6364136223846793005 + 1442695040888963407
			s := links[k]
			s.Power *= gains.Draw(state >> (64 - propagation.DrawBits))
			signals[k], marked = s, marked<<1+branchless.Bit(float64(s.Power) >= threshold)
		}
		strong = branchless.MoveToFront(signals, strong, from, marked)
	}
	f.signals, f.outcomes = signals, buffer.Resize(f.outcomes, strong)
	clear(f.outcomes) // Each starts as ledger.LostBusy.
}

// changeLevels adds a block of signals to the levels, or with a sign of −1 takes them off. It marks
// those whose receiver is at its limit or above while they are on the air. With a branch on that, or
// inlined, a whole run in a jam takes over a tenth longer.
//
//go:noinline
func changeLevels(signals []signal, levels []level, sign float64) (overLimit uint64) {
	for k := len(signals) - 1; k >= 0; k-- {
		l := &levels[signals[k].Rank()]
		before := l.sum
		l.sum += sign * float64(signals[k].Power)
		overLimit = overLimit<<1 + (branchless.Bit(before >= l.limit) | branchless.Bit(l.sum >= l.limit))
	}
	return overLimit
}
