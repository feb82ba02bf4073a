package packet

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// stations returns the frame of radios that stand within 10 m.
func stations(t *testing.T, count int, rule hearing.Rule, p *messages.Params) *radio.Frame {
	places := line{}
	for i := range count {
		places[fmt.Sprintf("v%03d", i)] = 10 * float64(i) / float64(count)
	}
	return (&world{builder: radio.Builder{Rule: rule, Messages: p}}).frame(t, places, nil)
}

func bothRules(t *testing.T) map[string]hearing.Rule {
	return map[string]hearing.Rule{"disk": hearing.Disk{Range: 100}, "sinr": freeSpace(t)}
}

// With α·δ = β·(0.68 − C), δ no longer moves.
func TestAdaptiveControlSettlesAtItsFixedPoint(t *testing.T) {
	const alpha, beta, settling, counted = 0.016, 0.0012, 20, 30
	for name, rule := range bothRules(t) {
		for _, count := range []int{25, 100, 300} {
			p := edca.ITSG5()
			p.Class[2].Rate = 150 // more than the gate ever lets through
			m, f := newModel(t, p, DefaultOptions()), stations(t, count, rule, &messages.Params{DCC: messages.Adaptive})
			var out radio.Result
			for _, f.Step = range []float64{settling, counted} {
				reference.Step(m, f, &out)
			}
			var off []float64
			for i, n := range out.Nodes {
				share := out.Traffic[i][2].OnAir * p.Airtime / counted
				off = append(off, 100*(share/(beta*(0.68-n.Busy)/alpha)-1))
			}
			t.Logf("%s, %d stations: busy ratio %.3f, shares %+.1f%% to %+.1f%% from the fixed point", name, count, out.Nodes[0].Busy, slices.Min(off), slices.Max(off))
			// Frames that overlap make the busy ratio a little less than the sum of the shares.
			if ideal := 0.68 * beta * float64(count) / (alpha + beta*float64(count)); math.Abs(out.Nodes[0].Busy-ideal) > 0.025 {
				t.Errorf("%s, %d stations: the busy ratio is not near %.3f", name, count, ideal)
			}
			if within := slices.Min(off) >= -5 && slices.Max(off) <= 5; !within {
				t.Errorf("%s, %d stations: a share is more than 5%% from the fixed point", name, count)
			}
		}
	}
}

func TestEachStationFollowsItsOwnBusyRatio(t *testing.T) {
	places, p, o := line{"alone": 5000}, edca.ITSG5(), DefaultOptions()
	for i := range 100 {
		places[fmt.Sprint("v", i)] = float64(i) / 10
	}
	o.Traffic[2] = Periodic
	for name, rule := range bothRules(t) {
		f := (&world{builder: radio.Builder{Rule: rule, Messages: &messages.Params{DCC: messages.Reactive}}}).frame(t, places, nil)
		f.Step = 20
		var out radio.Result
		reference.Step(newModel(t, p, o), f, &out)
		if alone := out.Traffic[0][2]; alone.Generated != 200 || alone.OnAir < 199 || alone.Held+alone.Dropped != 0 {
			t.Errorf("%s: the station on its own has %+v, want 200 packets and none held", name, alone)
		}
		// At 10 Hz the crowd would be busy for half of the time, where the gate allows 2 to 5 Hz.
		crowd, tally := out.Traffic[1][2], out.Nodes[1].Class[2]
		if open := crowd.Generated - crowd.OnAir - crowd.Dropped; crowd.OnAir > 160 || crowd.Held < crowd.OnAir/2 || open < 0 || open > 3 || tally.Queue != crowd.Dropped || tally.Delivered < 0.8*tally.Sent {
			t.Errorf("%s: a station in the crowd has %+v and %+v", name, crowd, tally)
		}
	}
}

// Gates that fall into step would send in bursts, whose frames overlap.
func TestReactiveGatesStayOutOfStep(t *testing.T) {
	m, f := newModel(t, edca.ITSG5(), DefaultOptions()), stations(t, 120, hearing.Disk{Range: 100}, &messages.Params{DCC: messages.Reactive})
	var out radio.Result
	for _, f.Step = range []float64{10, 10} {
		reference.Step(m, f, &out)
	}
	var all radio.Tally
	for _, n := range out.Nodes {
		all.Add(&n.Class[2])
	}
	if share := all.Delivered / all.Sent; share < 0.9 {
		t.Errorf("%.2f of the frames arrive at a busy ratio of %.2f", share, out.Nodes[0].Busy)
	}
}

