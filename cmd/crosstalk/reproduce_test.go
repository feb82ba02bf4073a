package main

import (
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

var printedCommand = regexp.MustCompile(`(?:>|\n    )(crosstalk (?:run|sweep|compare) [^<\n]*)`)

// printedIn returns the commands that a report or methods.md prints.
func printedIn(t *testing.T, elements ...string) (commands []string) {
	t.Helper()
	for _, match := range printedCommand.FindAllStringSubmatch(readStored(t, elements...), -1) {
		commands = append(commands, html.UnescapeString(match[1]))
	}
	if commands == nil {
		t.Fatalf("%q prints no command", elements)
	}
	return commands
}

// runAsPrinted gives a command to the shell, and returns the folder that it fills.
func runAsPrinted(t *testing.T, dir, command string) string {
	t.Helper()
	out := filepath.Join(dir, "out")
	if err := os.RemoveAll(out); err != nil {
		t.Fatal(err)
	}
	start(t, dir, "sh", "-c", command).ends(t, 0, "")
	return out
}

func TestPrintedCommandsGiveTheSameResults(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "it's cars.csv", passingCars())
	// A key that is set back to its default over a channel is easily lost.
	settings := []string{"it's cars.csv", "--duration=2", "--preset=its-g5", "--channel=highway", "--set=hearing.fading=none", "--model=packet"}
	for subcommand, c := range map[string]struct {
		table string
		args  []string
	}{
		"run":     {"metrics.csv", []string{"--seed=7"}},
		"compare": {"comparison.json", nil},
		"sweep":   {"distance.csv", []string{"--seeds=2", "--vary=radio.rates_hz=[0,0,10,0],[0,0,20,0]"}},
	} {
		start(t, dir, "crosstalk", append(append([]string{subcommand, "--out", subcommand}, settings...), c.args...)...).ends(t, 0, "")
		checkReportSays(t, filepath.Join(dir, subcommand), []string{"Run it in the folder", "it's cars.csv is found"})
		commands := printedIn(t, dir, subcommand, "report.html")
		command := commands[len(commands)-1]
		if subcommand != "compare" && printedIn(t, dir, subcommand, "methods.md")[0] != command {
			t.Errorf("methods.md has another command than %s", command)
		}
		if readStored(t, runAsPrinted(t, dir, command), c.table) != readStored(t, dir, subcommand, c.table) {
			t.Errorf("%s gives another %s", command, c.table)
		}
	}
}

func TestSweepsRingsAndDifferencesAreThoseOfItsSeparateRuns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "cars.csv", passingCars())
	crosstalkIn(t, dir, "sweep cars.csv --duration 3 --preset its-g5 --channel highway --model packet --vary hearing.power_dbm=-3,0 --seeds 3 --out s", 0, "")
	const ring, quantile = 42, 4.302653 // of AC2; Student's t for three seeds
	var inRing, overall []float64
	for _, command := range printedIn(t, dir, "s", "report.html")[:6] { // Each row of the first table opens to its seeds.
		out := runAsPrinted(t, dir, command+" --no-report")
		run, err := runfolder.Open(out)
		if err != nil {
			t.Fatal(err)
		}
		inRing = append(inRing, readRows[runfolder.Ring](t, out, "distance.csv")[ring].PDRAll)
		overall = append(overall, float64(run.Summary.Classes[2].PDR))
	}
	type estimate struct {
		Ring       float64 `col:"pdr_all"`
		RingCI     float64 `col:"pdr_all_ci"`
		Difference float64 `col:"difference"`
		CI         float64 `col:"difference_ci"`
	}
	check := func(what string, mean, margin float64, samples []float64) {
		wantMean, deviation := stat.MeanStdDev(samples, nil)
		if wantMargin := quantile * deviation / math.Sqrt(3); !(deviation > 0 && math.Abs(mean-wantMean) < 1e-5 && math.Abs(margin-wantMargin) < 1e-5) {
			t.Errorf("%s is %g ± %g, want %g ± %g", what, mean, margin, wantMean, wantMargin)
		}
	}
	second := readRows[estimate](t, dir, "s", "distance.csv")[80+ring]
	check("the ring", second.Ring, second.RingCI, inRing[3:])
	paired := readRows[estimate](t, dir, "s", "differences.csv")[0]
	check("the difference", paired.Difference, paired.CI, []float64{overall[3] - overall[0], overall[4] - overall[1], overall[5] - overall[2]})
	checkFigures(t, filepath.Join(dir, "s"), map[string]string{"pdr-by-distance": "fill-opacity", "awareness-by-distance": "fill-opacity"})
	if methods := readStored(t, dir, "s", "methods.md"); !strings.Contains(methods, "varied: -3; 0") || !strings.Contains(methods, "3 seeds from 1 to 3") {
		t.Errorf("methods.md lacks the values or the seeds:\n%s", methods)
	}
}
