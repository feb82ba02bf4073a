package radio

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Builder completes the frames of one run, in order, with who hears whom.
type Builder struct {
	// Rule may be or embed a *propagation.Channel, which is then applied in full.
	// propagation.Powers says how the rule's own Hears and Reach count then.
	Rule hearing.Rule
	// Range is the distance in m within which every radio counts as a receiver,
	// heard or not; 0 is the rule's reach.
	Range     float64
	RingReach float64          // m; 0 is the rule's reach
	Messages  *messages.Params // nil if every class keeps its rate
	// Profiles are those of Frame. If one has traffic of its own, the frames have Messages in any case.
	Profiles []*station.Profile
	// Bodies are the vehicles of the next frame, for a channel on which they are in the way.
	Bodies  []station.Body
	Workers int // threads; 0 uses every core
	// Reserve is that of propagation.Powers. It may be nil.
	Reserve func(propagation.Size) error
	// Wait, unless it is nil, is called before the last frame's Powers are overwritten.
	//
	// Deprecated: Let the model step a frame that has Powers before you build the next.
	Wait func()

	powers *propagation.Powers
	radios []propagation.Radio
	// sinceAwareness is the time in s since the first frame, or the last that asked for awareness.
	sinceAwareness float64
}

// Build sets the frame's Net, Powers, Messages, Profiles, Range, RingReach and Awareness. The
// caller has set its Step and Nodes, and the places are those of the nodes.
func (b *Builder) Build(f *Frame, places []r2.Vec) error {
	if f.Net == nil {
		f.Net = &hearing.Network{Workers: b.Workers}
	}
	if b.Messages == nil && slices.ContainsFunc(b.Profiles, func(p *station.Profile) bool { return p.Traffic != nil }) {
		b.Messages = &messages.Params{DCC: messages.Off} // Unequal senders must be weighed by their packets.
	}
	f.Messages, f.Profiles, f.RingReach, f.Powers, f.Range = b.Messages, b.Profiles, b.RingReach, nil, 0
	// The first second has no whole second behind it.
	if f.Awareness = b.sinceAwareness > 1-1e-9; f.Awareness {
		b.sinceAwareness = 0
	}
	b.sinceAwareness += f.Step

	channel := propagation.ChannelOf(b.Rule)
	sinr := channel != nil && channel.Params().SINR
	near := cmp.Or(b.Range, b.Rule.Reach())
	if disk, ok := b.Rule.(hearing.Disk); !sinr && (!ok || disk.Range != near) {
		f.Range = near
	}
	if channel == nil {
		return f.Net.Build(places, b.Rule)
	}
	if b.powers == nil {
		b.powers = &propagation.Powers{Channel: channel, Workers: b.Workers, Reserve: b.Reserve}
		if _, bare := b.Rule.(*propagation.Channel); !bare {
			b.powers.Rule = b.Rule
		}
	} else if sinr && b.Wait != nil {
		b.Wait()
	}
	if sinr {
		b.powers.Range, b.powers.RingReach, b.powers.Rings = near, cmp.Or(b.RingReach, b.Rule.Reach()), DistanceBins
		f.Powers = b.powers
	}
	b.powers.Bodies, b.radios = b.Bodies, b.radios[:0]
	for _, n := range f.Nodes {
		b.radios = append(b.radios, propagation.Radio{ID: n.ID, Slot: n.Slot, Fresh: n.Fresh, Profile: n.Profile})
	}
	return b.powers.Update(b.radios, places, f.Net)
}
