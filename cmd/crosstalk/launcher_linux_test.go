package main

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// SUMO from pip is started by a launcher, as a child without the launcher's descriptors.
func TestSUMOBehindALauncher(t *testing.T) {
	f := copyScenarios(t)
	launcher := f.launcher(`"$SUMO" "$@" 3>&- 4>&- 5>&- 6>&-; exit $?`)
	f.command(`run --duration 1 --no-report --out run-04:50 --set sumo.args=["--fcd-output","fcd.xml"]`+launcher, 0, "")
	f.has("run-04:50/sumo-output/fcd.xml", "</fcd-export>")
}

// The stand-in for an old SUMO is the real one with another version number in it.
func TestOldSUMOIsRefusedForPlatoonsOnly(t *testing.T) {
	f := copyScenarios(t)
	sumo, _ := bridge.FindSUMO("", false)
	program, err := os.ReadFile(sumo)
	old := regexp.MustCompile(`(SUMO|Version) 1\.\d\d\.\d\x00`).ReplaceAll(program, []byte("$1 1.12.0\x00"))
	if err != nil || bytes.Equal(old, program) {
		t.Skip("this SUMO does not hold its version number as plain text", err)
	}
	put(t, f.dir, "old-sumo", string(old))
	const binary = " --set sumo.binary=./old-sumo"
	f.command("compare --duration 1"+binary, 1, "SUMO 1.12.0 is too old to start platoons, which need SUMO 1.13 or later")
	f.run("ped.sumocfg --duration 1"+binary, "")
	if says := f.command("doctor"+binary, 0, "").stdout.String(); !strings.Contains(says, "too old for platoons") {
		t.Error(says)
	}
}

// launcher writes a shell script that stands in for SUMO, with the real one in $SUMO.
func (f scenarioFolder) launcher(script string) string {
	sumo, _ := bridge.FindSUMO("", false)
	put(f.T, f.dir, "launcher", "#!/bin/sh\nSUMO='"+sumo+"'\n"+script+"\n")
	return " --set sumo.binary=./launcher "
}
