package packet

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// TestMain seeds the property tests. -rapid.seed=0 tries new settings.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// scale draws a bound, the usual value, or one spread evenly over the decades between.
func scale(t *rapid.T, name string, low, usual, high float64) float64 {
	between := low * math.Pow(high/low, float64(rapid.IntRange(0, 100).Draw(t, name+" decade"))/100)
	return rapid.SampledFrom([]float64{usual, min(between, high), high, low}).Draw(t, name)
}

func drawSettings(t *rapid.T) (edca.Params, Options) {
	p := edca.Params{
		Slot: scale(t, "slot", 1e-6, 13e-6, 1e-3), SIFS: scale(t, "SIFS", 1e-12, 32e-6, 1e-3),
		Airtime: scale(t, "airtime", 1e-6, 152e-6, 0.1),
	}
	o := Options{
		Seed: rapid.Uint64().Draw(t, "seed"), Jitter: scale(t, "jitter", 1e-12, 0, 1),
		QueueLimit: int(scale(t, "limit", 1, 500, maxQueueLimit)),
		Lifetime:   scale(t, "lifetime", 1e-6, 0.5, maxLifetime), Sensing: scale(t, "sensing", 1e-12, 4e-6, maxSensing),
	}
	for class := range p.Class {
		cwMin := rapid.IntRange(0, edca.MaxCW).Draw(t, "CWmin")
		p.Class[class] = edca.Class{
			Rate:  rapid.SampledFrom([]float64{scale(t, "rate", 1, 200, edca.MaxRate), 50, 0, 1e-320}).Draw(t, "rate"),
			CWMin: cwMin, CWMax: rapid.IntRange(cwMin, edca.MaxCW).Draw(t, "CWmax"),
			AIFSN: rapid.IntRange(1, edca.MaxAIFSN).Draw(t, "AIFSN"),
		}
		o.Traffic[class] = rapid.SampledFrom([]Traffic{Poisson, Periodic}).Draw(t, "traffic")
	}
	return p, o
}

// road moves radios at random, and lets them enter and leave.
type road struct {
	random *rand.Rand
	size   int
	length float64
	places line
}

func drawRoad(t *rapid.T) *road {
	return &road{
		random: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "road"), 0)), places: line{},
		size:   rapid.SampledFrom([]int{6, 15, 2, 1, 100}).Draw(t, "radios"),
		length: rapid.SampledFrom([]float64{300, 130, 50}).Draw(t, "length"),
	}
}

func (r *road) move() line {
	for i := range r.size {
		id := fmt.Sprintf("v%03d", i)
		switch _, present := r.places[id]; {
		case present && r.random.IntN(10) == 0:
			delete(r.places, id)
		case !present || r.random.IntN(4) == 0:
			r.places[id] = r.length * r.random.Float64()
		}
	}
	return r.places
}

// watchAll asks for every link in range.
func watchAll(f *radio.Frame) {
	for from := range int32(len(f.Nodes)) {
		for to := range int32(len(f.Nodes)) {
			if f.Net.Hears(from, to) {
				f.Links = append(f.Links, radio.Link{From: from, To: to})
			}
		}
	}
}

// totalRate is the packets per second of one radio.
func totalRate(p edca.Params) (rate float64) {
	for _, class := range p.Class {
		rate += class.Rate
	}
	return rate
}

