package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/sumoversion"
)

// scenarioFolder is a copy of testdata/scenarios, in which commands are run with the real SUMO.
type scenarioFolder struct {
	*testing.T
	dir string
}

func copyScenarios(t *testing.T) scenarioFolder {
	t.Parallel()
	needSUMO(t)
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/scenarios")); err != nil {
		t.Fatal(err)
	}
	return scenarioFolder{t, dir}
}

// command checks the status of a command line, and that it logs the given text.
func (f scenarioFolder) command(line string, status int, says string) *process {
	f.Helper()
	p := start(f.T, f.dir, "crosstalk", strings.Fields(line)...)
	p.ends(f.T, status, says)
	return p
}

// run runs into the folder "out". A warning that is given must be in the log and the notes.
func (f scenarioFolder) run(args, warning string) (s runfolder.Summary) {
	f.Helper()
	f.command("run --out out --force --no-report --model refined "+args, 0, warning)
	if err := json.Unmarshal([]byte(f.read("out/summary.json")), &s); err != nil {
		f.Fatal(err)
	}
	if !strings.Contains(strings.Join(s.Notes, "\n"), warning) {
		f.Errorf("%s: the notes %q lack %q", args, s.Notes, warning)
	}
	return s
}

func (f scenarioFolder) read(name string) string {
	f.Helper()
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	if err != nil {
		f.Fatal(err)
	}
	return string(text)
}

func (f scenarioFolder) has(name string, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if !strings.Contains(f.read(name), part) {
			f.Errorf("%s lacks %q", name, part)
		}
	}
}

// column returns the cells under a heading in the rows that have the given cell.
func (f scenarioFolder) column(name, heading, with string) (cells []string) {
	f.Helper()
	rows, err := csv.NewReader(strings.NewReader(f.read(name))).ReadAll()
	if err != nil {
		f.Fatal(err)
	}
	for _, row := range rows[1:] {
		if slices.Contains(row, with) {
			cells = append(cells, row[slices.Index(rows[0], heading)])
		}
	}
	return cells
}

func TestComplaintsOfSUMOReachTheUser(t *testing.T) {
	f := copyScenarios(t)
	const ignored = "SUMO reported 2 ignored vehicles, the first being: Route file should be sorted by departure time"
	put(t, f.dir, "quiet.sumocfg", strings.Replace(f.read("unsorted.sumocfg"), "<step", `<no-warnings value="true"/><step`, 1))
	f.run("quiet.sumocfg --duration 11", ignored)
	f.run(`quiet.sumocfg --duration 1 --set sumo.args=["-W"]`, "collisions and teleports may go unreported")
	for out, line := range map[string]string{"run": "run", "compare": "compare", "sweep": "sweep --seeds 2", "shared": "sweep --vary radio.range_m=50,90"} {
		f.command(line+" unsorted.sumocfg --duration 11 --out "+out, 0, ignored)
		f.has(out+"/report.html", ignored)
	}
	f.has("shared/report.html", "in 2 of 2 runs")
}

func TestVehiclesWithRouteErrorsCountAsIgnored(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "unsorted.rou.xml", `<routes><trip id="t" from="bc" to="ab" depart="0"/><trip id="l" from="ab" to="bc" depart="0" departLane="7"/></routes>`)
	f.run(`unsorted.sumocfg --duration 1 --set sumo.args=["--ignore-route-errors"]`, "SUMO reported 2 ignored vehicles")
}

