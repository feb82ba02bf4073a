package packet

import (
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// wantFreshness takes its expectation in microseconds.
func (s *script) wantFreshness(got, want radio.Freshness) {
	s.t.Helper()
	s.want("the number of gaps", got.Gaps, want.Gaps)
	s.want("the sum of gaps", got.GapSum*1e6, want.GapSum)
	s.want("the longest gap", got.GapMax*1e6, want.GapMax)
	s.want("the watched time", got.Watched*1e6, want.Watched)
	s.want("the integral of age", got.AgeSum*1e12, want.AgeSum)
}

// ramp is the integral of an age that grows from one value to another.
func ramp(from, to float64) float64 { return (to*to - from*from) / 2 }

func TestAgeOfInformationAndDistance(t *testing.T) {
	s := newScript(t)
	s.watch = [][2]string{{"a", "b"}, {"a", "c"}}
	// a's packets arrive at 0, 995 and 1995 and end at 250, 1200 and 2200. c spoils the second at b.
	s.step(3000, line{"a": 0, "b": 82, "c": 160, "d": -12},
		offer{0, "a", 0}, offer{995, "a", 0}, offer{995, "c", 0}, offer{1995, "a", 0})
	atB := radio.Freshness{Gaps: 1, GapSum: 1950, GapMax: 1950, Watched: 2750, AgeSum: ramp(250, 2200) + ramp(205, 1005)}
	both := radio.Freshness{Gaps: 2, GapSum: 1950, GapMax: 1000, Watched: 2750, AgeSum: ramp(250, 1200) + ramp(205, 1205) + ramp(205, 1005)}
	both.Add(&atB)
	s.wantFreshness(s.out.Freshness[0][0], both)
	s.wantFreshness(s.out.Links[0].Freshness[0], atB)
	s.wantFreshness(s.out.Links[1].Freshness[0], radio.Freshness{})

	var rings radio.Distance
	rings[0][12/5] = radio.Delivery{Addressed: 3, Delivered: 3} // a to d
	rings[0][78/5] = radio.Delivery{Addressed: 1}               // c to b
	rings[0][82/5] = radio.Delivery{Addressed: 3, Delivered: 2} // a to b
	if s.out.Distance != rings {
		t.Errorf("by distance %v, want %v", s.out.Distance[0], rings[0])
	}
	for l, want := range []radio.Delivery{{Addressed: 3, Delivered: 2}, {Addressed: 3}} {
		if got := s.out.Links[l].Class[0]; got != want {
			t.Errorf("link %d has %+v, want %+v", l, got, want)
		}
	}
}

func TestOnlyWatchedLinkAgesOutOfRange(t *testing.T) {
	s := newScript(t)
	s.watch = [][2]string{{"a", "b"}}
	s.step(1000, line{"a": 0, "b": 10}, offer{0, "a", 0})
	s.step(2000, line{"a": 0, "b": 500})
	s.wantFreshness(s.out.Freshness[0][0], radio.Freshness{})
	s.wantFreshness(s.out.Links[0].Freshness[0], radio.Freshness{Watched: 1000, AgeSum: ramp(1000, 2000)})
	s.step(3000, line{"a": 0, "b": 10}, offer{2005, "a", 0}) // ends at 2210
	s.wantFreshness(s.out.Freshness[0][0], radio.Freshness{Watched: 790, AgeSum: ramp(205, 995)})
	s.wantFreshness(s.out.Links[0].Freshness[0],
		radio.Freshness{Gaps: 1, GapSum: 1960, GapMax: 1960, Watched: 1000, AgeSum: ramp(2000, 2210) + ramp(205, 995)})
}

func TestReusedSlotHasNoAge(t *testing.T) {
	s := newScript(t)
	s.watch = [][2]string{{"a", "b"}}
	s.step(1000, line{"a": 0, "b": 10}, offer{0, "a", 0})
	s.watch = [][2]string{{"a", "c"}}
	s.step(2000, line{"a": 0, "c": 10})
	s.wantFreshness(s.out.Freshness[0][0], radio.Freshness{})
	s.wantFreshness(s.out.Links[0].Freshness[0], radio.Freshness{})
}
