package packet

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func TestReceptionsAreListedAsAsked(t *testing.T) {
	for _, start := range []func() *script{func() *script { return newScript(t) }, func() *script { return newSINRScript(t) }} {
		for listen, receivers := range map[radio.Listen][]int32{radio.ListenNone: nil, radio.ListenLinks: {2}, radio.ListenAll: {1, 2}} {
			s := start()
			s.listen, s.watch = listen, [][2]string{{"a", "c"}, {"a", "c"}, {"a", "far"}}
			places := line{"a": 0, "b": 10, "c": 20, "far": 500}
			s.step(100, places, offer{7, "a", 1})
			s.step(1000, places)
			var got []int32
			for _, r := range s.out.Receptions {
				got = append(got, r.To)
				if r.From != 0 || r.Class != 1 || !near(r.Generated, 7e-6) || !near(r.Received, 250e-6) {
					t.Errorf("got %+v, want a's AC1 from 7 to 250 µs", r)
				}
			}
			slices.Sort(got)
			if !slices.Equal(got, receivers) {
				t.Errorf("with Listen %d the receivers are %v, want %v", listen, got, receivers)
			}
		}
	}
}

// drawBuilder draws a hearing rule, the distances that results go by, and messages.
func drawBuilder(t *rapid.T) radio.Builder {
	b := radio.Builder{
		Rule:  hearing.Disk{Range: 100},
		Range: rapid.SampledFrom([]float64{100, 60, 140}).Draw(t, "range"), RingReach: rapid.SampledFrom([]float64{0, 50, 250}).Draw(t, "rings"),
	}
	if kind := rapid.SampledFrom([]string{"fading", "disk", "shadowing", "curve"}).Draw(t, "rule"); kind != "disk" {
		b.Rule = freeSpace(t, func(p *propagation.Params) {
			p.Sense, p.Noise = rapid.SampledFrom([]float64{-68, -50}).Draw(t, "sense"), -70
			switch kind {
			case "fading":
				p.Fading.Law = propagation.LogNormal
			case "shadowing":
				p.SINR, p.Shadowing = false, [2]float64{3, 3}
			case "curve":
				p.ErrorCurve = []propagation.ErrorPoint{{SINR: 0, Loss: 1}, {SINR: 20, Loss: 0.1}}
			}
		})
	}
	if rapid.Bool().Draw(t, "messages") {
		b.Messages = &messages.Params{
			CAM: rapid.Bool().Draw(t, "CAM"), DCC: rapid.SampledFrom([]messages.DCC{messages.Adaptive, messages.Reactive, messages.Off}).Draw(t, "DCC"),
			Sizes: []messages.Size{{Airtime: 20e-6, Share: 0.5}, {Airtime: 9e-3, Share: 0.5}},
		}
	}
	return b
}

// pair is a link and a class. Its radios are known by ID and the step of their entry.
type pair struct {
	from, to visit
	class    int
}

type visit struct {
	id    string
	entry int
}

// recount is the results of one step, worked out from the list of receptions alone.
type recount struct {
	near     [][edca.Classes]float64
	links    [][edca.Classes]float64
	rings    [edca.Classes][radio.DistanceBins + 1]float64
	aware    [edca.Classes][radio.DistanceBins + 1]float64
	inRange  []float64
	lastSeen map[pair]float64
}

func (c *recount) step(f *radio.Frame, out *radio.Result, visits []visit, within float64) {
	*c = recount{
		near: make([][edca.Classes]float64, len(f.Nodes)), links: make([][edca.Classes]float64, len(f.Links)),
		inRange: make([]float64, len(f.Nodes)), lastSeen: c.lastSeen,
	}
	distance := func(a, b int32) float64 { return r2.Norm(r2.Sub(f.Net.At(a), f.Net.At(b))) }
	for _, r := range out.Receptions {
		c.lastSeen[pair{visits[r.From], visits[r.To], int(r.Class)}] = r.Received
		c.near[r.From][r.Class] += float64(branchless.Bit(distance(r.From, r.To) <= within))
		c.rings[r.Class][radio.Ring(distance(r.From, r.To)/f.LastRing())] += float64(branchless.Bit(!f.Nodes[r.From].Outside))
		c.links[r.From][r.Class] += float64(branchless.Bit(f.Links[r.From].To == r.To))
	}
	for from := range int32(len(f.Nodes)) {
		for to := range int32(len(f.Nodes)) {
			c.inRange[from] += float64(branchless.Bit(from != to && distance(from, to) <= within))
			for class := range edca.Classes {
				if at, ok := c.lastSeen[pair{visits[from], visits[to], class}]; ok && at >= f.Time+f.Step-1 && !f.Nodes[from].Outside {
					c.aware[class][radio.Ring(distance(from, to)/f.LastRing())]++
				}
			}
		}
	}
}

