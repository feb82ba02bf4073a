package paper

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// onALine evaluates three radios, 150 m apart, at the given speeds.
func onALine(t *testing.T, b *radio.Builder, speeds ...float64) *radio.Result {
	t.Helper()
	places := []r2.Vec{{X: 0}, {X: 150}, {X: 300}}
	f, out := reference.Parked(t, places, 1), new(radio.Result)
	for i, speed := range speeds {
		f.Nodes[i].Speed = speed
	}
	model, err := New(edca.ITSG5())
	if err != nil {
		t.Fatal(err)
	}
	if err := b.Build(f, places); err != nil {
		t.Fatal(err)
	}
	f.Awareness = true
	reference.Step(model, f, out)
	return out
}

func TestLinksUnderTheThresholdAreTooWeak(t *testing.T) {
	p := propagation.Defaults()
	p.Exponent, p.Fading.Law = 2.7, propagation.Nakagami // The mean power reaches 169 m.
	channel, err := propagation.New(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	disk := onALine(t, &radio.Builder{Rule: hearing.Disk{Range: 169}, Range: 310, RingReach: 310})
	sinr := onALine(t, &radio.Builder{Rule: channel, Range: 310, RingReach: 310})
	heard := disk.Nodes[0].Class[2].PDR()
	reference.Near(t, "receptions in range on the disk", disk.Near[0][2], heard, 1e-12)
	reference.Near(t, "PDR over both radios in range", sinr.Nodes[0].Class[2].PDR(), heard/2, 1e-12)
	reference.Near(t, "too weak", sinr.Losses[0][2].Weak, 0.5, 1e-12)
	reference.Near(t, "interference", sinr.Losses[0][2].Interference, (1-heard)/2, 1e-9)
	reference.Near(t, "PDR at 150 m", sinr.Distance[2][9].PDR(), disk.Distance[2][9].PDR(), 1e-12)
	reference.Near(t, "too weak at 300 m", sinr.Rings[2][0][19].Weak, 2, 0)
	reference.Near(t, "pairs that are aware at 150 m", sinr.Aware[2][9], 4, 1e-4)
}

func TestAHiddenSenderHarmsByItsRate(t *testing.T) {
	cams := &messages.Params{CAM: true, DCC: messages.Off, Sizes: []messages.Size{{Airtime: edca.ITSG5().Airtime, Share: 1}}}
	var hidden []float64
	for _, speed := range []float64{0, 28} { // These give 1 Hz and 5 Hz.
		out := onALine(t, &radio.Builder{Rule: hearing.Disk{Range: 169}, Messages: cams}, 0, 0, speed)
		tally := out.Nodes[0].Class[2]
		hidden = append(hidden, tally.Hidden/tally.Addressed/out.Traffic[2][2].OnAir)
		reference.Near(t, "packets of a standing car in 0.1 s", tally.Addressed, 0.1, 1e-9)
	}
	// It overlaps a frame if it starts within an airtime either side of it.
	for _, got := range hidden {
		reference.Near(t, "hidden loss for each hidden packet in a step", got, 2*edca.ITSG5().Airtime/0.1, 0.01)
	}
}
