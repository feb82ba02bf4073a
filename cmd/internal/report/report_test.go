package report

import (
	"errors"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

func TestEveryKindOfRun(t *testing.T) {
	for name, c := range map[string]struct {
		trace      string
		sets, want []string
	}{
		"default": {"", nil, []string{
			"PTD is within the 100 ms limit, but the paper", "!by a model that is out of its range",
			"One vehicle: W.left.1.1", "|Mean service time (ms)|", "|Every class|", "Leader to follower", "Time and space on W.straight",
			"of the run for PDR and 100% for PTD; check with the packet model.", "|lane W.",
			"Places with the lowest PDR", "crosstalk run --set duration_s=3 --set seed=1 --set mobility=paper|", "!confidence", "!To keep the page small",
		}},
		"left first":      {"", []string{"intersection.first_green=left"}, []string{"One vehicle: N.left.1.1"}},
		"chosen vehicle":  {"", []string{"report.vehicle=E.right.2.3"}, []string{"One vehicle: E.right.2.3", "!As in the paper"}},
		"unknown vehicle": {"", []string{"report.vehicle=nobody"}, []string{"The vehicle nobody has no radio or no rows", "For the mean of all"}},
		"over the limit":  {"", []string{"report.ptd_limit_ms=0.5"}, []string{"PTD exceeds the 0.5 ms limit.", "|Limit|"}},
		"packets":         {"", []string{"model=packet"}, []string{"95% confidence intervals", "PTD median (ms)", "Age of information within platoons"}},
		"overload":        {"", []string{"model=packet", "radio.rates_hz=[900,900,900,900]", "duration_s=1"}, []string{"PTD exceeds"}},
		"one class":       {"", []string{"radio.preset=its-g5", "model=refined"}, []string{"|AC2|", "!|AC0|", "--set radio.preset=its-g5", "!--set radio.cw_min"}},
		"silence":         {"", []string{"radio.rates_hz=[0,0,0,0]"}, []string{"No packet was sent", "Vehicles in range"}},
		"no radios":       {"", []string{"radio.equipment_rate=0"}, []string{"no vehicle with a radio", "!Over time", "Trajectories"}},
		"out of range":    {"", []string{"radio.range_m=0.1"}, []string{"No packet had a receiver"}},
		"one step":        {"", []string{"duration_s=0.01", "model=packet"}, []string{"|Map|"}},
		"roadside":        {"", []string{"radio.roadside_m=[[20,20]]", "radio.equipment_rate=0.5", "report.vehicle=RSU.1"}, []string{"One vehicle: RSU.1", "'radio.roadside_m=[[20, 20]]'"}},
		"area":            {"", []string{"area.radius_m=50"}, []string{"limited to 50 m around 0, 0", "still count as neighbours"}},
		"empty area":      {"", []string{"area.radius_m=5", "area.centre_m=[900,900]"}, []string{"0 vehicles", "No vehicle entered the area", "!|Map|"}},
		"sparse rows":     {"", []string{"output.interval_s=2", "model=packet"}, []string{"One vehicle", "Time and space"}},
		"link budget":     {"", []string{"hearing.rule=budget"}, []string{"Buildings loaded: 0.", "Delivery and losses against distance"}},
		"trace":           {convoy(t, 0, "a", "b"), nil, []string{"The trace convoy.csv", "no roads to draw", "Distance driven (m)", "|Time (s)|"}},
		"unix time":       {convoy(t, 1.7e9, "a", "b"), nil, []string{"1700000000 to 1700000004 s", "Time since the start (s)", "!e+09"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expect(t, shownText(t, makeRun(t, c.trace, c.sets...)), c.want...)
		})
	}
}

func TestSameRunGivesSameBytes(t *testing.T) {
	a, b := makeRun(t, "", "model=packet"), makeRun(t, "", "model=packet")
	must(t, errors.Join(Folder(t.Context(), a), Folder(t.Context(), b)))
	figures, _ := filepath.Glob(filepath.Join(a, runfolder.FiguresDir, "*"))
	if len(figures) < 20 {
		t.Fatalf("only %d figure files", len(figures))
	}
	for _, path := range append(figures, filepath.Join(a, runfolder.ReportFile)) {
		if readFile(t, path) != readFile(t, b, strings.TrimPrefix(path, a)) {
			t.Errorf("%s differs", filepath.Base(path))
		}
	}
}

func TestFormatsGiveOneReport(t *testing.T) {
	var want string
	for _, format := range []string{"csv", "csv.gz", "parquet"} {
		got, _, _ := strings.Cut(shownText(t, makeRun(t, "", "output.format="+format)), "The command names")
		if format == "csv" {
			want = got
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
}

func TestInRangeCountsTheVehicleItself(t *testing.T) {
	r := digest(t, makeRun(t, convoy(t, 10, "a", "b", "c", "d"), "report.vehicle=b"))
	line := newView([]*run{r}).inRange(subject{trend: func(r *run) *trend { return &r.watched }}).Series[0]
	if len(line.Y) != 41 || line.X[0] != 10 || line.X[40] != 14 || line.Y[0] != 3 || line.Y[40] != 3 {
		t.Errorf("b hears a and c from 10 to 14 s, but the line is %v at %v", line.Y, line.X)
	}
}

func TestTimeSpaceFollowsThePath(t *testing.T) {
	roads := digest(t, makeRun(t, "", "duration_s=40", "intersection.first_green=left")).roads
	turning, waiting := roads[0].tracks["W.left.1.1"], roads[1].tracks["W.straight.1.1"]
	if diff := cmp.Diff([]phase{{0, 'g'}, {30, 'r'}}, roads[0].phases, cmp.AllowUnexported(phase{})); diff != "" {
		t.Error(diff)
	}
	// Through its turn the leader keeps close to 11.176 m/s, which only a distance along the path shows.
	if speed := (turning.Y[100] - turning.Y[0]) / (turning.X[100] - turning.X[0]); math.Abs(speed-11.176) > 0.05 {
		t.Errorf("the turning leader drives at %g m/s", speed)
	}
	if at := waiting.Y[200]; math.Abs(at) > 0.01 {
		t.Errorf("the leader at red waits %g m past the line", at)
	}
}

// kill leaves of a run what SIGKILL would: no totals, no tables that are written at
// the end, and a last row that is cut off.
func kill(t *testing.T, dir string, keep float64) {
	r, err := runfolder.Open(dir)
	must(t, err)
	rows, fresh := readFile(t, dir, "metrics.csv"), t.TempDir()
	w, err := runfolder.Create(fresh, r.Settings, r.Summary.About)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, runfolder.SummaryFile), []byte(readFile(t, fresh, runfolder.SummaryFile)), 0o666))
	_, err = w.Close(r.Summary.About, nil)
	must(t, errors.Join(err, os.WriteFile(filepath.Join(dir, "metrics.csv"), []byte(rows[:int(keep*float64(len(rows)))]), 0o666)))
	for _, name := range []string{"vehicles.csv", "places.csv", "distance.csv"} {
		must(t, os.Remove(filepath.Join(dir, name)))
	}
}