func TestEveryPacketIsAccountedFor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o := drawSettings(t)
		m, road, w := newModel(t, p, o), drawRoad(t), new(world)
		step := scale(t, "step", 1e-6, 2e-3, 1)
		step = min(step, 5000/(totalRate(p)*float64(road.size))) // keeps the test quick
		// The twin's source tells what is offered. open is what is neither sent nor dropped, by slot.
		twin, open := newModel(t, p, o), map[int32]*[edca.Classes]float64{}
		var out radio.Result
		for range 12 {
			f := w.frame(t, road.move(), nil)
			f.Step = step
			for i, n := range f.Nodes {
				// A link from each node tells its drops even when it has no receiver.
				f.Links = append(f.Links, radio.Link{From: int32(i), To: int32(road.random.IntN(len(f.Nodes)))})
				f.Nodes[i].Outside = road.random.IntN(5) == 0
				if n.Fresh { // what an earlier node of this name had open left with it
					open[n.Slot] = new([edca.Classes]float64)
				}
			}
			twin.now = m.now
			twin.beginStep(f, new(radio.Result))
			reference.Step(m, f, &out)
			checkResult(t, f, &out, p, o)
			for _, a := range twin.source.Arrivals(twin.now, m.now) {
				open[a.Slot][a.Class]++
			}
			for i, n := range f.Nodes {
				for _, class := range m.source.Classes {
					left, q := &open[n.Slot][class], &m.present[i].queues[class]
					*left -= out.Links[i].Class[class].Addressed
					if held := q.packets.Len() + int(branchless.Bit(q.sending)); *left != float64(held) || q.packets.Len() > o.QueueLimit {
						t.Fatalf("%s AC%d: %g packets are open, %d are queued or on air", n.ID, class, *left, held)
					}
					if stuck(m, q) {
						t.Fatalf("%s AC%d missed its access time", n.ID, class)
					}
				}
			}
		}
	})
}

// stuck reports whether a packet has waited out a whole window of idle slots.
func stuck(m *Model, q *queue) bool {
	if q.packets.Len() == 0 || q.node.sending != 0 {
		return false
	}
	latest := q.node.group.idleFrom + m.sifs + tick(m.aifsn[q.class]+int64(q.window))*m.slot
	return max(latest, q.packets.At(0).queued+m.slot) < m.now
}

// ordered reports whether the values rise or stay level. A NaN fails it.
func ordered(values ...float64) bool {
	for i, v := range values[1:] {
		if rises := values[i] <= v || near(values[i], v); !rises {
			return false
		}
	}
	return true
}

func checkResult(t *rapid.T, f *radio.Frame, out *radio.Result, p edca.Params, o Options) {
	airtime, longest := event.Seconds(event.Ticks(p.Airtime)), o.Lifetime+p.Airtime+1e-9
	listed := make([][edca.Classes]radio.Tally, len(f.Nodes))
	for _, packet := range out.Packets {
		if f.Nodes[packet.Node].Outside || !ordered(airtime, packet.Delay, longest) {
			t.Fatalf("packet %+v", packet)
		}
		listed[packet.Node][packet.Class].Add(&radio.Tally{Sent: 1, Delay: packet.Delay})
	}
	for class := range edca.Classes {
		var byNode, byRing radio.Delivery
		for i, n := range out.Nodes {
			if f.Nodes[i].Outside {
				continue
			}
			c, fresh, link := n.Class[class], out.Freshness[i][class], out.Links[i].Class[class]
			degree := float64(f.Net.Degree(int32(i)))
			byNode.Add(radio.Delivery{Addressed: degree * c.Addressed, Delivered: degree * c.Delivered})
			for what, holds := range map[string]bool{
				"busy ratio": 0 <= n.Busy && n.Busy <= 1,
				"outcomes":   min(c.Delivered, c.SameSlot, c.Hidden, c.Queue) >= 0 && near(c.Addressed, c.Delivered+c.SameSlot+c.Hidden+c.Queue),
				"addressed":  degree == 0 && c.Addressed == 0 || c.Addressed == c.Sent+c.Queue && c.Addressed == link.Addressed,
				"times":      ordered(c.Sent*airtime, c.Service, c.Delay),
				"packets":    c.Sent == listed[i][class].Sent && near(c.Delay, listed[i][class].Delay),
				"link":       ordered(0, link.Delivered, c.Sent, link.Addressed),
				"gaps":       ordered(0, fresh.Gaps, degree*c.Delivered) && ordered(fresh.Gaps*airtime, fresh.GapSum, fresh.Gaps*fresh.GapMax),
				"age":        ordered(0, fresh.Watched, degree*(f.Step+1e-9)) && ordered(fresh.Watched*airtime, fresh.AgeSum, 1e6),
			} {
				if !holds {
					t.Fatalf("node %d AC%d, %s: busy %g, %+v, %+v, link %+v", i, class, what, n.Busy, c, fresh, link)
				}
			}
		}
		for _, ring := range out.Distance[class] {
			byRing.Add(ring)
			if !ordered(0, ring.Delivered, ring.Addressed) {
				t.Fatalf("AC%d: a ring has %+v", class, ring)
			}
		}
		if !near(byNode.Addressed, byRing.Addressed) || !near(byNode.Delivered, byRing.Delivered) {
			t.Fatalf("AC%d: %+v by node, %+v by distance", class, byNode, byRing)
		}
	}
}

