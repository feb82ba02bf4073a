package packet

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// play runs two seconds of a crossing, after a change to its first frame or its options.
func play(t *testing.T, change func(*radio.Frame, *Options)) []radio.Result {
	f, o := crowd(t, "cross-leaving"), DefaultOptions()
	change(f, &o)
	m, results := newModel(t, edca.Paper(), o), make([]radio.Result, 20)
	for step := range results {
		reference.Step(m, f, &results[step])
	}
	return results
}

func TestWhatDecidesTheResult(t *testing.T) {
	base := play(t, func(*radio.Frame, *Options) {})
	for name, c := range map[string]struct {
		same   bool
		change func(*radio.Frame, *Options)
	}{
		"nothing":       {true, func(*radio.Frame, *Options) {}},
		"negative time": {true, func(f *radio.Frame, _ *Options) { f.Time = -1.05 }},
		"late time":     {true, func(f *radio.Frame, _ *Options) { f.Time = 1e9 }},
		"slots": {true, func(f *radio.Frame, _ *Options) {
			f.Slots = 1000
			for i := range f.Nodes {
				f.Nodes[i].Slot = int32(999 - 7*i)
			}
		}},
		"seed": {false, func(_ *radio.Frame, o *Options) { o.Seed = 2 }},
		"ID":   {false, func(f *radio.Frame, _ *Options) { f.Nodes[0].ID = "a" }},
	} {
		if same := reflect.DeepEqual(play(t, c.change), base); same != c.same {
			t.Errorf("after changing %s, equal results: %v", name, same)
		}
	}
}

func TestOutsideNodesStillInterfere(t *testing.T) {
	base := play(t, func(*radio.Frame, *Options) {})
	for step, got := range play(t, func(f *radio.Frame, _ *Options) {
		for i := range f.Nodes {
			f.Nodes[i].Outside = i > 0
		}
	}) {
		want := base[step]
		want.Packets = slices.DeleteFunc(want.Packets, func(p radio.Packet) bool { return p.Node > 0 })
		if got.Nodes[0] != want.Nodes[0] || got.Freshness[0] != want.Freshness[0] || !slices.Equal(got.Packets, want.Packets) {
			t.Fatalf("step %d: the node inside has %+v, want %+v", step, got.Nodes[0], want.Nodes[0])
		}
	}
}

func TestTrafficDoesNotDependOnOthers(t *testing.T) {
	delays := func(places line) (delays []float64) {
		m, f := newModel(t, edca.Paper(), DefaultOptions()), new(world).frame(t, places, nil)
		f.Step = 2
		var out radio.Result
		reference.Step(m, f, &out)
		for _, p := range out.Packets {
			if f.Nodes[p.Node].ID == "m" {
				delays = append(delays, p.Delay)
			}
		}
		return delays
	}
	alone, among := delays(line{"m": 0}), delays(line{"a": 500, "b": -500, "m": 0, "z": 510})
	if len(alone) == 0 || !slices.Equal(alone, among) {
		t.Errorf("alone %v, with others out of range %v", alone, among)
	}
}

func TestPeriodicPair(t *testing.T) {
	p, o := edca.ITSG5(), DefaultOptions()
	o.Traffic[2] = Periodic
	m, f := newModel(t, p, o), reference.Parked(t, []r2.Vec{{}, {X: 50}}, 100)
	f.Step = 100
	var out radio.Result
	reference.Step(m, f, &out)
	tally, fresh := out.Nodes[0].Class[2], out.Freshness[0][2]
	if tally.Delivered != 1000 || math.Abs(fresh.Gap()-0.1) > 1e-6 || math.Abs(fresh.Age()-0.05-tally.PTD()) > 1e-4 {
		t.Errorf("%g delivered, gap %g s, age %g s; want 1000, the period, and half of it plus the delay",
			tally.Delivered, fresh.Gap(), fresh.Age())
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	m, f := newModel(t, edca.Paper(), DefaultOptions()), crowd(t, "cross-approaching")
	f.Links = []radio.Link{{From: 0, To: 1}}
	var out radio.Result
	for range 100 {
		reference.Step(m, f, &out)
	}
	if allocations := testing.AllocsPerRun(200, func() { reference.Step(m, f, &out) }); allocations > 0 {
		t.Errorf("%g allocations a step", allocations)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*edca.Params, *Options){
		"Slot":                  func(p *edca.Params, _ *Options) { p.Slot = 0 },
		`AC2 has traffic "cbr"`: func(_ *edca.Params, o *Options) { o.Traffic[2] = "cbr" },
		"Jitter":                func(_ *edca.Params, o *Options) { o.Jitter = 1.5 },
		"QueueLimit":            func(_ *edca.Params, o *Options) { o.QueueLimit = 0 },
		"Lifetime":              func(_ *edca.Params, o *Options) { o.Lifetime = math.NaN() },
		"Sensing":               func(_ *edca.Params, o *Options) { o.Sensing = -1e-6 },
	} {
		p, o := edca.Paper(), DefaultOptions()
		change(&p, &o)
		if _, err := New(p, o); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}
