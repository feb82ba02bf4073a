package propagation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

func lossBetween(c *Channel, h1, h2, distance float64) float64 {
	power, _ := c.Between(End{Profile: &station.Profile{Antenna: h1, Power: 60}}, End{r2.Vec{X: distance}, &station.Profile{Antenna: h2}})
	return 60 - 10*math.Log10(power)
}

func TestHeightsMoveTheBreak(t *testing.T) {
	twoSlope := channelOf(t, func(p *Params) { p.PathLoss, p.Exponent = TwoSlope, 2 })
	given := channelOf(t, func(p *Params) { p.PathLoss, p.Exponent, p.Break = TwoSlope, 2, 300 })
	winner := channelOf(t, func(p *Params) { p.PathLoss = WinnerB1 })
	urban := channelOf(t, func(p *Params) { p.PathLoss = Urban3GPP })
	for _, c := range []struct {
		name           string
		channel        *Channel
		distance, gain float64 // of a 5 m mast over a car's antenna, in dB
	}{
		{"before both breaks", twoSlope, 170, 0},
		{"between 177 and 589 m", twoSlope, 400, 20 * math.Log10(400/176.8)},
		{"beyond both", twoSlope, 2000, 20 * math.Log10(5/1.5)},
		{"a given break", given, 2000, 0},
		{"WINNER beyond its breakpoint", winner, 1000, 17.3 * math.Log10(4/0.5)},
		{"3GPP", urban, 1000, 0},
	} {
		if got := lossBetween(c.channel, 1.5, 1.5, c.distance) - lossBetween(c.channel, 5, 1.5, c.distance); math.Abs(got-c.gain) > 0.01 {
			t.Errorf("%s: the mast gains %.3f dB, want %.3f", c.name, got, c.gain)
		}
	}
}

func TestLinksAmongStationsMatchEveryPair(t *testing.T) {
	profiles := []*station.Profile{{Antenna: 1.5, Power: 10}, {Antenna: 0.8, Power: 0, Gain: -3}, {Antenna: 8, Power: 33, Gain: 6}}
	for _, law := range []PathLoss{LogDistance, TwoSlope, Urban3GPP, WinnerB1} {
		for _, buildings := range [][]hearing.Building{nil, randomTown(60, 3000)} {
			c := channelOf(t, func(p *Params) { p.PathLoss, p.Exponent, p.Power = law, 2.5, 10 }, buildings...)
			radios, places := scatter(fewRadios+20, 3000)
			ends := make([]End, len(radios))
			for i := range radios {
				radios[i].Profile = profiles[i%len(profiles)]
				ends[i] = End{places[i], radios[i].Profile}
			}
			p := &Powers{Channel: c, Range: 100}
			net, oneWay := update(t, p, radios, places), 0
			for i := range int32(len(radios)) {
				listed := make([]float64, len(radios))
				for _, l := range p.From(i) {
					listed[p.To(l)] = float64(l.Power)
				}
				for j := range int32(len(radios)) {
					there, _ := c.Between(ends[i], ends[j])
					back, _ := c.Between(ends[j], ends[i])
					if i == j || there < 1.01*c.Floor {
						continue
					}
					if math.Abs(listed[j]/there-1) > 1e-3 || back > c.Floor && math.Abs(listed[j]*float64(p.Back(i, j))/back-1) > 1e-3 {
						t.Fatalf("%s: %d to %d has %g mW, want %g and %g back", law, i, j, listed[j], there, back)
					}
					if mutual := min(there, back) >= c.Threshold; net.Hears(i, j) != mutual {
						t.Fatalf("%s: %d and %d, at %g and %g mW, hear each other: %t", law, i, j, there, back, !mutual)
					} else if !mutual && there >= c.Threshold {
						oneWay++
					}
				}
			}
			if oneWay == 0 {
				t.Errorf("%s: no link works only one way", law)
			}
		}
	}
}
