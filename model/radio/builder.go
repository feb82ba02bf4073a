package radio

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// Builder completes the frames of one run, in order, with who hears whom.
type Builder struct {
	// Rule may be a *propagation.Channel, which is then applied in full.
	Rule hearing.Rule
	// Range is the distance in m within which every radio counts as a receiver,
	// heard or not; 0 is the rule's reach.
	Range     float64
	RingReach float64          // m; 0 is the rule's reach
	Messages  *messages.Params // nil if every class keeps its rate
	Workers   int              // threads; 0 uses every core
	// Reserve is that of propagation.Powers. It may be nil.
	Reserve func(propagation.Size) error
	// Wait, unless it is nil, lets the next frame be built while the model steps the
	// last one. It must return once the model has stepped every frame so far.
	Wait func()

	powers *propagation.Powers
	inUse  bool                   // The last frame holds powers itself, and no copy.
	copies *[2]propagation.Powers // for frames in turn
	turn   int
	radios []propagation.Radio
	// sinceAwareness is the time in s since the first frame, or the last that asked for awareness.
	sinceAwareness float64
}

// Build sets f.Net and the fields after f.Links, except Listen. The caller has
// set those before, and the places are those of f.Nodes.
func (b *Builder) Build(f *Frame, places []r2.Vec) error {
	if f.Net == nil {
		f.Net = &hearing.Network{Workers: b.Workers}
	}
	f.Messages, f.RingReach, f.Powers, f.Range = b.Messages, b.RingReach, nil, 0
	// The first second has no whole second behind it.
	if f.Awareness = b.sinceAwareness > 1-1e-9; f.Awareness {
		b.sinceAwareness = 0
	}
	b.sinceAwareness += f.Step

	channel, physical := b.Rule.(*propagation.Channel)
	sinr := physical && channel.Params().SINR
	near := b.Range
	if near == 0 {
		near = b.Rule.Reach()
	}
	if disk, ok := b.Rule.(hearing.Disk); !sinr && (!ok || disk.Range != near) {
		f.Range = near
	}
	if !physical {
		return f.Net.Build(places, b.Rule)
	}
	if b.powers == nil {
		b.copies = new([2]propagation.Powers)
		b.powers = &propagation.Powers{Channel: channel, Workers: b.Workers, Reserve: b.Reserve}
	}
	if b.inUse && b.Wait != nil {
		b.Wait()
	}
	if sinr {
		b.powers.Range, b.powers.RingReach, b.powers.Rings = near, b.RingReach, DistanceBins
		f.Powers = b.powers
		if b.RingReach == 0 {
			b.powers.RingReach = channel.Reach()
		}
	}
	b.radios = b.radios[:0]
	for _, n := range f.Nodes {
		b.radios = append(b.radios, propagation.Radio{ID: n.ID, Slot: n.Slot, Fresh: n.Fresh})
	}
	err := b.powers.Update(b.radios, places, f.Net)
	b.inUse = sinr
	if sinr && b.Wait != nil && len(f.Nodes) <= fewRadios {
		b.inUse, b.turn = false, 1-b.turn
		f.Powers = &b.copies[b.turn]
		b.powers.HandOver(f.Powers)
	}
	return err
}

// fewRadios is the most whose links are worked out while the model steps the frame
// before. More keep several threads busy anyway, and their links take much memory.
const fewRadios = 2 * parallel.ChunkSize
