package accuracy

import (
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// TestMain seeds the property tests; flags on the command line override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "60", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// spanning draws evenly over the orders of magnitude, and the ends themselves.
func spanning(t *rapid.T, name string, low, high float64) float64 {
	step := rapid.IntRange(0, 40).Draw(t, name)
	return min(low*math.Pow(high/low, float64(step)/40), high)
}

// anyParams covers all that Validate accepts.
func anyParams(t *rapid.T) edca.Params {
	p := edca.Params{
		Slot: spanning(t, "slot", 1e-6, 1e-3), SIFS: spanning(t, "SIFS", 1e-6, 1e-3) - 1e-6,
		Airtime: spanning(t, "airtime", 1e-6, 0.1), ExtraRetries: rapid.IntRange(0, edca.MaxRetries).Draw(t, "retries"),
	}
	for ac := range p.Class {
		c := &p.Class[ac]
		c.Rate = spanning(t, "rate", 1e-2, edca.MaxRate)
		if rapid.IntRange(0, 3).Draw(t, "extreme") == 3 {
			c.Rate = rapid.SampledFrom([]float64{0, math.SmallestNonzeroFloat64, 1e-200, 1e-9, edca.MaxRate}).Draw(t, "rate")
		}
		c.CWMin = int(spanning(t, "CWmin", 1, edca.MaxCW+1)) - 1
		c.CWMax = rapid.IntRange(c.CWMin, edca.MaxCW).Draw(t, "CWmax")
		c.AIFSN = rapid.IntRange(1, edca.MaxAIFSN).Draw(t, "AIFSN")
	}
	return p
}

// anyFrame has a few knots of radios on a line, some of them crowds.
func anyFrame(t *rapid.T, tb testing.TB) *radio.Frame {
	var places []r2.Vec
	for range rapid.IntRange(0, 4).Draw(t, "knots") {
		at := r2.Vec{X: 70 * float64(rapid.IntRange(0, 4).Draw(t, "place"))}
		for range int(spanning(t, "radios", 1, 300)) {
			places = append(places, at)
		}
	}
	f := reference.Parked(tb, places, rangeM)
	f.Step = spanning(t, "step", 1e-3, 10)
	if len(places) > 1 {
		f.Links = []radio.Link{{From: 0, To: int32(len(places) - 1)}}
	}
	return f
}

func TestAnalyticalModelsHoldForAnySettings(t *testing.T) {
	for name, build := range map[string]func(edca.Params) (radio.Model, error){
		"paper":   func(p edca.Params) (radio.Model, error) { return paper.New(p) },
		"refined": func(p edca.Params) (radio.Model, error) { return refined.New(p) },
	} {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			p := anyParams(rt)
			model, err := build(p)
			if err != nil {
				rt.Fatal(err)
			}
			// The radios of the first frame live on in the second, under another load.
			out, known := new(radio.Result), 0
			for range 2 {
				f := anyFrame(rt, t)
				f.Slots = max(f.Slots, known)
				for i := range f.Nodes {
					f.Nodes[i].Fresh = i >= known
				}
				for range 2 {
					reference.Step(model, f, out)
					checkResult(rt, p, f, out)
				}
				known = len(f.Nodes)
			}
		}))
	}
}

func isShare(part, whole float64) bool { return part >= 0 && part <= whole*(1+1e-9) }

func checkResult(t *rapid.T, p edca.Params, f *radio.Frame, out *radio.Result) {
	var delivered, byDistance [edca.Classes]float64
	for i, node := range out.Nodes {
		if !isShare(node.Busy, 1) {
			t.Fatalf("radio %d has the busy ratio %g", i, node.Busy)
		}
		receivers := f.Net.Degree(int32(i))
		for ac, tally := range node.Class {
			if !sound(tally, p.Class[ac].Rate > 0, receivers > 0) {
				t.Fatalf("radio %d with %d receivers, AC%d: %+v under %+v", i, receivers, ac, tally, p)
			}
			delivered[ac] += tally.Delivered * float64(receivers)
		}
	}
	for ac, rings := range &out.Distance {
		for _, ring := range rings {
			byDistance[ac] += ring.Delivered
			if !isShare(ring.Delivered, ring.Addressed) {
				t.Fatalf("AC%d has a ring with %+v", ac, ring)
			}
		}
		if math.Abs(byDistance[ac]-delivered[ac]) > 1e-6 {
			t.Fatalf("AC%d delivers %g by distance and %g by sender", ac, byDistance[ac], delivered[ac])
		}
		for _, link := range out.Links {
			if !isShare(link.Class[ac].Delivered, link.Class[ac].Addressed) {
				t.Fatalf("AC%d has a link with %+v", ac, link.Class[ac])
			}
		}
	}
}

func sound(t radio.Tally, used, heard bool) bool {
	if !used {
		return t == radio.Tally{}
	}
	sum := 0.0
	for _, fate := range []float64{t.Delivered, t.SameSlot, t.Hidden, t.Queue} {
		sum += fate
		if !isShare(fate, t.Addressed) {
			return false
		}
	}
	// The delay is 0 where the paper's model starts a saturated queue empty.
	finite := func(time float64) bool { return time >= 0 && !math.IsInf(time, 0) }
	return t.Sent == 1 && (t.Addressed == 1) == heard && math.Abs(sum-t.Addressed) < 1e-9 && finite(t.Service) && finite(t.Delay)
}
