package packet

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// The Veins simulations of Sepulcre and others (IEEE TVT 71(1), 2022) give the PDR
// on a highway at 21 distances, for each of 22 settings.
const veinsPoints, veinsSpacing = 21, 25

func TestAgreesWithVeins(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with reference/veins-highway.csv")
	}
	for curve := range slices.Chunk(reference.Read(t, filepath.Join(shared, "reference", "veins-highway.csv")), veinsPoints) {
		c := curve[0]
		name := fmt.Sprintf("%s per km, %s Hz, %s dBm, %s Mbps, %s B",
			c.Text("density_veh_km"), c.Text("rate_hz"), c.Text("power_dbm"), c.Text("bitrate_mbps"), c.Text("payload_bytes"))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			pdr, busy := runHighway(t, c)
			var mean, worst float64
			for _, row := range curve {
				points := 100 * (pdr[int(row.Number("distance_m"))/veinsSpacing].PDR() - row.Number("pdr"))
				mean += math.Abs(points) / veinsPoints
				if !(math.Abs(points) <= math.Abs(worst)) {
					worst = points
				}
			}
			t.Logf("PDR %.2f points on average and %+.2f at worst; busy ratio %.3f, theirs %q", mean, worst, busy, c.Text("cbr"))
			if c.Text("cbr") != "" { // Some settings have none, and then ours stands in.
				busy = c.Number("cbr")
			}
			if within := math.Abs(worst) <= 3; busy < 0.35 && !within {
				t.Error("more than 3 points from Veins")
			}
		})
	}
}

// runHighway returns the delivery around each of the distances, and the busy ratio.
// Only the middle kilometre of the road counts, so that its ends do not show.
func runHighway(t *testing.T, setting reference.Row) (pdr [veinsPoints]radio.Delivery, busy float64) {
	const length, middle, layouts, steps = 4000, 1000, 8, 10
	p, o := edca.ITSG5(), DefaultOptions()
	channel, rate := veinsChannel(t, setting), 1e6*setting.Number("bitrate_mbps")
	p.Class[2].Rate, p.Airtime = setting.Number("rate_hz"), propagation.Preamble+8*(setting.Number("payload_bytes")+30)/rate
	o.Traffic[2], o.Jitter = Periodic, 1
	var samples float64
	for o.Seed = range layouts {
		random, places := rand.New(rand.NewPCG(o.Seed, 0)), line{}
		cars := int(setting.Number("density_veh_km")) * length / 1000
		for i := range cars {
			places[fmt.Sprint("v", i)] = length * ((float64(i)+random.Float64())/float64(cars) - 0.5)
		}
		m, f := newModel(t, p, o), (&world{builder: radio.Builder{Rule: channel}}).frame(t, places, nil)
		for i := range f.Nodes {
			f.Nodes[i].Outside = math.Abs(f.Net.At(int32(i)).X) > middle/2
		}
		point := func(a, b int32) int { return int(math.Round(math.Abs(f.Net.At(a).X-f.Net.At(b).X) / veinsSpacing)) }
		var out radio.Result
		f.Step, f.Listen = 0.1, radio.ListenAll
		reference.Step(m, f, &out)
		for range steps {
			reference.Step(m, f, &out)
			for _, r := range out.Receptions {
				if k := point(r.From, r.To); k < veinsPoints && !f.Nodes[r.From].Outside {
					pdr[k].Delivered++
				}
			}
			for from := range int32(cars) {
				if f.Nodes[from].Outside {
					continue
				}
				busy, samples = busy+out.Nodes[from].Busy, samples+1
				for to := range int32(cars) {
					if k := point(from, to); k < veinsPoints && to != from {
						pdr[k].Addressed += out.Nodes[from].Class[2].Addressed
					}
				}
			}
		}
	}
	return pdr, busy / samples
}

// veinsChannel is the channel of the analytical model that those simulations validate.
func veinsChannel(t *testing.T, setting reference.Row) *propagation.Channel {
	p := propagation.Defaults()
	p.Power, p.PathLoss, p.Height = setting.Number("power_dbm"), propagation.WinnerB1, 1
	p.Fading = propagation.Fading{Law: propagation.LogNormal, Sigma: 3}
	// The frame loss is given for Eb/N0 from 5 to 35 dB, and Eb/N0 = SINR + 10·lg(10 MHz/rate).
	for k, loss := range []float64{1, 0.4, 0.015, 0.004, 0.003, 0.002, 0.001} {
		sinr := 5*float64(k+1) - 10*math.Log10(10/setting.Number("bitrate_mbps"))
		p.ErrorCurve = append(p.ErrorCurve, propagation.ErrorPoint{SINR: sinr, Loss: loss})
	}
	channel, err := propagation.New(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	return channel
}
