package traffic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func TestAwareness(t *testing.T) {
	reference.Near(t, "of a Poisson stream at 10 Hz", New(edca.ITSG5()).At(0).Aware(2, 0.1), 1-math.Exp(-1), 1e-4)

	// At 10 m/s there is a CAM every 0.5 s, and a standing car sends one a second.
	f, stations := reference.Parked(t, []r2.Vec{{}, {}}, 1), New(edca.ITSG5())
	f.Nodes[0].Speed = 10
	f.Messages = &messages.Params{CAM: true, DCC: messages.Off, Sizes: []messages.Size{{Airtime: 5e-4, Share: 1}}}
	stations.Update(f)
	reference.Near(t, "of two CAMs", stations.At(0).Aware(2, 0.5), 0.75, 1e-6)
	reference.Near(t, "of one CAM", stations.At(1).Aware(2, 0.5), 0.5, 1e-6)
}

func TestCountAddsWhatTheGateDoes(t *testing.T) {
	// The relaxed state lets 10 packets a second through, of the 1,000 that are offered.
	p := edca.ITSG5()
	p.Class[2].Rate = 1000
	f, stations, out := reference.Parked(t, []r2.Vec{{}}, 1), New(p), new(radio.Result)
	f.Messages = &messages.Params{DCC: messages.Reactive}
	out.Reset(f)
	stations.Update(f)
	out.Nodes[0].Class[2] = radio.Tally{Sent: 1, Delay: 1e-3, Addressed: 1, Delivered: 0.4, Hidden: 0.1, Queue: 0.5}
	stations.Count(f, 0, &ByClass{2: 0.5}, out)

	tally, traffic := out.Nodes[0].Class[2], out.Traffic[0][2]
	reference.Near(t, "generated", traffic.Generated, 100, 1e-9)
	reference.Near(t, "dropped at the gate", traffic.Dropped, 99, 1e-9)
	reference.Near(t, "on the air", traffic.OnAir, 0.5, 1e-9)
	reference.Near(t, "PDR", tally.PDR(), 0.004, 1e-9)
	reference.Near(t, "lost in the queues", tally.Queue, 99.5, 1e-9)
	// The packet that passes is the last but one to have arrived, 2 ms before.
	reference.Near(t, "delay", tally.PTD(), 3e-3, 1e-6)
}