func TestCollisionsAndTeleportsAreCountedAsSUMOCountsThem(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "unsorted.rou.xml", `<routes><vType id="blind" lcStrategic="-1" lcSpeedGain="0" lcKeepRight="0"/><route id="r" edges="ab bc"/>
		<vehicle id="block" route="r" depart="0" departPos="40" departLane="1"><stop lane="ab_1" endPos="50" duration="99"/></vehicle>
		<vehicle id="crash" route="r" depart="5" departPos="48" departLane="1" insertionChecks="none"/>
		<flow id="f" type="blind" route="r" begin="6" number="3" period="3" departLane="1"/></routes>`)
	const args = `unsorted.sumocfg --duration 60 --set sumo.args=["--time-to-teleport","2","--aggregate-warnings","1","--statistic-output","s.xml"]`
	s := f.run(args, "SUMO reported 1 collision: ")
	f.has("out/sumo-output/s.xml", `collisions="1"`, `<teleports total="4"`) // SUMO teleports after a collision too.
	if !strings.Contains(strings.Join(s.Notes, "\n"), "SUMO reported 3 teleports, the first being: Teleporting vehicle 'f.0'") {
		t.Errorf("notes: %q", s.Notes)
	}
}

// sumoIsAtLeast reports whether the installed SUMO is release 1.minor or later.
func sumoIsAtLeast(t *testing.T, minor int) bool {
	t.Helper()
	binary, _ := bridge.FindSUMO("", false)
	says, err := sumoversion.Ask(t.Context(), binary)
	if err != nil {
		t.Fatal(err)
	}
	return !sumoversion.Parse(says).Before(sumoversion.Version{Major: 1, Minor: minor})
}

func TestComplaintsAreCountedInAnyLanguage(t *testing.T) {
	f := copyScenarios(t)
	if !sumoIsAtLeast(t, 18) {
		t.Skip("SUMO has the option language from 1.18 on")
	}
	const ignored = "SUMO reported 2 ignored vehicles"
	put(t, f.dir, "german.sumocfg", strings.Replace(f.read("unsorted.sumocfg"), "<step", `<language value="de"/><step`, 1))
	f.run("german.sumocfg --duration 11", ignored)
	f.run(`german.sumocfg --duration 11 --set sumo.args=["--language","fr"]`, ignored)
	f.run(`unsorted.sumocfg --duration 11 --set sumo.args=["--language=de"]`, ignored)
}

func TestFailuresOfSUMOAreExplained(t *testing.T) {
	f := copyScenarios(t)
	const assertion = "Assertion `bidiEdge->getLanes().size() == 1' failed"
	abort := "run abort.sumocfg"
	if sumoIsAtLeast(t, 16) { // It no longer aborts on that network, so a script says what 1.15 said.
		put(t, f.dir, "aborts", "#!/bin/sh\ncat >&2 <<'END'\nsumo: MSLane.cpp:1: f(): "+assertion+".\nEND\nkill -ABRT $$\n")
		abort += " --set sumo.binary=./aborts"
	}
	f.command(abort, 1, assertion)
	f.command("compare newer.net.xml --junction J", 1, "the network is newer than this SUMO")
	f.command(`run --duration 1 --mobility sumo --set sumo.args=["--max-num-vehicles","54"]`, 1, "SUMO did not start 18 of the 72 platoon vehicles")
}

func TestRunWithATaxiEndsAfterTheRide(t *testing.T) {
	// Plain SUMO ends at 174.2 s, so its last step has the label 174.1.
	if s := copyScenarios(t).run("taxi.sumocfg", ""); s.End != 174.1 || !s.Complete {
		t.Errorf("it ended at %v s", s.End)
	}
}

func TestWhatIsChangedOrLeftOutIsNoted(t *testing.T) {
	f := copyScenarios(t)
	f.run("meso.sumocfg --duration 5", "the scenario is mesoscopic")
	if log := f.read("out/sumo.log"); strings.Contains(log, "not yet implemented") {
		t.Errorf("SUMO complains of crosstalk's own questions: %s", log)
	}
	s := f.run("--mobility paper --duration 1 --set radio.roadside_m=[[0,0],[5000,0],[5001,0]]", "no vehicle came within range of RSU.2 (nearest: 4")
	if notes := strings.Join(s.Notes, "\n"); strings.Count(notes, "RSU.2") != 1 || strings.Contains(notes, "RSU.1") {
		t.Errorf("notes: %q", s.Notes)
	}
	put(t, f.dir, "road.net.xml", strings.Replace(f.read("road.net.xml"), `projParameter="!"`, `projParameter="+proj=merc +ellps=WGS84"`, 1))
	f.run("ped.sumocfg --duration 1", "pdr.geojson is left out")
}

