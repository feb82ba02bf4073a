package bridge

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// missingTool fails the test in CI, where everything is installed, and skips it
// elsewhere.
func missingTool(t testing.TB, err error) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(err)
	}
	t.Skip(err)
}

func sumoBinary(t testing.TB) string {
	t.Helper()
	path, err := FindSUMO("", false)
	if err != nil {
		missingTool(t, err)
	}
	return path
}

// sumoGames returns the folder of the scenarios that come with SUMO's tools.
func sumoGames(t testing.TB) string {
	t.Helper()
	home := cmp.Or(os.Getenv("SUMO_HOME"), filepath.Join(sumoBinary(t), "..", "..", "share", "sumo"))
	dir := filepath.Join(home, "tools", "game")
	if _, err := os.Stat(dir); err != nil {
		missingTool(t, err)
	}
	return dir
}

func runSUMOTool(t testing.TB, name string, args ...string) {
	t.Helper()
	cmd := exec.Command(filepath.Join(filepath.Dir(sumoBinary(t)), name), append(args, "--xml-validation", "never")...)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
}

func writeSUMOFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// gridScenario writes a square of 100 m streets with the given traffic and
// further options, and returns its .sumocfg.
func gridScenario(t testing.TB, routes, options string) string {
	t.Helper()
	dir := t.TempDir()
	runSUMOTool(t, "netgenerate", "--grid", "--grid.number", "2", "--no-turnarounds", "--sidewalks.guess",
		"-o", filepath.Join(dir, "square é.net.xml.gz"))
	writeSUMOFile(t, dir, "routes 1.rou.xml", `<routes><route id="r" edges="A0A1 A1B1"/></routes>`)
	writeSUMOFile(t, dir, "routes 2.rou.xml", "<routes>"+routes+"</routes>")
	return writeSUMOFile(t, dir, "run.sumocfg", `<configuration><net-file value="square é.net.xml.gz"/>
		<route-files value="routes 1.rou.xml, routes 2.rou.xml"/>`+options+"</configuration>")
}

const steadyFlow = `<flow id="f" route="r" begin="0" end="100000" period="4"/>`

func startTestSUMO(t testing.TB, o SUMOOptions) *SUMO {
	t.Helper()
	sumoBinary(t)
	s, err := StartSUMO(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// trafficFrames reads a source to its end or its first error.
func trafficFrames(t testing.TB, source Source) ([]Frame, error) {
	var frames []Frame
	for {
		var f Frame
		if err := source.Next(t.Context(), &f); errors.Is(err, io.EOF) {
			return frames, source.Close()
		} else if err != nil {
			return frames, err
		}
		frames = append(frames, f)
	}
}

// sumoOwnFrames runs SUMO without TraCI and returns its FCD output.
func sumoOwnFrames(t testing.TB, config string, args ...string) []Frame {
	t.Helper()
	dir := t.TempDir()
	runSUMOTool(t, "sumo", append(args, "-c", config, "--step-length", "0.1", "--precision", "4",
		"--fcd-output", "own-fcd.xml", "--fcd-output.attributes", "x,y,speed",
		"--output-prefix", strings.Repeat("../", 40)+dir+"/")...)
	data, err := os.ReadFile(filepath.Join(dir, "own-fcd.xml"))
	if err != nil {
		t.Fatal(err)
	}
	var fcd struct {
		Steps []struct {
			Time     float64 `xml:"time,attr"`
			Vehicles []struct {
				ID    string  `xml:"id,attr"`
				X     float64 `xml:"x,attr"`
				Y     float64 `xml:"y,attr"`
				Speed float64 `xml:"speed,attr"`
			} `xml:"vehicle"`
		} `xml:"timestep"`
	}
	if err := xml.Unmarshal(data, &fcd); err != nil {
		t.Fatal(err)
	}
	frames := make([]Frame, len(fcd.Steps))
	for i, step := range fcd.Steps {
		frames[i].Time = step.Time
		for _, v := range step.Vehicles {
			frames[i].Vehicles = append(frames[i].Vehicles, Vehicle{ID: v.ID, X: v.X, Y: v.Y, Speed: v.Speed})
		}
		slices.SortFunc(frames[i].Vehicles, func(a, b Vehicle) int { return strings.Compare(a.ID, b.ID) })
	}
	return frames
}

// wantSameAsFCD compares to the four decimals of sumoOwnFrames, and returns the
// number of vehicle-steps.
func wantSameAsFCD(t testing.TB, got, want []Frame) (count int) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d frames, but FCD has %d", len(got), len(want))
	}
	same := func(a, b Vehicle) bool {
		return a.ID == b.ID && max(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y), math.Abs(a.Speed-b.Speed)) < 1e-4
	}
	for i := range got {
		if got[i].Time != want[i].Time || !slices.EqualFunc(got[i].Vehicles, want[i].Vehicles, same) {
			t.Fatalf("frame %d is\n%v\nbut FCD has\n%v", i, got[i], want[i])
		}
		count += len(got[i].Vehicles)
	}
	return count
}

func wantErrorText(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got the error %v, want one with %q", err, part)
		}
	}
}
