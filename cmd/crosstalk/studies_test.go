package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// crosstalkIn runs a command line, whose words have no spaces, and checks how it ends.
func crosstalkIn(t *testing.T, dir, line string, status int, says string) {
	t.Helper()
	start(t, dir, "crosstalk", strings.Fields(line)...).ends(t, status, says)
}

func TestSweepSaysWhichReleaseMadeWhichRuns(t *testing.T) {
	needSUMO(t)
	t.Parallel()
	dir := unpackStored(t, "sweep")
	if err := os.Remove(filepath.Join(dir, "sweep", "points", "1.json")); err != nil {
		t.Fatal(err)
	}
	// The stored sweep names its version "devel", as a test's build does.
	points, _ := filepath.Glob(filepath.Join(dir, "sweep", "points", "*.json"))
	for _, path := range points {
		put(t, "", path, strings.ReplaceAll(readStored(t, path), `"devel"`, `"v0.1.0"`))
	}
	const command = "sweep --duration 2 --set platoon.per_lane=1 --set platoon.size=2 --vary radio.range_m=50,100 --vary model=paper,packet --seeds 2 --out sweep"
	const newRun = "made 1 run (radio.range_m=50 model=paper seed=2)"
	crosstalkIn(t, dir, command, 0, newRun)
	checkReportSays(t, filepath.Join(dir, "sweep"), []string{"mix runs of different releases", "v0.1.0 made 7 runs", newRun})
	if header, _, _ := strings.Cut(readStored(t, dir, "sweep", "sweep.csv"), "\n"); !strings.HasSuffix(header, ",crosstalk_version") {
		t.Errorf("sweep.csv does not name the releases: %s", header)
	}
}

func readRows[T any](t *testing.T, elements ...string) []T {
	t.Helper()
	rows, err := table.ReadAll[T](filepath.Join(elements...))
	if err != nil || len(rows) == 0 {
		t.Fatalf("%q has %d rows: %v", elements, len(rows), err)
	}
	return rows
}

// passingCars is a trace of cars that drive past each other once, so that no pair leaves its range and returns.
func passingCars() string {
	text := "time_s,id,x_m,y_m\n"
	for second := range 9 {
		for car := range 12 {
			text += fmt.Sprintf("%d,car%d,%.3f,%d\n", second, car, 23.713*float64(car)+float64(second*(car%2*24-12)), 4*(car%2))
		}
	}
	return text
}

func TestGapsAndPDRFollowFromTheReceptions(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string]string{
		"disk":   "--set packet.traffic=periodic",
		"budget": "--set hearing.rule=budget --set hearing.power_dbm=10 --set warmup_s=2",
		"sinr":   "--channel highway --set hearing.power_dbm=-3 --set step_s=0.5 --set warmup_s=2",
	} {
		dir := t.TempDir()
		put(t, dir, "cars.csv", passingCars())
		crosstalkIn(t, dir, "run cars.csv --preset its-g5 --model packet --set output.receptions=true --no-report --out out "+flags, 0, "")
		run, err := runfolder.Open(filepath.Join(dir, "out"))
		if err != nil {
			t.Fatal(err)
		}
		rings := readRows[runfolder.Ring](t, dir, "out", "distance.csv")[2*radio.DistanceBins:][:radio.DistanceBins]
		var inRing [radio.DistanceBins + 1]float64
		var gaps [][2]float64 // each with the delay of the packet before it
		last := map[[2]string]runfolder.ReceptionRow{}
		for _, row := range readRows[runfolder.ReceptionRow](t, dir, "out", "receptions.csv") {
			before, known := last[[2]string{row.Sender, row.Receiver}]
			last[[2]string{row.Sender, row.Receiver}] = row
			if row.Time < run.Settings.Warmup {
				continue
			}
			inRing[radio.Ring(row.Distance/rings[radio.DistanceBins-1].To)]++
			if known && max(before.Distance, row.Distance) <= run.Settings.Radio.Range {
				gaps = append(gaps, [2]float64{math.Round(1e6*(row.Time-before.Time)) / 1e6, before.Delay})
			}
		}
		for k, ring := range rings {
			if ring.SamplesAll > 0 && math.Abs(ring.PDRAll-inRing[k]/ring.SamplesAll) > 1e-5 {
				t.Errorf("%s: the ring to %g m has a PDR of %g, but %g receptions of %g", name, ring.To, ring.PDRAll, inRing[k], ring.SamplesAll)
			}
		}
		for _, row := range readRows[runfolder.GapRow](t, dir, "out", "gaps.csv")[2*radio.GapLimits:][:radio.GapLimits] {
			var longer, older, time float64
			for _, gap := range gaps {
				if gap[0] > row.Seconds {
					longer++
				}
				older, time = older+min(max(gap[0]+gap[1]-row.Seconds, 0), gap[0]), time+gap[0]
			}
			if !(math.Abs(row.GapAbove-longer/float64(len(gaps))) < 1e-5 && math.Abs(row.AgeAbove-older/time) < 1e-5) {
				t.Errorf("%s: %+v, but the receptions give %g and %g", name, row, longer/float64(len(gaps)), older/time)
			}
		}
	}
}

func TestWarmupLeavesTheStartOutOfTheAggregatesAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "cars.csv", passingCars())
	crosstalkIn(t, dir, "run cars.csv --no-report --set warmup_s=3 --out out", 0, "leave out the first 3 s")
	run, err := runfolder.Open(filepath.Join(dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	var neighbors, pdr []float64
	rows := readRows[runfolder.Metric](t, dir, "out", "metrics.csv")
	for _, row := range rows {
		if row.Time >= 3 {
			neighbors, pdr = append(neighbors, row.Neighbors), append(pdr, row.PDR[0])
		}
	}
	if s := run.Summary; rows[0].Time != 0 || math.Abs(float64(s.Neighbors)-stat.Mean(neighbors, nil)) > 1e-4 || math.Abs(float64(s.Classes[0].PDR)-stat.Mean(pdr, nil)) > 1e-5 {
		t.Errorf("the summary has %g neighbours and a PDR of %g, the rows from 3 s on %g and %g", s.Neighbors, s.Classes[0].PDR, stat.Mean(neighbors, nil), stat.Mean(pdr, nil))
	}
	if first := readRows[runfolder.VehicleRow](t, dir, "out", "vehicles.csv")[0].First; first != 3 {
		t.Errorf("vehicles.csv starts at %g s", first)
	}
	crosstalkIn(t, dir, "run cars.csv --set warmup_s=20 --out late", 0, "ended within warmup_s")
	crosstalkIn(t, dir, "run --mobility paper --set warmup_s=30", 2, "raise --duration")
}

func TestReportOfAnOlderSweepDoubtsItsDemand(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "cars.csv", passingCars())
	crosstalkIn(t, dir, "sweep cars.csv --duration 1 --seeds 2 --no-report --out s", 0, "same trips")
	// The first release wrote neither.
	put(t, dir, "s/sweep.json", strings.Replace(readStored(t, dir, "s", "sweep.json"), "fixed_demand", "unknown", 1))
	if err := os.Remove(filepath.Join(dir, "s", "methods.md")); err != nil {
		t.Fatal(err)
	}
	crosstalkIn(t, dir, "report s", 0, "")
	checkReportSays(t, filepath.Join(dir, "s"), []string{"may have had the same trips", "too narrow"})
}
