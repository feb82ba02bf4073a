package scenarios_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r2"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// The real SUMO must accept the same file, or the test would prove nothing.
func TestOpenConfig(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "Straße 1")
	net := putText(t, dir, "my net.net.xml.gz", gzipText(getText(t, sumoGames(t), "cross", "cross.net.xml")))
	routes := []string{putText(t, dir, "a b.rou.xml", "<routes/>"), putText(t, dir, "sub/c.rou.xml", "<routes/>")}
	additional := putText(t, t.TempDir(), "d.add.xml", "<additional/>")
	t.Setenv("CROSSTALK_TEST_DIR", filepath.Dir(additional))
	config := putText(t, dir, "run.sumocfg", `<configuration>
		<input><n v="my%20net.net.xml.gz"/><routes value="a b.rou.xml, sub/c.rou.xml"/></input>
		<a value="${CROSSTALK_TEST_DIR}/d.add.xml"/>
		<time><b value="1:00:00"/><end>3601.5</end><step-length value="0.5"/></time>
	</configuration>`)
	sc, _ := openNetwork(t, config)
	if sc.Config != config || sc.Net != net || !cmp.Equal(sc.Routes, routes) || !cmp.Equal(sc.Additional, []string{additional}) ||
		sc.Begin != 3600 || sc.End != 3601.5 || sc.Step != 0.5 || sc.Imported {
		t.Errorf("got %+v", sc)
	}
	if out, err := exec.Command(sumoProgram(t, "sumo"), "-c", config, "--xml-validation", "never").CombinedOutput(); err != nil {
		t.Errorf("SUMO refuses it: %s", out)
	}
}

func TestOpenEveryGame(t *testing.T) {
	configs, _ := filepath.Glob(filepath.Join(sumoGames(t), "*.sumocfg"))
	if len(configs) == 0 {
		t.Fatal("no games")
	}
	for _, config := range configs {
		sc, _ := openNetwork(t, config)
		buildings, others, err := sc.Buildings()
		if err != nil || strings.HasSuffix(config, "A10KW.sumocfg") && (len(buildings) == 0 || others == 0) {
			t.Errorf("%s: %d buildings, %d others, %v", config, len(buildings), others, err)
		}
	}
}

func TestOpenRefuses(t *testing.T) {
	dir := t.TempDir()
	putText(t, dir, "tee.net.xml", getText(t, teeNet))
	for want, path := range map[string]string{
		"gone.sumocfg":           filepath.Join(dir, "gone.sumocfg"),
		"not an imported folder": dir,
		"no network is named":    putText(t, dir, "a.sumocfg", "<configuration/>"),
		"b.sumocfg:2: net-file":  putText(t, dir, "b.sumocfg", "<configuration>\n<net-file value='gone.net.xml'/></configuration>"),
		`end has "soon"`:         putText(t, dir, "c.sumocfg", "<configuration><n v='tee.net.xml'/><end v='soon'/></configuration>"),
		"before the begin time":  putText(t, dir, "d.sumocfg", "<configuration><n v='tee.net.xml'/><b v='9'/><e v='1'/></configuration>"),
		"starts with <routes>":   putText(t, dir, "e.xml", "<routes/>"),
		"format 2":               filepath.Dir(putText(t, dir, "later/crosstalk.json", `{"format": 2}`)),
		"format 3":               filepath.Dir(putText(t, dir, "utf32/crosstalk.json", strings.Join(strings.Split(`{"format": 3}`, ""), "\x00\x00\x00")+"\x00\x00\x00")),
	} {
		_, err := scenarios.Open(path)
		wantBadInput(t, err, want)
	}
	if scenarios.IsScenario(putText(t, dir, "fcd.xml", "<fcd-export/>")) || scenarios.IsScenario(putText(t, dir, "t.csv", "time,id,x,y")) {
		t.Error("a trace is taken for a scenario")
	}
}

