package control_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

func referenceCase(c row) (control.Params, mobility.Params) {
	p := control.Defaults(control.Law(c["controller"]))
	p.Prediction, p.CruiseLimit = c["prediction"] == "1", c.number("cruise_limit_mps2")
	p.Xi, p.Omega = c.number("xi"), c.number("omega_n")
	p.EventStart, p.EventEnd = c.number("start_s"), c.number("green_s")
	if c["profile"] == "sinusoid" {
		p.Event, p.Amplitude = control.Sinusoid, c.number("amplitude_mps")
	} else {
		p.Event, p.Braking = control.Brake, c.number("brake_mps2")
	}
	m := plexePlatoon()
	m.CruiseSpeed = c.number("speed_mps")
	return p, m
}

// The cases are those of SUMO 1.15's model CC, as testdata/make-cases.py ran them.
// All that they do not vary is left at its default, which tests the defaults too.
func TestGapsAndCrashesAreThoseOfSUMO(t *testing.T) {
	gaps, bursts, outcomes := readTable(t, "gaps.csv.gz"), readTable(t, "lost.csv"), readTable(t, "outcomes.csv")
	for k, c := range readTable(t, "cases.csv") {
		t.Run(c["case"], func(t *testing.T) {
			p, m := referenceCase(c)
			sim := straight(t, p, m)
			for to := range m.PlatoonSize {
				for _, from := range sim.Senders(to) {
					own := slices.DeleteFunc(slices.Clone(bursts), func(b row) bool {
						return b["case"] != c["case"] || b.whole("sender") != from || b.whole("receiver") != to
					})
					for n := range 10 * c.whole("duration_s") {
						if !slices.ContainsFunc(own, func(b row) bool { return b.whole("first_beacon") <= n && n <= b.whole("last_beacon") }) {
							sim.Receive(from, to, float64(n)/10, float64(n)/10)
						}
					}
				}
			}
			worst, compared := 0.0, 0
			for _, want := range gaps {
				if want["case"] == c["case"] {
					runUntil(sim, want.number("time_s"))
					worst = max(worst, math.Abs(sim.State(want.whole("vehicle")).Gap-want.number("gap_m")))
					compared++
				}
			}
			t.Logf("%d gaps, the worst %.1f mm off", compared, 1000*worst)
			if compared == 0 || worst > 0.002 {
				t.Errorf("the worst of %d gaps is %.4f m off", compared, worst)
			}
			runUntil(sim, c.number("duration_s"))
			got, want := sim.Safety(), outcomes[k]
			near(t, "the least gap", got.MinGap, max(0, want.number("min_gap_m")), 0.002)
			if crashed := len(got.Crashes) > 0; crashed != (want["crash_s"] != "") {
				t.Fatalf("crashes: %+v, want one at %q s", got.Crashes, want["crash_s"])
			} else if crashed && (got.Crashes[0].Time != want.number("crash_s") || got.Crashes[0].Vehicle != want.whole("vehicle")) {
				t.Errorf("the first crash is %+v, want %v", got.Crashes[0], want)
			}
		})
	}
}

// leastGap runs the braking event until a crash, or until the gaps have settled.
func leastGap(t *testing.T, p control.Params, randomPhases bool) float64 {
	m := plexePlatoon()
	p.Ideal, p.Event, p.EventStart = !randomPhases, control.Brake, 1
	sim := straight(t, p, m)
	rng, phases := rand.New(rand.NewPCG(p.Seed, 1<<63)), make([]float64, m.PlatoonSize)
	senders := make([][]int, m.PlatoonSize)
	for i := range phases {
		phases[i], senders[i] = float64(rng.IntN(10))*control.Step, sim.Senders(i)
	}
	// Under PATH the least gap comes before the stop. Under Ploeg the cars then creep up to s0.
	end := map[control.Law]float64{control.PATH: 7, control.Ploeg: 18}[p.Law]
	for ; sim.Time() < end && !sim.State(1).Crashed; runUntil(sim, sim.Time()+0.1) {
		for to := range senders {
			for _, from := range senders[to] {
				sim.Receive(from, to, sim.Time()+phases[from], sim.Time()+phases[from])
			}
		}
	}
	return sim.Safety().MinGap
}

var seeds = flag.Float64("seeds", 40, "runs for each row of the table of loss against least gap")

// testdata/loss-table.csv is an independent integration of the same laws over
// 200 seeds of its own, so means and crash counts agree within sampling error.
func TestLeastGapAgainstLoss(t *testing.T) {
	for _, want := range readTable(t, "loss-table.csv") {
		p := control.Defaults(control.Law(want["controller"]))
		p.Loss = want.number("loss_percent") / 100
		var gaps []float64
		crashes := 0.0
		for p.Seed = 1; p.Seed <= uint64(*seeds); p.Seed++ {
			if gaps = append(gaps, leastGap(t, p, want["phases"] == "random")); gaps[len(gaps)-1] == 0 {
				crashes++
			}
		}
		name := want["controller"] + ", phases " + want["phases"] + ", loss " + want["loss_percent"] + "%"
		mean, deviation := stat.MeanStdDev(gaps, nil)
		t.Logf("%s: mean %.2f m (%s), %.0f crashes (%s)", name, mean, want["mean_m"], crashes, want["crashes"])
		theirs, theirCrashes := want.number("seeds"), want.number("crashes")
		// Where nearly all runs crash, a sample may miss the few that spread the
		// gaps. The table's own mean and crashes give a lower bound on that spread.
		deviation = max(deviation, want.number("mean_m")*math.Sqrt(theirCrashes/(theirs-theirCrashes)))
		// Each limit is three standard errors of the difference; the table is rounded to 1 cm.
		errors, share := 3*math.Sqrt(1 / *seeds + 1/theirs), (crashes+theirCrashes)/(*seeds+theirs)
		near(t, name+": the mean least gap", mean, want.number("mean_m"), errors*deviation+0.01)
		near(t, name+": the share of crashes", crashes / *seeds, theirCrashes/theirs, errors*math.Sqrt(share*(1-share)))
	}
}
