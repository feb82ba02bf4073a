package scenarios_test

import (
	"encoding/xml"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// shownBySUMO runs plain SUMO, and returns the state of signal J at each second from the begin time on.
func shownBySUMO(t *testing.T, config string, seconds int) (states []string) {
	t.Helper()
	sc, err := scenarios.Open(config)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	save := putText(t, dir, "save.add.xml", `<additional><timedEvent type="SaveTLSStates" source="J" dest="states.xml"/></additional>`)
	runTool(t, dir, "sumo", "-c", config, "--step-length", "1", "--scale", "0", "--end", fmt.Sprint(sc.Begin+float64(seconds)),
		"--additional-files", strings.Join(append(sc.Additional, save), ","))
	var saved struct {
		States []struct {
			State string `xml:"state,attr"`
		} `xml:"tlsState"`
	}
	if err := xml.Unmarshal([]byte(getText(t, dir, "states.xml")), &saved); err != nil || len(saved.States) != seconds {
		t.Fatalf("%d states: %v", len(saved.States), err)
	}
	for _, s := range saved.States {
		states = append(states, s.State)
	}
	return states
}

// Computed lights, those of the paths and those of the written scenario must all be what plain SUMO shows.
func TestLightsAreThoseOfPlainSUMO(t *testing.T) {
	program := func(attrs, inside string) string {
		return `<tlLogic id="J" ` + attrs + `>` + inside + `</tlLogic>`
	}
	const (
		plain   = `<phase duration="17" state="Gr"/><phase duration="3" state="yr"/><phase duration="11" state="rG"/><phase duration="4" state="ry"/>`
		skips   = `<phase duration="20" state="Gr"/><phase duration="3" state="yr" next="3"/><phase duration="50" state="rr"/><phase duration="20" state="rG"/><phase duration="3" state="ry"/>`
		startUp = `<phase duration="9" state="oo"/><phase duration="5" state="rr"/><phase duration="12" state="Gg"/><phase duration="3" state="yy" next="1"/>`
	)
	plans := program(`programID="day" type="static" offset="7"`, `<param key="GSP" value="18"/>`+plain) +
		program(`programID="night" type="static" offset="2"`, `<param key="GSP" value="5"/>`+strings.ReplaceAll(plain, "17", "8"))
	waut := func(attrs, junctionAttrs, last string) string {
		return plans + `<WAUT id="w" startProg="0" ` + attrs + `><wautSwitch time="30" to="day"/><wautSwitch time="75" to="night"/>` +
			`<wautSwitch time="140" to="` + last + `"/></WAUT><wautJunction wautID="w" junctionID="J" ` + junctionAttrs + `/>`
	}
	for name, c := range map[string]struct{ additional, options string }{
		"an offset":             {`<tlLogic id="J" programID="0" offset="-13"/>`, `<begin value="31"/>`},
		"next":                  {program(`programID="p" type="static" offset="0"`, skips), ""},
		"next and actuated":     {program(`programID="p" type="actuated" offset="0"`, skips), ""},
		"begin in a skipped":    {program(`programID="p" type="static" offset="4"`, skips), `<begin value="40"/>`},
		"phases that come once": {program(`programID="p" type="static" offset="0"`, startUp), ""},
		"program off":           {program(`programID="off" type="static"`, ""), ""},
		"all off":               {"", `<tls.all-off value="true"/>`},
		"switches":              {waut(`refTime="0"`, "", "off"), ""},
		"a late begin":          {waut(`refTime="10"`, "", "0"), `<begin value="60"/>`},
		"after every switch":    {waut(`refTime="0"`, "", "day"), `<begin value="500"/>`},
		"a period":              {waut(`refTime="0" period="150"`, "", "0"), ""},
		"GSP":                   {waut(`refTime="0"`, `procedure="GSP"`, "day"), ""},
		"GSP in step":           {waut(`refTime="0"`, `procedure="GSP" synchron="true"`, "day"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			const seconds = 280
			dir := t.TempDir()
			putText(t, dir, "n.net.xml", getText(t, "testdata/drive-through.net.xml"))
			putText(t, dir, "a.add.xml", "<additional>"+c.additional+"</additional>")
			sc, n := openNetwork(t, putText(t, dir, "c.sumocfg", `<configuration><n value="n.net.xml"/><a value="a.add.xml"/>`+c.options+`</configuration>`))
			p, err := scenarios.JunctionPlatoons(sc, "J", mobility.Defaults(), 1)
			if err != nil {
				t.Fatal(err)
			}
			files, err := p.WriteSUMO(filepath.Join(dir, "platoons"), scenarios.SUMOSetup{})
			if err != nil {
				t.Fatal(err)
			}
			computed, written := n.SignalPlan("J"), shownBySUMO(t, files.Config, seconds)
			letters := map[mobility.Light]string{mobility.Red: "r", mobility.Yellow: "y", mobility.Yield: "go", mobility.Green: "GO"}
			for second, want := range shownBySUMO(t, sc.Config, seconds) {
				if got := computed(sc.Begin + float64(second)); got != want || written[second] != want {
					t.Fatalf("after %d s SUMO shows %s, but %s is computed, and the platoons' SUMO shows %s", second, want, got, written[second])
				}
				for _, path := range p.Paths {
					link := n.Lane(path.Lanes[path.Crossings[path.Main].First-1].ID).Out[0].LinkIndex
					if got := path.Light(float64(second)); !strings.Contains(letters[got], want[link:link+1]) {
						t.Fatalf("after %d s SUMO shows %s, but link %d is %v on its path", second, want, link, got)
					}
				}
			}
		})
	}
}

func TestBadSwitchTables(t *testing.T) {
	const table = `<WAUT id="w" startProg="0"><wautSwitch time="5" to="gone"/></WAUT>`
	for want, text := range map[string]string{
		`unknown WAUT "v"`:                 table + `<wautJunction wautID="v" junctionID="lights"/>`,
		`unknown signal "mid"`:             table + `<wautJunction wautID="w" junctionID="mid"/>`,
		`has no program "gone" to start w`: table + `<wautJunction wautID="w" junctionID="lights"/>`,
	} {
		_, err := teeWith(t, text).Network()
		wantBadInput(t, err, "0.add.xml:1", want)
	}
}

// runTool runs a program of SUMO in a folder.
func runTool(t *testing.T, dir, name string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), sumoProgram(t, name), append(args, "--xml-validation", "never")...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", name, err, out)
	}
}