func TestKilledRunIsWorkedOutFromItsRows(t *testing.T) {
	dir := makeRun(t, "")
	whole := digest(t, dir)
	kill(t, dir, 1)
	killed := digest(t, dir)
	near := cmp.Options{
		cmp.Transformer("number", func(n runfolder.Number) float64 { return float64(n) }), cmpopts.EquateApprox(1e-4, 0), cmp.AllowUnexported(entry{}),
		cmpopts.IgnoreFields(runfolder.Totals{}, "Links", "OutOfRange", "PeakBusy", "VehicleSteps"),
		cmpopts.IgnoreFields(runfolder.ClassSummary{}, "SameSlot", "Hidden", "Queue", "WorstVehicle", "WorstTime", "PTDByTime", "PDRAll", "Rate"),
		cmpopts.EquateNaNs(), cmpopts.IgnoreTypes(runfolder.PacketSummary{}),
	}
	if diff := cmp.Diff(whole.Summary.Totals, killed.Summary.Totals, near) + cmp.Diff(whole.worst.places, killed.worst.places, near); diff != "" {
		t.Error(diff)
	}
	for keep, want := range map[float64][]string{
		0.5: {"This run is incomplete.", "worked out from its rows up to 1.5 s", "PTD is within", "Vehicles with the lowest PDR", "|Map|", "!Losses by cause"},
		0:   {"This run is incomplete.", "It left no rows.", "!PTD is within"},
	} {
		dir := makeRun(t, "")
		kill(t, dir, keep)
		expect(t, shownText(t, dir), want...)
	}
}

