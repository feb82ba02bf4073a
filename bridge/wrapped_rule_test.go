package bridge

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// divided is a channel with a screen across the road at x = 100.
type divided struct{ *propagation.Channel }

func (d divided) Hears(a, b r2.Vec) bool { return (a.X < 100) == (b.X < 100) && d.Channel.Hears(a, b) }

// shortened is a rule that ends at 50 m.
type shortened struct{ hearing.Rule }

func (shortened) Reach() float64 { return 50 }

// repeated is a channel on which everyone within 5 km is heard.
type repeated struct{ *propagation.Channel }

func (repeated) Reach() float64         { return 5000 }
func (repeated) Hears(_, _ r2.Vec) bool { return true }

// runRoad runs vehicles that start 40 m apart, and returns the results of all steps
// and each vehicle's neighbours in the first.
func runRoad(t *testing.T, rule hearing.Rule, vehicles int) (results []radio.NodeResult, neighbors []int) {
	t.Helper()
	model, err := packet.New(edca.ITSG5(), packet.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	source := &changingRoad{sizes: slices.Repeat([]int{vehicles}, 5)}
	err = Run(t.Context(), source, model, Options{Step: 0.1, Hearing: rule}, SinkFunc(func(s *Step) error {
		if s.Radio.Powers == nil {
			t.Errorf("%T is not received by SINR", rule)
		}
		results = append(results, s.Result.Nodes...)
		for _, row := range s.Rows {
			neighbors = append(neighbors, row.Neighbors)
		}
		return nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	return results, neighbors[:vehicles]
}

func fadingChannel(t *testing.T, shadowing float64) *propagation.Channel {
	t.Helper()
	p := propagation.Defaults()
	p.Shadowing[0], p.Fading.Law = shadowing, propagation.Nakagami
	channel, err := propagation.New(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

func TestRuleThatEmbedsAChannelKeepsSINRAndShadowing(t *testing.T) {
	for _, shadowing := range []float64{0, 3} {
		channel := fadingChannel(t, shadowing)
		want, _ := runRoad(t, channel, 60)
		for _, rule := range []hearing.Rule{struct{ *propagation.Channel }{channel}, &struct{ hearing.Rule }{channel}} {
			if got, _ := runRoad(t, rule, 60); !slices.Equal(got, want) {
				t.Errorf("with %g dB of shadowing, %T gives other results than its channel", shadowing, rule)
			}
		}
	}
}

func TestRuleThatEmbedsAChannelHasTheLastWord(t *testing.T) {
	channel := fadingChannel(t, 0)
	for _, c := range []struct {
		rule hearing.Rule
		want []int
	}{
		{divided{channel}, []int{2, 2, 2, 1, 1}},
		{shortened{channel}, []int{1, 2, 2, 2, 1}},
		{shortened{divided{channel}}, []int{1, 2, 1, 1, 1}},
		{repeated{channel}, slices.Repeat([]int{99}, 100)},
	} {
		if _, got := runRoad(t, c.rule, len(c.want)); !slices.Equal(got, c.want) {
			t.Errorf("under %T the vehicles have %v neighbours, want %v", c.rule, got, c.want)
		}
	}
}
