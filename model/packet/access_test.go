package packet

import (
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/messages"
)

var (
	together = line{"a": 0, "b": 10, "c": 20}
	chain    = line{"a": 0, "b": 80, "c": 160} // a and c are hidden from each other
)

func TestIdleMediumSendsAtNextBoundary(t *testing.T) {
	s := newScript(t)
	s.step(1000, together, offer{103, "a", 0}) // on air 110 to 310
	s.wantSent(sent{"a", 0, 310 - 103})
	s.wantOutcomes("a", outcomes{delivered: 1})
}

func TestArrivalDuringAIFSWaitsForItsEndWithoutBackoff(t *testing.T) {
	s := newScript(t)
	s.counters("b", 2, 7, 8) // not drawn before the send
	// a is on air 50 to 250, so AC2 of b may send from 330.
	s.step(1000, together, offer{0, "a", 0}, offer{260, "b", 2})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 2, 530 - 260})
}

func TestBusyMediumDrawsCounterThatFreezes(t *testing.T) {
	s := newScript(t)
	s.counters("b", 0, 1, 4)
	s.counters("c", 0, 3, 4)
	// a: 50 to 250. b counts at 300 and sends 310 to 510. c counts at 300 and 310,
	// freezes, counts at 560 and sends 570 to 770.
	s.step(1000, together, offer{0, "a", 0}, offer{100, "b", 0}, offer{120, "c", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 510 - 100}, sent{"c", 0, 770 - 120})
	s.want("the busy ratio", s.out.Nodes[0].Busy, 0.6)
}

func TestLongerAIFSCountsLater(t *testing.T) {
	s := newScript(t)
	s.counters("b", 0, 2, 4)
	s.counters("c", 2, 1, 8)
	// b sends 320 to 520, before c's AIFS ends at 330. c counts at 600 and sends at 610.
	s.step(1000, together, offer{0, "a", 0}, offer{100, "b", 0}, offer{100, "c", 2})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 520 - 100}, sent{"c", 2, 810 - 100})
}

func TestBackoffFollowsEverySend(t *testing.T) {
	for _, c := range []struct{ arrival, start tick }{{100, 330}, {260, 330}, {315, 330}, {331, 340}} {
		s := newScript(t)
		s.counters("a", 0, 3, 4) // drawn at 250 even if the queue is empty; counted at 300, 310 and 320
		s.step(1000, together, offer{0, "a", 0}, offer{c.arrival, "a", 0})
		s.wantSent(sent{"a", 0, 250}, sent{"a", 0, float64(c.start + 200 - c.arrival)})
		s.want("the service time", s.out.Nodes[0].Class[0].Service, float64(250+c.start+200-max(c.arrival, 250))*1e-6)
	}
}

func TestSameSlotCollides(t *testing.T) {
	s := newScript(t)
	s.step(1000, together, offer{101, "a", 0}, offer{109, "b", 0})
	s.wantSent(sent{"a", 0, 310 - 101}, sent{"b", 0, 310 - 109})
	s.wantOutcomes("a", outcomes{sameSlot: 1})
	s.wantOutcomes("b", outcomes{sameSlot: 1})
	s.want("the busy ratio", s.out.Nodes[2].Busy, 0.2)
}

func TestSameSlotFrameIsReceivedWhereOnlyOneSenderIsHeard(t *testing.T) {
	s := newScript(t)
	s.step(1000, chain, offer{0, "a", 0}, offer{0, "b", 0})
	s.wantOutcomes("a", outcomes{sameSlot: 1})                   // b is sending
	s.wantOutcomes("b", outcomes{delivered: 0.5, sameSlot: 0.5}) // c does not hear a
}

func TestFrameIsSensedAfterSensingDelay(t *testing.T) {
	for _, c := range []struct {
		entry    tick // of b, which shifts its slot boundaries
		end      float64
		outcomes outcomes
	}{{4, 314, outcomes{sameSlot: 1}}, {5, 560, outcomes{delivered: 1}}} {
		s := newScript(t)
		s.step(c.entry, line{"a": 0})
		// a sends at 110. b's turn is at 114 or 115, or else after AIFS at 360.
		s.step(1000, line{"a": 0, "b": 10}, offer{101, "a", 0}, offer{111, "b", 0})
		s.wantSent(sent{"a", 0, 310 - 101}, sent{"b", 0, c.end - 111})
		s.wantOutcomes("a", c.outcomes)
		s.wantOutcomes("b", c.outcomes)
	}
}

func TestInternalCollisionDoublesWindowUntilSend(t *testing.T) {
	s := newScript(t)
	s.counters("a", 1, 6, 8, 3, 4)
	// Both classes are due at 50. AC1 draws 6 of 8 and sends 360 to 560; then it
	// draws 3 of 4 and sends 640 to 840.
	s.step(1000, together, offer{0, "a", 1}, offer{1, "a", 0}, offer{2, "a", 1})
	s.wantSent(sent{"a", 0, 250 - 1}, sent{"a", 1, 560}, sent{"a", 1, 840 - 2})
	s.wantOutcomes("a", outcomes{delivered: 1})
}

