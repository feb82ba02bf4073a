package packet

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// freeSpace is a channel on which a radio locks on frames from up to 102 m and
// senses them up to 144 m. Twice the distance is 6 dB less.
func freeSpace(tb interface{ Fatal(...any) }, change ...func(*propagation.Params)) *propagation.Channel {
	p := propagation.Defaults()
	p.Threshold, p.Sense = -65, -68
	for _, c := range change {
		c(&p)
	}
	channel, err := propagation.New(p, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return channel
}

// newSINRScript counts the radios within 105 m as receivers.
func newSINRScript(t *testing.T, change ...func(*propagation.Params)) *script {
	s := newScript(t)
	s.world.builder = radio.Builder{Rule: freeSpace(t, change...), Range: 105}
	return s
}

// wantLosses checks the last step's single packet of a node's AC0.
func (s *script) wantLosses(id string, want radio.Losses) {
	s.t.Helper()
	i := s.world.index(id)
	if got := s.out.Losses[i][0]; got != want {
		s.t.Errorf("%s lost %+v, want %+v", id, got, want)
	}
	s.wantOutcomes(id, outcomes{delivered: 1 - want.Weak - want.Busy - want.Noise - want.Interference})
}

func TestChannelAccessIsTheSameBySINR(t *testing.T) {
	s := newSINRScript(t)
	s.counters("b", 0, 1, 4)
	s.counters("c", 0, 3, 4)
	s.step(1000, together, offer{0, "a", 0}, offer{100, "b", 0}, offer{120, "c", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 510 - 100}, sent{"c", 0, 770 - 120})
	s.wantLosses("b", radio.Losses{})
	s.want("the busy ratio", s.out.Nodes[0].Busy, 0.2+2*0.196) // Others' frames count once they are sensed.
}

// In the next timelines a is on air from 50 to 250, and b is its only receiver.

func TestLockedFrameSurvivesWeakInterference(t *testing.T) {
	for _, c := range []struct {
		b     float64
		lost  radio.Losses
		start float64 // of b's own frame, after c's has ended at 300
	}{
		{10, radio.Losses{}, 300},                // 23 dB, and b does not sense c
		{30, radio.Losses{}, 350},                // 13 dB
		{80, radio.Losses{Interference: 1}, 418}, // 0 dB, and EIFS from 250
	} {
		s := newSINRScript(t)
		s.counters("b", 0, 0, 4)
		s.step(1000, line{"a": 0, "b": c.b, "c": 160}, offer{0, "a", 0}, offer{95, "c", 0}, offer{200, "b", 0})
		s.wantLosses("a", c.lost)
		s.wantSent(sent{"a", 0, 250}, sent{"b", 0, c.start}, sent{"c", 0, 205})
	}
}

func TestReceiverNeverSwitchesToStrongerFrame(t *testing.T) {
	s := newSINRScript(t)
	s.step(1000, line{"a": 0, "b": 100, "c": 150}, offer{0, "a", 0}, offer{95, "c", 0})
	s.wantLosses("a", radio.Losses{Interference: 1})
	s.wantLosses("c", radio.Losses{Busy: 1})
}

func TestStrongerFrameOfOneSlotIsCaptured(t *testing.T) {
	for _, c := range []struct {
		b     float64
		first radio.Losses // of a, at b and at c, which is sending
		other radio.Losses
	}{
		{10, radio.Losses{Busy: 0.5}, radio.Losses{Busy: 0.5, Interference: 0.5}},
		{90, radio.Losses{Busy: 0.5, Interference: 0.5}, radio.Losses{Busy: 0.5}},
		{50, radio.Losses{Busy: 0.5, Interference: 0.5}, radio.Losses{Busy: 0.5, Interference: 0.5}},
	} {
		s := newSINRScript(t)
		s.step(1000, line{"a": 0, "b": c.b, "c": 100}, offer{0, "a", 0}, offer{0, "c", 0})
		s.wantLosses("a", c.first)
		s.wantLosses("c", c.other)
		for _, sender := range []string{"a", "c"} { // Each is busy from its own start, whichever is sensed first.
			s.want("the busy ratio of "+sender, s.out.Nodes[s.world.index(sender)].Busy, 0.2)
		}
	}
}

func TestWeakFrameAndNoise(t *testing.T) {
	for _, c := range []struct {
		b, noise float64
		lost     radio.Losses
	}{
		{104, -95, radio.Losses{Weak: 1}},
		{100, -68, radio.Losses{Noise: 1}},   // 3 dB are too little for the preamble
		{100, -69.2, radio.Losses{Noise: 1}}, // 4.3 dB are too little for the bits
		{100, -76, radio.Losses{}},
	} {
		s := newSINRScript(t, func(p *propagation.Params) { p.Noise = c.noise })
		s.step(1000, line{"a": 0, "b": c.b}, offer{0, "a", 0})
		s.wantLosses("a", c.lost)
	}
}

func TestWeakFramesAddUpToBusy(t *testing.T) {
	s := newSINRScript(t)
	s.counters("b", 0, 0, 4)
	// Each frame is 2 dB under the sensing level at b. They overlap from 100 to 250.
	s.step(1000, line{"a": -180, "b": 0, "c": 180}, offer{0, "a", 0}, offer{95, "c", 0}, offer{200, "b", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 500 - 200}, sent{"c", 0, 205})
	s.want("b's busy ratio", s.out.Nodes[1].Busy, 0.146+0.2)
}

func TestLockUnderSensingLevelIsBusy(t *testing.T) {
	s := newSINRScript(t, func(p *propagation.Params) { p.Sense = -40 })
	s.counters("b", 0, 0, 4)
	s.step(1000, line{"a": 0, "b": 80}, offer{0, "a", 0}, offer{100, "b", 0})
	s.wantSent(sent{"a", 0, 250}, sent{"b", 0, 500 - 100})
}

func TestInterferenceDuringPreambleAloneSpoilsNoBit(t *testing.T) {
	curve := []propagation.ErrorPoint{{SINR: 8, Loss: 1}, {SINR: 9, Loss: 0}}
	for _, errors := range [][]propagation.ErrorPoint{nil, curve} {
		for arrival, lost := range map[tick]radio.Losses{205: {}, 95: {Interference: 1}} {
			// c is on air from 50 to 250, and 4.3 dB under a at b. The preamble of a takes 40.
			s := newSINRScript(t, func(p *propagation.Params) { p.ErrorCurve = errors })
			s.step(1000, line{"a": 0, "b": 100, "c": 264}, offer{0, "c", 0}, offer{arrival, "a", 0})
			s.wantLosses("a", lost)
		}
	}
}

func TestFrameKeepsItsPowersAcrossSteps(t *testing.T) {
	s := newSINRScript(t)
	s.watch = [][2]string{{"a", "c"}}
	s.step(100, line{"a": 0, "c": 10, "d": 20, "gone": 30}, offer{0, "a", 0})
	// The newcomer b missed the start, and shifts the indexes of c and d.
	s.step(1000, line{"a": 0, "b": 5, "c": 500, "d": 50})
	s.wantLosses("a", radio.Losses{Weak: 0.5})
	s.want("what c received", s.out.Links[0].Class[0].Delivered, 1)
	s.want("what d's new ring received", s.out.Distance[0][9].Delivered, 1)
	s.want("the newcomer's busy ratio", s.out.Nodes[1].Busy, 0)
}

func TestFrameOfSenderThatLeftOnlyInterferes(t *testing.T) {
	s := newSINRScript(t)
	s.counters("b", 0, 0, 4)
	s.listen = radio.ListenAll
	s.step(100, together, offer{0, "a", 0}, offer{60, "b", 0})
	s.step(1000, line{"b": 10, "c": 20, "d": 0})
	s.wantSent(sent{"b", 0, 500 - 60})
	s.want("the number of receptions", float64(len(s.out.Receptions)), 2)
}

func TestLoneSenderIsReceivedAsTheChannelPredicts(t *testing.T) {
	for name, change := range map[string]func(*propagation.Params){
		"Rayleigh":   func(p *propagation.Params) { p.Fading.Law = propagation.Nakagami },
		"log-normal": func(p *propagation.Params) { p.Fading.Law = propagation.LogNormal },
		"bit errors": func(p *propagation.Params) { p.Noise = -69.8 },
		"27 Mbit/s":  func(p *propagation.Params) { p.Noise, p.DataRate = -85.6, 27e6 },
		"curve": func(p *propagation.Params) {
			p.ErrorCurve = []propagation.ErrorPoint{{SINR: 20, Loss: 1}, {SINR: 40, Loss: 0.1}}
		},
	} {
		p, channel := edca.ITSG5(), freeSpace(t, change)
		f := (&world{builder: radio.Builder{Rule: channel}}).frame(t, line{"a": 0, "b": 90}, nil)
		p.Class[2].Rate, f.Step = 1, 20_000
		var out radio.Result
		reference.Step(newModel(t, p, DefaultOptions()), f, &out)
		got, want := out.Nodes[0].Class[2].PDR(), channel.Chance(r2.Vec{}, r2.Vec{X: 90}, p.Airtime)
		if math.Abs(got-want) > 0.015 || want < 0.05 || want > 0.95 {
			t.Errorf("%s: PDR %.3f, want %.3f and well between 0 and 1", name, got, want)
		}
	}
}
