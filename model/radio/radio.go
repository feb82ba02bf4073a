// Package radio is what the three 802.11p models have in common: the frame that
// they are given at each step and the result that they fill in.
package radio

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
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
	Speed   float64 // m/s
	// Profile is nil for every node of a run whose radios are all alike. Otherwise every
	// node has one, whose Traffic changes only when the node is Fresh.
	Profile *station.Profile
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

	// Powers is set if frames are received by their SINR. Net then has the links
	// whose mean power reaches the threshold both ways. It holds only while the model steps.
	Powers *propagation.Powers
	// Messages is nil if every class keeps its rate. It is the same in every frame.
	Messages *messages.Params
	// Profiles has one for each kind of station, so that a model knows from the start which
	// classes are in use. It is the same in every frame.
	Profiles []*station.Profile
	// Range, if above 0, asks for Result.Near: deliveries within this many metres.
	Range float64
	// RingReach is how far the rings reach, in m; 0 is Net.Reach.
	RingReach float64
	// Awareness asks for Result.Aware. It is set about once a second.
	Awareness bool
	// Listen asks a model of single packets for Result.Receptions.
	Listen Listen
}

// Listen says which receptions a model of single packets lists.
type Listen uint8

// The choices of Listen.
const (
	ListenNone  Listen = iota
	ListenLinks        // those on Frame.Links
	ListenAll          // all, also from and to nodes that are Outside
)

// LastRing is the distance in m at which the last ring ends.
func (f *Frame) LastRing() float64 { return cmp.Or(f.RingReach, f.Net.Reach()) }

// Reaches reports whether the mean power from one node reaches the threshold at another.
// Among radios of unequal power, that need not hold the other way round.
// Like Powers, it holds only while the model steps.
func (f *Frame) Reaches(from, to int32) bool {
	if f.Powers == nil || !f.Powers.OneWay() {
		return f.Net.Hears(from, to)
	}
	return slices.Contains(f.AppendReached(nil, from), to)
}

// AppendReached appends the nodes that a node Reaches.
func (f *Frame) AppendReached(dst []int32, from int32) []int32 {
	if f.Powers == nil || !f.Powers.OneWay() {
		return f.Net.AppendNeighbors(dst, from)
	}
	for _, l := range f.Powers.From(from) {
		if l.Power >= float32(f.Powers.Channel.Threshold) {
			dst = append(dst, f.Powers.To(l))
		}
	}
	return dst
}

// Heard is the number of nodes that reach a node.
func (f *Frame) Heard(at int32) (count int) {
	if f.Powers == nil || !f.Powers.OneWay() {
		return f.Net.Degree(at)
	}
	for _, l := range f.Powers.From(at) {
		if l.Power*f.Powers.Back(at, f.Powers.To(l)) >= float32(f.Powers.Channel.Threshold) {
			count++
		}
	}
	return count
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
	// Gaps is of the pairs that were within range from one reception to the next: within
	// Powers.Range, or Frame.Range if that is set.
	Gaps []Gaps // by class, or empty
	// Receptions are those that Frame.Listen asks for, by the time of reception.
	Receptions []Reception

	// Each of these is like Frame.Nodes if the frame has what it needs, and else empty.
	Losses  [][edca.Classes]Losses  // with Frame.Powers
	Traffic [][edca.Classes]Traffic // with Frame.Messages
	// Near, with Frame.Range, is the receptions by radios within that range, in the
	// units of Tally: one packet that three of them got counts 3.
	Near [][edca.Classes]float64

	// Rings, with Frame.Powers, is Distance split by sight and by cause of loss.
	Rings *Rings
	// Blocked, where vehicles weaken those links, is the part of Rings that is behind one.
	Blocked *Rings
	// Aware, with Frame.Awareness, counts by class and ring the pairs in which the
	// receiver got a packet from the sender in the last second. The sender is not Outside.
	Aware [edca.Classes][DistanceBins]float64
}

// Reception is one packet that one radio got.
type Reception struct {
	From, To int32 // in Frame.Nodes
	Class    int32
	// Generated and Received are on the clock of Frame.Time, in s. A packet may
	// have been generated in an earlier step.
	Generated, Received float64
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
	r.Freshness, r.Packets, r.Gaps = r.Freshness[:0], r.Packets[:0], r.Gaps[:0]
	r.Receptions, r.Aware = r.Receptions[:0], [edca.Classes][DistanceBins]float64{}
	r.Losses = emptied(r.Losses, f, f.Powers != nil)
	r.Traffic = emptied(r.Traffic, f, f.Messages != nil)
	r.Near = emptied(r.Near, f, f.Range > 0)
	r.Rings = emptiedRings(r.Rings, f.Powers != nil)
	r.Blocked = emptiedRings(r.Blocked, f.Powers != nil && f.Powers.Channel.Params().Vehicles.Blocks())
}

func emptiedRings(r *Rings, wanted bool) *Rings {
	switch {
	case !wanted:
		return nil
	case r == nil:
		return new(Rings)
	}
	*r = Rings{}
	return r
}

// AddRings adds the fates of links to Rings and Blocked. They are indexed by propagation.Link.Blocked.
func (r *Result) AddRings(fates *[2]Rings) {
	r.Rings.Add(&fates[0])
	if r.Blocked != nil {
		r.Rings.Add(&fates[1])
		r.Blocked.Add(&fates[1])
	}
}

// emptied returns a zero for each node of f, or nothing if it is not wanted.
func emptied[T any](s []T, f *Frame, wanted bool) []T {
	if !wanted {
		return s[:0]
	}
	s = buffer.Resize(s, len(f.Nodes))
	clear(s)
	return s
}