func TestSideBySide(t *testing.T) {
	paper, packet := makeRun(t, ""), makeRun(t, "", "model=packet")
	expect(t, shownText(t, paper, makeRun(t, "", "radio.range_m=150")), "2 runs side by side", "|PDR within 150 m, radio range 150 m|", "radio range 150 m: PTD", "|radio.range_m|100|150|", "Delay, AC3")
	expect(t, shownText(t, paper, packet), "Delay: paper model and simulator", "|paper model, every class|packet simulator|")
	expect(t, shownText(t, paper, makeRun(t, "", "radio.preset=its-g5")), "preset its-g5: PTD", "!rates_hz = ")
	expect(t, shownText(t, paper, makeRun(t, convoy(t, 500, "a", "b"))), "convoy.csv: PTD", "the paper's intersection: PTD", "Time since the start")
	expect(t, shownText(t, paper, paper), "run 2: PTD")
}

func TestDamagedRowIsNamed(t *testing.T) {
	dir := makeRun(t, convoy(t, 0, "a", "b"))
	must(t, os.WriteFile(filepath.Join(dir, "metrics.csv"), []byte(strings.Replace(readFile(t, dir, "metrics.csv"), "1080.000", "far", 1)), 0o666))
	if err := Folder(t.Context(), dir); fault.Status(err) != fault.StatusBadInput || !strings.Contains(err.Error(), `metrics.csv:3: x_m is "far", which is not a number`) {
		t.Error(err)
	}
}

func makeComparison(t testing.TB, input string, sets ...string) string {
	t.Helper()
	if _, err := bridge.FindSUMO("", false); input == "" && err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	plan, err := compare.NewPlan(input, loadSettings(t, sets...), study.Env{Log: zerolog.Nop()})
	must(t, err)
	dir := t.TempDir()
	_, err = plan.Run(t.Context(), dir)
	must(t, err)
	return dir
}

func TestDefaultComparison(t *testing.T) {
	dir := makeComparison(t, "")
	expect(t, shownText(t, dir), "Left to drive itself", "SUMO against the computed movement", "2 checks passed; 15 figures were only measured.", "Checked: the link to SUMO; car following.", "leaders brake harder than a car can.", "D = 4 m", "Largest position error (m)", "Links that differ",
		"Delivery ratio: refined model and simulator", "|paper|sumo|follow|", "crosstalk compare ", "!To keep the page small")
	if size := len(readFile(t, writeReport(t, dir), runfolder.ReportFile)); size > 5e6 {
		t.Errorf("the page has %d bytes", size)
	}
}

func TestFailedCheckComesFirst(t *testing.T) {
	text := shownText(t, makeComparison(t, "", "duration_s=5", "follow.headway_s=1", "intersection.area_depth_m=21"))
	top, _, _ := strings.Cut(text, "|Findings|")
	expect(t, top, "1 of 2 checks failed;", "!checks passed", "!harder than a car")
}

func TestComparisonOfATrace(t *testing.T) {
	dir := makeComparison(t, convoy(t, 0, "a", "b", "c"))
	expect(t, shownText(t, dir), "The radio models on one movement", "Delay: paper model and simulator", "!|Movement|")

	result, err := compare.Open(dir)
	must(t, err)
	must(t, os.RemoveAll(filepath.Join(dir, result.Models[2].Run)))
	if err := Folder(t.Context(), dir); fault.Status(err) != fault.StatusBadInput {
		t.Errorf("a complete comparison has lost a run: %v", err)
	}
	unfinished := strings.Replace(readFile(t, dir, compare.ResultFile), `"complete": true`, `"complete": false`, 1)
	must(t, os.WriteFile(filepath.Join(dir, compare.ResultFile), []byte(unfinished), 0o666))
	expect(t, shownText(t, dir), "This comparison is incomplete.", "refined model")
}

func BenchmarkRunReport(b *testing.B) { benchmarkFolder(b, makeRun(b, "", "duration_s=30")) }

func BenchmarkComparisonReport(b *testing.B) { benchmarkFolder(b, makeComparison(b, "")) }

func benchmarkFolder(b *testing.B, dir string) {
	b.ReportAllocs()
	for b.Loop() {
		must(b, Folder(b.Context(), dir))
	}
}