// The receptions are listed one by one, so they check the shortcuts behind the other results.
func TestResultsFollowFromReceptions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o := drawSettings(t)
		m, road, w := newModel(t, p, o), drawRoad(t), &world{builder: drawBuilder(t)}
		road.size = min(road.size, 70)
		step := min(0.3, 300/((totalRate(p)+10)*float64(road.size)))
		step, entries, c := event.Seconds(max(1, event.Ticks(step))), map[string]int{}, recount{lastSeen: map[pair]float64{}}
		var out radio.Result
		for k := range 8 {
			f := w.frame(t, road.move(), nil)
			f.Time, f.Step, f.Listen, f.Awareness = float64(k)*step, step, radio.ListenAll, true
			var visits []visit
			for i, n := range f.Nodes {
				if n.Fresh {
					entries[n.ID] = k
				}
				visits, f.Nodes[i].Outside = append(visits, visit{n.ID, entries[n.ID]}), road.random.IntN(5) == 0
				f.Links = append(f.Links, radio.Link{From: int32(i), To: int32(road.random.IntN(len(f.Nodes)))})
			}
			out.Reset(f)
			m.Step(f, &out)
			c.step(f, &out, visits, w.builder.Range)
			if !slices.IsSortedFunc(out.Receptions, func(a, b radio.Reception) int { return cmp.Compare(a.Received, b.Received) }) {
				t.Fatal("the receptions are out of order")
			}
			for class := range edca.Classes {
				c.checkRings(t, &out, class)
				for i := range f.Nodes {
					if !f.Nodes[i].Outside {
						c.checkNode(t, f, &out, i, class)
					}
					if n := m.present[i]; stuck(m, &n.queues[class]) || m.air.frames.Len() == 0 && n.group.busyUntil > m.now {
						t.Fatalf("node %d AC%d missed its access time, or is busy with nothing on the air", i, class)
					}
				}
			}
		}
	})
}

func (c *recount) checkRings(t *rapid.T, out *radio.Result, class int) {
	for ring, got := range out.Distance[class] {
		if got.Delivered != c.rings[class][ring] || got.Delivered > got.Addressed || out.Aware[class][ring] != c.aware[class][ring] {
			t.Fatalf("AC%d, ring %d: %+v and %g aware; want %g and %g", class, ring, got, out.Aware[class][ring], c.rings[class][ring], c.aware[class][ring])
		}
		if out.Rings != nil {
			if r := out.Rings[class][0][ring]; r.Weak < 0 || r.Delivered+r.Weak+r.Busy+r.Noise+r.Interference > r.Addressed {
				t.Fatalf("AC%d, ring %d: %+v", class, ring, r)
			}
		}
	}
}

func (c *recount) checkNode(t *rapid.T, f *radio.Frame, out *radio.Result, i, class int) {
	tally, losses := out.Nodes[i].Class[class], radio.Losses{}
	received := tally.Delivered * c.inRange[i]
	if f.Range > 0 {
		received = out.Near[i][class]
	}
	if f.Powers != nil {
		losses = out.Losses[i][class]
	}
	parts := []float64{tally.Delivered, tally.SameSlot, tally.Hidden, tally.Queue, losses.Weak, losses.Busy, losses.Noise, losses.Interference}
	sum := 0.0
	for _, part := range parts {
		sum += math.Abs(part)
	}
	if !near(received, c.near[i][class]) || !near(sum, tally.Addressed) || out.Links[i].Class[class].Delivered != c.links[i][class] || !ordered(0, out.Nodes[i].Busy, 1) {
		t.Fatalf("node %d AC%d: %g receptions in range, want %g; %+v, %+v, busy %g; link %+v, want %g",
			i, class, received, c.near[i][class], tally, losses, out.Nodes[i].Busy, out.Links[i].Class[class], c.links[i][class])
	}
}