// Watched links are followed one by one, so they check the shortcuts of the sums by sender.
func TestSendersEqualSumOfTheirLinks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o := drawSettings(t)
		m, road, w := newModel(t, p, o), drawRoad(t), new(world)
		var out radio.Result
		for range 6 {
			f := w.frame(t, road.move(), nil)
			f.Step = min(0.05, 1000/(totalRate(p)*float64(road.size)))
			watchAll(f)
			reference.Step(m, f, &out)
			fresh, delivered := make([][edca.Classes]radio.Freshness, len(f.Nodes)), make([][edca.Classes]float64, len(f.Nodes))
			for l, link := range f.Links {
				for class := range edca.Classes {
					fresh[link.From][class].Add(&out.Links[l].Freshness[class])
					delivered[link.From][class] += out.Links[l].Class[class].Delivered
				}
			}
			for i := range int32(len(f.Nodes)) {
				for class, want := range fresh[i] {
					got, receptions := out.Freshness[i][class], out.Nodes[i].Class[class].Delivered*float64(f.Net.Degree(i))
					if !near(receptions, delivered[i][class]) || got.Gaps != want.Gaps || got.GapMax != want.GapMax ||
						!near(got.GapSum, want.GapSum) || !near(got.Watched, want.Watched) || !near(got.AgeSum, want.AgeSum) {
						t.Fatalf("node %d AC%d: %g receptions and %+v; its links have %g and %+v", i, class, receptions, got, delivered[i][class], want)
					}
				}
			}
		}
	})
}

// Each step forms the groups anew and rebases the counters, which must change nothing.
func TestParkedResultDoesNotDependOnStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o := drawSettings(t)
		road := drawRoad(t)
		places, parts, builder := road.move(), rapid.IntRange(2, 40).Draw(t, "parts"), drawBuilder(t)
		longest := rapid.SampledFrom([]float64{0.01, 0.13}).Draw(t, "step")
		run := func(steps int) (sums []float64) {
			m, f := newModel(t, p, o), (&world{builder: builder}).frame(t, places, nil)
			f.Step = event.Seconds(event.Ticks(min(longest, 200/((totalRate(p)+10)*float64(road.size)))) * tick(parts/steps))
			tallies, fresh := make([]radio.Tally, len(places)), make([]radio.Freshness, len(places))
			var out radio.Result
			for range steps {
				reference.Step(m, f, &out)
				for i := range out.Nodes {
					for class := range edca.Classes {
						tallies[i].Add(&out.Nodes[i].Class[class])
						fresh[i].Add(&out.Freshness[i][class])
					}
				}
			}
			for i, c := range tallies {
				sums = append(sums, c.Sent, c.Service, c.Delay, c.Delivered, c.SameSlot, c.Hidden, c.Queue, fresh[i].GapSum, fresh[i].AgeSum)
			}
			return sums
		}
		if whole, split := run(1), run(parts); !slices.EqualFunc(whole, split, near) {
			t.Fatalf("in one step %v\nin %d steps %v", whole, parts, split)
		}
	})
}
