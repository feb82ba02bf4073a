package accuracy

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// channelCase is parked vehicles on a physical channel, drawn from a seed.
type channelCase struct {
	layout     string
	sensesLate bool // The sensing level is above the threshold.
	params     edca.Params
	frame      *radio.Frame
}

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

func randomChannel(rng *rand.Rand) propagation.Params {
	p := propagation.Defaults()
	p.Exponent, p.Threshold = 2+1.5*rng.Float64(), pick(rng, -92.0, -88, -85, -85, -85, -82)
	p.Sense = p.Threshold - pick(rng, 0.0, 3, 3)
	p.DataRate = pick(rng, 3e6, 6e6, 6e6, 6e6, 6e6, 12e6)
	p.Fading = pick(rng, propagation.Fading{Law: propagation.NoFading}, propagation.Fading{Law: propagation.LogNormal, Sigma: 3},
		propagation.Fading{Law: propagation.Nakagami, M: 1}, propagation.Fading{Law: propagation.Nakagami, M: 3},
		propagation.Fading{Law: propagation.Nakagami, M: pick(rng, 0.75, 1.5)})
	p.Shadowing = pick(rng, [2]float64{}, [2]float64{}, [2]float64{3, 4})
	return p
}

// blocks fills a square from the given corner with count² cells of the given side. Each holds a
// solid block, which leaves the margin free for streets.
func blocks(count int, side float64, corner r2.Vec, margin float64) (buildings []hearing.Building) {
	for k := range count * count {
		x0, y0 := corner.X+side*float64(k%count)+margin, corner.Y+side*float64(k/count)+margin
		x1, y1 := x0+side-2*margin, y0+side-2*margin
		buildings = append(buildings, hearing.Building{Outline: []r2.Vec{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}})
	}
	return buildings
}

// streets places vehicles on so many streets each way, which are 20 m wide and side apart.
func streets(rng *rand.Rand, count, each int, side float64) (places []r2.Vec, buildings []hearing.Building) {
	for range count {
		along, across := side*float64(each+1)*rng.Float64(), side*float64(1+rng.IntN(each))+12*(rng.Float64()-0.5)
		places = append(places, pick(rng, r2.Vec{X: along, Y: across}, r2.Vec{X: across, Y: along}))
	}
	return places, blocks(each+1, side, r2.Vec{}, 10)
}

func newChannelCase(tb testing.TB, seed uint64) channelCase {
	tb.Helper()
	rng := rand.New(rand.NewPCG(seed, 12))
	c, p := channelCase{layout: []string{"road", "jam", "plane", "corner", "streets"}[seed%5], params: edca.ITSG5()}, randomChannel(rng)
	switch seed % 8 {
	case 3:
		p.ErrorCurve = []propagation.ErrorPoint{{SINR: 3, Loss: 1}, {SINR: 8, Loss: 0.4}, {SINR: 13, Loss: 0.015}, {SINR: 33, Loss: 0.001}}
	case 7:
		p.Sense, c.sensesLate = p.Threshold+pick(rng, 7.0, 20), true
	}
	open, err := propagation.New(p, nil)
	if err != nil {
		tb.Fatal(err)
	}
	count, reach, rings := 50+rng.IntN(130), open.Reach(), 1.5*open.Reach()
	var places []r2.Vec
	var buildings []hearing.Building
	switch size := reach * (1.5 + 5*rng.Float64()); c.layout {
	case "corner", "streets":
		p.PathLoss, rings = propagation.Urban3GPP, 400
		if c.layout == "corner" {
			places, buildings = streets(rng, count, 1, 150+200*rng.Float64())
		} else {
			places, buildings = streets(rng, count, 2+rng.IntN(2), 80+100*rng.Float64())
		}
	default:
		for i := range count {
			at := r2.Vec{X: size * rng.Float64(), Y: 12 * rng.Float64()}
			if c.layout == "plane" {
				at = r2.Vec{X: 0.6 * at.X, Y: 0.6 * size * rng.Float64()}
			} else if c.layout == "jam" && i%2 == 0 {
				at.X = size/3 + at.X/5
			}
			places = append(places, at)
		}
	}
	channel, err := propagation.New(p, buildings)
	if err != nil {
		tb.Fatal(err)
	}
	c.frame = reference.Parked(tb, places, 1)
	if err := (&radio.Builder{Rule: channel, Range: rings / 2, RingReach: rings}).Build(c.frame, places); err != nil {
		tb.Fatal(err)
	}

	// The rates are set so that a vehicle senses a load of 0.1 to 1 on average.
	sensed := 1.0
	for i := range int32(count) {
		for _, l := range c.frame.Powers.From(i) {
			sensed += p.Fading.Exceeds(min(channel.Sense, channel.Threshold)/float64(l.Power)) / float64(count)
		}
	}
	load, shares := 0.1+0.9*rng.Float64(), pick(rng, [4]float64{2: 1}, [4]float64{2: 1}, [4]float64{0: 0.2, 2: 0.8}, [4]float64{0.1, 0.2, 0.3, 0.4})
	if shares[3] > 0 {
		c.params = edca.Paper()
	}
	c.params.Airtime = edca.OFDMAirtime(pick(rng, 50, 300, 300, 600), p.DataRate)
	for ac, share := range shares {
		c.params.Class[ac].Rate = share * load / (sensed * c.params.Airtime)
	}
	return c
}

// run steps the model through the warm-up, and then through the steps that count.
func (c *channelCase) run(model radio.Model, warmUp, steps int) (o reference.Curves) {
	var out radio.Result
	var tallies [edca.Classes]radio.Tally
	c.frame.Time = 0
	for i := range c.frame.Nodes {
		c.frame.Nodes[i].Fresh = true
	}
	for step := range warmUp + steps {
		reference.Step(model, c.frame, &out)
		if step < warmUp {
			continue
		}
		o.Rings.Add(&out.Distance)
		for i := range out.Nodes {
			o.Busy += out.Nodes[i].Busy / float64(steps*len(out.Nodes))
			for ac := range tallies {
				tallies[ac].Add(&out.Nodes[i].Class[ac])
			}
		}
	}
	for ac := range tallies {
		o.Delay[ac] = tallies[ac].PTD()
	}
	return o
}

// stepsFor is the number of steps in which the vehicles offer so many packets.
func (c *channelCase) stepsFor(packets float64) int {
	rate := 0.0
	for _, class := range c.params.Class {
		rate += class.Rate * float64(len(c.frame.Nodes))
	}
	return max(int(math.Ceil(packets/rate/c.frame.Step)), 20)
}
