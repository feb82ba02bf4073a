package accuracy

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// means is a model's answer to a case, averaged over the vehicles as ns-3's is.
type means struct {
	class [edca.Classes]reference.Outcome // NaN for an unused class
	busy  float64
}

// measure steps a model by a second at a time, and counts the last of the steps.
func measure(tb testing.TB, model radio.Model, c reference.Case, warmUp, counted int) (m means) {
	f, out := reference.Parked(tb, c.Places, c.Range), new(radio.Result)
	f.Step = 1
	vehicles := make([][edca.Classes]radio.Tally, len(c.Places))
	for step := range warmUp + counted {
		reference.Step(model, f, out)
		if step < warmUp {
			continue
		}
		for i, node := range out.Nodes {
			m.busy += node.Busy / float64(counted*len(vehicles))
			for ac := range node.Class {
				vehicles[i][ac].Add(&node.Class[ac])
			}
		}
	}
	for ac := range m.class {
		var sum radio.Tally
		for i := range vehicles {
			t := &vehicles[i][ac]
			if t.Sent > 0 {
				sum.Add(&radio.Tally{Sent: 1, Delay: t.PTD()})
			}
			if t.Addressed > 0 {
				sum.Add(&radio.Tally{Addressed: 1, Delivered: t.PDR()})
			}
		}
		m.class[ac] = reference.Outcome{PDR: sum.PDR(), Delay: sum.PTD()}
	}
	return m
}

func runPaper(tb testing.TB, c reference.Case) means {
	model, err := paper.New(c.Params)
	if err != nil {
		tb.Fatal(err)
	}
	return measure(tb, model, c, 1, 1) // a saturated queue of this model starts empty
}

func runRefined(tb testing.TB, c reference.Case) means {
	model, err := refined.New(c.Params)
	if err != nil {
		tb.Fatal(err)
	}
	return measure(tb, model, c, 0, 1)
}

func runPacket(tb testing.TB, c reference.Case) means {
	model, err := packet.New(c.Params, packet.DefaultOptions())
	if err != nil {
		tb.Fatal(err)
	}
	return measure(tb, model, c, 2, int(c.Seconds))
}

// gap is how far a model is from the truth: in points of PDR, and in per cent of
// the delay.
type gap struct{ pdr, delay float64 }

var (
	refinedTarget = gap{pdr: 3, delay: 20}
	packetTarget  = gap{pdr: 1, delay: 5}
)

func between(got, truth reference.Outcome) gap {
	return gap{100 * (got.PDR - truth.PDR), 100 * (got.Delay/truth.Delay - 1)}
}

// worst is the largest gap of any class, with its sign. It passes over what the
// truth leaves undefined.
func worst(got, truth [edca.Classes]reference.Outcome) (w gap) {
	for ac := range truth {
		g := between(got[ac], truth[ac])
		if !math.IsNaN(truth[ac].PDR) && !(math.Abs(g.pdr) <= math.Abs(w.pdr)) {
			w.pdr = g.pdr
		}
		if !math.IsNaN(truth[ac].Delay) && !(math.Abs(g.delay) <= math.Abs(w.delay)) {
			w.delay = g.delay
		}
	}
	return w
}

func (g gap) within(target gap) bool {
	return math.Abs(g.pdr) <= target.pdr && math.Abs(g.delay) <= target.delay
}
