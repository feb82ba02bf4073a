package main

import (
	"archive/zip"
	"encoding/csv"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// unpackStored copies a folder that an earlier release wrote into a new directory,
// and returns that directory.
func unpackStored(t *testing.T, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(filepath.Join("testdata", "format1", name+".zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, name), archive); err != nil {
		t.Fatal(err)
	}
	return dir
}

func readStored(t *testing.T, elements ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(elements...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var (
	pageCode     = regexp.MustCompile(`(?s)<svg.*?</svg>|<script.*?</script>|<style.*?</style>`)
	pageBlockEnd = regexp.MustCompile(`</(p|li|tr|h\d|pre|figure)>`)
	pageTag      = regexp.MustCompile(`<[^>]*>`)
)

// checkReportSays wants, for each list of parts, one paragraph or table row of the
// folder's report that has them all. The parts are figures and ids, so that a
// finding can be reworded but not lost.
func checkReportSays(t *testing.T, folder string, statements ...[]string) {
	t.Helper()
	blocks := pageBlockEnd.Split(pageCode.ReplaceAllString(readStored(t, folder, "report.html"), ""), -1)
	for k, block := range blocks {
		blocks[k] = strings.Join(strings.Fields(html.UnescapeString(pageTag.ReplaceAllString(block, " "))), " ")
	}
	for _, parts := range statements {
		hasAll := func(block string) bool {
			return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(block, part) })
		}
		if !slices.ContainsFunc(blocks, hasAll) {
			t.Errorf("no paragraph or row of the report has %q", parts)
		}
	}
}

// checkFigures wants each figure as a PDF, and as an SVG that shows the given text.
func checkFigures(t *testing.T, folder string, texts map[string]string) {
	t.Helper()
	for name, text := range texts {
		stem := filepath.Join(folder, "figures", name)
		if !strings.Contains(readStored(t, stem+".svg"), text) || !strings.HasPrefix(readStored(t, stem+".pdf"), "%PDF") {
			t.Errorf("the figure %s lacks %q, or its PDF is none", name, text)
		}
	}
}

func TestStoredComparisonIsReportedWhole(t *testing.T) {
	t.Parallel()
	dir := unpackStored(t, "comparison")
	folder := filepath.Join(dir, "comparison")
	start(t, dir, "crosstalk", "report", "comparison").ends(t, 0, "")
	checkReportSays(t, folder,
		// The checks.
		[]string{"1 of 2 checks failed"},
		[]string{"replay_position_m 0 0.01 pass"},
		[]string{"follow_position_m 0.778 0.01 fail"},
		[]string{"sumo_speed_mps 6.36"},
		[]string{"refined_model_pdr_points 0.956"},
		// The findings on movement: first differences, braking, stop-line times and gaps.
		[]string{"0.2 s", "E.left.1.2", "46.5 m", "0.55 m/s²", "78 cm", "W.straight.1.2", "27 cm"},
		[]string{"0.1 s", "S.straight.1.1", "19.4 m", "9.00 m/s²", "7.57 m", "W.left.1.1", "2.46 m"},
		[]string{"20.6 m/s²", "N.right.1.1", "1.8 s", "21 m"},
		[]string{"0.01 s", "W.straight.1.1"},
		[]string{"18.44 m", "13.27 m", "S.straight.1.2"},
		// The findings on the radio and its models.
		[]string{"0.03 points", "AC0", "0.1%", "AC3", "0.5%"},
		[]string{"1.5 points", "N.right.1.2", "1.3 s"},
		[]string{"1.0 points", "AC1", "0.993", "0.983", "74.8%", "0.303", "0.173"},
		[]string{"refined", "0.96 points", "2.5%"},
		// What is read from each model's run.
		[]string{"0.62 ms", "N.left.1.1", "1.4 s"},
		[]string{"paper", "AC3 20 0.9931 0.303 0.307"},
		[]string{"refined", "AC3 20 0.9926 0.175 0.176"},
		[]string{"packet", "AC3 20 0.9950 0.173 0.619"},
	)
	checkFigures(t, folder, map[string]string{
		"position-error": "follow", "speed-error": "follow", "braking": "m/s²", "time-space-1": "(s)", "links-differing": "(s)",
		"pdr-difference": "(s)", "vehicles-in-range": "(s)", "ptd-paper": "AC3", "pdr-refined": "AC3", "losses-packet": "AC3",
	})
}

func TestStoredSweepIsReportedWhole(t *testing.T) {
	t.Parallel()
	dir := unpackStored(t, "sweep")
	// The release's own report and figures are recognised, and replaced without --force.
	start(t, dir, "crosstalk", "report", "sweep").ends(t, 0, "")
	start(t, dir, "crosstalk", "report", "sweep", "--out", "new").ends(t, 0, "")
	for _, folder := range []string{filepath.Join(dir, "sweep"), filepath.Join(dir, "new")} {
		checkReportSays(t, folder,
			[]string{"8 of 8 runs"},
			[]string{"50 paper 0.9529 ± 0.0163"},
			[]string{"100 packet 0.9680 ± 0.1957 0.9524 ± 0.0206 0.9435 ± 0.0350 0.9557 ± 0.1212"},
			[]string{"50 packet 0.171 ± 0.040 0.174 ± 0.002 0.178 ± 0.007 0.199 ± 0.017"},
			[]string{"SUMO 1.15.0"},
			[]string{"--seeds 2 --vary radio.range_m=50,100 --vary model=paper,packet"},
		)
		checkFigures(t, folder, map[string]string{"pdr-radio.range_m-2": "AC3", "ptd-model-1": "packet"})
	}
}

func TestStoredSweepResumes(t *testing.T) {
	needSUMO(t)
	t.Parallel()
	dir := unpackStored(t, "sweep")
	folder := filepath.Join(dir, "sweep")
	tables := map[string][][]string{"sweep.csv": nil, "means.csv": nil}
	read := func(name string) [][]string {
		rows, err := csv.NewReader(strings.NewReader(readStored(t, folder, name))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	for name := range tables {
		tables[name] = read(name)
	}
	// Point 1 uses the paper's model, whose results no release may change.
	for _, name := range []string{"points/1.json", "sweep.csv", "means.csv"} {
		if err := os.Remove(filepath.Join(folder, name)); err != nil {
			t.Fatal(err)
		}
	}
	const command = "sweep --duration 2 --set platoon.per_lane=1 --set platoon.size=2 --vary radio.range_m=50,100 --vary model=paper,packet --seeds 2 --out sweep"
	start(t, dir, "crosstalk", strings.Fields(command)...).ends(t, 0, "7 of 8 runs are done")
	for name, want := range tables {
		// A later release may add columns after the stored ones.
		startsWith := func(row, stored []string) bool {
			return len(row) >= len(stored) && slices.Equal(row[:len(stored)], stored)
		}
		if got := read(name); !slices.EqualFunc(got, want, startsWith) {
			t.Errorf("%s is now\n%v\nbut was\n%v", name, got, want)
		}
	}
}

func TestStoredImportRuns(t *testing.T) {
	needSUMO(t)
	t.Parallel()
	dir := unpackStored(t, "import")
	run := func(out string, args ...string) (runfolder.Summary, string) {
		p := start(t, dir, "crosstalk", append([]string{"run", "--no-report", "--duration", "20", "--out", out}, args...)...)
		p.ends(t, 0, "")
		folder, err := runfolder.Open(filepath.Join(dir, out))
		if err != nil {
			t.Fatal(err)
		}
		return folder.Summary, p.stderr.String()
	}
	junctions := start(t, dir, "crosstalk", "junctions", "import")
	junctions.ends(t, 0, "© OpenStreetMap contributors")
	if !strings.Contains(junctions.stdout.String(), `Long Street; Mühlweg & "Co"`) {
		t.Errorf("the junctions lack their streets:\n%s", &junctions.stdout)
	}
	platoons, log := run("platoons", "import")
	if platoons.Vehicles != 24 || !strings.Contains(log, "guessed") {
		t.Errorf("want 24 vehicles and the caution about the signals; got %d and\n%s", platoons.Vehicles, log)
	}
	if mixed, _ := run("mixed", "import", "--set", "platoon.background=true"); mixed.Vehicles <= platoons.Vehicles {
		t.Errorf("with the stored background traffic there are only %d vehicles", mixed.Vehicles)
	}
	// Only the stored buildings make the loss at a wall matter.
	open, _ := run("open", "import", "--set", "hearing.rule=budget", "--set", "hearing.wall_db=0", "--set", "hearing.inside_db_per_m=0")
	walled, _ := run("walled", "import", "--set", "hearing.rule=budget", "--set", "hearing.wall_db=60")
	if !(walled.Classes[0].PDR < open.Classes[0].PDR) {
		t.Errorf("PDR is %g with walls, which hide vehicles, and %g without", walled.Classes[0].PDR, open.Classes[0].PDR)
	}
}

func TestStoredUrbanRunIsReportedWhole(t *testing.T) {
	t.Parallel()
	dir := unpackStored(t, "urban")
	start(t, dir, "crosstalk", "report", "urban").ends(t, 0, "")
	checkReportSays(t, filepath.Join(dir, "urban"),
		[]string{"8 vehicles", "3gpp-urban", "2 buildings"},
		[]string{"97.7%", "0.524 ms", "1.2%", "2.90 Hz"},
		[]string{"0.72 ms", "N.left-straight-right.1.1", "1.1 s"},
		[]string{"AC2 2.9 0.9769 0.524 0.717 0.524 2.3%"},
		[]string{"signal plan is guessed"},
	)
	checkFigures(t, filepath.Join(dir, "urban"), map[string]string{"losses-by-distance": "(m)", "awareness": "(m)", "rate": "(s)", "channel-busy": "(s)"})
}

func TestStoredControlledRunIsReportedWhole(t *testing.T) {
	t.Parallel()
	dir := unpackStored(t, "controlled")
	start(t, dir, "crosstalk", "report", "controlled").ends(t, 0, "")
	checkReportSays(t, filepath.Join(dir, "controlled"),
		[]string{"6 crashes", "6.52 s", "W.straight.1.2", "8.3 m/s"},
		[]string{"7.56 W.straight.1.6 W.straight.1.5 156.9 0.0 18.6"},
		[]string{"90%", "1,058 lost"},
		[]string{"safe-time ratio 0.082"},
		[]string{"AC3 20 0.9939 0.187 1.36"},
	)
	checkFigures(t, filepath.Join(dir, "controlled"), map[string]string{"gaps": "(m)", "accelerations": "m/s²"})
}

func TestStoredSafetySweepIsReportedWhole(t *testing.T) {
	t.Parallel()
	dir := unpackStored(t, "safety-sweep")
	start(t, dir, "crosstalk", "report", "safety-sweep").ends(t, 0, "")
	checkReportSays(t, filepath.Join(dir, "safety-sweep"),
		[]string{"3 of 6 runs", "70.8%"},
		[]string{"1 3 of 3 100.0% (29.2 to 100.0) 0.00"},
		[]string{"7 0 of 3 0.0% (0.0 to 70.8) 1.01"},
		[]string{"7 0.9964 ± 0.0036 0.9954 ± 0.0052"},
	)
	checkFigures(t, filepath.Join(dir, "safety-sweep"), map[string]string{"crash-control.standstill_m": "crash", "gap-control.standstill_m": "(m)"})
}
