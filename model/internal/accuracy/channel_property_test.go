package accuracy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// anyBuilder covers the hearing rules and the message rules, with levels far from the usual ones.
func anyBuilder(t *rapid.T) *radio.Builder {
	b := &radio.Builder{Rule: hearing.Disk{Range: rangeM}, Range: 80, RingReach: 400}
	if dcc := rapid.SampledFrom([]messages.DCC{"", messages.Off, messages.Reactive, messages.Adaptive}).Draw(t, "DCC"); dcc != "" {
		b.Messages = camRules(dcc)
		b.Messages.CAM = rapid.Bool().Draw(t, "CAM")
	}
	if rapid.IntRange(0, 3).Draw(t, "disk") == 3 {
		return b
	}
	level := func(name string) float64 {
		return rapid.SampledFrom([]float64{-85, -95, -65, -110, -30, -200}).Draw(t, name)
	}
	p := propagation.Defaults()
	p.Exponent, p.Threshold, p.Sense, p.Noise = spanning(t, "exponent", 1, 10), level("threshold"), level("sense"), level("noise")
	p.Fading = rapid.SampledFrom([]propagation.Fading{
		{Law: propagation.NoFading}, {Law: propagation.Nakagami, M: 0.25}, {Law: propagation.LogNormal, Sigma: 20},
	}).Draw(t, "fading")
	p.ErrorCurve = rapid.SampledFrom([][]propagation.ErrorPoint{nil, {{SINR: -30}}, {{SINR: 60, Loss: 1}}, {{Loss: 0.5}}}).Draw(t, "curve")
	channel, err := propagation.New(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	b.Rule = channel
	return b
}

func TestAnalyticalModelsHoldForAnyChannelAndMessages(t *testing.T) {
	for name, build := range map[string]func(edca.Params) (radio.Model, error){
		"paper":   func(p edca.Params) (radio.Model, error) { return paper.New(p) },
		"refined": func(p edca.Params) (radio.Model, error) { return refined.New(p) },
	} {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			p, builder := anyParams(rt), anyBuilder(rt)
			model, err := build(p)
			if err != nil {
				rt.Fatal(err)
			}
			places := make([]r2.Vec, rapid.IntRange(0, 5).Draw(rt, "radios"))
			for i := range places {
				places[i].X = 70 * float64(rapid.IntRange(0, 4).Draw(rt, "place"))
			}
			f, out := reference.Parked(t, places, rangeM), new(radio.Result)
			f.Step = spanning(rt, "step", 1e-3, 10)
			if len(places) > 1 {
				f.Links = []radio.Link{{From: 0, To: 1}}
			}
			for range 2 {
				if err := builder.Build(f, places); err != nil {
					rt.Fatal(err)
				}
				reference.Step(model, f, out)
				checkFates(rt, out)
			}
		}))
	}
}

// checkFates holds that every packet has exactly one fate, and that all results are finite.
func checkFates(t *rapid.T, out *radio.Result) {
	addsUp := func(whole float64, parts ...float64) bool {
		for _, part := range parts {
			whole -= part
			if !(part >= 0) {
				return false
			}
		}
		return math.Abs(whole) < 1e-6
	}
	for i, node := range out.Nodes {
		for ac, c := range node.Class {
			var l radio.Losses
			if len(out.Losses) > 0 {
				l = out.Losses[i][ac]
			}
			if !isShare(node.Busy, 1) || !isShare(c.Sent+c.Service+c.Delay, 1e300) ||
				!addsUp(c.Addressed, c.Delivered, c.SameSlot, c.Hidden, c.Queue, l.Weak, l.Busy, l.Noise, l.Interference) {
				t.Fatalf("radio %d, AC%d: busy ratio %g, %+v, %+v", i, ac, node.Busy, c, l)
			}
			if len(out.Traffic) > 0 {
				if s := out.Traffic[i][ac]; !isShare(s.OnAir+s.Dropped, s.Generated) || !isShare(s.Held, s.Generated) {
					t.Fatalf("radio %d, AC%d: %+v", i, ac, s)
				}
			}
		}
	}
	for ac := range out.Distance {
		for k, ring := range out.Distance[ac] {
			if !isShare(ring.Delivered, ring.Addressed) || !isShare(out.Aware[ac][k], float64(len(out.Nodes)*len(out.Nodes))) {
				t.Fatalf("AC%d has a ring with %+v, of which %g are aware", ac, ring, out.Aware[ac][k])
			}
		}
		for _, link := range out.Links {
			if !isShare(link.Class[ac].Delivered, link.Class[ac].Addressed) {
				t.Fatalf("AC%d has a link with %+v", ac, link.Class[ac])
			}
		}
	}
}
