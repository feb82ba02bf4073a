package paper

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func newModel(tb testing.TB, p edca.Params) *Model {
	tb.Helper()
	m, err := New(p)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func TestAccessMatchesReference(t *testing.T) {
	p := edca.Paper()
	for _, row := range reference.Read(t, "../testdata/paper-access.csv") {
		a, m := solve(p, int(row.Number("vehicles_in_range"))), int(row.Number("ac"))
		c, ptd := a.class[m], math.Inf(1)
		if n, ok := psffa.NewLoad(p.Class[m].Rate, c.mean, c.variance).Steady(); ok {
			ptd = n / p.Class[m].Rate
		}
		for column, got := range map[string]float64{
			"tau": a.tau, "w": c.attempt, "p_busy": 1 - c.idle, "p_internal": c.internal, "rho": c.utilization,
			"service_s": c.mean, "service_var_s2": c.variance, "ptd_s": ptd,
		} {
			reference.Near(t, row.Text("vehicles_in_range")+" vehicles, AC"+row.Text("ac")+": "+column, got, row.Number(column), 1e-5)
		}
	}
}

func TestSteadyStateMatchesReference(t *testing.T) {
	f := reference.Parked(t, reference.Places(t, "../testdata/ns3/cross-approaching.positions.csv"), 100)
	model, out := newModel(t, edca.Paper()), new(radio.Result)
	for range 2 { // the start, and a step on
		reference.Step(model, f, out)
		for k, row := range reference.Read(t, "../testdata/paper-cross-approaching.csv") {
			i, name := k/edca.Classes, row.Text("vehicle")+" AC"+row.Text("ac")
			got := out.Nodes[i].Class[int(row.Number("ac"))]
			reference.Near(t, name+" neighbors", float64(f.Net.Degree(int32(i))), row.Number("neighbors"), 0)
			reference.Near(t, name+" service", got.ServiceTime(), row.Number("service_s"), 1e-5)
			reference.Near(t, name+" PTD", got.PTD(), row.Number("ptd_s"), 1e-5)
			reference.Near(t, name+" PDR", got.PDR(), row.Number("pdr"), 1e-5)
		}
	}
}

func TestSolveTakesTheSmallestSolution(t *testing.T) {
	p := edca.Paper()
	for inRange := 300; inRange <= 600; inRange += 7 {
		found := solve(p, inRange).tau
		var a access
		for tau := found / 2; tau < found*0.999; tau *= 1.001 {
			a.balance(p, math.Pow(1-tau, float64(inRange-1)))
			if a.tau <= tau {
				t.Fatalf("%d vehicles: τ = %g, but there is a solution below %g", inRange, found, tau)
			}
		}
	}
}

func TestMomentsMatchSampling(t *testing.T) {
	p, rng := edca.Paper(), rand.New(rand.NewPCG(5, 6))
	const busy = 0.3
	for m, internal := range []float64{0, 0.5, 0.3, 0.1} {
		samples := make([]float64, 200_000)
		for i := range samples {
			for j := 0; j <= p.Class[m].Doublings()+p.ExtraRetries; j++ {
				for range rng.IntN(p.Class[m].Window(j)) {
					for rng.Float64() < busy {
						samples[i] += p.Airtime + p.AIFS(m)
					}
					samples[i] += p.Slot
				}
				if rng.Float64() >= internal {
					samples[i] += p.Airtime
					break
				}
			}
		}
		mean, variance := stat.MeanVariance(samples, nil)
		got := backoff(p, m, 1-busy, internal)
		reference.Near(t, "mean", got.mean, mean, 0.01)
		reference.Near(t, "variance", got.variance, variance, 0.06)
	}
}

func TestLinksLossesAndDistanceOnALine(t *testing.T) {
	// The ends are hidden from each other, and the last radio hears nobody.
	f := reference.Parked(t, []r2.Vec{{X: 0}, {X: 82}, {X: 164}, {X: 900}}, 100)
	f.Links = []radio.Link{{From: 0, To: 1}, {From: 0, To: 2}, {From: 3, To: 2}}
	p, out := edca.Paper(), new(radio.Result)
	reference.Step(newModel(t, p), f, out)

	exposed, unhidden := solve(p, 3).tau, math.Pow(1-solve(p, 2).tau, 2*153.0/13)
	end := out.Nodes[0].Class[2]
	reference.Near(t, "same slot", end.SameSlot, exposed, 1e-9)
	reference.Near(t, "hidden", end.Hidden, (1-exposed)*(1-unhidden), 1e-9)
	reference.Near(t, "PDR", end.PDR(), (1-exposed)*unhidden, 1e-9)
	reference.Near(t, "link in range", out.Links[0].Class[2].PDR(), end.PDR(), 1e-12)
	reference.Near(t, "link out of range", out.Links[1].Class[2].PDR(), 0, 0)
	reference.Near(t, "link of a sender alone", out.Links[2].Class[2].PDR(), 0, 0)
	reference.Near(t, "links from 80 to 85 m", out.Distance[2][16].Addressed, 4, 0)
	reference.Near(t, "busy ratio", out.Nodes[1].Busy, 3*50*153e-6, 2e-3)
	if alone := out.Nodes[3].Class[0]; !math.IsNaN(alone.PDR()) || alone.PTD() <= p.Airtime {
		t.Errorf("a radio alone has PDR %g and PTD %g; want none and a delay", alone.PDR(), alone.PTD())
	}
}

func city(tb testing.TB, count int, side float64) *radio.Frame {
	rng := rand.New(rand.NewPCG(7, 8))
	places := make([]r2.Vec, count)
	for i := range places {
		places[i] = r2.Vec{X: side * rng.Float64(), Y: side * rng.Float64()}
	}
	return reference.Parked(tb, places, 100)
}

func TestThreadsDoNotChangeResults(t *testing.T) {
	var results [2]radio.Result
	for k, workers := range []int{1, 5} {
		f := city(t, 3000, 1700)
		f.Net.Workers = workers
		reference.Step(newModel(t, edca.Paper()), f, &results[k])
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("one thread and five give different results")
	}
}

func BenchmarkStep(b *testing.B) {
	for _, c := range []struct {
		name  string
		count int
		side  float64
	}{{"crossing", 72, 150}, {"city", 50_000, 7071}, {"crowd", 1000, 70}} {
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
