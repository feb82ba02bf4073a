// Package radio is what the three 802.11p models have in common: the frame that
// they are given at each step and the result that they fill in.
package radio

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// Model is an 802.11p model. It keeps the state of one run.
type Model interface {
	// Step evaluates the next frame into a result that was Reset for it.
	Step(f *Frame, out *Result)
}

// Node is one radio.
type Node struct {
	ID string
	// Slot is a small number that is the node's own for as long as it is
	// present, so that its state can live in a slice.
	Slot int32
	// Fresh marks the node's first frame: what its slot held is someone else's.
	Fresh bool
	// Outside marks a node beyond the studied area. It sends, receives and
	// interferes, but its own results are not wanted.
	Outside bool
}

// Link is a sender and a receiver, as indexes into Frame.Nodes.
type Link struct{ From, To int32 }

// Frame is the radios at one step. Any of them may be gone in the next.
type Frame struct {
	Time, Step float64          // s
	Nodes      []Node           // by ascending ID, indexed like Net
	Slots      int              // above every Slot so far; it never shrinks
	Net        *hearing.Network // at Time
	Links      []Link           // to report on one by one; sorted by From
}

// LinksFrom returns where in Links those of one sender start and end.
func (f *Frame) LinksFrom(sender int32) (start, end int) {
	start, _ = slices.BinarySearchFunc(f.Links, sender, func(l Link, from int32) int { return cmp.Compare(l.From, from) })
	for end = start; end < len(f.Links) && f.Links[end].From == sender; {
		end++
	}
	return start, end
}

// Result is what a model found in one step.
type Result struct {
	Nodes    []NodeResult // like Frame.Nodes; unspecified for those Outside
	Links    []LinkResult // like Frame.Links
	Distance Distance     // of the senders that are not Outside

	// Only a model of single packets fills these, for senders not Outside.
	Freshness [][edca.Classes]Freshness // like Frame.Nodes, or empty
	Packets   []Packet                  // each one whose frame ended in this step
}

// NodeResult is how one sender fared.
type NodeResult struct {
	Busy  float64 // channel busy ratio: the share of time that it or anyone it hears sends
	Class [edca.Classes]Tally
}

// LinkResult is how one link fared. Out of range nothing is delivered, and
// what is addressed still counts.
type LinkResult struct {
	Class     [edca.Classes]Delivery
	Freshness [edca.Classes]Freshness
}

// Packet is one packet that was sent.
type Packet struct {
	Node  int32 // the sender, in Frame.Nodes
	Class int32
	Delay float64 // from arrival to the end of the frame, s
}

// Reset sizes the result for f. It leaves Nodes as they are, since a model
// overwrites them anyway, and empties the rest.
func (r *Result) Reset(f *Frame) {
	r.Nodes = buffer.Resize(r.Nodes, len(f.Nodes))
	r.Links = buffer.Resize(r.Links, len(f.Links))
	clear(r.Links)
	r.Distance = Distance{}
	r.Freshness, r.Packets = r.Freshness[:0], r.Packets[:0]
}
