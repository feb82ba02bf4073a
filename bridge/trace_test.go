package bridge

import (
	"errors"
	"io/fs"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func traceFrames(t *testing.T, path string) []Frame {
	t.Helper()
	trace, err := OpenTrace(t.Context(), path, TraceOptions{Step: 0.1, ScratchDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	frames, err := trafficFrames(t, trace)
	if err != nil || len(frames) != trace.Frames() {
		t.Fatalf("%d frames of %d announced, error %v", len(frames), trace.Frames(), err)
	}
	return frames
}

func TestMissingTraceIsBadInput(t *testing.T) {
	_, err := OpenTrace(t.Context(), "absent.csv", TraceOptions{Step: 0.1})
	if !errors.Is(err, ErrBadTrace) || !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "absent.csv") {
		t.Errorf("got %v", err)
	}
}

// traceScenario has a projection, empty steps at both ends, a person, and
// vehicles that teleport past one that blocks the road.
func traceScenario(t *testing.T) (config string) {
	dir := t.TempDir()
	runSUMOTool(t, "netconvert", "--proj.utm", "-o", filepath.Join(dir, "a.net.xml"),
		"-n", writeSUMOFile(t, dir, "a.nod.xml", `<nodes><node id="a" x="9.700" y="50.87"/>
			<node id="b" x="9.701" y="50.87"/><node id="c" x="9.702" y="50.871"/></nodes>`),
		"-e", writeSUMOFile(t, dir, "a.edg.xml", `<edges><edge id="ab" from="a" to="b"/><edge id="bc" from="b" to="c"/></edges>`))
	writeSUMOFile(t, dir, "a.rou.xml", `<routes><route id="r" edges="ab bc"/>
		<vehicle id="Käfer" route="r" depart="3601"><stop lane="ab_0" endPos="50" duration="20"/></vehicle>
		<person id="p" depart="3602"><walk edges="bc"/></person>
		<flow id="=f" route="r" begin="3603" period="3" number="4"/></routes>`)
	return writeSUMOFile(t, dir, "a.sumocfg", `<configuration><net-file value="a.net.xml"/><route-files value="a.rou.xml"/>
		<begin value="3600"/><end value="3680"/><step-length value="0.1"/><time-to-teleport value="3"/><precision value="4"/></configuration>`)
}

func TestTracesThatSUMOWritesEqualTheLiveRun(t *testing.T) {
	config, dir := traceScenario(t), t.TempDir()
	record := func(t *testing.T, name string, args ...string) string {
		path := filepath.Join(dir, name)
		runSUMOTool(t, "sumo", append(args, "-c", config, "--fcd-output", path)...)
		return path
	}
	live := startTestSUMO(t, SUMOOptions{Config: config, Dir: dir, Args: []string{"--fcd-output", "live.xml"}})
	want, err := trafficFrames(t, NewTraffic(live, 0))
	if err != nil {
		t.Fatal(err)
	}

	t.Run("the run's own file", func(t *testing.T) {
		wantSameAsFCD(t, traceFrames(t, filepath.Join(dir, SUMOOutputFolder, "live.xml")), want)
	})
	t.Run("gzipped, with clock times", func(t *testing.T) {
		wantSameAsFCD(t, traceFrames(t, record(t, "clock.xml.gz", "--human-readable-time")), want)
	})
	t.Run("geo", func(t *testing.T) {
		got := traceFrames(t, record(t, "geo.xml", "--fcd-output.geo"))
		apart := func(a, b Vehicle) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
		for i, f := range want {
			g := got[i].Vehicles
			if len(g) != len(f.Vehicles) {
				t.Fatalf("%d vehicles at %v s, want %d", len(g), f.Time, len(f.Vehicles))
			}
			for j, v := range f.Vehicles {
				// Six decimals of a degree are 0.11 m.
				if d, want := apart(g[0], g[j]), apart(f.Vehicles[0], v); math.Abs(d-want) > 0.2 {
					t.Fatalf("at %v s, %s is %v m from the first, want %v", f.Time, v.ID, d, want)
				}
			}
		}
	})
	t.Run("rows every second", func(t *testing.T) {
		compared := 0
		for i, f := range traceFrames(t, record(t, "rare.xml", "--device.fcd.period", "1")) {
			for _, v := range f.Vehicles {
				j := slices.IndexFunc(want[i].Vehicles, func(w Vehicle) bool { return w.ID == v.ID })
				// A chord misses the path by a·dt²/8, and by a little more in the bend.
				if j < 0 || math.Hypot(v.X-want[i].Vehicles[j].X, v.Y-want[i].Vehicles[j].Y) > 2 {
					t.Fatalf("at %v s, %v is not among %v", f.Time, v, want[i].Vehicles)
				}
				compared++
			}
		}
		if compared < 500 {
			t.Errorf("only %d positions", compared)
		}
	})
	t.Run("xml2csv", func(t *testing.T) {
		script := filepath.Join(sumoGames(t), "..", "xml", "xml2csv.py")
		out, err := exec.CommandContext(t.Context(), "python3", "-B", script, record(t, "fcd.xml")).CombinedOutput()
		if errors.Is(err, exec.ErrNotFound) {
			missingTool(t, err)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		wantSameAsFCD(t, traceFrames(t, filepath.Join(dir, "fcd.csv")), want)
	})
}
