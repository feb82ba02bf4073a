package main

import (
	"os"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

const inTown = " --preset its-g5 --channel urban "

func copyBuildings(t *testing.T) scenarioFolder {
	f := copyScenarios(t)
	if err := os.CopyFS(f.dir, os.DirFS("testdata/buildings")); err != nil {
		t.Fatal(err)
	}
	return f
}

// wantClear checks that nearly every packet arrives, and that no radio was indoors.
func (f scenarioFolder) wantClear(s runfolder.Summary) {
	f.Helper()
	if pdr := s.Classes[2].AllPDR(); !(pdr > 0.99) || strings.Contains(strings.Join(s.Notes, "\n"), "inside a building") {
		f.Errorf("%s: PDR is %g, with the notes %q", s.Input, pdr, s.Notes)
	}
}

func TestBuildingsBlockOnlyWhereTheyStand(t *testing.T) {
	f := copyBuildings(t)
	for _, name := range []string{"underground", "passage", "courtyard"} {
		f.command("import --at 48,11 --osm "+name+".osm --out "+name, 0, "")
	}
	f.wantClear(f.run("underground --duration 10"+inTown, "underground or raised"))
	f.wantClear(f.run("passage.csv"+inTown+"--set hearing.buildings=passage/map.poly.xml", ""))
	f.wantClear(f.run("courtyard.csv"+inTown+"--set hearing.buildings=courtyard/map.poly.xml", ""))
	f.wantClear(f.run("pieces.csv"+inTown+"--set hearing.buildings=pieces.poly.xml", ""))
}

func TestRadiosInsideABuildingAreNoted(t *testing.T) {
	f := copyBuildings(t)
	put(t, f.dir, "hall.xml", `<additional><poly id="hall" type="building" shape="440,290 460,290 460,310 440,310"/></additional>`)
	const note = "radios were inside a building for 50% of their time, first 'b' at 450,302 at 0 s"
	f.run("passage.csv"+inTown+"--set hearing.buildings=hall.xml", note)
	f.command("sweep passage.csv --no-report --out swept --vary model=refined,packet"+inTown+"--set hearing.buildings=hall.xml", 0, note)
}

func TestBuildingsThatLackNodesAreNotedInEachRun(t *testing.T) {
	f := copyBuildings(t)
	const note = "the map lacks nodes or ways of 2 buildings"
	f.command("import --at 48,11 --osm cut.osm --out map", 0, note)
	f.run("map --duration 1 --mobility paper", note)
	put(t, f.dir, "globe.csv", "time,id,lat,lon\n0,a,48,11\n0,b,48,11.001\n1,a,48,11\n1,b,48,11.001\n")
	if s := f.run("globe.csv"+inTown+"--set hearing.buildings=map/map.poly.xml", note); s.Buildings != 2 {
		t.Errorf("%d buildings", s.Buildings)
	}
}

func TestPolygonsInSUMOsArgumentsAreBuildings(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "shed.xml", `<additional><poly id="shed" type="building" shape="20,20 30,20 30,30"/></additional>`)
	put(t, f.dir, "hall.xml", `<additional><poly id="hall" type="building" shape="50,20 90,20 90,60"/><poly id="b" type="building" shape="0,70 9,70 9,80"/></additional>`)
	put(t, f.dir, "shed.sumocfg", strings.Replace(f.read("unsorted.sumocfg"), "<step", `<additional-files value="shed.xml"/><step`, 1))
	for args, want := range map[string]int{`[]`: 1, `["-a","shed.xml,hall.xml"]`: 3, `["--additional-files=hall.xml"]`: 2} {
		if s := f.run("shed.sumocfg --duration 1 --set hearing.rule=budget --set sumo.args="+args, ""); s.Buildings != want {
			t.Errorf("%s: %d buildings, want %d", args, s.Buildings, want)
		}
	}
	const sweep = `sweep shed.sumocfg --duration 1 --no-report --out swept --vary model=refined --set sumo.args=["-a","hall.xml"]`
	f.command(sweep, 0, "")
	f.command(sweep, 0, "")
	put(t, f.dir, "hall.xml", f.read("shed.xml"))
	f.command(sweep, 2, "has changed since")
}
