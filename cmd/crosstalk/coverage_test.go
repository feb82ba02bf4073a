package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/site"
)

// importTown returns a folder that holds the tutorial's town, and the town's junction.
func importTown(t *testing.T) (dir, junction string) {
	t.Helper()
	needSUMO(t)
	t.Parallel()
	dir = t.TempDir()
	put(t, dir, "town.osm", readStored(t, "../../docs/examples/town.osm"))
	crosstalkIn(t, dir, "import --osm town.osm --at 48,11 --out town", 0, "")
	var origin struct{ Junction string }
	if err := json.Unmarshal([]byte(readStored(t, dir, "town", "crosstalk.json")), &origin); err != nil {
		t.Fatal(err)
	}
	return dir, origin.Junction
}

func summaryIn(t *testing.T, elements ...string) runfolder.Summary {
	t.Helper()
	run, err := runfolder.Open(filepath.Join(elements...))
	if err != nil {
		t.Fatal(err)
	}
	return run.Summary
}

func TestCoverageAndEncountersFollowFromTheReceptions(t *testing.T) {
	dir, junction := importTown(t)
	python := pythonWithPandas(t)
	if python == "" {
		t.Skip("the second count needs pandas")
	}
	crosstalkIn(t, dir, "run town/map.sumocfg --duration 120 --roadside "+junction+" --channel urban --model packet --preset its-g5 --no-report --out out "+
		"--set radio.rates_hz=[0,0,1,0] --set hearing.power_dbm=-2 --set output.receptions=true", 0, "")
	put(t, dir, "recount.py", readStored(t, "testdata", "recount.py"))
	p := start(t, dir, python, "recount.py", "out")
	p.ends(t, 0, "")
	var got map[string]float64
	if err := json.Unmarshal(p.stdout.Bytes(), &got); err != nil {
		t.Fatal(err, p.stdout.String())
	}
	for key, limits := range map[string][2]float64{
		"stretches": {30, 200}, "weak_stretches": {10, 200}, "pdr_bias": {-0.03, 0.03}, "pdr_error": {0, 0.06}, "window_error": {0, 0.08},
		"encounter_rows": {2, 1000}, "other_verdicts": {0, 0}, "unmatched_rows": {0, 0}, "warning_error_s": {0, 0.002}, "needed_error_s": {0, 0.101},
	} {
		if value, found := got[key]; !found || value < limits[0] || value > limits[1] {
			t.Errorf("%s is %g, and should be within %g", key, value, limits)
		}
	}
}

func TestARunConfirmsTheBestSite(t *testing.T) {
	dir, _ := importTown(t)
	crosstalkIn(t, dir, "site town --preset its-g5 --duration 3 --set stations.roadside.power_dbm=5 --channel urban "+
		"--set hearing.fading=none --set hearing.shadowing_db=0,0 --set radio.rates_hz=[0,0,1,0] --set require.coverage_m=290 --out site", 3, "require.coverage_m = 290 is missed")
	sites := readRows[site.Row](t, dir, "site", "sites.csv")
	if !slices.IsSortedFunc(sites, func(a, b site.Row) int { return int(math.Round(1000 * (b.Covered/b.Needed - a.Covered/a.Needed))) }) {
		t.Error("the sites are not in order")
	}
	crosstalkIn(t, dir, "run town --config site/config.toml --mobility paper --set require.coverage_m=10 --out out", 0, "")
	worst := summaryIn(t, dir, "out").Coverage.Worst()
	if best := sites[0]; worst.At != [2]float64{best.X, best.Y} || math.Abs(worst.Covered-best.Covered) > 20 || best.Covered < 50 {
		t.Errorf("site found %+v, and the run %+v", best, worst)
	}
	for _, folder := range []string{"site", "out"} {
		_, verdicts, _ := strings.Cut(readStored(t, dir, folder, "report.html"), `<ul class="verdicts">`)
		if first, _, _ := strings.Cut(verdicts, "</li>"); !strings.Contains(first, "of 4 approaches") {
			t.Errorf("the report in %s begins with %s", folder, first)
		}
	}
	var geo struct{ Features []json.RawMessage }
	rows := readRows[runfolder.CoverageRow](t, dir, "out", "coverage.csv")
	if err := json.Unmarshal([]byte(readStored(t, dir, "out", "coverage.geojson")), &geo); err != nil || len(geo.Features) != len(rows) {
		t.Errorf("coverage.geojson has %d features for %d rows (%v)", len(geo.Features), len(rows), err)
	}
}

