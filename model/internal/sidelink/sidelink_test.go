package sidelink

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func spaced(count int, metres float64) (xs []float64) {
	for i := range count {
		xs = append(xs, float64(i)*metres)
	}
	return xs
}

func TestStepLengthChangesNothing(t *testing.T) {
	fine := nr()
	fine.SpacingKHz, fine.BandwidthMHz, fine.Reevaluation = 30, 20, true
	for _, p := range []Params{lte(), fine} {
		p = withBeacons(p, 20, 300)
		p.Copies, p.Emission, p.Traffic.Class[0].Periodic = 2, true, false
		short, long := newRoad(t, p, spaced(30, 30)...), newRoad(t, p, spaced(30, 30)...)
		short.run(300, 0.007)
		long.run(3, 0.7)
		a, b := short.tally, long.tally
		if a.Sent < 1000 || a.Sent != b.Sent || len(short.receptions) != len(long.receptions) || math.Abs(a.PDR()-b.PDR()) > 1e-9 {
			t.Errorf("NR %t: %+v in short steps, %+v in long ones", p.NR, a, b)
		}
		l := long.losses
		if all := b.Delivered + b.Queue + l.Weak + l.Busy + l.Interference; math.Abs(all-b.Addressed) > 1e-6 {
			t.Errorf("NR %t: the fates add up to %g of %g", p.NR, all, b.Addressed)
		}
	}
}

func TestRandomPacketsComeInOrderAndInTime(t *testing.T) {
	p := withBeacons(lte(), 50, 100)
	p.Traffic.Class[0].Periodic = false
	r := newRoad(t, p, 0, 50)
	r.run(50, 0.1)
	first := slices.DeleteFunc(r.receptions, func(got radio.Reception) bool { return got.From != 0 })
	if len(first) < 150 || !slices.IsSortedFunc(first, func(a, b radio.Reception) int { return cmp.Compare(a.Generated, b.Generated) }) {
		t.Errorf("%d packets came, or some overtook others", len(first))
	}
}

func TestSilentRadioReservesNothing(t *testing.T) {
	r := newRoad(t, lte(), 0, 50)
	r.run(10, 0.1)
	if busy := r.result.Nodes[0].Busy; busy != 0 || r.nodes[0].reservations[0] != nil {
		t.Errorf("the busy ratio is %g", busy)
	}
}

func TestBusyRatio(t *testing.T) {
	r := newTimeline(t, lte(), 0, 50, 1000)
	r.force(0, place{5, 0, 2})
	r.wait(100)
	for i, want := range []float64{5.0 / 500, 2.0 / 500, 0} { // A sender counts its whole slot.
		if got := r.result.Nodes[i].Busy; got != want {
			t.Errorf("radio %d has a busy ratio of %g; want %g", i, got, want)
		}
	}
}

func TestChannelLimit(t *testing.T) {
	const airtime = 0.001 * 2 / 5
	for _, c := range []struct {
		busy     float64
		copies   int
		interval float64
	}{{0.3, 2, 0}, {0.65, 2, 0.0267}, {0.8, 1, 0.0667}, {0.81, 1, 0.1333}} {
		limit := newChannelLimit(2)
		for range 20 {
			limit.offer(airtime)
			limit.Sample(0, c.busy)
		}
		limit.Pass(0, airtime)
		if limit.copies != c.copies || math.Abs(limit.Opens()-c.interval) > 1e-4 {
			t.Errorf("at a busy ratio of %g: %d copies every %g s; want %d and %g", c.busy, limit.copies, limit.Opens(), c.copies, c.interval)
		}
	}
}

func TestCongestionControlThinsAJam(t *testing.T) {
	r := newRoad(t, withBeacons(lte(), 10, 700), spaced(300, 0.3)...)
	r.builder.Messages, r.f.Listen = &messages.Params{DCC: messages.Adaptive}, radio.ListenNone
	r.run(20, 0.1)
	r.tally = radio.Tally{}
	r.run(20, 0.1)
	// The strictest limit allows 3 whole slots a second. It lifts whenever all have held back for a while.
	if rate := r.tally.Sent / 300 / 2; rate < 2.9 || rate > 8 || r.tally.Queue == 0 {
		t.Errorf("each radio sends %.1f packets a second, and %g are dropped", rate, r.tally.Queue)
	}
}

func TestSeatPassesToAFreshRadio(t *testing.T) {
	r := newTimeline(t, lte(), 0, 50, 600)
	r.force(0, place{5, 0, 1}, place{15, 0, 1})
	r.force(1, place{20, 0, 1})
	r.wait(10)
	r.f.Nodes[1].Fresh, r.f.Nodes[2].Fresh, r.receptions = true, true, nil
	r.wait(20)
	if r.got(0, 1) != 1 || r.got(0, 2) != 0 || r.got(1, 0) != 0 {
		t.Errorf("got %+v; a fresh radio has neither the packets nor the first copies of the last", r.receptions)
	}
}

func TestRepeatsOfRandomPacketsMeetTheDeadline(t *testing.T) {
	p := withBeacons(lte(), 50, 100)
	p.Copies, p.Traffic.Class[0].Periodic = 2, false
	r := newRoad(t, p, spaced(10, 30)...)
	for range 2000 {
		r.wait(1)
		for _, n := range r.nodes {
			for _, waiting := range n.waiting {
				if last := waiting.places[waiting.copies-1].slot; last > waiting.lastSlot {
					t.Fatalf("a repeat is in slot %d, and its packet's deadline in slot %d", last, waiting.lastSlot)
				}
			}
		}
	}
}
