package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
)

// reportFolder returns a folder that holds the runs a, with its report, and b.
func reportFolder(t *testing.T) (dir string, crosstalk func(status int, says string, args ...string) string) {
	dir = t.TempDir()
	crosstalk = func(status int, says string, args ...string) string {
		t.Helper()
		p := start(t, dir, "crosstalk", args...)
		p.ends(t, status, says)
		return p.stdout.String()
	}
	if out := crosstalk(0, "", "run", "--mobility=paper", "--duration=1", "--out=a"); !strings.Contains(out, "Report: "+filepath.Join("a", "report.html")) {
		t.Errorf("run does not say where its report is:\n%s", out)
	}
	crosstalk(0, "", "run", "--mobility=paper", "--duration=1", "--out=b", "--set=radio.range_m=150", "--no-report")
	return dir, crosstalk
}

func reportHolds(t *testing.T, dir, name, want string) {
	t.Helper()
	if text, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.Contains(string(text), want) {
		t.Errorf("%s does not hold %q (%v)", name, want, err)
	}
}

func TestReportPlaces(t *testing.T) {
	dir, crosstalk := reportFolder(t)
	if _, err := os.Stat(filepath.Join(dir, "b", "figures")); !errors.Is(err, os.ErrNotExist) {
		t.Error("--no-report wrote figures")
	}
	crosstalk(0, "", "report", "a", "--vehicle=S.right.1.2")
	reportHolds(t, dir, "a/report.html", "One vehicle: S.right.1.2")
	for _, want := range []string{"report", "report-2"} {
		crosstalk(0, "", "report", "a", "b")
		reportHolds(t, dir, want+"/report.html", "radio range 150 m")
	}
	for range 2 {
		crosstalk(0, "", "report", "a", "b", "--out=new/ranges.html")
	}
	reportHolds(t, dir, "new/ranges-figures/vehicles-in-range.svg", "radio range 150 m")
	crosstalk(2, "holds no result", "report", "new")
	crosstalk(2, "is a file", "report", "a", "--out=a/metrics.csv", "--force")
}

func TestReportReplacesOnlyItsOwn(t *testing.T) {
	dir, crosstalk := reportFolder(t)
	crosstalk(2, "--force", "report", "a", "b", "--out=a")
	for _, name := range []string{"report.html", "figures/pdr.svg"} {
		put(t, dir, "a/"+name, "mine")
		crosstalk(2, filepath.FromSlash(name)+" exists", "report", "a")
		reportHolds(t, dir, "a/"+name, "mine")
		crosstalk(0, "", "report", "a", "--force")
		reportHolds(t, dir, "a/"+name, "<svg")
	}
}

// The command at the end of a report gives the same rows again.
func TestReportReproducesItsRun(t *testing.T) {
	dir := t.TempDir()
	start(t, dir, "crosstalk", "run", "--mobility=paper", "--duration=1", "--preset=its-g5", "--model=packet", "--seed=7", "--set=radio.payload_bytes=25", "--out=a").ends(t, 0, "")
	page, _ := os.ReadFile(filepath.Join(dir, "a", "report.html"))
	_, command, _ := strings.Cut(string(page), `<pre class="commands">crosstalk `)
	command, _, _ = strings.Cut(command, "</pre>")
	start(t, dir, "crosstalk", append(strings.Fields(command), "--out=b")...).ends(t, 0, "")
	reportHolds(t, dir, "b/report.html", string(page))
}

func TestFailedReportIsOnlyAnError(t *testing.T) {
	dir, err := outdir.Claim(t.TempDir(), false, nil) // it holds no run to report on
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	cmd := new(cobra.Command)
	cmd.SetContext(t.Context())
	cmd.SetOut(&printed)
	err = new(outputFlags).deliver(cmd, dir, "table")
	if err == nil || !strings.Contains(err.Error(), "the results are whole") || printed.String() != "table\nResults: "+dir.Path+"\n" {
		t.Errorf("printed %q, and failed with %v", &printed, err)
	}
}
