package accuracy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// sending is the sums of a run whose rates vary.
type sending struct {
	tally       [edca.Classes]radio.Tally
	traffic     [edca.Classes]radio.Traffic
	aware       [edca.Classes]float64
	busy, steps float64
}

func (s *sending) add(out *radio.Result) {
	for i := range out.Nodes {
		s.busy, s.steps = s.busy+out.Nodes[i].Busy, s.steps+1
		for ac := range s.tally {
			s.tally[ac].Add(&out.Nodes[i].Class[ac])
			s.traffic[ac].Add(&out.Traffic[i][ac])
		}
	}
	for ac := range s.aware {
		for _, pairs := range out.Aware[ac] {
			s.aware[ac] += pairs
		}
	}
}

// atIntersection runs the models on the paper's platoons for 20 s, after 2 s that do not count.
func atIntersection(t *testing.T, builder *radio.Builder, models ...radio.Model) []sending {
	p := mobility.Defaults()
	vehicles, _ := mobility.Place(p, mobility.Intersection(p), 1)
	sim, err := mobility.NewSim(p, vehicles, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	f := &radio.Frame{Step: 0.1, Slots: len(vehicles)}
	for i, v := range vehicles {
		f.Nodes = append(f.Nodes, radio.Node{ID: v.ID, Slot: int32(i)})
	}
	slices.SortFunc(f.Nodes, func(a, b radio.Node) int { return cmp.Compare(a.ID, b.ID) })
	sums, places, out := make([]sending, len(models)), make([]r2.Vec, len(vehicles)), new(radio.Result)
	for step := range 220 {
		for i := range f.Nodes {
			state := sim.State(int(f.Nodes[i].Slot))
			places[i], f.Nodes[i].Speed, f.Nodes[i].Fresh = r2.Vec{X: state.X, Y: state.Y}, state.Speed, step == 0
		}
		f.Time = sim.Time()
		if err := builder.Build(f, places); err != nil {
			t.Fatal(err)
		}
		for k, model := range models {
			out.Reset(f)
			model.Step(f, out)
			if step >= 20 {
				sums[k].add(out)
			}
		}
		sim.Step()
	}
	return sums
}

func camRules(dcc messages.DCC) *messages.Params {
	rules := &messages.Params{CAM: true, DCC: dcc, Seed: 1}
	for _, size := range messages.MeasuredSizes() {
		rules.Sizes = append(rules.Sizes, messages.Size{Airtime: edca.OFDMAirtime(int(size[0]), edca.ITSG5Rate), Share: size[1]})
	}
	return rules
}

func TestVaryingRates(t *testing.T) {
	urban := propagation.Defaults()
	urban.PathLoss, urban.Shadowing, urban.Fading.Law = propagation.Urban3GPP, [2]float64{3, 4}, propagation.Nakagami
	channel, err := propagation.New(urban, blocks(2, 300, r2.Vec{X: -300, Y: -300}, 15))
	if err != nil {
		t.Fatal(err)
	}
	long := edca.Paper()
	long.Airtime = edca.ITSG5().Airtime
	rows, disk := table{{"Traffic", "Hearing", "Busy ratio", "Rate", "PDR", "Delay", "Awareness", "`paper`'s rate", "`paper`'s PDR"}}, hearing.Disk{Range: rangeM}
	for _, c := range []struct {
		traffic, hearing string
		rule             hearing.Rule
		params           edca.Params
		messages         *messages.Params
	}{
		{"CAMs, adaptive DCC", "disk", disk, edca.ITSG5(), camRules(messages.Adaptive)},
		{"CAMs, adaptive DCC", "urban", channel, edca.ITSG5(), camRules(messages.Adaptive)},
		{"CAMs beside the paper's other classes", "urban", channel, edca.Paper(), camRules(messages.Off)},
		{"The paper's rates in 496 µs frames, adaptive DCC", "disk", disk, long, &messages.Params{DCC: messages.Adaptive, Seed: 1}},
		{"The paper's rates, reactive DCC", "urban", channel, edca.Paper(), &messages.Params{DCC: messages.Reactive, Seed: 1}},
	} {
		simulated, err1 := packet.New(c.params, packet.DefaultOptions())
		fine, err2 := refined.New(c.params)
		plain, err3 := paper.New(c.params)
		if err := cmp.Or(err1, err2, err3); err != nil {
			t.Fatal(err)
		}
		sums := atIntersection(t, &radio.Builder{Rule: c.rule, Range: rangeM, RingReach: rangeM, Messages: c.messages}, simulated, fine, plain)
		truth := &sums[0]
		off, paperOff := sums[1].deviation(truth), sums[2].deviation(truth)
		if !(math.Abs(off.rate) <= 5 && math.Abs(off.pdr) <= 3 && math.Abs(off.delay) <= 20 && math.Abs(off.aware) <= 5) {
			t.Errorf("%s, %s: the refined model is off by %+v", c.traffic, c.hearing, off)
		}
		rows = append(rows, []string{
			c.traffic, c.hearing, fmt.Sprintf("%.2f", truth.busy/truth.steps), signed(off.rate, 1) + "%", signed(off.pdr, 1),
			signed(off.delay, 0) + "%", signed(off.aware, 1) + "%", signed(paperOff.rate, 1) + "%", signed(paperOff.pdr, 1),
		})
	}
	checkPage(t, map[string]table{"rates": rows})
}

// sendingGap is in points for the PDR, and else in per cent.
type sendingGap struct{ rate, pdr, delay, aware float64 }

// deviation takes the PDR and the delay from the worst class of those that send a
// tenth of the packets or more, and the rest from all classes together.
func (s *sending) deviation(truth *sending) (off sendingGap) {
	var onAir, aware [2]float64
	for ac := range s.tally {
		onAir = [2]float64{onAir[0] + s.traffic[ac].OnAir, onAir[1] + truth.traffic[ac].OnAir}
		aware = [2]float64{aware[0] + s.aware[ac], aware[1] + truth.aware[ac]}
	}
	off.rate, off.aware = 100*(onAir[0]/onAir[1]-1), 100*(aware[0]/aware[1]-1)
	for ac := range s.tally {
		if truth.traffic[ac].OnAir < onAir[1]/10 {
			continue
		}
		got, want := &s.tally[ac], &truth.tally[ac]
		if pdr := 100 * (got.PDR() - want.PDR()); !(math.Abs(pdr) <= math.Abs(off.pdr)) {
			off.pdr = pdr
		}
		if delay := 100 * (got.PTD()/want.PTD() - 1); !(math.Abs(delay) <= math.Abs(off.delay)) {
			off.delay = delay
		}
	}
	return off
}
