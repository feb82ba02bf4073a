package packet

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func crowd(tb testing.TB, name string) *radio.Frame {
	return reference.Parked(tb, reference.Places(tb, cases+"/"+name+".positions.csv"), 100)
}

func BenchmarkAllInRange72(b *testing.B) { benchmarkParked(b, "all-in-range-72") }
func BenchmarkOverload110(b *testing.B)  { benchmarkParked(b, "overload-110") }

func benchmarkParked(b *testing.B, name string) {
	m, f := newModel(b, edca.Paper(), DefaultOptions()), crowd(b, name)
	var out radio.Result
	b.ReportAllocs()
	for b.Loop() {
		reference.Step(m, f, &out)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e3/f.Time, "ms/simulated-s")
}

// cityNetworks returns 20 s of 400 vehicles that swing to and fro, at up to
// 14 m/s, on a grid of streets that is busiest in the middle. It ends as it began.
func cityNetworks(tb testing.TB) (first []r2.Vec, nets []hearing.Network) {
	nets = make([]hearing.Network, 200)
	for step := range nets {
		random, places := rand.New(rand.NewPCG(1, 2)), make([]r2.Vec, 400)
		for i := range places {
			swing := 45 * math.Sin(2*math.Pi*(float64(step)/float64(len(nets))+random.Float64()))
			along, street := 160*random.NormFloat64()+swing, 120*math.Round(1.3*random.NormFloat64())
			places[i] = (r2.Vec{X: along, Y: street})
			if i%2 == 0 {
				places[i] = r2.Vec{X: street, Y: along}
			}
		}
		if err := nets[step].Build(places, hearing.Disk{Range: 100}); err != nil {
			tb.Fatal(err)
		}
		if step == 0 {
			first = places
		}
	}
	return first, nets
}

// BenchmarkJam times the case of ns-3 with the most frames and receivers, and with
// it the mean powers of every step.
func BenchmarkJam(b *testing.B) {
	drives := reference.Drives(b, cases+"/drives")
	jam := drives[slices.IndexFunc(drives, func(d reference.Drive) bool { return d.Name == "jam" })]
	var frames int64
	for b.Loop() {
		m := newModel(b, jam.Params, DefaultOptions())
		jam.Run(b, m)
		frames += m.serial
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e9/float64(frames), "ns/frame")
}

func BenchmarkCity(b *testing.B) {
	places, nets := cityNetworks(b)
	m, f := newModel(b, edca.Paper(), DefaultOptions()), reference.Parked(b, places, 100)
	var out radio.Result
	b.ReportAllocs()
	for step := 0; b.Loop(); step++ {
		f.Net = &nets[step%len(nets)]
		reference.Step(m, f, &out)
	}
	links := 0
	for i := range int32(len(places)) {
		links += f.Net.Degree(i)
	}
	b.ReportMetric(float64(links)/float64(len(places)), "neighbors")
	b.ReportMetric(b.Elapsed().Seconds()*1e9/float64(b.N*len(places)), "ns/vehicle-step")
}
