package bridge

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/sumoproc"
)

func TestFailedStartQuotesSUMOsError(t *testing.T) {
	good := gridScenario(t, "", "")
	for want, o := range map[string]SUMOOptions{
		"'missing.net.xml' is not accessible":  {Net: "missing.net.xml"},
		"No option with the name 'foo' exists": {Config: good, Args: []string{"--foo"}},
		"The edge 'nowhere' within":            {Config: gridScenario(t, `<route id="x" edges="nowhere"/>`, "")},
	} {
		o.Dir = t.TempDir()
		_, err := StartSUMO(t.Context(), o)
		wantErrorText(t, err, "SUMO could not start", strings.Trim(want, "'"), "(whole output: "+filepath.Join(o.Dir, "sumo.log")+")")
		if !errors.Is(err, ErrSUMOLoad) {
			t.Errorf("%v is no ErrSUMOLoad", err)
		}
	}
	_, err := StartSUMO(t.Context(), SUMOOptions{Config: good, Step: 0.0333})
	wantErrorText(t, err, "whole number of milliseconds")
}

func TestFailureInMidRunQuotesSUMOsError(t *testing.T) {
	dir := t.TempDir()
	config := gridScenario(t, `<vehicle id="bus7" depart="41.3"><route edges="A0A1 B1B0"/></vehicle>`, "")
	frames, err := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Step: 0.1, Dir: dir}), 0))
	wantErrorText(t, err, "SUMO stopped at 41.3 s: Vehicle 'bus7' has no valid route.", "(whole output: "+filepath.Join(dir, "sumo.log")+")")
	if len(frames) != 413 {
		t.Errorf("%d frames came before the failure", len(frames))
	}
}

func TestStartSUMORetriesATakenPort(t *testing.T) {
	// This stands for a program that took the port and does not speak.
	taken, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	picks := 0
	p, err := sumoproc.Start(t.Context(), sumoproc.Options{Config: gridScenario(t, "", ""), Warn: func(string) {}}, func() (int, func(), error) {
		if picks++; picks == 1 {
			return taken.Addr().(*net.TCPAddr).Port, func() {}, nil
		}
		return sumoproc.ReservePort()
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Close(false); err != nil || picks != 2 {
		t.Errorf("%d ports tried, %v", picks, err)
	}
}

func filesUnder(t *testing.T, dir string) (names []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			names = append(names, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// checkSUMOOutputs runs a scenario that writes files of every kind from a folder
// of the given name into another of that name.
func checkSUMOOutputs(t *testing.T, name string) {
	in, out := filepath.Join(t.TempDir(), name), filepath.Join(t.TempDir(), name)
	config := gridScenario(t, steadyFlow, `<additional-files value="more/loop.add.xml"/><tripinfo-output value="trips.xml"/>
		<log value="log.txt"/><fcd-output value="`+t.TempDir()+`/fcd.xml"/><save-state.times value="2"/><output-prefix value="own-"/>`)
	if err := errors.Join(os.CopyFS(in, os.DirFS(filepath.Dir(config))), os.Mkdir(filepath.Join(in, "more"), 0o777)); err != nil {
		t.Fatal(err)
	}
	writeSUMOFile(t, in, "more/loop.add.xml", `<additional><e1Detector id="d" lane="A0A1_1" pos="9" freq="5" file="loop.xml"/></additional>`)
	before := filesUnder(t, in)
	if _, err := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: filepath.Join(in, "run.sumocfg"), Dir: out}), 30)); err != nil {
		t.Fatal(err)
	}
	if after := filesUnder(t, in); !slices.Equal(before, after) {
		t.Errorf("the input folder now holds %q", after)
	}
	want := []string{"sumo-output/fcd.xml", "sumo-output/log.txt", "sumo-output/loop.xml", "sumo-output/state_2.00.xml.gz", "sumo-output/trips.xml", "sumo.log"}
	if got := filesUnder(t, out); !slices.Equal(got, want) {
		t.Errorf("the output folder holds %q", got)
	}
	if trips, _ := os.ReadFile(filepath.Join(out, "sumo-output", "trips.xml")); !strings.HasSuffix(string(trips), "</tripinfos>\n") {
		t.Error("SUMO did not finish its files")
	}
}

func TestScenarioOutputsGoToTheOutputFolder(t *testing.T) { checkSUMOOutputs(t, "résumé d'été") }

func TestEveryScenarioOfSUMOsToolsRuns(t *testing.T) {
	games := sumoGames(t)
	before := filesUnder(t, games)
	ran := 0
	for _, name := range before {
		if filepath.Ext(name) != ".sumocfg" {
			continue
		}
		ran++
		t.Run(name, func(t *testing.T) {
			config := filepath.Join(games, name)
			got, err := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Step: 0.1}), 5))
			if err != nil || len(got) != 51 {
				t.Errorf("%d frames, %v", len(got), err)
			}
		})
	}
	if after := filesUnder(t, games); ran == 0 || !slices.Equal(before, after) {
		t.Errorf("%d scenarios; %d files before and %d after", ran, len(before), len(after))
	}
}
