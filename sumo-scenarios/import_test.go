package scenarios_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

const crossingMap = "testdata/crossing.osm.xml"

// crossingImport leaves SUMO_HOME empty, which netconvert itself cannot bear.
func crossingImport(t *testing.T) scenarios.ImportOptions {
	t.Helper()
	sumoProgram(t, "netconvert")
	t.Setenv("SUMO_HOME", "")
	return scenarios.ImportOptions{Place: geo.Point{Lat: 48, Lon: 11}, OSMFile: crossingMap, Out: filepath.Join(t.TempDir(), "new", "Straße 1, Ecke")}
}

func mustImport(t *testing.T, o scenarios.ImportOptions) *scenarios.ImportResult {
	t.Helper()
	result, err := scenarios.Import(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// treeOf returns the content of every file under dir, and "" for every folder.
func treeOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	if err := filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		tree[path] = ""
		if err == nil && !d.IsDir() {
			tree[path] = getText(t, path)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return tree
}

// failedImport returns the error of an import, having checked that it changed nothing.
func failedImport(ctx context.Context, t *testing.T, o scenarios.ImportOptions) error {
	t.Helper()
	root := filepath.Dir(filepath.Dir(o.Out))
	before := treeOf(t, root)
	_, err := scenarios.Import(ctx, o)
	if err == nil {
		t.Fatal("the import succeeded")
	}
	if diff := cmp.Diff(before, treeOf(t, root)); diff != "" {
		t.Errorf("%v changed the disk: %s", err, diff)
	}
	return err
}

func TestImport(t *testing.T) {
	o := crossingImport(t)
	result := mustImport(t, o)
	j := result.Junction
	if j.ID != "1" || j.Arms != 4 || result.Distance > 0.1 || !cmp.Equal(j.Streets, []string{"Long Street", `Mühlweg & "Co"`}) {
		t.Errorf("got %+v at %g m", j, result.Distance)
	}
	sc, n := openNetwork(t, o.Out)
	if !sc.Imported || sc.Origin != result.Origin || sc.Origin.Junction != "1" || !sc.Origin.GuessedSignals || sc.End != 600 || n.Lefthand {
		t.Errorf("got %+v", sc)
	}
	for _, path := range []string{sc.Config, sc.Net, sc.Routes[0], sc.Additional[0]} {
		if !strings.Contains(getText(t, path), "OpenStreetMap contributors") {
			t.Errorf("%s lacks the credit", path)
		}
	}
	if byConfig, _ := openNetwork(t, result.Config); byConfig.Imported || byConfig.Origin != sc.Origin {
		t.Errorf("by its .sumocfg: %+v", byConfig)
	}
	if _, err := n.FindSignalled("6"); err != nil {
		t.Errorf("the T with lights on two of three approaches: %v", err)
	}
	west := n.Edge("101").Lanes[0]
	if len(west.Out) != 2 || west.Out[0].Dir != "r" || west.Out[1].Dir != "s" {
		t.Error("the turn restriction is lost")
	}
	if reach := r2.Norm(r2.Sub(west.Edge.From.Pos, j.Pos)); west.Speed != 13.89 || reach < 497 || reach > 503 {
		t.Errorf("the road from the west is %g m long, at %g m/s", reach, west.Speed)
	}
	buildings, others, err := sc.Buildings()
	if err != nil || len(buildings) != 2 || result.Buildings != 2 || others != 0 || len(buildings[0].Courtyards) != 1 {
		t.Fatalf("got %+v, %d others, %v", buildings, others, err)
	}
	if corner := r2.Sub(buildings[1].Outline[0], j.Pos); r2.Norm(r2.Sub(corner, r2.Vec{X: 12, Y: 12})) > 0.6 { // grid north is 1.5° off
		t.Errorf("the block's corner is at %v from the junction", corner)
	}
}

func TestImportKeepsTheLightsOfABusRoad(t *testing.T) {
	o := crossingImport(t)
	const ref = `<tag k="ref" v="K 7"/>`
	text := strings.Replace(getText(t, crossingMap), ref, ref+`<tag k="motor_vehicle" v="no"/><tag k="psv" v="yes"/>`, 1)
	o.OSMFile, o.Place.Lon = putText(t, t.TempDir(), "bus.osm", text), 11.004
	if j := mustImport(t, o).Junction; j.ID != "6" || j.Arms != 3 || j.Approaches != 2 || j.Streets[0] != "K 7" {
		t.Errorf("got %+v", j)
	}
}

func TestImportedTrafficRuns(t *testing.T) {
	o := crossingImport(t)
	o.Lefthand, o.Radius = true, 200
	result := mustImport(t, o)
	if _, n := openNetwork(t, o.Out); !n.Lefthand || n.Junction("6") != nil {
		t.Error("lefthand or the radius is ignored")
	}
	sumo := exec.Command(sumoProgram(t, "sumo"), "-c", filepath.Base(result.Config), "--no-step-log", "--duration-log.statistics")
	sumo.Dir = o.Out
	out, err := sumo.CombinedOutput()
	if text := string(out); err != nil || result.Vehicles < 50 || strings.Contains(text, "Teleport") || !strings.Contains(text, "Waiting: 0") {
		t.Errorf("%d vehicles, %v: %s", result.Vehicles, err, out)
	}

	departures := func(seed string) []string {
		sumo := exec.Command(sumoProgram(t, "sumo"), "-c", filepath.Base(result.Config), "--end", "100", "--seed", seed, "--vehroute-output", "drawn.xml")
		sumo.Dir = o.Out
		if out, err := sumo.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return regexp.MustCompile(`id="car[^"]*" depart="[^"]*"`).FindAllString(getText(t, o.Out, "drawn.xml"), -1)
	}
	one := departures("1")
	if shared := slices.DeleteFunc(departures("2"), func(d string) bool { return !slices.Contains(one, d) }); len(one) < 5 || len(shared) > 1 {
		t.Errorf("SUMO's seeds 1 and 2 share the departures %q of %q", shared, one)
	}

	first := getText(t, o.Out, "map.rou.xml")
	o.Force = true
	for seed, same := range map[uint64]bool{0: true, 1: false} {
		o.Seed = seed
		mustImport(t, o)
		if (getText(t, o.Out, "map.rou.xml") == first) != same {
			t.Errorf("seed %d gives the traffic of seed 0: %t", seed, !same)
		}
	}
}

func TestImportFromOverpass(t *testing.T) {
	answer := getText(t, crossingMap)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.FormValue("data"), "48,11") {
			_, _ = io.WriteString(w, answer)
		} else {
			_, _ = io.WriteString(w, `<osm version="0.6"><meta/></osm>`)
		}
	}))
	defer server.Close()
	o := crossingImport(t)
	o.OSMFile, o.Overpass, o.Place = "", server.URL, geo.Point{Lat: 11, Lon: 48}
	wantBadInput(t, failedImport(t.Context(), t, o), "no roads", "swapped, use --at 48,11")
	o.Place = geo.Point{Lat: 48, Lon: 11}
	if result := mustImport(t, o); result.Junction.ID != "1" || result.Buildings != 2 {
		t.Errorf("got %+v", result)
	}
}