func TestBuildingsFarFromAllVehiclesAreNoted(t *testing.T) {
	f := copyScenarios(t)
	const run = "--mobility paper --duration 1 --set hearing.rule=budget --set hearing.buildings=b.xml"
	put(t, f.dir, "b.xml", `<additional><poly id="b" type="building" shape="5020,20 5040,20 5040,40"/></additional>`)
	f.run(run, "no vehicle came within 200 m of a building of hearing.buildings")
	put(t, f.dir, "b.xml", strings.ReplaceAll(f.read("b.xml"), "50", ""))
	if notes := strings.Join(f.run(run, "").Notes, "\n"); strings.Contains(notes, "building") {
		t.Error(notes)
	}
}

func TestHarmlessRemarksOnATraceAreNoWarnings(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "gps.csv", "time,id,lon,lat\n2024-01-31T07:30:00,a,9,50\n2024-01-31T07:30:01,a,9.0001,50\n")
	if log := f.command("run gps.csv --model refined --no-report", 0, "time 0 is").stderr.String(); strings.Contains(log, "WRN") {
		t.Error(log)
	}
}

func TestDoctorFindsTheNetconvertOfImport(t *testing.T) {
	f := copyScenarios(t)
	start(t, f.dir, "sh", "-c", `mkdir bin && printf '#!/bin/sh\n' >bin/netconvert && chmod +x bin/netconvert`).ends(t, 0, "")
	doctor := start(t, f.dir, "env", "SUMO_HOME="+f.dir, "crosstalk", "doctor")
	doctor.ends(t, 0, "")
	if !strings.Contains(doctor.stdout.String(), filepath.Join(f.dir, "bin", "netconvert")) {
		t.Error(&doctor.stdout)
	}
}

func TestKeepStepKeepsTheTraffic(t *testing.T) {
	f := copyScenarios(t)
	changed := f.run("step.sumocfg --set output.interval_s=100", "overrides the scenario's own step of 1 s and so changes its traffic")
	kept := f.run("step.sumocfg --set output.interval_s=100 --set sumo.keep_step=true", "")
	kept.Notes = slices.DeleteFunc(kept.Notes, func(note string) bool { return strings.Contains(note, "climbing from an empty network") })
	if math.Abs(float64(changed.Neighbors)-7.2) > 0.1 || math.Abs(float64(kept.Neighbors)-11) > 0.2 || kept.Steps != 8991 || len(kept.Notes) > 0 {
		t.Errorf("%v neighbours, and with keep_step %v in %d steps, with the notes %q", changed.Neighbors, kept.Neighbors, kept.Steps, kept.Notes)
	}
	// The positions are those of SUMO's own FCD output, played as a trace.
	for _, step := range []string{"1", "0.25", "0.05"} {
		f.run(`step.sumocfg --duration 10.3 --set sumo.keep_step=true --set sumo.args=["--step-length","`+step+`","--precision","9","--fcd-output","fcd.xml"]`, "")
		f.command("run out/sumo-output/fcd.xml --duration 10.3 --out played --force --no-report", 0, "")
		if got, want := f.column("out/metrics.csv", "x_m", "f.1"), f.column("played/metrics.csv", "x_m", "f.1"); len(got) < 60 || !slices.Equal(got, want) {
			t.Errorf("at a step of %s s: got %v, want %v", step, got, want)
		}
	}
}

