package refined

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/recent"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// newModel returns a model that shares no solution with another.
func newModel(tb testing.TB, p edca.Params) *Model {
	tb.Helper()
	m, err := New(p)
	if err != nil {
		tb.Fatal(err)
	}
	var own recent.Cache[edca.Params, *table]
	m.tableFor = func(p edca.Params) *table { return own.Get(p, newTable) }
	return m
}

func city(tb testing.TB, count int, side float64) *radio.Frame {
	rng := rand.New(rand.NewPCG(7, 8))
	places := make([]r2.Vec, count)
	for i := range places {
		places[i] = r2.Vec{X: side * rng.Float64(), Y: side * rng.Float64()}
	}
	return reference.Parked(tb, places, 100)
}

func TestNewRefusesBadParameters(t *testing.T) {
	if _, err := New(edca.Params{}); err == nil {
		t.Error("parameters of all zeros were accepted")
	}
}

func TestLinksLossesAndDistanceOnALine(t *testing.T) {
	// The ends are hidden from each other, and the last radio hears nobody.
	f := reference.Parked(t, []r2.Vec{{X: 0}, {X: 82}, {X: 164}, {X: 900}}, 100)
	f.Links = []radio.Link{{From: 0, To: 1}, {From: 0, To: 2}, {From: 3, To: 0}}
	out := new(radio.Result)
	reference.Step(newModel(t, edca.Paper()), f, out)

	// At so light a load, a hidden frame spoils one that starts within ±T of it.
	const load = 50 * 153e-6
	end := out.Nodes[0].Class[2]
	reference.Near(t, "hidden", end.Hidden, 2*load, 0.03)
	reference.Near(t, "hidden from the middle", out.Nodes[1].Class[2].Hidden, 0, 0)
	reference.Near(t, "link in range", out.Links[0].Class[2].PDR(), end.PDR(), 1e-12)
	reference.Near(t, "link out of range", out.Links[1].Class[2].PDR(), 0, 0)
	reference.Near(t, "link of a radio alone", out.Links[2].Class[2].PDR(), 0, 0)
	reference.Near(t, "links from 80 to 85 m", out.Distance[2][16].Addressed, 4, 0)
	reference.Near(t, "PDR from 80 to 85 m", out.Distance[2][16].PDR(), (end.PDR()+out.Nodes[1].Class[2].PDR())/2, 1e-12)
	reference.Near(t, "busy ratio", out.Nodes[1].Busy, 3*load, 0.01)
	if alone := out.Nodes[3].Class[0]; !math.IsNaN(alone.PDR()) || alone.PTD() <= 153e-6 {
		t.Errorf("a radio alone has PDR %g and PTD %g; want none and a delay", alone.PDR(), alone.PTD())
	}
}

func TestOutsideRadiosInterfereButDoNotCount(t *testing.T) {
	var results [2]radio.Result
	for k := range results {
		f := reference.Parked(t, []r2.Vec{{X: 0}, {X: 82}, {X: 164}}, 100)
		f.Nodes[2].Outside = k == 1
		reference.Step(newModel(t, edca.Paper()), f, &results[k])
	}
	reference.Near(t, "PDR", results[1].Nodes[0].Class[0].PDR(), results[0].Nodes[0].Class[0].PDR(), 0)
	reference.Near(t, "links", results[1].Distance[0][16].Addressed, 3, 0)
}

func TestQueueFillsToItsLifetimeAndRecovers(t *testing.T) {
	model, out := newModel(t, edca.Paper()), new(radio.Result)
	calm, crowd := city(t, 10, 50), city(t, 300, 50)
	calm.Slots = crowd.Slots
	step := func(f *radio.Frame, times int) radio.Tally {
		for range times {
			reference.Step(model, f, out)
		}
		return out.Nodes[0].Class[3]
	}
	before := step(calm, 1)
	crowd.Nodes[0].Fresh = false
	if first := step(crowd, 1); first.PTD() > 0.101 || first.PTD() < 0.05 {
		t.Errorf("0.1 s into overload the delay is %g s; want nearly 0.1 s", first.PTD())
	}
	if full := step(crowd, 20); full.PTD() < 0.4 || full.PTD() > lifetime+1e-3 || full.Queue < 0.5 {
		t.Errorf("in overload the delay is %g s and %g is dropped; want nearly the lifetime, and most", full.PTD(), full.Queue)
	}
	after := step(calm, 2)
	reference.Near(t, "delay afterwards", after.PTD(), before.PTD(), 1e-6)
	reference.Near(t, "PDR afterwards", after.PDR(), before.PDR(), 1e-6)
}

func TestThreadsAndHistoryDoNotChangeResults(t *testing.T) {
	var results [2]radio.Result
	for k, workers := range []int{1, 5} {
		model := newModel(t, edca.Paper())
		if k == 1 {
			reference.Step(model, city(t, 100, 250), new(radio.Result))
		}
		f := city(t, 3000, 1700)
		f.Net.Workers = workers
		reference.Step(model, f, &results[k])
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("one thread and five give different results")
	}
}

var scenes = []struct {
	name  string
	count int
	side  float64
}{{"crossing", 72, 150}, {"city", 50_000, 7071}, {"crowd", 1000, 70}}

func BenchmarkStep(b *testing.B) {
	for _, c := range scenes {
		b.Run(c.name, func(b *testing.B) {
			f, model, out := city(b, c.count, c.side), newModel(b, edca.Paper()), new(radio.Result)
			reference.Step(model, f, out)
			b.ReportAllocs()
			for b.Loop() {
				reference.Step(model, f, out)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.count), "ns/vehicle")
		})
	}
}

// BenchmarkSetUp solves the whole table for up to 80 neighbours, more than a run needs.
func BenchmarkSetUp(b *testing.B) {
	for b.Loop() {
		r := reader{table: newTable(edca.Paper())}
		for neighbors := range 81 {
			for step := range hiddenSteps + 1 {
				r.column(neighbors, step)
			}
		}
	}
}
