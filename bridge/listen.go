package bridge

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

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

// listen asks the model for the receptions that a listener wants. A model gives no
// results for a sender outside the area, so the radios that matter count as inside,
// with their rows: the ends of Links, or all that a radio inside hears.
func (r *roster) listen(s *Step) {
	f := &s.Radio
	f.Listen = r.listening
	if r.listening == radio.ListenNone || r.Area == nil {
		return
	}
	var needed []int32
	for i, node := range f.Nodes {
		if r.listening == radio.ListenAll && !node.Outside {
			needed = f.Net.AppendNeighbors(needed, int32(i))
		}
	}
	for _, link := range r.Links {
		for _, id := range []string{link.From, link.To} {
			if i, found := slices.BinarySearchFunc(f.Nodes, id, func(n radio.Node, id string) int { return cmp.Compare(n.ID, id) }); found {
				needed = append(needed, int32(i))
			}
		}
	}
	for _, i := range needed {
		f.Nodes[i].Outside = false
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(row Row) bool {
		if row.Node < 0 {
			return !r.Area(r2.Vec{X: row.X, Y: row.Y})
		}
		return f.Nodes[row.Node].Outside
	})
}
