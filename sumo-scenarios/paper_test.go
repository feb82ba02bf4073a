package scenarios

import (
	"flag"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

var updatePaper = flag.Bool("update-paper", false, "rewrite the folder paper-intersection")

func paperScenario(t *testing.T, params mobility.Params, dir string) (*Platoons, SUMOFiles) {
	t.Helper()
	p, err := PaperPlatoons(params, 1)
	if err != nil {
		t.Fatal(err)
	}
	files, err := p.WriteSUMO(dir, SUMOSetup{})
	if err != nil {
		t.Fatal(err)
	}
	return p, files
}

func TestPaperIntersectionIsCurrent(t *testing.T) {
	if *updatePaper {
		paperScenario(t, mobility.Defaults(), "paper-intersection")
		t.Skip("rewritten")
	}
	dir := t.TempDir()
	paperScenario(t, mobility.Defaults(), dir)
	read := func(folder fs.FS) map[string]string {
		names, _ := fs.Glob(folder, "*")
		files := map[string]string{}
		for _, name := range names {
			text, _ := fs.ReadFile(folder, name)
			files[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
		}
		return files
	}
	if diff := cmp.Diff(read(os.DirFS(dir)), read(PaperIntersection())); diff != "" {
		t.Errorf("run go test ./sumo-scenarios -run IsCurrent -update-paper (-generated +committed):\n%s", diff)
	}
}

// Reading the written network as any real junction must give the model back.
func TestPaperNetworkIsTheModel(t *testing.T) {
	other := mobility.Defaults()
	other.RightHand, other.FirstGreen, other.GreenTime, other.LaneWidth, other.HalfWidth = true, mobility.Right, 12.5, 3, 20
	for _, params := range []mobility.Params{mobility.Defaults(), other} {
		want, files := paperScenario(t, params, filepath.Join(t.TempDir(), "new folder"))
		sc, err := Open(files.Config)
		if err != nil {
			t.Fatal(err)
		}
		got, err := JunctionPlatoons(sc, want.Junction, params, 1)
		if err != nil {
			t.Fatal(err)
		}
		if len(got.Vehicles) != 72 || len(got.Warnings) > 0 {
			t.Fatalf("%d vehicles, warnings %q", len(got.Vehicles), got.Warnings)
		}
		for i, w := range want.Vehicles {
			g := got.Vehicles[i]
			if g.ID != w.ID || g.Path.Turn != w.Path.Turn || math.Abs(g.Distance-w.Distance) > 1e-3 {
				t.Fatalf("got %s at %g, want %s at %g", g.ID, g.Distance, w.ID, w.Distance)
			}
			for d := w.Path.StopLine - 5; d < w.Path.Exit+5; d++ {
				if a, b := g.Path.At(d), w.Path.At(d); math.Hypot(a.X-b.X, a.Y-b.Y) > 2e-3 {
					t.Fatalf("%s at %g m: got %v, want %v", w.ID, d, a, b)
				}
			}
			for time := 0.0; time < 400; time += 2.5 {
				if g.Path.Light(time) != w.Path.Light(time) {
					t.Fatalf("%s at %g s: the lights differ", w.ID, time)
				}
			}
		}
	}
}

func TestLocate(t *testing.T) {
	p, _ := paperScenario(t, mobility.Defaults(), t.TempDir())
	i, ok := p.Index("W.left.1.1")
	if !ok {
		t.Fatal("no W.left.1.1")
	}
	halfway := 7.75 * math.Sqrt(0.5)
	for _, c := range []struct {
		x, y, past float64
		zone       mobility.Zone
	}{
		{-30, 9, -13.5, mobility.ZoneApproach},
		{-18, 8.75, -1.5, mobility.ZoneArea},
		{-16.4995, 8.75, 0, mobility.ZoneArea},
		{-16.5 + halfway, 16.5 - halfway, 7.75 * math.Pi / 4, mobility.ZoneCentre},
		{-8.75, 26.5, 7.75*math.Pi/2 + 10, mobility.ZoneExit},
	} {
		past, zone := p.Locate(i, c.x, c.y)
		if math.Abs(past-c.past) > 1e-9 || zone != c.zone {
			t.Errorf("%+v: got %g, %v", c, past, zone)
		}
	}
}
