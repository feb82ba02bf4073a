package bridge

import (
	"cmp"
	"context"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Listener is a [Source] that the radio steers. [Run] does not let it run ahead:
// after each frame it evaluates the radio from that frame's time to the next,
// calls Listen, and only then asks for the next frame. The sinks may lag behind.
type Listener interface {
	Source
	// Listen gets the step with Result.Receptions filled in: the real ones of a
	// model of single packets, or those that [radio.Receiver] draws for an
	// analytical one. It must copy what it wants to keep. An error ends the run.
	Listen(s *Step) error
}

// closedLoop evaluates each frame before it reads the next, while the sinks write beside that.
func closedLoop(ctx context.Context, read reader, evaluate, write stage) error {
	return pipelined(ctx, func(ctx context.Context, s *Step) error {
		if err := read(ctx, s); err != nil {
			return err
		}
		return evaluate(s)
	}, nil, write)
}

// listen asks the model for the receptions that a listener wants. A model gives
// no results for a sender outside the area, so those that matter count as inside.
func (r *roster) listen(f *radio.Frame) {
	if f.Listen = r.listening; r.listening == radio.ListenNone || r.Area == nil {
		return
	}
	var heard []int32
	for i, node := range f.Nodes {
		if r.listening == radio.ListenAll && !node.Outside {
			heard = f.Net.AppendNeighbors(heard, int32(i))
		} else if _, sends := slices.BinarySearchFunc(r.Links, node.ID, compareSender); sends {
			heard = append(heard, int32(i))
		}
	}
	for _, i := range heard {
		f.Nodes[i].Outside = false
	}
}

func compareSender(l Link, id string) int { return cmp.Compare(l.From, id) }
