package accuracy

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
)

const rangeM = 100

type dice struct{ *rand.Rand }

func (d dice) uniform(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, d.Float64())
}

// layouts place vehicle i, given a size from 0 to 1.
var layouts = []struct {
	name  string
	place func(d dice, i int, size float64) r2.Vec
}{
	{"all in range", func(d dice, _ int, _ float64) r2.Vec {
		return r2.Vec{X: d.uniform(0, 60), Y: d.uniform(0, 60)}
	}},
	{"road", func(d dice, _ int, size float64) r2.Vec {
		return r2.Vec{X: d.uniform(0, 120+700*size), Y: d.uniform(0, 14)}
	}},
	{"crossing", func(d dice, i int, size float64) r2.Vec {
		return turn(r2.Vec{X: d.uniform(0, 50+200*size), Y: d.uniform(0, 10)}, float64(i%4)/4)
	}},
	{"street grid", func(d dice, i int, size float64) r2.Vec {
		block := 50 + 100*size
		return turn(r2.Vec{X: d.uniform(-1.5, 1.5) * block, Y: (float64(d.IntN(4)) - 1.5) * block}, float64(i%2)/4)
	}},
	{"ring", func(d dice, _ int, size float64) r2.Vec {
		return turn(r2.Vec{X: 52 + 80*size}, d.Float64())
	}},
	{"field", func(d dice, _ int, size float64) r2.Vec {
		return r2.Scale(100+300*size, r2.Vec{X: d.Float64(), Y: d.Float64()})
	}},
	{"clusters", func(d dice, i int, size float64) r2.Vec {
		cluster := float64([]int{0, 0, 0, 1, 2, 2, 3}[i%7])
		return r2.Vec{X: cluster*(40+50*size) + d.uniform(0, 25), Y: d.uniform(0, 25)}
	}},
}

func turn(v r2.Vec, turns float64) r2.Vec { return r2.Rotate(v, 2*math.Pi*turns, r2.Vec{}) }

// randomCase returns case number n, named for its layout, and its load.
func randomCase(n int) (c reference.Case, load float64) {
	d, layout := dice{rand.New(rand.NewPCG(uint64(n), 80211))}, layouts[n%len(layouts)]
	c = reference.Case{Name: layout.name, Range: rangeM, Params: edca.Paper()}
	size := d.Float64()
	for i := range 20 + d.IntN(131) {
		c.Places = append(c.Places, layout.place(d, i, size))
	}
	if d.IntN(2) == 0 {
		c.Params = edca.ITSG5()
	}
	c.Params.Airtime = edca.OFDMAirtime(int(d.logUniform(40, 1000)), 6e6)

	// A class is used with chance 3/4, and one for sure; their rates differ up to fivefold.
	sure, shares := d.IntN(edca.Classes), 0.0
	for ac := range c.Params.Class {
		c.Params.Class[ac].Rate = 0
		if ac == sure || d.IntN(4) > 0 {
			c.Params.Class[ac].Rate = d.uniform(1, 5)
		}
		shares += c.Params.Class[ac].Rate
	}
	load = d.logUniform(0.05, 2)
	rate := shares * load / offeredLoad(c)
	for ac := range c.Params.Class {
		c.Params.Class[ac].Rate *= rate / shares
	}
	const packets = 200_000
	c.Seconds = max(math.Ceil(packets/(rate*float64(len(c.Places)))), 10)
	return c, load
}

// offeredLoad is the airtime per second that a vehicle and its neighbours offer,
// as a mean over the vehicles.
func offeredLoad(c reference.Case) float64 {
	var heard, rate float64
	for _, a := range c.Places {
		for _, b := range c.Places {
			if (hearing.Disk{Range: c.Range}).Hears(a, b) {
				heard++
			}
		}
	}
	for _, class := range c.Params.Class {
		rate += class.Rate
	}
	return heard / float64(len(c.Places)) * rate * c.Params.Airtime
}