func TestTheAnswerComesBeforeThePictures(t *testing.T) {
	for _, dir := range []string{makeRun(t, ""), makeComparison(t, "", "duration_s=3")} {
		_, body, _ := strings.Cut(readFile(t, writeReport(t, dir), runfolder.ReportFile), "<body>")
		top, rest, _ := strings.Cut(body, "<svg")
		text := html.UnescapeString(tag.ReplaceAllString(top, " "))
		if words := len(strings.Fields(text)); words > 150 {
			t.Errorf("%d words come before the first picture: %s", words, text)
		}
		expect(t, text, "Packet delivery ratio (PDR)", "Mean packet delay (PTD)", "the 100 ms limit", "!AC2")
		if beside, _, _ := strings.Cut(rest, "<nav"); !strings.Contains(beside, "<canvas") {
			t.Error("the map is not beside the first chart")
		}
	}
}

// walled is a trace of a, b and c in a row, 40 m apart, and the setting that puts a
// thick building between b and c.
func walled(t *testing.T) (trace, buildings string) {
	dir := t.TempDir()
	trace, polygons := filepath.Join(dir, "row.csv"), filepath.Join(dir, "block.poly.xml")
	must(t, os.WriteFile(trace, []byte("time,id,x,y\n0,a,0,0\n0,b,40,0\n0,c,80,0\n4,a,0,0\n4,b,40,0\n4,c,80,0\n"), 0o666))
	must(t, os.WriteFile(polygons, []byte(`<additional><poly id="a" type="building" shape="45,-9 45,9 75,9 75,-9"/></additional>`), 0o666))
	return trace, "hearing.buildings=" + polygons
}

func TestThePDROverAllRadiosLeads(t *testing.T) {
	trace, buildings := walled(t)
	dir := makeRun(t, trace, buildings, "hearing.rule=budget", "hearing.wall_db=50", "radio.rates_hz=0,0,1,0", "trace.max_gap_s=9")
	// Two of the six pairs of sender and receiver hear each other.
	expect(t, shownText(t, dir), "|Packet delivery ratio (PDR) within 100 m|33.3%|", "33.3% of the radios within 100 m, and 100.0% of those",
		"Most losses there are radios that cannot hear the sender.", "|not heard|", "|PDR|PDR, heard|")
	expect(t, digest(t, dir).Summary.Text(), "PDR, all  PDR, heard", " 0.3333 ", "!AC0")
}

func TestChannelAndMessageFigures(t *testing.T) {
	trace, buildings := walled(t)
	sets := []string{buildings, "hearing.channel=urban", "radio.preset=etsi", "model=refined", "trace.max_gap_s=9"}
	want := []string{"Delivery and losses against distance", "|too weak|", "Lost: interference", "Awareness against distance", "Packets sent by a radio", "Dropped by DCC", "!Lost: hidden"}
	expect(t, shownText(t, makeRun(t, trace, sets...)), want...)
	expect(t, shownText(t, makeComparison(t, trace, sets...)), want...)

	r := digest(t, makeRun(t, trace, buildings, "hearing.channel=urban", "model=refined", "trace.max_gap_s=9"))
	if sight := newView([]*run{r}).pdrBySight().Series; len(sight) != 2 || len(sight[0].X) != 1 || len(sight[1].X) != 2 || sight[1].Y[1] > sight[0].Y[0]-0.1 {
		t.Errorf("in sight at 40 m, and out of sight at 40 and 80 m: %+v", sight)
	}
	top := 0.0
	for _, s := range r.lossesByDistance().Series {
		top = slices.Max(append(s.High, top))
	}
	if top < 0.995 {
		t.Errorf("PDR and the losses add up to %g", top)
	}
}

func TestPlacesAreNamedByTheirStreet(t *testing.T) {
	lanes := []runfolder.Lane{{ID: "a_0", Street: "High Street", Line: runfolder.Line{{0, 0}, {100, 0}}}, {ID: "b_1", Line: runfolder.Line{{0, 30}, {100, 30}}}}
	places := ranking{{name: "1", at: [2]float64{50, 10}}, {name: "2", at: [2]float64{50, 20}}, {name: "3", at: [2]float64{50, 90}}}
	places.nameByLanes(lanes, 25)
	if places[0].name != "High Street at 1" || places[1].name != "lane b_1 at 2" || places[2].name != "3" {
		t.Errorf("the places are %+v", places)
	}
}