// teeWith opens the small network with additional files 0.add.xml, 1.add.xml and
// so on, of which only the first is listed.
func teeWith(t *testing.T, additional ...string) *scenarios.Scenario {
	t.Helper()
	dir := t.TempDir()
	putText(t, dir, "tee.net.xml", getText(t, teeNet))
	for i, text := range additional {
		putText(t, dir, fmt.Sprint(i, ".add.xml"), "<additional>"+text+"</additional>")
	}
	sc, err := scenarios.Open(putText(t, dir, "tee.sumocfg", `<configuration><n v="tee.net.xml"/><a v="0.add.xml"/><b v="7"/></configuration>`))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func TestAdditionalPrograms(t *testing.T) {
	program := func(id string) string {
		return `<tlLogic id="lights" programID="` + id + `" offset="begin"><phase duration="9" state="GG"/></tlLogic>`
	}
	const include = `<include href="1.add.xml"/>`
	for want, files := range map[string][]string{
		"0 static 5 3":   {""},
		"b static 7 1":   {program("a") + program("b")},
		"0 static 12 3":  {`<tlLogic id="lights" programID="0" offset="12"/>`},
		"off off 0 0":    {`<tlLogic id="lights" programID="off"/>`},
		"in static 7 1":  {program("out") + include, program("in")},
		"out static 7 1": {include + program("out"), program("in")},
	} {
		n, err := teeWith(t, files...).Network()
		if err != nil {
			t.Fatal(err)
		}
		if p := n.Programs["lights"]; fmt.Sprintf("%s %s %g %d", p.ID, p.Type, p.Offset, len(p.Phases)) != want {
			t.Errorf("got %+v, want %s", p, want)
		}
	}
	_, err := teeWith(t, `<include href="0.add.xml"/>`).Network()
	wantBadInput(t, err, "include itself")
	_, err = teeWith(t, strings.Replace(program("a"), "GG", "G", 1)).Network()
	wantBadInput(t, err, "0.add.xml:1", "too short")
}

func TestBuildingsAmongPolygons(t *testing.T) {
	buildings, others, err := teeWith(t, `
		<poly id="a" type="building" shape="0,0 9,0 9,9 0,9 0,0"/>
		<poly id="a's" type="courtyard" shape="1,1 2,1 2,2"/>
		<poly id="a again" type="building.yes" shape="0,0 9,0 9,9 0,9"/>
		<poly id="b" type="building.church" geo="1" shape="9,48 9.001,48 9,48.001"/>
		<poly id="c" type="shop" shape="20,0 29,0 29,9"><param key="building" value="retail"/></poly>
		<poly id="roof" type="building.roof" shape="30,0 39,0 39,9"/>
		<poly id="park" type="leisure.park" shape="40,0 49,0 49,9"/>
		<poly id="untyped" shape="50,0 59,0 59,9"/>
		<poly id="line" type="building" shape="60,0 69,0"/>`).Buildings()
	if err != nil || len(buildings) != 3 || others != 5 {
		t.Fatalf("%d buildings and %d others, want 3 and 5; %v", len(buildings), others, err)
	}
	if a := buildings[0]; len(a.Outline) != 4 || len(a.Courtyards) != 1 {
		t.Errorf("got %+v", a)
	}
	// A thousandth of a degree of longitude is 74.6 m at 48° north.
	if corner := buildings[1].Outline[1]; r2.Norm(r2.Sub(corner, r2.Vec{X: 74.6})) > 0.5 {
		t.Errorf("the church's corner is at %v", corner)
	}
	_, _, err = teeWith(t, `<poly id="m" type="building" geo="1" shape="500,0 9,0 9,9"/>`).Buildings()
	wantBadInput(t, err, "not a longitude and latitude")
}

func TestConfigNamesFilesInTheHomeFolder(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	net, routes := putText(t, home, "tee.net.xml", getText(t, teeNet)), putText(t, home, "b.rou.xml", "<routes/>")
	dir := t.TempDir()
	own := putText(t, dir, "a~.rou.xml", "<routes/>")
	sc, _ := openNetwork(t, putText(t, dir, "c.sumocfg", `<configuration><n v="~/tee.net.xml"/><r v="a~.rou.xml,~/b.rou.xml"/></configuration>`))
	if filepath.Clean(sc.Net) != net || len(sc.Routes) != 2 || sc.Routes[0] != own || filepath.Clean(sc.Routes[1]) != routes {
		t.Errorf("got %s and %q", sc.Net, sc.Routes)
	}
}