func TestAreaAtTheOriginMeansThatPoint(t *testing.T) {
	f := copyScenarios(t)
	const platoons = "next.sumocfg --junction A0 --mobility paper --duration 1 "
	if s := f.run(platoons+"--area 0,0,20", "no vehicle entered the area around 0,0"); s.Vehicles != 0 {
		t.Errorf("%d vehicles", s.Vehicles)
	}
	put(t, f.dir, "stored.toml", f.read("out/config.toml"))
	f.run("next.sumocfg --config stored.toml", "no vehicle entered the area around 0,0")
	f.run("next.sumocfg --junction A0 --duration 1 --area 0,0,20", "no vehicle entered the area around 0,0")
	f.run("next.sumocfg --junction A0 --duration 1 --area 9,9,20", "no vehicle entered the area around 9,9")
	put(t, f.dir, "earlier.toml", "[area]\nradius_m = 20\ncentre_m = [0, 0]\n")
	if s := f.run(platoons+"--config earlier.toml", ""); s.Vehicles == 0 {
		t.Error("the area of a settings file is no longer around the platoons' junction")
	}
}

func TestParkedVehicles(t *testing.T) {
	f := copyScenarios(t)
	const run = "park.sumocfg --model packet --preset its-g5"
	f.run(run, "parked vehicles keep sending (up to 30 at once)")
	crowded := f.column("out/vehicles.csv", "pdr", "car")[2]
	if s := f.run(run+" --set radio.parked=false", ""); s.Radios != 2 || len(s.Notes) > 0 {
		t.Errorf("%d radios, notes %q", s.Radios, s.Notes)
	}
	// The two moving cars can still collide. The result must be that of a road with only them.
	alone, trace := f.column("out/vehicles.csv", "pdr", "car")[2], "time,id,x,y\n"
	for _, row := range regexp.MustCompile(`(?m)^[^,]*,car2?,[^,]*,[^,]*`).FindAllString(f.read("out/metrics.csv"), -1) {
		trace += row + "\n"
	}
	put(t, f.dir, "moving.csv", trace)
	f.run("moving.csv --model packet --preset its-g5 --seed 23423", "")
	if want := f.column("out/vehicles.csv", "pdr", "car")[2]; crowded > "0.96" || alone != want || alone < "0.995" {
		t.Errorf("the PDR is %s among parked radios and %s without, and %s on a road with two cars", crowded, alone, want)
	}

	put(t, f.dir, "park.rou.xml", `<routes><vehicle id="a" depart="0"><route edges="ab"/><stop lane="ab_1" endPos="30" until="20" parking="true"/></vehicle></routes>`)
	f.run("park.sumocfg", "parked vehicles keep sending (up to 1 at once)")
	f.run(`park.sumocfg --set sumo.keep_step=true --set sumo.args=["--step-length","1"]`, "parked vehicles keep sending")
	f.run(`park.sumocfg --model packet --set radio.parked=false --set sumo.args=["--stop-output","stops.xml"]`, "")
	times, neighbors := f.column("out/metrics.csv", "time_s", "a"), f.column("out/metrics.csv", "neighbors", "a")
	off := slices.Index(neighbors, "")
	on := off + slices.Index(neighbors[off:], "0")
	seconds := func(k int) (s float64) { _, _ = fmt.Sscan(times[k], &s); return s }
	f.has("out/sumo-output/stops.xml", fmt.Sprintf(`started="%.2f"`, seconds(off)))
	if math.Abs(seconds(on)-20) > 0.15 {
		t.Errorf("the radio came back on at %s s", times[on])
	}
}

