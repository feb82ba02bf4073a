package sidelink

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// The simulations of Gonzalez-Martin and others (arXiv 1807.06508) give LTE-V2X's PDR on a
// highway at 21 distances, for each of 12 settings.
const highwayPoints, highwaySpacing = 21, 25

func TestAgreesWithPublishedHighway(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with reference/ltev-highway.csv")
	}
	rows := reference.Read(t, filepath.Join(shared, "reference", "ltev-highway.csv"))
	var all float64
	for curve := range slices.Chunk(rows, highwayPoints) {
		pdr := runHighway(t, curve[0])
		var mean, worst float64
		for k, row := range curve {
			points := 100 * (pdr[k].PDR() - row.Number("pdr"))
			mean += math.Abs(points) / highwayPoints
			if math.Abs(points) > math.Abs(worst) {
				worst = points
			}
		}
		c := curve[0]
		t.Logf("%s per km, %s Hz, %s dBm, %s subchannels: %.2f points on average and %+.2f at worst",
			c.Text("density_veh_km"), c.Text("rate_hz"), c.Text("power_dbm"), c.Text("subchannels"), mean, worst)
		all += mean * highwayPoints / float64(len(rows))
	}
	t.Logf("%.2f points on average", all)
	if !(all <= 2) {
		t.Error("more than 2 points from the published curves")
	}
}

// highwayReceiver is the block error rate from -2 dB in steps of 2 dB (3GPP R1-160284), and the
// resource blocks of the data, by the number of subchannels.
var highwayReceiver = map[int]struct {
	loss   []float64
	blocks float64
}{
	4: {[]float64{1, 1, 0.9, 0.7, 0.4, 0.13, 0.045, 0.017, 0.007, 0.001}, 10},
	2: {[]float64{1, 0.9, 0.7, 0.3, 0.09, 0.02, 0.002, 0.001}, 12},
}

// newHighway returns the model with that study's receiver, and its channel.
func newHighway(t *testing.T, setting reference.Row, xs []float64) *road {
	const sensitivity = -90.5 // dBm of the whole power: for reception, step 3 and step 5
	subchannels, rate := int(setting.Number("subchannels")), setting.Number("rate_hz")
	receiver, p := highwayReceiver[subchannels], withBeacons(lte(), rate, 190)
	p.SubchannelRB, p.PacketSubchannels, p.SINR, p.Period, p.Deadline = 50/subchannels, 1, -20, 1/rate, 1/rate
	p.RSRP = sensitivity - 10*math.Log10(float64(subcarriers*p.SubchannelRB))
	r := newRoad(t, p, xs...)
	r.noise, r.leastSensed, r.leastPower = ratio(-95+10*math.Log10(receiver.blocks/50)), ratio(sensitivity), ratio(sensitivity)
	random := rand.New(rand.NewPCG(1, 2))
	r.drawSINR = func() float32 {
		draw := random.Float64()
		k := slices.IndexFunc(receiver.loss, func(loss float64) bool { return loss <= draw })
		if k < 0 {
			return math.MaxFloat32
		}
		return ratio(-2 + 2*(float64(k)-(draw-receiver.loss[k])/(receiver.loss[k-1]-receiver.loss[k])))
	}
	c := propagation.Defaults()
	c.Power, c.Threshold, c.Noise, c.PathLoss, c.Height = setting.Number("power_dbm"), sensitivity, -102, propagation.WinnerB1, 1.5
	c.Shadowing, c.Decorrelation = [2]float64{3, 3}, [2]float64{0.1, 0.1} // Each step, and so each packet, has its own.
	channel, err := propagation.New(c, nil)
	if err != nil {
		t.Fatal(err)
	}
	r.builder = radio.Builder{Rule: channel, Range: 1, RingReach: 1}
	return r
}

// runHighway returns the delivery around each of the distances. The cars drive at 70 km/h in
// both directions. Only the middle kilometre counts, so that the road's ends do not show.
func runHighway(t *testing.T, setting reference.Row) (pdr [highwayPoints]radio.Delivery) {
	const length, middle, speed, warmup, seconds = 4000, 1000, 70 / 3.6, 4, 3
	random, xs := rand.New(rand.NewPCG(1, 1)), make([]float64, int(setting.Number("density_veh_km"))*length/1000)
	for i := range xs {
		xs[i] = length * ((float64(i)+random.Float64())/float64(len(xs)) - 0.5)
	}
	r, step := newHighway(t, setting, xs), 1/setting.Number("rate_hz")
	point := func(a, b int32) int { return int(math.Round(math.Abs(r.places[a].X-r.places[b].X) / highwaySpacing)) }
	for r.f.Time < warmup+seconds {
		for i := range r.places {
			r.places[i].X += speed * step * float64(i%2*2-1)
			r.f.Nodes[i].Outside = r.f.Time < warmup || math.Abs(r.places[i].X) > middle/2
		}
		r.receptions = r.receptions[:0]
		r.run(1, step)
		for _, got := range r.receptions {
			if k := point(got.From, got.To); k < highwayPoints && !r.f.Nodes[got.From].Outside {
				pdr[k].Delivered++
			}
		}
		for from := range int32(len(xs)) {
			for to := int32(0); !r.f.Nodes[from].Outside && int(to) < len(xs); to++ {
				if k := point(from, to); k < highwayPoints && to != from {
					pdr[k].Addressed += r.result.Nodes[from].Class[0].Sent
				}
			}
		}
	}
	return pdr
}
