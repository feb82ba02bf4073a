package bridge_test

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

func traceFrames(t *testing.T, path string) []bridge.Frame {
	t.Helper()
	trace, err := bridge.OpenTrace(t.Context(), path, bridge.TraceOptions{Step: 0.1, ScratchDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer trace.Close()
	frames := make([]bridge.Frame, trace.Frames())
	for i := range frames {
		if err := trace.Next(t.Context(), &frames[i]); err != nil {
			t.Fatal(err)
		}
	}
	if err := trace.Next(t.Context(), new(bridge.Frame)); !errors.Is(err, io.EOF) {
		t.Fatalf("after the last frame: %v", err)
	}
	return frames
}

func TestMissingTraceIsBadInput(t *testing.T) {
	_, err := bridge.OpenTrace(t.Context(), "absent.csv", bridge.TraceOptions{Step: 0.1})
	if !errors.Is(err, bridge.ErrBadTrace) || !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "absent.csv") {
		t.Errorf("got %v", err)
	}
}

// traceScenario has a projection, empty steps at both ends, a person, and a
// vehicle that teleports past one that blocks the road.
var traceScenario = map[string]string{
	"a.nod.xml": `<nodes><node id="a" x="9.700" y="50.87"/><node id="b" x="9.701" y="50.87"/><node id="c" x="9.702" y="50.871"/></nodes>`,
	"a.edg.xml": `<edges><edge id="ab" from="a" to="b"/><edge id="bc" from="b" to="c"/></edges>`,
	"a.rou.xml": `<routes><route id="r" edges="ab bc"/>
		<vehicle id="Käfer" route="r" depart="3601"><stop lane="ab_0" endPos="50" duration="20"/></vehicle>
		<person id="p" depart="3602"><walk edges="bc"/></person>
		<flow id="=f" route="r" begin="3603" period="3" number="4"/></routes>`,
}

func TestTracesThatSUMOWrites(t *testing.T) {
	tools := filepath.Join(cmp.Or(os.Getenv("SUMO_HOME"), "/usr/share/sumo"), "tools")
	dir := t.TempDir()
	run := func(program string, args ...string) {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if errors.Is(err, exec.ErrNotFound) && os.Getenv("CI") != "true" {
			t.Skipf("%s is not installed", program)
		}
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
	}
	for name, text := range traceScenario {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run("netconvert", strings.Fields("-X never -n a.nod.xml -e a.edg.xml --proj.utm -o a.net.xml")...)
	for _, output := range []string{"fcd.xml", "clock.xml.gz -H", "geo.xml --fcd-output.geo", "rare.xml --device.fcd.period 1"} {
		run("sumo", strings.Fields("-X never -n a.net.xml -r a.rou.xml -b 3600 -e 3680 --step-length 0.1 --time-to-teleport 3 --fcd-output "+output)...)
	}
	want := decodeFCD(t, filepath.Join(dir, "fcd.xml"))
	equal := func(t *testing.T, name string) {
		got := traceFrames(t, filepath.Join(dir, name))
		if !slices.EqualFunc(got, want, func(a, b bridge.Frame) bool { return a.Time == b.Time && slices.Equal(a.Vehicles, b.Vehicles) }) {
			t.Errorf("%s gives other frames than SUMO wrote: %d for %d", name, len(got), len(want))
		}
	}
	equal(t, "fcd.xml")
	equal(t, "clock.xml.gz")

	t.Run("geo", func(t *testing.T) {
		got := traceFrames(t, filepath.Join(dir, "geo.xml"))
		apart := func(a, b bridge.Vehicle) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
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
		for i, f := range traceFrames(t, filepath.Join(dir, "rare.xml")) {
			for _, v := range f.Vehicles {
				j := slices.IndexFunc(want[i].Vehicles, func(w bridge.Vehicle) bool { return w.ID == v.ID })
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
		script := filepath.Join(tools, "xml", "xml2csv.py")
		if _, err := os.Stat(script); err != nil && os.Getenv("CI") != "true" {
			t.Skip("sumo-tools is not installed")
		}
		run("python3", "-B", script, "fcd.xml")
		equal(t, "fcd.csv")
	})
}

// decodeFCD reads a file with the standard library, as a second opinion.
func decodeFCD(t *testing.T, path string) (frames []bridge.Frame) {
	t.Helper()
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
	text, err := os.ReadFile(path)
	if err := cmp.Or(err, xml.Unmarshal(text, &fcd)); err != nil {
		t.Fatal(err)
	}
	for _, step := range fcd.Steps {
		f := bridge.Frame{Time: step.Time}
		for _, v := range step.Vehicles {
			f.Vehicles = append(f.Vehicles, bridge.Vehicle{ID: v.ID, X: v.X, Y: v.Y, Speed: v.Speed})
		}
		slices.SortFunc(f.Vehicles, func(a, b bridge.Vehicle) int { return strings.Compare(a.ID, b.ID) })
		frames = append(frames, f)
	}
	return frames
}