func TestPersonsAndTypes(t *testing.T) {
	f := copyScenarios(t)
	if s := f.run("ped.sumocfg", "persons have no radio and are left out (up to 1 at once)"); s.Radios != 1 {
		t.Errorf("%d radios", s.Radios)
	}
	if s := f.run("ped.sumocfg --set radio.persons_rate=1", ""); s.Radios != 2 || len(s.Notes) > 0 || !(s.Classes[0].PDR > 0.9) {
		t.Errorf("%d radios, PDR %v, notes %q", s.Radios, s.Classes[0].PDR, s.Notes)
	}
	put(t, f.dir, "ped.rou.xml", `<routes><vType id="bike" vClass="bicycle"/><vType id="van" vClass="delivery"/><route id="r" edges="ab"/>
		<vehicle id="0" route="r" depart="0" departPos="90" type="bike"/><person id="0" depart="0"><walk edges="ab"/></person>
		<person id="rider" depart="0" departPos="60"><ride from="ab" to="ab" lines="z"/></person>
		<vehicle id="z" route="r" depart="triggered" departPos="60" type="van"/><vehicle id="car" route="r" depart="0"/></routes>`)
	f.run("ped.sumocfg --duration 3 --set radio.persons_rate=1 --set radio.equipped=passenger,van,tram", "radio.equipped lists tram, which is no vehicle's class or type")
	for id, want := range map[string]string{"0": "", "person:0": "DEFAULT_PEDTYPE", "z": "van", "car": "DEFAULT_VEHTYPE"} {
		if has := regexp.MustCompile(`(?m)^` + id + `,0,.*`).FindString(f.read("out/vehicles.csv")); (has == "") != (want == "") || !strings.Contains(has, want) {
			t.Errorf("%s has the row %q, want the type %q", id, has, want)
		}
	}
	if rows := f.column("out/metrics.csv", "time_s", "person:rider"); len(rows) > 2 {
		t.Errorf("a passenger has rows at %v", rows)
	}
}

func TestLightsAreThoseThatSUMOShowed(t *testing.T) {
	f := copyScenarios(t)
	const record = `<timedEvent type="SaveTLSSwitchStates" source="A0" dest="shown.xml"/></additional>`
	const night = `<additional><tlLogic id="A0" type="static" programID="night" offset="3">
		<phase duration="7.25" state="GGgrrrGGgrrr"/><phase duration="2" state="yyyrrryyyrrr" next="3"/>
		<phase duration="50" state="rrrrrrrrrrrr"/><phase duration="5.5" state="rrrGGgrrrGGg"/><phase duration="2" state="rrryyyrrryyy"/></tlLogic>
		<WAUT id="w" refTime="0" startProg="0"><wautSwitch time="11.5" to="night"/><wautSwitch time="52" to="off"/></WAUT>
		<wautJunction wautID="w" junctionID="A0"/></additional>`
	for _, program := range []string{f.read("next.add.xml"), night} {
		put(t, f.dir, "next.add.xml", strings.Replace(program, "</additional>", record, 1))
		for _, args := range []string{"", "--junction A0 --mobility sumo --set platoon.background=true"} {
			f.run("next.sumocfg --duration 60 --set output.interval_s=60 "+args, "")
			var got, want []string
			states := f.column("out/lights.csv", "state", "A0")
			for k, time := range f.column("out/lights.csv", "time_s", "A0") {
				got = append(got, time+" "+states[k])
			}
			for _, m := range regexp.MustCompile(`<tlsState time="(.*?)\.?0*".* state="(.*)"`).FindAllStringSubmatch(f.read("out/sumo-output/shown.xml"), -1) {
				if len(want) == 0 || !strings.HasSuffix(want[len(want)-1], m[2]) { // SUMO also lists a new program with the same state.
					want = append(want, m[1]+" "+m[2])
				}
			}
			if len(got) < 3 || !slices.Equal(got, want) {
				t.Errorf("%q: lights.csv has\n%q\nbut SUMO showed\n%q", args, got, want)
			}
		}
	}
}

// The program has a red-yellow, for which the computed lights have no letter.
func TestPathsShowTheLightsOfSUMOWhereItDrives(t *testing.T) {
	f := copyScenarios(t)
	put(t, f.dir, "next.add.xml", strings.Replace(f.read("next.add.xml"), "yyyrrryyyrrr", "yyyuuuyyyuuu", 1))
	f.run("next.sumocfg --junction A0 --mobility sumo --duration 25 --set output.interval_s=25", "")
	if lights := f.read("out/lights.csv"); !regexp.MustCompile(`(?m)^20,"path E\.[^,]*,u$(?s:.*)^23,"path E\.[^,]*,[Gg]$`).MatchString(lights) {
		t.Error(lights)
	}
}
