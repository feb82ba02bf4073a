package packet

import (
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// In these timelines a is on air from 50 to 250, and the network changes at 100.

func TestPacketCountsWhereItsFrameEnds(t *testing.T) {
	s := newScript(t)
	s.step(100, together, offer{0, "a", 0})
	s.wantSent()
	s.want("the busy ratio", s.out.Nodes[1].Busy, 0.5)
	s.step(200, together)
	s.want("the busy ratio", s.out.Nodes[1].Busy, 1)
	s.step(400, together)
	s.wantSent(sent{"a", 0, 250})
	s.want("the busy ratio", s.out.Nodes[1].Busy, 0.25)
}

func TestReceiverThatMovesAwayIsNotAddressedButStillDefers(t *testing.T) {
	s := newScript(t)
	s.counters("b", 0, 0, 4)
	s.watch = [][2]string{{"a", "b"}}
	s.step(100, together, offer{0, "a", 0})
	s.step(1000, line{"a": 0, "b": 500, "c": 20}, offer{110, "b", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 500 - 110})
	s.wantOutcomes("a", outcomes{delivered: 1})
	s.wantOutcomes("b", outcomes{}) // it has no receiver
	if got := s.out.Links[0].Class[0]; got != (radio.Delivery{Addressed: 1}) {
		t.Errorf("the link out of range has %+v", got)
	}
}

func TestNewcomerMissesFrame(t *testing.T) {
	for _, before := range []line{{"a": 0, "b": 500, "c": 20}, {"a": 0, "c": 20}, {"a": 0, "c": 20, "old": 10}} {
		s := newScript(t)
		s.step(100, before, offer{0, "a", 0})
		s.step(1000, together)
		s.wantOutcomes("a", outcomes{delivered: 0.5, hidden: 0.5})
		s.want("the newcomer's busy ratio", s.out.Nodes[1].Busy, 0)
	}
}

func TestNewcomerSendsIntoFrame(t *testing.T) {
	s := newScript(t)
	s.step(100, line{"a": 0, "c": 20}, offer{0, "a", 0})
	s.step(1000, together, offer{100, "b", 0}) // after AIFS, at 150
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 350 - 100})
	s.wantOutcomes("a", outcomes{hidden: 1})
	s.wantOutcomes("b", outcomes{hidden: 1})
}

func TestSenderThatLeavesTakesItsPacketsAlong(t *testing.T) {
	// In the second case d inherits a's slot.
	for _, after := range []line{{"b": 10, "c": 20}, {"b": 10, "c": 20, "d": 0}} {
		s := newScript(t)
		s.counters("b", 0, 0, 4)
		s.step(100, together, offer{0, "a", 0}, offer{1, "a", 0}, offer{60, "b", 0})
		s.step(1000, after)
		s.wantSent(sent{"b", 0, 500 - 60}) // b kept off the air until 250 all the same
	}
}

func TestCounterSurvivesSteps(t *testing.T) {
	s := newScript(t)
	s.counters("b", 0, 3, 4)
	s.step(100, together, offer{0, "a", 0}, offer{60, "b", 0})
	s.step(305, chain)
	s.step(315, together)
	s.step(1000, chain)
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 530 - 60})
}
