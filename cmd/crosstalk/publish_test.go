package main

import (
	"fmt"
	"math"
	"net"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// withScript runs a Python script that starts SUMO on a free port of this machine, joins it
// with --publish, and returns what the script printed. SUMO's tools need Python too.
func withScript(t *testing.T, dir, script string, args ...string) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	listener.Close()
	_, port, _ := net.SplitHostPort(address)
	python := start(t, dir, "python3", "-B", script, port)
	start(t, dir, "crosstalk", append([]string{"run", "--connect", address, "--publish", "--no-report"}, args...)...).ends(t, 0, "")
	python.ends(t, 0, "")
	if complaints := python.stderr.String(); strings.Contains(complaints, "Error") {
		t.Errorf("SUMO complains: %s", complaints)
	}
	return python.stdout.String()
}

func TestExampleLightKnowsOnlyTheCarsThatItHears(t *testing.T) {
	needSUMO(t)
	script, err := filepath.Abs("../../docs/examples/listening_light.py")
	if err != nil {
		t.Fatal(err)
	}
	for rate, want := range map[string]string{"1": "2 of 2 cars", "0": "0 of 2 cars"} {
		t.Run("equipment "+rate, func(t *testing.T) {
			t.Parallel()
			says := withScript(t, t.TempDir(), script, "--duration", "120", "--set", "radio.roadside_m=200,200", "--set", "radio.equipment_rate="+rate)
			if !strings.Contains(says, want) {
				t.Errorf("the script says %q, want %q", says, want)
			}
		})
	}
}

// watcher prints, at each step, the parameters of a standing car, of one that
// drives out of the area, of a walker and of the roadside unit.
const watcher = `
import os, sys
sys.path.insert(0, os.path.join(os.environ.get("SUMO_HOME", "/usr/share/sumo"), "tools"))
import subprocess, sumolib, traci
subprocess.run([sumolib.checkBinary("netgenerate"), "--grid", "--grid.number=1", "--grid.attach-length=200", "-o", "n.net.xml"], check=True)
traci.start([sumolib.checkBinary("sumo"), "-n", "n.net.xml", "--step-length=0.5", "--no-step-log", "--num-clients=2"], port=int(sys.argv[1]))
traci.setOrder(1)
traci.route.add("r", ["left0A0", "A0right0"])
traci.vehicle.add("stands", "r", departPos="10")
traci.vehicle.setSpeed("stands", 0)
traci.vehicle.add("leaves", "r", departPos="30", departSpeed="13")
traci.person.add("walks", "A0left0", 190)
traci.person.appendWalkingStage("walks", ["A0left0"], 1)
for step in range(24):
    traci.simulationStep()
    for domain, prefix in (traci.vehicle, ""), (traci.person, "person:"), (traci.poi, ""):
        for id in domain.getIDList():
            values = [domain.getParameter(id, "crosstalk." + key) for key in ("time_s", "cbr", "pdr1", "ptd3_s", "heard")]
            print("row", traci.simulation.getTime(), prefix + id, *values, sep=",")
traci.close()
`

func TestPublishedResultsAreThoseOfTheStepBefore(t *testing.T) {
	needSUMO(t)
	for _, model := range []string{"paper", "packet"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			put(t, dir, "watch.py", watcher)
			says := withScript(t, dir, "watch.py", "--model", model, "--duration", "12", "--area", "0,200,60", "--out", "out",
				"--set", "radio.roadside_m=20,210", "--set", "radio.persons_rate=1")
			run, err := runfolder.Open(filepath.Join(dir, "out"))
			if err != nil {
				t.Fatal(err)
			}
			rows := map[string]runfolder.Figures{}
			if err := run.Metrics(func(m *runfolder.Metric) error { rows[fmt.Sprint(m.Time, " ", m.Vehicle)] = m.Figures; return nil }); err != nil {
				t.Fatal(err)
			}
			heard, matched := map[string]string{}, map[string]int{}
			for line := range strings.Lines(says) {
				cells := strings.Split(strings.TrimSpace(line), ",")
				if cells[0] != "row" {
					continue
				}
				// SUMO's outputs label the script's present state one step before its clock.
				clock, id := parsed(cells[1]), cells[2]
				want, found := rows[fmt.Sprint(clock-2*0.5, " ", id)]
				if !found {
					if strings.Join(cells[3:], "") != "" {
						t.Errorf("%s has no results, but the script got %q", id, line)
					}
					continue
				}
				for k, v := range []float64{clock - 2*0.5, want.Busy, want.PDR[1], want.PTD[3]} {
					if got := parsed(cells[3+k]); math.IsNaN(got) != math.IsNaN(v) || math.Abs(got-v) > 2e-5*v {
						t.Errorf("the script got %q, where metrics.csv has %+v", line, want)
					}
				}
				matched[id]++
				heard[fmt.Sprint(clock, " ", id)] = cells[7]
			}
			// The car that leaves the area has results while the roadside unit hears it: 90 m at 13 m/s.
			if matched["stands"] != 23 || matched["RSU.1"] != 23 || matched["person:walks"] != 23 || matched["leaves"] < 13 || matched["leaves"] > 15 {
				t.Errorf("rows with results: %v", matched)
			}
			if early, late := heard["2 RSU.1"], heard["12 RSU.1"]; early != "leaves person:walks stands" || late != "person:walks stands" {
				t.Errorf("the roadside unit heard %q, and later %q", early, late)
			}
		})
	}
}

func parsed(cell string) float64 {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return v
	}
	return math.NaN()
}

func TestPublishNeedsConnect(t *testing.T) {
	start(t, t.TempDir(), "crosstalk", "run", "--publish").ends(t, 2, "add --connect")
}

// The script adds the unit's point of interest by itself, and later removes it.
func TestPublishingBesideAScriptsOwnPointAndAnIDWithASpace(t *testing.T) {
	needSUMO(t)
	dir := t.TempDir()
	script := strings.NewReplacer(`"stands"`, `"my car"`, "    traci.simulationStep()\n", `    if step == 1 and "RSU.1" not in traci.poi.getIDList():
        traci.poi.add("RSU.1", 20, 210, (0, 0, 0))
    if step == 8:
        traci.poi.remove("RSU.1")
    traci.simulationStep()
`).Replace(watcher)
	put(t, dir, "watch.py", script)
	says := withScript(t, dir, "watch.py", "--duration", "12", "--set", "radio.roadside_m=20,210")
	if !regexp.MustCompile(`row,12.0,RSU.1,.*,my%20car\n`).MatchString(says) {
		t.Errorf("the script says:\n%s", says)
	}
}
