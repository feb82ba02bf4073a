package sidelink

import (
	"math"
	"slices"
	"testing"
)

func TestReceptionInOneSlot(t *testing.T) {
	leaking := lte()
	leaking.Emission = true
	for _, c := range []struct {
		name   string
		params Params
		other  place // of radio 2, which is 5 m from the receiver
		want   int
	}{
		{"another slot", lte(), place{6, 0, 1}, 1},
		{"the same place", lte(), place{5, 0, 1}, 0},
		{"the next subchannel", lte(), place{5, 1, 1}, 1},
		{"the next subchannel, with emission", leaking, place{5, 1, 1}, 0},
	} {
		r := newTimeline(t, c.params, 0, 200, 205)
		r.force(0, place{5, 0, 1})
		r.force(2, c.other)
		r.wait(10)
		if r.got(0, 1) != c.want || r.got(2, 1) != 1 {
			t.Errorf("%s: %d from afar and %d from nearby; want %d and 1", c.name, r.got(0, 1), r.got(2, 1), c.want)
		}
	}
}

func TestHalfDuplex(t *testing.T) {
	r := newTimeline(t, lte(), 0, 50)
	r.force(0, place{5, 0, 1})
	r.force(1, place{5, 4, 1})
	r.wait(10)
	if len(r.receptions) > 0 || r.losses.Busy != 2 {
		t.Errorf("%d receptions and the losses %+v; want both lost to half duplex", len(r.receptions), r.losses)
	}
}

func TestRepeatCountsOnceAndAddsUp(t *testing.T) {
	// At 600 m one copy has an SNR of 2.6 dB, and two have the 4.1 dB that the data need.
	r := newTimeline(t, lte(), 0, 50, 600)
	r.force(0, place{5, 0, 1}, place{15, 2, 1})
	r.run(4, 0.005)
	const guard = 0.001 / 14
	if len(r.receptions) != 2 || math.Abs(r.receptions[0].Received-(0.006-guard)) > 1e-8 || math.Abs(r.receptions[1].Received-(0.016-guard)) > 1e-8 {
		t.Fatalf("got %+v; want the near radio served by the first copy, and the far one by both", r.receptions)
	}
	if r.tally.Sent != 1 || r.tally.PDR() != 1 || math.Abs(r.tally.PTD()-(0.010-guard)) > 1e-8 {
		t.Errorf("got %+v; want one packet with the mean of the two delays", r.tally)
	}
}

func TestSelectionAvoidsWhatItHeardAndMissed(t *testing.T) {
	r := newTimeline(t, nr(), 0, 50, 400)
	r.force(0, place{10, 0, 1})
	r.force(1, place{20, 1, 1})
	r.force(2, place{30, 2, 1}) // Its SCI is decoded, at an RSRP of -116 dBm.
	last := r.force(1, place{40, 3, 1})
	last.reservation.ends = 40
	r.wait(50)
	left := r.choices(0)
	for at, want := range map[place]bool{
		{110, 0, 1}: false, {110, 4, 1}: false, // It could not listen one period before.
		{120, 1, 1}: false, {120, 2, 1}: true,
		{130, 2, 1}: true, // too weak to respect
		{140, 3, 1}: true, // That reservation has ended.
	} {
		if slices.Contains(left, at) != want {
			t.Errorf("%+v is a candidate: %t", at, !want)
		}
	}
}

func TestThresholdRisesUntilAFifthRemains(t *testing.T) {
	r := newTimeline(t, nr(), 0)
	for k := range int64(99) { // Each slot is taken, by a sender 1 dB louder than the last.
		r.nodes[0].remember(announcement{r.slot + 1 + k, ratio(-109.5 + float64(k)), 100, 0, 5}, 0)
	}
	if left := r.choices(0); len(left) != 21*5 {
		t.Errorf("%d candidates remain; want the 21 slots under -89 dBm", len(left))
	}
}

func TestLTEKeepsTheQuietest(t *testing.T) {
	r := newTimeline(t, lte(), 0, 400)
	for slot := range int64(80) { // The sender is too weak for step 3, and above the noise.
		r.force(1, place{slot + 2, 0, 1})
	}
	r.wait(100)
	left := r.choices(0)
	noisy := func(at place) bool { return at.first == 0 && at.slot < 182 }
	if len(left) != 99 || slices.ContainsFunc(left, noisy) {
		t.Errorf("got %d candidates; want 99, none of them noisy: %v", len(left), left)
	}
}

func TestReservationLastsForItsCounter(t *testing.T) {
	for _, keep := range []float64{0, 0.8} {
		p := lte()
		p.Keep = keep
		r := newTimeline(t, p, 0)
		uses := map[*reservation]int{}
		const packets = 3000
		for range packets {
			own := r.offer(100)
			uses[own.reservation]++
			r.wait(100)
			if keep == 0 && own.reservation.ends != inForce && (uses[own.reservation] < 5 || uses[own.reservation] > 15) {
				t.Fatalf("a reservation served %d packets", uses[own.reservation])
			}
		}
		if mean, want := packets/float64(len(uses)), 10/(1-keep); math.Abs(mean/want-1) > 0.25 {
			t.Errorf("with keep %g a reservation serves %.1f packets; want %g", keep, mean, want)
		}
	}
}

func TestWhenARadioSelectsAnew(t *testing.T) {
	for _, c := range []struct {
		name      string
		ms, bytes int // of the second packet
		kept      bool
	}{
		{"the next period", 100, 300, true},
		{"a smaller packet", 100, 100, true},
		{"a larger packet", 100, 455, false},
		{"some unused periods", 900, 300, true},
		{"over a second unused", 1200, 300, false},
		{"the next use would miss the deadline", 0, 300, false},
	} {
		r := newTimeline(t, lte(), 0)
		first := r.offer(300)
		if c.ms > 0 {
			r.wait(c.ms)
		}
		second := r.offer(c.bytes)
		later := first.places[0]
		later.slot += int64(c.ms)
		if kept := second.reservation == first.reservation; kept != c.kept || kept && second.places[0] != later {
			t.Errorf("%s: from %+v to %+v", c.name, first.places[0], second.places[0])
		}
	}
}

func TestReevaluationYieldsToANewAnnouncement(t *testing.T) {
	for _, on := range []bool{false, true} {
		p := nr()
		p.Reevaluation = on
		r := newTimeline(t, p, 0, 50)
		own := r.offer(100)
		chosen := own.places[0]
		if chosen.slot < 10 {
			t.Fatalf("the seed gives slot %d, which leaves no time for the other radio", chosen.slot)
		}
		r.force(1, place{chosen.slot - 6, 0, 1}, chosen)
		r.wait(100)
		if moved := own.places[0] != chosen; moved != on || (r.got(0, 1) == 1) != on {
			t.Errorf("with re-evaluation %t, the packet moved: %t, and got through %d times", on, moved, r.got(0, 1))
		}
	}
}
