package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// withTraffic adds town.sumocfg: a grid with lights, and a stream of lorries through its middle, B1.
func withTraffic(f scenarioFolder) scenarioFolder {
	start(f.T, f.dir, "netgenerate", strings.Fields("--grid --grid.number 3 --grid.length 200 --tls.set B1 -o town.net.xml")...).ends(f.T, 0, "")
	put(f.T, f.dir, "town.rou.xml", `<routes><vType id="lorry" vClass="truck"/>
		<flow id="f" type="lorry" from="B0B1" to="B1B2" begin="0" end="30" period="4" departSpeed="max"/>
		<flow id="g" type="lorry" from="A1B1" to="B1C1" begin="0" end="30" period="4" departSpeed="max"/></routes>`)
	put(f.T, f.dir, "town.sumocfg", `<configuration><net-file value="town.net.xml"/><route-files value="town.rou.xml"/></configuration>`)
	return f
}

func TestTheVerdictCoversBackgroundTraffic(t *testing.T) {
	f := withTraffic(copyScenarios(t))
	const both = "town.sumocfg --junction B1 --duration 25 --set platoon.background=true --set radio.equipment_rate=0.9 "
	for _, step := range []string{"0.1", "1"} {
		s := f.run(both+"--set control.law=acc --set step_s="+step, "drive through").Safety
		verdict := s.Verdict().String()
		if !s.Touched() || s.TouchList[0].Platoons != 1 || !strings.Contains(verdict, "of vehicles touched") || strings.Contains(verdict, "No vehicle") {
			t.Errorf("at a step of %s s the verdict is %q", step, verdict)
		}
	}
	f.run(both, "of vehicles touched") // The paper's rules have no verdict, so it is a warning.
	if s := f.run(both+"--mobility sumo", "").Safety; s.Touched() || !strings.Contains(s.Verdict().String(), "in the background traffic either") {
		t.Errorf("on a shared road the verdict is %q", s.Verdict())
	}
	if says := f.command("sweep --out s --vary control.law=acc "+both, 0, "").stdout.String(); !strings.Contains(says, "touched in 1 run") {
		t.Errorf("the sweep says %q", says)
	}
	f.command("compare --out c --no-report "+both, 0, "")
	f.has("c/comparison.md", "Vehicles touch. Under paper", "first ")
}

func TestNoSettingSwapsTheTraffic(t *testing.T) {
	f := withTraffic(copyScenarios(t))
	const around = "town.sumocfg --junction B1 --duration 2 --area 250 "
	for args, want := range map[string]struct{ kind, note string }{
		around:                                           {runfolder.KindTraffic, "the scenario's own traffic runs"},
		around + "--set control.law=path":                {runfolder.KindJunction, ""},
		around + "--set platoon.background=true":         {runfolder.KindJunction, ""},
		"town.sumocfg --duration 2 --mobility paper":     {runfolder.KindJunction, "in place of the scenario's own traffic"},
		"town.sumocfg --duration 2 --set platoon.size=5": {runfolder.KindTraffic, "no effect: platoon.size"},
		"--duration 1 --set platoon.background=true":     {runfolder.KindIntersection, "platoon.background adds no vehicle"},
	} {
		if s := f.run(args, want.note); s.Kind != want.kind {
			t.Errorf("%s runs %s", args, s.Kind)
		}
	}
	for _, vary := range []string{"--junction B1 --vary area.radius_m=0,5000", "--vary mobility=sumo,replay", "--junction B1 --area 250 --vary control.law=idm,acc"} {
		f.command("sweep town.sumocfg --duration 2 --out s --force "+vary, 0, "so all have")
		f.has("s/points/0.json", `"junction"`, "min_gap_m")
		f.has("s/points/1.json", `"junction"`, "min_gap_m")
	}
}

func TestPlacesInDegreesOrInsideABuilding(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "gps.csv", "time,id,lat,lon\n0,a,48,11\n1,a,48,11.0001\n0,b,48.0002,11\n1,b,48.0002,11.0001\n")
	f.run("gps.csv --set radio.roadside_m=48.0001,11", "radio.roadside_m = 48.0001,11 looks like degrees")
	f.run("gps.csv --area 11,48,100", "area.centre_m = 11,48 looks like degrees")
	if s := f.run("gps.csv --set radio.roadside_m=20,11", "coverage is not measured"); len(s.Notes) > 1 {
		t.Errorf("a place in metres has the notes %q", s.Notes)
	}
	put(t, f.dir, "house.xml", `<additional><poly id="h" type="building" shape="30,30 50,30 50,50 30,50"/></additional>`)
	const house = "--mobility paper --duration 1 --set hearing.buildings=house.xml --set radio.roadside_m="
	f.run(house+"[[20,20],[40,40]]", "RSU.2 at 40,40 is inside a building")
}

func TestCrashesLeadAComparison(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "brake.toml", "duration_s = 5\n[vehicle]\ncruise_speed_mps = 27\n"+
		"[control]\nlaw = 'path'\nroad = 'straight'\nevent = 'brake'\nevent_s = 1\nblackout_s = [0.5, 5]\n")
	says := f.command("compare --config brake.toml --out c", 0, "").stdout.String()
	const headline = "Under path, there w"
	if !strings.HasPrefix(says, headline) || !strings.HasPrefix(f.read("c/comparison.md"), "## crosstalk comparison: "+headline) {
		t.Errorf("the comparison says %q", says)
	}
	f.has("c/comparison.json", "\n  \"crashes\": 2,", `"channel": "a disk channel of 100 m"`)
	report := f.read("c/report.html")
	if crash, answer := strings.Index(report, "There were 2 crashes"), strings.Index(report, "Left to drive itself"); crash < 0 || crash > answer || answer > strings.Index(report, "checks passed") {
		t.Error("the report does not have the crashes, the answer and the checks in that order")
	}
}

func TestASweepGivesTheNotesOfEveryPoint(t *testing.T) {
	f := withTraffic(copyScenarios(t))
	const note = "in 1 of 2 runs, as at control.law=acc seed=1: control.share is 0"
	const sweep = "sweep town.sumocfg --duration 1 --no-report --model refined --vary "
	f.command(sweep+"control.law=idm,acc", 0, note)
	f.command(sweep+"radio.range_m=50,100", 0, "WRN SUMO runs at step_s") // What holds for all names no run.
}

func TestAStandingReceiverIsNotTakenForWrongUnits(t *testing.T) {
	f := copyScenarios(t)
	rows := "time,id,x,y,speed\n"
	for k := range 20 {
		rows += fmt.Sprintf("%d,a,%.1f,0,0.03\n", k, 500+0.3*float64(k%2))
	}
	put(t, f.dir, "standing.csv", rows)
	if notes := f.run("standing.csv", "").Notes; len(notes) > 0 {
		t.Errorf("the notes are %q", notes)
	}
}
