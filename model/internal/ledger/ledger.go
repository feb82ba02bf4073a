// Package ledger turns the fates of single packets into a radio.Result: delays, losses,
// rings, the age of information, awareness and the list of receptions. It knows nothing
// of channel access.
//
// In each step a model calls Begin, reports every packet that ends or is dropped,
// and calls End. It names a radio by its Node.Slot, which stays the same from step to step.
package ledger

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Ledger is the record of one run.
type Ledger struct {
	Classes []int // those that have traffic

	frame   *radio.Frame
	out     *radio.Result
	start   event.Tick                   // of the step
	senders []*sender                    // by slot
	peers   []peer                       // by slot
	rings   [edca.Classes][2]ringCounter // by class and Link.Blocked
	mark    int64                        // a new number for each use of peer.mark

	// These are reused to avoid allocation.
	view    hearing.View
	links   []link
	watches []watch
}

// peer is what other radios need to know of the radio in one slot.
type peer struct {
	index   int32      // in Frame.Nodes
	link    int32      // its place in the link table that is being updated, if it is there
	entered event.Tick // when it was switched on
	seen    event.Tick // the start of the last step in which it was present
	mark    int64      // It equals Ledger.mark if the radio is in the set at hand.
}

// sender is the record of one radio's packets.
type sender struct {
	slot, index int32
	outside     bool
	linkTable
	watches []watch
	class   [edca.Classes]account
}

// account is the record of one sender and class.
type account struct {
	count
	ages ageTracker
	log  receptionLog
}

// count is what happened to an account's packets in this step.
type count struct {
	sent, dropped      int
	heard              int // packets that any link received
	received, sameSlot int // links, summed over packets
	service, delay     event.Tick
	near               outcomeCounts // on those links, with reception by SINR
}

// Packet is a packet whose transmission has ended.
type Packet struct {
	Slot, Class int32
	// These are when it arose, when it reached the head of its queue, and when its frame ended.
	Generated, AtHead, End event.Tick
	// FirstEnd is when its first copy ended, if it is sent twice.
	FirstEnd event.Tick
}

// Begin starts the step of f, whose results go to out.
func (l *Ledger) Begin(f *radio.Frame, out *radio.Result, now event.Tick) {
	l.senders, l.peers = buffer.Resize(l.senders, f.Slots), buffer.Resize(l.peers, f.Slots)
	for i, node := range f.Nodes {
		if node.Fresh || !l.Present(node.Slot) {
			l.senders[node.Slot], l.peers[node.Slot].entered = &sender{slot: node.Slot}, now
		}
		s, p := l.senders[node.Slot], &l.peers[node.Slot]
		s.index, s.outside, p.index, p.seen = int32(i), node.Outside, int32(i), now
	}
	l.frame, l.out, l.start = f, out, now
	out.Gaps = buffer.Resize(out.Gaps, edca.Classes)
	clear(out.Gaps)
	for _, node := range f.Nodes {
		l.updateLinks(l.senders[node.Slot])
	}
	l.updateWatches()
}

// Present reports whether a radio is in the slot in this step.
func (l *Ledger) Present(slot int32) bool {
	return l.senders[slot] != nil && l.peers[slot].seen == l.start
}

// Fresh reports whether the radio in the slot was switched on in this step.
func (l *Ledger) Fresh(slot int32) bool { return l.peers[slot].entered == l.start }

// Drop counts a packet that will never be sent.
func (l *Ledger) Drop(slot int32, class int) { l.senders[slot].class[class].dropped++ }

// deliver counts a packet whose receivers are marked in its sender's link table, and
// returns their number. For the watched links, got tells whether a radio received it.
func (l *Ledger) deliver(s *sender, p Packet, got func(slot int32) bool) (receivers int) {
	receivers = l.arrive(s, p, got)
	l.countSent(s, p, receivers, got)
	return receivers
}

// arrive is the part of deliver that concerns the receivers.
func (l *Ledger) arrive(s *sender, p Packet, got func(slot int32) bool) (receivers int) {
	l.deliverWatched(s, p, got)
	if receivers = s.countReceivers(); receivers > 0 {
		l.updateAges(s, p)
	}
	return receivers
}

// countSent is the part of deliver that concerns the sender.
func (l *Ledger) countSent(s *sender, p Packet, receivers int, got func(slot int32) bool) {
	a := &s.class[p.Class]
	a.sent++
	a.heard += min(receivers, 1)
	a.received += receivers
	a.delay += p.End - p.Generated
	a.service += p.End - p.AtHead
	if !s.outside {
		l.out.Packets = append(l.out.Packets, radio.Packet{Node: s.index, Class: p.Class, Delay: event.Seconds(p.End - p.Generated)})
	}
	for k := range s.watches {
		if w := &s.watches[k]; w.inRange && got(w.slot) {
			l.out.Links[w.link].Class[p.Class].Delivered++
		}
	}
}

// report lists one reception of p. The receiver is an index into Frame.Nodes.
func (l *Ledger) report(p Packet, receiver int32) {
	l.out.Receptions = append(l.out.Receptions, radio.Reception{
		From: l.peers[p.Slot].index, To: receiver, Class: p.Class,
		Generated: l.frame.Time + event.Seconds(p.Generated-l.start), Received: l.frame.Time + event.Seconds(p.End-l.start),
	})
}

// End completes the step's result, except for the busy ratios and what congestion control did.
func (l *Ledger) End(now event.Tick) {
	f, out := l.frame, l.out
	out.Freshness = buffer.Resize(out.Freshness, len(f.Nodes))
	for i, node := range f.Nodes {
		s := l.senders[node.Slot]
		out.Nodes[i].Class, out.Freshness[i] = [edca.Classes]radio.Tally{}, [edca.Classes]radio.Freshness{}
		for _, class := range l.Classes {
			a := &s.class[class]
			a.tally(&out.Nodes[i].Class[class], s.degree)
			out.Freshness[i][class] = a.ages.take(now)
			if f.Messages != nil {
				out.Traffic[i][class].OnAir = float64(a.sent)
			}
			l.finishWatched(s, class, now)
			switch {
			case s.outside || a.sent+a.dropped == 0:
			case f.Powers != nil:
				l.finishOutcomes(s, class)
			default:
				a.addDistances(&s.rings, &out.Distance[class])
			}
			if f.Awareness && !s.outside {
				l.countAware(s, class, now)
			}
			a.count = count{}
		}
	}
	if f.Powers != nil {
		l.finishRings()
	}
}

// tally fills in t, which is empty.
func (c *count) tally(t *radio.Tally, receivers int) {
	t.Sent, t.Service, t.Delay = float64(c.sent), event.Seconds(c.service), event.Seconds(c.delay)
	if receivers > 0 {
		all := float64(receivers)
		t.Addressed, t.Queue = float64(c.sent+c.dropped), float64(c.dropped)
		t.Delivered, t.SameSlot = float64(c.received)/all, float64(c.sameSlot)/all
		t.Hidden = float64(c.sent*receivers-c.received-c.sameSlot) / all
	}
}
