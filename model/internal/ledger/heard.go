package ledger

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// This file counts packets on a hearing network, where a radio hears a sender or does not.

// MarkSameSlot notes which receivers of a sender's frame also hear another frame that
// began in the same backoff slot. If they lose the frame, that counts as the cause.
func (l *Ledger) MarkSameSlot(slot int32, hearsOther func(slot int32) bool) {
	s := l.senders[slot]
	for r := range s.words {
		s.words[r].sameSlot |= s.choose(r, hearsOther)
	}
}

// Audience says whether the receivers of a packet need to be looked at one by one.
type Audience uint8

// The kinds of Audience.
const (
	Mixed    Audience = iota
	Alike             // All fare alike, and got gives their fate for the sender's slot too.
	Collided          // All lost it to a frame in the same backoff slot.
)

// DeliverHeard counts a packet on a hearing network. got tells whether a radio that
// hears the sender has received it.
func (l *Ledger) DeliverHeard(p Packet, audience Audience, got func(slot int32) bool) {
	s := l.senders[p.Slot]
	for r := range s.words {
		word := &s.words[r]
		word.received = 0
		switch {
		case audience == Collided:
			word.sameSlot = word.used
		case audience == Mixed:
			word.received = s.choose(r, got)
		case got(p.Slot):
			word.received = word.used
		}
		s.class[p.Class].sameSlot += bits.OnesCount64(word.sameSlot & word.used &^ word.received)
		word.sameSlot = 0
	}
	receivers := l.deliver(s, p, got)
	if receivers == 0 {
		return
	}
	if receivers < s.degree && !s.outside {
		// addDistances will count the packet for all links, so those that missed it are taken off.
		for k := range s.marked(func(w *linkWord) uint64 { return w.used &^ w.received }) {
			if ring := s.links[k].ring; ring < radio.DistanceBins {
				l.out.Distance[p.Class][ring].Delivered--
			}
		}
	}
	if l.frame.Range > 0 || l.frame.Listen == radio.ListenAll {
		l.listReceivers(s, p)
	}
}

// listReceivers adds p to Result.Near and Result.Receptions, as far as the frame asks for them.
func (l *Ledger) listReceivers(s *sender, p Packet) {
	var near uint64
	for k := range s.marked(func(w *linkWord) uint64 { return w.received }) {
		near += branchless.Bit(s.links[k].near)
		if l.frame.Listen == radio.ListenAll {
			l.report(p, l.peers[s.links[k].slot].index)
		}
	}
	if l.frame.Range > 0 {
		l.out.Near[s.index][p.Class] += float64(near)
	}
}

func (c *count) addDistances(rings *ringCounts, sums *[radio.DistanceBins]radio.Delivery) {
	for ring, receivers := range rings[:radio.DistanceBins] {
		sums[ring].Addressed += float64(c.sent+c.dropped) * float64(receivers)
		sums[ring].Delivered += float64(c.heard) * float64(receivers)
	}
}