func TestASitesReportNeedsOnlyItsFolder(t *testing.T) {
	dir, _ := importTown(t)
	crosstalkIn(t, dir, "site town --set stations.roadside.antenna_m=5 --out site", 0, "")
	first := readStored(t, dir, "site", "report.html")
	if err := errors.Join(os.RemoveAll(filepath.Join(dir, "town")), os.Remove(filepath.Join(dir, "site", "report.html"))); err != nil {
		t.Fatal(err)
	}
	crosstalkIn(t, dir, "report site", 0, "")
	if readStored(t, dir, "site", "report.html") != first {
		t.Error("the second report differs from the first")
	}
	crosstalkIn(t, dir, "report site site --out both", 2, "give it alone")
}

// The unit's packets are ten times the size of the cars', and need more power.
func TestARunConfirmsTheBestSiteOnASidelink(t *testing.T) {
	dir, _ := importTown(t)
	crosstalkIn(t, dir, "site town --duration 2 --set radio.technology=lte-v2x --set stations.roadside.power_dbm=-8 --set stations.roadside.antenna_m=5 "+
		"--set stations.roadside.rates_hz=[0,10,0,0] --set hearing.shadowing_db=0,0 --set radio.equipment_rate=0 --no-report --out site", 0, "")
	crosstalkIn(t, dir, "run town --config site/config.toml --mobility paper --no-report --out out", 0, "")
	best, worst := readRows[site.Row](t, dir, "site", "sites.csv")[0], summaryIn(t, dir, "out").Coverage.Worst()
	if math.Abs(worst.Covered-best.Covered) > 20 || best.Covered < 30 || worst.Covered == worst.Measured {
		t.Errorf("site found %+v, and the run %+v", best, worst)
	}
}

func TestSiteSaysThatItLeavesOutTheRepeat(t *testing.T) {
	dir, _ := importTown(t)
	crosstalkIn(t, dir, "site town --set radio.technology=lte-v2x --set sidelink.copies=2 --no-report --out site", 0, "counts one copy of each packet")
}

func TestAnAnalyticalModelSaysThatItMissesTheWaitBehindAMAP(t *testing.T) {
	t.Parallel()
	const run = "run --mobility paper --duration 0.3 --roadside centre --preset etsi --no-report --out out "
	for flags, want := range map[string]bool{
		"--model refined": true, "--model packet": false,
		"--model refined --set messages.dcc=off": false, "--model refined --set stations.roadside.rates_hz=[0,10,0,0]": false,
	} {
		dir := t.TempDir()
		crosstalkIn(t, dir, run+flags, 0, "")
		if got := strings.Contains(readStored(t, dir, "out", "summary.json"), "as a MAP does the next SPaT"); got != want {
			t.Errorf("%s: the warning is given: %t", flags, got)
		}
	}
}

func TestCoverageOnTheDiskEndsAtTheRange(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for out, flags := range map[string]string{"fine": "--duration 6", "coarse": "--duration 8 --set step_s=1 --set warmup_s=2"} {
		crosstalkIn(t, dir, "run --mobility paper --preset its-g5 --roadside centre --set radio.equipment_rate=0 --no-report --out "+out+" "+flags, 0, "coverage is counted by the packet model")
		rows := readRows[runfolder.CoverageRow](t, dir, out, "coverage.csv")
		for _, row := range rows {
			distance := r2.Norm(r2.Vec{X: row.X, Y: row.Y})
			if row.Samples < 55 || row.Samples > 75 || distance < 90 && row.PDR < 1 || distance < 70 && row.Window < 0.999 || distance > 130 && row.PDR+row.Window > 0 {
				t.Errorf("%s: %g m from the unit: %+v", out, distance, row)
			}
		}
		if len(rows) < 120 {
			t.Errorf("%s: only %d stretches", out, len(rows))
		}
	}
}

func TestOtherRunsKeepTheirFiles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	crosstalkIn(t, dir, "run --mobility paper --duration 1 --channel urban --model packet --no-report --out out --set require.coverage_m=10", 3, "needs a roadside unit at a junction")
	for _, name := range []string{"coverage.csv", "encounters.csv"} {
		if _, err := os.Stat(filepath.Join(dir, "out", name)); err == nil {
			t.Errorf("there is a %s", name)
		}
	}
}
