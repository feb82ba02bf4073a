package bridge

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Ten vehicles are due at once on one lane, which has room for one in the first half second.
func TestVehiclesThatNeverStartAreCounted(t *testing.T) {
	const crowd = `<flow id="f" route="r" begin="0" end="0.001" number="10"/><vehicle id="later" route="r" depart="50"/>`
	for _, c := range []struct {
		name, options string
		args          []string
		want          string
	}{
		{"waiting", `<max-depart-delay value="-1"/>`, nil, "room to start 9 overdue vehicles"},
		{"discarded", `<max-depart-delay value="0.2"/>`, nil, "SUMO discarded 9 vehicles"},
		{"discarded by an argument", "", []string{"--max-depart-delay", "0.2"}, "SUMO discarded 9 vehicles"},
		{"own summary", `<max-depart-delay value="0.2"/><summary-output value="own.xml"/>`, nil, `"ended" less "arrived"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			dir := t.TempDir()
			s := startTestSUMO(t, SUMOOptions{
				Config: gridScenario(t, crowd, `<step-length value="0.1"/>`+c.options), Args: c.args, Dir: dir,
				Warn: func(text string) { warnings = append(warnings, text) },
			})
			if _, err := trafficFrames(t, NewTraffic(s, 0.5)); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], c.want) {
				t.Errorf("warnings %q (%v), want one with %q", warnings, err, c.want)
			}
			files, _ := os.ReadDir(filepath.Join(dir, SUMOOutputFolder))
			if len(files) != strings.Count(c.options, "own.xml") {
				t.Errorf("SUMO's outputs are %v, want only the scenario's own", files)
			}
		})
	}
}

// A script stands in for a SUMO that renames its summary, as output-suffix does from 1.26 on.
func TestDiscardsAreFoundInARenamedSummary(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in is a shell script")
	}
	const crowd = `<flow id="f" route="r" begin="0" end="0.001" number="10"/>`
	config := gridScenario(t, crowd, `<step-length value="0.1"/><max-depart-delay value="0.2"/>`)
	for name, want := range map[string]string{"crosstalk-summary_v2.xml": "SUMO discarded 9 vehicles", "other.xml": "it is unknown how many"} {
		script := writeSUMOFile(t, t.TempDir(), "sumo", fmt.Sprintf(`#!/bin/sh
for arg; do
  shift
  [ "$arg" = crosstalk-summary.xml ] && arg=%s
  set -- "$@" "$arg"
done
exec '%s' "$@"
`, name, sumoBinary(t)))
		if err := os.Chmod(script, 0o755); err != nil {
			t.Fatal(err)
		}
		var warnings []string
		s := startTestSUMO(t, SUMOOptions{Binary: script, Config: config, Dir: t.TempDir(), Warn: func(text string) { warnings = append(warnings, text) }})
		if _, err := trafficFrames(t, NewTraffic(s, 0.5)); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("%s: warnings %q (%v), want one with %q", name, warnings, err, want)
		}
	}
}
