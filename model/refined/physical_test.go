package refined

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

var (
	noFading = propagation.Fading{Law: propagation.NoFading}
	rayleigh = propagation.Fading{Law: propagation.Nakagami, M: 1}
)

// openAir returns a builder for the exponent 2.7, with which -85 dBm is reached at 169 m.
func openAir(tb testing.TB, fading propagation.Fading, threshold float64) *radio.Builder {
	tb.Helper()
	p := propagation.Defaults()
	p.Exponent, p.Fading, p.Threshold, p.Sense = 2.7, fading, threshold, threshold
	channel, err := propagation.New(p, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return &radio.Builder{Rule: channel, Range: 150, RingReach: 400}
}

func physicalFrame(tb testing.TB, b *radio.Builder, places ...r2.Vec) *radio.Frame {
	tb.Helper()
	f := reference.Parked(tb, places, 1)
	if err := b.Build(f, places); err != nil {
		tb.Fatal(err)
	}
	return f
}

func TestTwoRadiosGetTheChannelsChance(t *testing.T) {
	p := onlyAC2(1e-3, 15)
	for _, fading := range []propagation.Fading{noFading, rayleigh, {Law: propagation.Nakagami, M: 3}, {Law: propagation.LogNormal, Sigma: 4}} {
		for _, threshold := range []float64{-85, -93} {
			b, model, out := openAir(t, fading, threshold), newModel(t, p), new(radio.Result)
			for _, x := range []float64{5, 90, 165, 175, 215, 260, 390, 5000} {
				f := physicalFrame(t, b, r2.Vec{}, r2.Vec{X: x})
				f.Links = []radio.Link{{From: 0, To: 1}}
				reference.Step(model, f, out)
				want := f.Powers.Channel.Chance(r2.Vec{}, r2.Vec{X: x}, p.Airtime)
				if got := out.Links[0].Class[2].PDR(); !(math.Abs(got-want) < 0.02) {
					t.Errorf("%v, %g dBm, %g m: the PDR is %.3f, want %.3f", fading, threshold, x, got, want)
				}
			}
		}
	}
}

func TestEachCauseOfLoss(t *testing.T) {
	p := onlyAC2(4, 15)
	load := 4 * p.Airtime
	for _, c := range []struct {
		name            string
		threshold       float64
		receiver, third float64 // The sender is at 0.
		want            radio.Losses
	}{
		{"beyond the reach", -80, 140, 9000, radio.Losses{Weak: 1}},
		// The receiver keeps a frame that it has locked on, and captures the stronger one that is first.
		{"a weaker hidden sender", -85, 30, 190, radio.Losses{Busy: load}},
		{"an equal hidden sender", -85, 140, 280, radio.Losses{Busy: load, Interference: load}},
		{"a hidden sender under the threshold", -85, 149, 329, radio.Losses{Interference: 2 * load}},
	} {
		f, out := physicalFrame(t, openAir(t, noFading, c.threshold), r2.Vec{}, r2.Vec{X: c.receiver}, r2.Vec{X: c.third}), new(radio.Result)
		reference.Step(newModel(t, p), f, out)
		got := out.Losses[0][2]
		for _, pair := range [][2]float64{{got.Weak, c.want.Weak}, {got.Busy, c.want.Busy}, {got.Noise, c.want.Noise}, {got.Interference, c.want.Interference}} {
			if !(math.Abs(pair[0]-pair[1]) < 0.1*load) {
				t.Errorf("%s: %+v, want %+v", c.name, got, c.want)
				break
			}
		}
	}

	// At 260 m a frame has -90 dBm: enough to lock on, but 5 dB over the noise is too little for its bits.
	out := new(radio.Result)
	reference.Step(newModel(t, p), physicalFrame(t, openAir(t, noFading, -93), r2.Vec{}, r2.Vec{X: 261}), out)
	ring := out.Rings[2][0][13]
	reference.Near(t, "the share lost to noise", ring.Noise/ring.Addressed, 1, 0.01)
}

// town is vehicles that drive straight, of which one enters and one leaves in every step.
type town struct {
	builder        *radio.Builder
	frame          radio.Frame
	places, speeds []r2.Vec
	rng            *rand.Rand
	side           float64
	entered        int
}

func newTown(tb testing.TB, count int, side float64) *town {
	w := &town{builder: openAir(tb, rayleigh, -85), frame: radio.Frame{Step: 0.1, Slots: count}, rng: rand.New(rand.NewPCG(1, 2)), side: side}
	for slot := range int32(count) {
		w.enter(slot)
	}
	w.build(tb)
	return w
}

func (w *town) enter(slot int32) {
	w.frame.Nodes = append(w.frame.Nodes, radio.Node{ID: fmt.Sprintf("v%07d", w.entered), Slot: slot, Fresh: true})
	w.places = append(w.places, r2.Vec{X: w.side * w.rng.Float64(), Y: w.side * w.rng.Float64()})
	w.speeds = append(w.speeds, r2.Rotate(r2.Vec{X: 14}, 2*math.Pi*w.rng.Float64(), r2.Vec{}))
	w.entered++
}

func (w *town) build(tb testing.TB) {
	if err := w.builder.Build(&w.frame, w.places); err != nil {
		tb.Fatal(err)
	}
}

// move follows a reference.Step.
func (w *town) move(tb testing.TB) {
	slot := w.frame.Nodes[0].Slot
	w.frame.Nodes, w.places, w.speeds = w.frame.Nodes[1:], w.places[1:], w.speeds[1:]
	for i := range w.places {
		w.places[i] = r2.Add(w.places[i], r2.Scale(w.frame.Step, w.speeds[i]))
	}
	w.enter(slot)
	w.build(tb)
}

func TestKeptSumsStayNearFreshOnes(t *testing.T) {
	w, keeping, renewing := newTown(t, 400, 900), newModel(t, edca.ITSG5()), newModel(t, edca.ITSG5())
	var kept, fresh radio.Result
	var steps, mean, worst float64
	for range 11 {
		fresh.Reset(&w.frame)
		renewing.Step(&w.frame, &fresh)
		renewing.physical.renewal.large = false
		reference.Step(keeping, &w.frame, &kept)
		if !keeping.physical.renewal.now {
			steps++
		}
		for i := range kept.Nodes {
			a, b := &kept.Nodes[i], &fresh.Nodes[i]
			off := max(math.Abs(a.Class[2].Delivered-b.Class[2].Delivered), math.Abs(a.Busy-b.Busy))
			mean, worst = mean+off/float64(len(kept.Nodes)), max(worst, off)
		}
		w.move(t)
	}
	if !keeping.KeptSums() || renewing.KeptSums() {
		t.Errorf("KeptSums is %t where they were kept, and %t where not", keeping.KeptSums(), renewing.KeptSums())
	}
	t.Logf("PDR and busy ratio differ by %.4f on average and %.4f at most", mean/steps, worst)
	if steps != 8 || !(mean/steps < 0.004) || !(worst < 0.03) {
		t.Errorf("%g steps kept their sums, want 8; they differ by %.4f on average and %.4f at most", steps, mean/steps, worst)
	}
}

func TestThreadsDoNotChangePhysicalResults(t *testing.T) {
	var results [2][3]radio.Result
	for k, workers := range []int{1, 5} {
		w, model := newTown(t, 400, 900), newModel(t, edca.ITSG5())
		w.frame.Net.Workers = workers
		for step := range results[k] {
			reference.Step(model, &w.frame, &results[k][step])
			w.move(t)
		}
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("one thread and five give different results")
	}
}

// BenchmarkPhysicalStep has about the density of Bologna's traffic.
func BenchmarkPhysicalStep(b *testing.B) {
	for _, count := range []int{2000, 20_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			w, model, out := newTown(b, count, 70*math.Sqrt(float64(count))), newModel(b, edca.ITSG5()), new(radio.Result)
			reference.Step(model, &w.frame, out)
			for b.Loop() {
				reference.Step(model, &w.frame, out)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/vehicle")
		})
	}
}
