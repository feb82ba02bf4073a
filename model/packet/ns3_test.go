package packet

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const cases = "../testdata/ns3"

func newModel(tb interface{ Fatal(...any) }, p edca.Params, o Options) *Model {
	m, err := New(p, o)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// tallies runs a case as the ns-3 tool does, leaving out the first second.
func tallies(t *testing.T, c reference.Case, duration float64) [][edca.Classes]radio.Tally {
	m, f := newModel(t, c.Params, DefaultOptions()), reference.Parked(t, c.Places, c.Range)
	f.Step = 1
	var out radio.Result
	reference.Step(m, f, &out)
	sums := make([][edca.Classes]radio.Tally, len(c.Places))
	for f.Time <= duration {
		reference.Step(m, f, &out)
		for i := range sums {
			for class := range sums[i] {
				sums[i][class].Add(&out.Nodes[i].Class[class])
			}
		}
	}
	return sums
}

func TestAgreesWithNS3(t *testing.T)            { compare(t, cases) }
func TestAgreesWithNS3UnderStress(t *testing.T) { compare(t, cases+"/stress") }

// delayLimit is in percent. AC3 of hidden-heavy is on the edge of saturation, where
// runs as short as ns-3's differ among themselves by more than the usual limit.
func delayLimit(c reference.Case, class int) float64 {
	if c.Name == "hidden-heavy" && class == 3 {
		return 10
	}
	return 5
}

func compare(t *testing.T, folder string) {
	for _, c := range reference.Cases(t, folder) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			sums := tallies(t, c, 2*c.Seconds)
			for class, want := range c.NS3 {
				if c.Params.Class[class].Rate == 0 {
					continue
				}
				var mean radio.Tally // of the vehicles
				for i := range sums {
					if v := &sums[i][class]; v.Sent > 0 {
						mean.Add(&radio.Tally{Sent: 1, Delay: v.PTD()})
					}
					if v := &sums[i][class]; v.Addressed > 0 {
						mean.Add(&radio.Tally{Addressed: 1, Delivered: v.PDR()})
					}
				}
				points, percent := 100*(mean.PDR()-want.PDR), 100*(mean.PTD()/want.Delay-1)
				t.Logf("AC%d: PDR %.3f (%+.2f points), delay %.3f ms (%+.1f%%)", class, mean.PDR(), points, 1e3*mean.PTD(), percent)
				if within := math.Abs(points) <= 1 && math.Abs(percent) <= delayLimit(c, class); !within {
					t.Errorf("AC%d is more than 1 point or %g%% from ns-3", class, delayLimit(c, class))
				}
			}
			checkVehicles(t, folder, c, sums)
		})
	}
}

// checkVehicles keeps errors of opposite sign from hiding in a mean. A packet's
// share of receivers has a variance of at most p(1 − p), so in standard errors of
// that size the vehicles' differences from ns-3 have a root mean square near 1 or less.
func checkVehicles(t *testing.T, folder string, c reference.Case, sums [][edca.Classes]radio.Tally) {
	index := map[string]int{}
	for i, row := range reference.Read(t, folder+"/"+c.Name+".positions.csv") {
		index[row.Text("id")] = i
	}
	var squares, count float64
	for _, row := range reference.Read(t, folder+"/"+c.Name+".ns3.csv") {
		ours, offered := &sums[index[row.Text("vehicle")]][int(row.Number("ac"))], row.Number("offered")
		want := row.Number("received") / (offered * row.Number("receivers"))
		p := (want + ours.PDR()) / 2
		if variance := p * (1 - p) * (1/offered + 1/ours.Addressed); variance > 0 {
			squares, count = squares+(ours.PDR()-want)*(ours.PDR()-want)/variance, count+1
		}
	}
	rms := math.Sqrt(squares / count)
	t.Logf("single vehicles differ by %.2f standard errors", rms)
	if within := rms <= 1.5; !within {
		t.Error("single vehicles differ from ns-3 by more than chance explains")
	}
}