func TestImportRefuses(t *testing.T) {
	type options = scenarios.ImportOptions
	edited := func(old, replacement string) func(*options) {
		return func(o *options) {
			o.OSMFile = putText(t, t.TempDir(), "map.osm", strings.ReplaceAll(getText(t, crossingMap), old, replacement))
		}
	}
	for want, spoil := range map[string]func(*options){
		"seem swapped; use --at 48,11":            func(o *options) { o.Place = geo.Point{Lat: 11, Lon: 48} },
		"which spans 47.99":                       func(o *options) { o.Place = geo.Point{Lat: 50, Lon: 9} },
		"nearest is 334 m away: use --at 48,11":   func(o *options) { o.Place.Lat = 48.003 },
		"lights 600 m away: try --at 48,11":       func(o *options) { o.Place.Lat, o.Radius = 48.0054, 100 },
		"no signalled junction within 250 m":      edited("traffic_signals", "stop"),
		"no roads within 500 m":                   edited(`<tag k="highway"`, `<tag k="access" v="no"/><tag k="highway"`),
		"the map is incomplete":                   edited("</osm>", "<remark>runtime error: Query timed out</remark></osm>"),
		"the file is cut off":                     edited("</osm>", ""),
		"not OpenStreetMap XML":                   func(o *options) { o.OSMFile = teeNet },
		"osmium cat":                              func(o *options) { o.OSMFile = "town.osm.bz2" },
		"gone.osm":                                func(o *options) { o.OSMFile = "gone.osm" },
		"--radius is -1":                          func(o *options) { o.Radius = -1 },
		"netconvert is not at":                    func(o *options) { o.Netconvert = t.TempDir() },
		"not of the form https://HOST/api/interp": func(o *options) { o.OSMFile, o.Overpass = "", "ftp:" },
	} {
		t.Run(want, func(t *testing.T) {
			o := crossingImport(t)
			spoil(&o)
			wantBadInput(t, failedImport(t.Context(), t, o), want)
		})
	}
}

