package ledger

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Outcome is what became of a packet at a receiver where it was strong enough to be
// received. Everywhere else it counts as too weak.
type Outcome uint8

// The outcomes. The losses are those of radio.Losses.
const (
	LostBusy Outcome = iota
	Received
	LostNoise
	LostInterference
	ReceivedEarlier // from the first of two copies
)

// outcomeCounts counts receivers by their outcome.
type outcomeCounts [LostInterference + 1]int

// losses returns the losses among the given number of receivers of sent packets.
func (o *outcomeCounts) losses(receivers int, scale float64) radio.Losses {
	return radio.Losses{
		Weak: scale * float64(receivers-o[Received]-o[LostBusy]-o[LostNoise]-o[LostInterference]),
		Busy: scale * float64(o[LostBusy]), Noise: scale * float64(o[LostNoise]), Interference: scale * float64(o[LostInterference]),
	}
}

// ringCounter counts the packets of one class once for each receiver, by the Kind of
// its link. It leaves out the senders that are outside.
type ringCounter struct {
	sent, dropped [propagation.Kinds]int
	outcomes      [propagation.Kinds]outcomeCounts
}

// moveTo empties the counter into the rings of its class.
func (c *ringCounter) moveTo(rings *[2][radio.DistanceBins]radio.Fates) {
	for sight := range rings {
		for ring := range rings[sight] {
			kind := propagation.KindOf(sight, ring)
			rings[sight][ring] = radio.Fates{
				Delivery: radio.Delivery{Addressed: float64(c.sent[kind] + c.dropped[kind]), Delivered: float64(c.outcomes[kind][Received])},
				Losses:   c.outcomes[kind].losses(c.sent[kind], 1),
			}
		}
	}
	*c = ringCounter{}
}

// Deliver counts a packet on a physical channel. It takes those of the sender's links in
// this step's Frame.Powers on which the packet was strong enough, and the outcome on each.
//
// A packet that is sent twice counts once, with its second copy. Its delay is the mean over
// its receivers, or ends with that copy if there are none.
func (l *Ledger) Deliver(p Packet, links []propagation.Link, outcomes []Outcome) {
	s, f := l.senders[p.Slot], l.frame
	a := &s.class[p.Class]
	receivers := l.receive(s, p, links, outcomes)
	var earlier, all event.Tick
	for k, link := range links {
		outcome, near := outcomes[k], int(branchless.Bit(link.Near()))
		if outcome == ReceivedEarlier {
			outcome, earlier, receivers = Received, earlier+1, receivers+near
			l.peers[f.Nodes[f.Powers.To(link)].Slot].mark = l.mark
		}
		all += event.Tick(branchless.Bit(outcome == Received))
		if !s.outside {
			a.near[outcome] += near
			l.rings[p.Class][link.Blocked()].outcomes[link.Kind()][outcome]++
		}
	}
	if earlier > 0 {
		p.End -= (p.End - p.FirstEnd) * earlier / all
	}
	l.countSent(s, p, receivers, l.marked)
}

// DeliverFirstCopy records the receptions of a packet that will be sent again. It takes what Deliver does.
func (l *Ledger) DeliverFirstCopy(p Packet, links []propagation.Link, outcomes []Outcome) {
	l.receive(l.senders[p.Slot], p, links, outcomes)
}

// receive marks and records the radios that receive p now, and returns how many of them are near.
func (l *Ledger) receive(s *sender, p Packet, links []propagation.Link, outcomes []Outcome) int {
	f, log := l.frame, &s.class[p.Class].log
	order := f.Powers.Order()
	log.addPacket(p.End, p.End)
	l.mark++
	for k, link := range links {
		if outcomes[k] == Received {
			to := order[link.Rank()]
			slot := f.Nodes[to].Slot
			l.peers[slot].mark = l.mark
			log.addReceiver(slot)
			if f.Listen == radio.ListenAll {
				l.report(p, to)
			}
		}
	}
	got := func(slot int32) bool { return l.peers[slot].mark == l.mark }
	for r := range s.words {
		s.words[r].received = s.choose(r, got)
	}
	return l.arrive(s, p, got)
}

func (l *Ledger) marked(slot int32) bool { return l.peers[slot].mark == l.mark }

// finishOutcomes writes the step's losses of one sender and class, and adds its packets to the rings.
func (l *Ledger) finishOutcomes(s *sender, class int) {
	a, rings := &s.class[class], &l.rings[class]
	if s.degree > 0 {
		l.out.Nodes[s.index].Class[class].Hidden = 0 // Losses takes its place.
		l.out.Losses[s.index][class] = a.near.losses(a.sent*s.degree, 1/float64(s.degree))
	}
	for _, link := range l.frame.Powers.Counted(s.index) {
		rings[link.Blocked()].sent[link.Kind()] += a.sent
		rings[link.Blocked()].dropped[link.Kind()] += a.dropped
	}
}

// finishRings writes the step's rings.
func (l *Ledger) finishRings() {
	for _, class := range l.Classes {
		l.rings[class][0].moveTo(&l.out.Rings[class])
		if l.out.Blocked != nil {
			l.rings[class][1].moveTo(&l.out.Blocked[class])
		}
	}
	if l.out.Blocked != nil {
		l.out.Rings.Add(l.out.Blocked)
	}
	l.out.Distance = l.out.Rings.Distance()
}
