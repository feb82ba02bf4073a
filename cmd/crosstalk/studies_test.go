package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// crosstalkIn runs a command line, whose words have no spaces, and checks how it ends.
func crosstalkIn(t *testing.T, dir, line string, status int, says string) *process {
	t.Helper()
	p := start(t, dir, "crosstalk", strings.Fields(line)...)
	p.ends(t, status, says)
	return p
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