func TestImportWithoutNetconvert(t *testing.T) {
	o := crossingImport(t)
	home := filepath.Dir(filepath.Dir(sumoProgram(t, "netconvert")))
	t.Setenv("PATH", t.TempDir())
	if err := failedImport(t.Context(), t, o); errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "netconvert was not found") {
		t.Errorf("got %v", err)
	}
	t.Setenv("SUMO_HOME", home)
	mustImport(t, o)
}

func TestImportKeepsWhatIsThere(t *testing.T) {
	o := crossingImport(t)
	notes := putText(t, o.Out, "notes.txt", "mine")
	mustImport(t, o)
	wantBadInput(t, failedImport(t.Context(), t, o), "--force")

	o.Force = true
	own := o
	own.OSMFile = filepath.Join(o.Out, "roads.osm.xml")
	wantBadInput(t, failedImport(t.Context(), t, own), "the map to be read")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted := o
	interrupted.Progress = func(message string) {
		if strings.HasPrefix(message, "building") {
			cancel()
		}
	}
	if err := failedImport(ctx, t, interrupted); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if runtime.GOOS != "windows" {
		broken := o
		broken.Netconvert = putText(t, t.TempDir(), "netconvert", "#!/bin/sh\necho 'Error: out of memory' >&2; exit 1\n")
		if err := failedImport(t.Context(), t, broken); errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "out of memory") {
			t.Errorf("got %v", err)
		}
	}
	mustImport(t, o)
	if entries, _ := os.ReadDir(o.Out); getText(t, notes) != "mine" || len(entries) != 8 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestImportRealTown(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name the folder with maps/bad-hersfeld.osm.xml.gz")
	}
	o := crossingImport(t)
	o.OSMFile, o.Place = filepath.Join(shared, "maps", "bad-hersfeld.osm.xml.gz"), geo.Point{Lat: 50.87055, Lon: 9.70506}
	if r := mustImport(t, o); r.Distance > 5 || r.Junction.Arms != 4 || r.Buildings < 500 {
		t.Errorf("got %+v", r)
	}
}

// netconvert gives the five junctions of this map one signal, with a cycle of 272 s.
func TestAGuessedCycleIsShortened(t *testing.T) {
	o := crossingImport(t)
	o.OSMFile, o.Place = "testdata/long-cycle.osm.xml", geo.Point{Lat: 10, Lon: 20}
	result := mustImport(t, o)
	sc, n := openNetwork(t, o.Out)
	cycle := 0.0
	for _, phase := range n.Programs[result.Junction.Signal].Phases {
		cycle += phase.Duration
		// Later releases of netconvert add all-red phases of 1 s.
		green, yellow := strings.ContainsAny(phase.State, "Gg"), strings.Contains(phase.State, "y")
		if yellow && phase.Duration < 3 || green && !yellow && phase.Duration < 6 {
			t.Errorf("a phase lasts only %g s", phase.Duration)
		}
	}
	if cycle != 90 {
		t.Errorf("the cycle takes %g s", cycle)
	}
	if got := result.Warnings; len(got) != 1 || !strings.HasPrefix(got[0], "netconvert reported 1 warning: Reducing junction cluster") || !slices.Equal(got, sc.ImportWarnings()) {
		t.Errorf("the import warns of %q, and its folder of %q", got, sc.ImportWarnings())
	}

	putText(t, o.Out, "map.net.xml", strings.Replace(getText(t, sc.Net), `duration="3"`, `duration="53"`, 1))
	if sc, _ = openNetwork(t, o.Out); !strings.Contains(sc.ImportWarnings()[0], "140 s at "+result.Junction.Signal) {
		t.Errorf("a long cycle gives %q", sc.ImportWarnings())
	}
}