func TestWindowStopsAtCWMax(t *testing.T) {
	s := newScript(t)
	s.counters("a", 3, 7, 8)
	s.step(1000, together, offer{0, "a", 2}, offer{0, "a", 3}) // 80 to 280, then 360 + 70
	s.wantSent(sent{"a", 2, 280}, sent{"a", 3, 630})
}

func TestOwnFrameIsBusyAtOnce(t *testing.T) {
	s := newScript(t)
	s.counters("a", 1, 2, 4)
	s.step(1000, together, offer{0, "a", 0}, offer{52, "a", 1})
	s.wantSent(sent{"a", 0, 250}, sent{"a", 1, 520 - 52})
}

func TestHiddenSenders(t *testing.T) {
	for _, c := range []struct {
		arrival  tick // at c; a is on air 50 to 250
		outcomes outcomes
		busy     float64 // at b
	}{{45, outcomes{hidden: 1}, 0.2}, {195, outcomes{hidden: 1}, 0.35}, {245, outcomes{delivered: 1}, 0.4}} {
		s := newScript(t)
		s.step(1000, chain, offer{0, "a", 0}, offer{c.arrival, "c", 0})
		s.wantSent(sent{"a", 0, 250}, sent{"c", 0, 205})
		s.wantOutcomes("a", c.outcomes)
		s.wantOutcomes("c", c.outcomes)
		s.want("a's busy ratio", s.out.Nodes[0].Busy, 0.2)
		s.want("b's busy ratio", s.out.Nodes[1].Busy, c.busy)
	}
}

func TestFrameSurvivesOneOverlapOfItsTail(t *testing.T) {
	for _, c := range []struct {
		entry    tick // of those hidden from a; they send 240 later, and a's frame ends at 250
		ids      []string
		outcomes outcomes
	}{{1, []string{"c"}, outcomes{hidden: 1}}, {2, []string{"c"}, outcomes{delivered: 1}}, {2, []string{"c", "d"}, outcomes{hidden: 1}}} {
		s, places := newScript(t), line{"a": 0, "b": 80}
		s.step(c.entry, places, offer{0, "a", 0})
		var offers []offer
		for _, id := range c.ids {
			places[id], offers = 160, append(offers, offer{235, id, 0})
		}
		s.step(1000, places, offers...)
		s.wantOutcomes("a", c.outcomes)
		s.want("what c delivered", s.out.Nodes[2].Class[0].Delivered, 0)
	}
}

func TestFailedReceptionWaitsEIFS(t *testing.T) {
	for _, c := range []struct{ arrival, start tick }{
		{45, 300},  // together with a: b never began to receive, and waits AIFS from 250
		{95, 418},  // b lost a's frame: 250, SIFS 30, an acknowledgement 88, AIFS 50
		{195, 450}, // c's frame ends at 400, after that time
	} {
		s := newScript(t)
		s.counters("b", 0, 0, 4)
		s.step(1000, chain, offer{0, "a", 0}, offer{c.arrival, "c", 0}, offer{200, "b", 0})
		s.wantSent(sent{"a", 0, 250}, sent{"b", 0, float64(c.start)}, sent{"c", 0, 205})
	}
}

// A radio that receives a frame knows the state of the medium again (802.11, EIFS).
func TestShortFrameEndsEIFS(t *testing.T) {
	for name, s := range map[string]*script{"disk": newScript(t), "sinr": newSINRScript(t)} {
		t.Run(name, func(t *testing.T) {
			s.t = t
			s.world.builder.Messages = &messages.Params{CAM: true, DCC: messages.Off, Sizes: []messages.Size{{Airtime: 20e-6, Share: 1}}}
			s.counters("b", 0, 0, 4)
			// b loses a's frame of 50 to 250, so its EIFS would end at 368. But it receives
			// a's CAM from 330 to 350, and then waits only AIFS.
			offers := slices.Repeat([]offer{{320, "a", messages.CAMClass}}, 10)
			s.step(1000, chain, append([]offer{{0, "a", 0}, {95, "c", 0}, {200, "b", 0}}, offers...)...)
			s.wantSent(sent{"a", 0, 250}, sent{"a", 2, 350 - 320}, sent{"b", 0, 400 + 200 - 200}, sent{"c", 0, 205})
		})
	}
}

func TestFullQueueDropsNewest(t *testing.T) {
	s := newScript(t, func(o *Options) { o.QueueLimit = 1 })
	s.counters("a", 0, 0, 4)
	// The packet on air from 50 takes no room.
	s.step(1000, together, offer{0, "a", 0}, offer{10, "a", 0}, offer{60, "a", 0}, offer{70, "a", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"a", 0, 500 - 60})
	s.wantOutcomes("a", outcomes{delivered: 2, queue: 2})
}

func TestOldPacketIsDroppedInItsStep(t *testing.T) {
	s := newScript(t, func(o *Options) { o.Lifetime = 150e-6 })
	s.counters("b", 0, 1, 4)
	s.step(240, together, offer{0, "a", 0}, offer{60, "b", 0}, offer{100, "b", 0}, offer{200, "b", 0})
	s.wantOutcomes("b", outcomes{queue: 1}) // at 210
	s.step(1000, together)
	s.wantOutcomes("b", outcomes{delivered: 1, queue: 1}) // at 250; the third takes the turn at 310
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 510 - 200})
	s.want("the service time", s.out.Nodes[1].Class[0].Service, (510-250)*1e-6)
}