func TestGateHoldsAndDrops(t *testing.T) {
	s := newScript(t)
	s.world.builder.Messages = &messages.Params{DCC: messages.Reactive}
	// The first packet shuts the gate for 100 ms. The fourth pushes out the second, and
	// the packet of the higher class goes first. Each then waits 10 µs for a slot boundary.
	s.step(400_000, together, offer{0, "a", 2}, offer{1000, "a", 2}, offer{2000, "a", 2}, offer{3000, "a", 2}, offer{4000, "a", 0})
	s.wantSent(sent{"a", 2, 280}, sent{"a", 0, 100_210 - 4000}, sent{"a", 2, 200_210 - 2000}, sent{"a", 2, 300_210 - 3000})
	if got, want := s.out.Traffic[0][2], (radio.Traffic{Generated: 4, Held: 2, Dropped: 1, OnAir: 3}); got != want {
		t.Errorf("AC2 has %+v, want %+v", got, want)
	}
	s.want("the service time, which leaves out the gate", s.out.Nodes[0].Class[0].Service, 210e-6)
}

func TestPacketExpiresAtGate(t *testing.T) {
	s := newScript(t)
	s.world.builder.Messages = &messages.Params{DCC: messages.Reactive}
	offers := []offer{{0, "a", 0}, {1, "a", 3}}
	for k := range tick(12) {
		offers = append(offers, offer{50_000 + k*100_000, "a", 0})
	}
	s.step(1_500_000, together, offers...)
	if got, want := s.out.Traffic[0][3], (radio.Traffic{Generated: 1, Dropped: 1}); got != want {
		t.Errorf("the class that never had its turn has %+v, want %+v", got, want)
	}
}

func TestCAMsFollowSpeedAndDifferInLength(t *testing.T) {
	cams := &messages.Params{CAM: true, DCC: messages.Adaptive, Sizes: []messages.Size{{Airtime: 300e-6, Share: 0.25}, {Airtime: 700e-6, Share: 0.75}}}
	for name, rule := range bothRules(t) {
		for kmh, rate := range map[float64]float64{0: 1, 30: 2, 50: 10.0 / 3, 100: 5, 150: 10} {
			const duration = 60
			m, builder := newModel(t, edca.ITSG5(), DefaultOptions()), radio.Builder{Rule: rule, Messages: cams}
			f := &radio.Frame{Step: 0.1, Slots: 1, Nodes: []radio.Node{{ID: "a", Fresh: true, Speed: kmh / 3.6}}}
			var out radio.Result
			var onAir, busy, long float64
			for range 10 * duration {
				if err := builder.Build(f, []r2.Vec{{X: f.Time * kmh / 3.6}}); err != nil {
					t.Fatal(err)
				}
				reference.Step(m, f, &out)
				onAir, busy = onAir+out.Traffic[0][2].OnAir, busy+out.Nodes[0].Busy*f.Step
				for _, packet := range out.Packets {
					long += float64(branchless.Bit(packet.Delay >= 700e-6))
				}
			}
			if math.Abs(onAir-rate*duration) > 1 || math.Abs(long/onAir-0.75) > 0.15 || math.Abs(busy-long*700e-6-(onAir-long)*300e-6) > 700e-6 {
				t.Errorf("%s, %g km/h: %g CAMs, %g of them long, busy for %g s; want %.0f", name, kmh, onAir, long, busy, rate*duration)
			}
		}
	}
}

// A short frame that starts later may end first.
func TestFramesOfDifferentLengths(t *testing.T) {
	for name, s := range map[string]*script{"disk": newScript(t), "sinr": newSINRScript(t)} {
		t.Run(name, func(t *testing.T) {
			s.t = t
			s.world.builder.Messages = &messages.Params{CAM: true, DCC: messages.Off, Sizes: []messages.Size{{Airtime: 600e-6, Share: 1}}}
			s.counters("b", 0, 0, 4)
			// Among ten checks is a's first CAM, which is on air from 80 to 680. c sends 100 to 300.
			offers := slices.Repeat([]offer{{0, "a", messages.CAMClass}}, 10)
			s.step(2000, chain, append(offers, offer{95, "c", 0}, offer{400, "b", 0})...)
			s.wantSent(sent{"a", 2, 680}, sent{"b", 0, 848 + 200 - 400}, sent{"c", 0, 205}) // b waits EIFS.
			s.want("what a delivered", s.out.Nodes[0].Class[2].Delivered, 0)
		})
	}
}
