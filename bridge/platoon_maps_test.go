package bridge

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

const bs3dJunction = "cluster_104171179_28142770_28298581_28298587"

// bs3dScenario is SUMO's crossing in Braunschweig, whose own signal programs wait
// for a player. It gets one with an offset, yielding greens and a skipped phase,
// a clock that starts late, and a folder whose name SUMO would split.
func bs3dScenario(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "Straße 1, 100%")
	net, err := os.ReadFile(filepath.Join(sumoGames(t), "bs3d", "bs.net.xml"))
	if err == nil {
		err = os.Mkdir(dir, 0o777)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"bs.net.xml": string(net),
		"bs.rou.xml": `<routes><flow id="own" begin="100" end="200" period="4" from="166445412" to="166445412"/></routes>`,
		"bs.add.xml": `<additional><tlLogic id="` + bs3dJunction + `" type="static" programID="day" offset="17">
			<phase duration="22" state="GGGggrrrrrGGGggrrrrr"/>
			<phase duration="3"  state="yyyyyrrrrryyyyyrrrrr"/>
			<phase duration="20" state="rrrrrGGGggrrrrrGGGgg"/>
			<phase duration="4"  state="uuuuuyyyyyuuuuuyyyyy" next="0"/>
			<phase duration="9"  state="rrrrrrrrrrrrrrrrrrrr"/>
			</tlLogic></additional>`,
		"bs.sumocfg": `<configuration><net-file value="bs.net.xml"/><route-files value="bs.rou.xml"/>
			<additional-files value="bs.add.xml"/><begin value="0"/></configuration>`,
		"late.sumocfg": `<configuration><net-file value="bs.net.xml"/><route-files value="bs.rou.xml"/>
			<additional-files value="bs.add.xml"/><begin value="100"/></configuration>`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestPlatoonsInBraunschweig(t *testing.T) {
	dir := bs3dScenario(t)
	sc, _ := openJunctions(t, filepath.Join(dir, "bs.sumocfg"))
	checkLights(t, sc, junctionPlatoons(t, sc, bs3dJunction, 1), sc.Config)

	sc, _ = openJunctions(t, filepath.Join(dir, "late.sumocfg"))
	checkJunction(t, sc, bs3dJunction, 60)
	p := junctionPlatoons(t, sc, bs3dJunction, 1)
	files, err := p.WriteSUMO(t.TempDir(), scenarios.SUMOSetup{})
	if err != nil {
		t.Fatal(err)
	}
	checkLights(t, sc, p, files.Config)
}

func TestBackgroundTrafficRunsBesideThePlatoons(t *testing.T) {
	sc, _ := openJunctions(t, filepath.Join(bs3dScenario(t), "late.sumocfg"))
	p := junctionPlatoons(t, sc, bs3dJunction, 1)
	want := platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper, Duration: 20})
	for _, mode := range []Mobility{MobilityReplay, MobilityFollow, MobilitySUMO} {
		got, own := platoonFrames(t, p, PlatoonOptions{Mobility: mode, Duration: 20, Background: true}), 0
		for k := range got {
			all := len(got[k].Vehicles)
			got[k].Vehicles = slices.DeleteFunc(got[k].Vehicles, func(v Vehicle) bool { return strings.HasPrefix(v.ID, "own.") })
			own += all - len(got[k].Vehicles)
		}
		if own == 0 {
			t.Errorf("%s: no background traffic", mode)
		}
		if mode != MobilitySUMO && platoonError(t, want, got) > 0.01 {
			t.Errorf("%s: the background traffic moved the platoons", mode)
		}
	}
}

// The map of Berlin-Adlershof has actuated and joined signals, tram and cycle
// lanes, and edges of under a metre.
func TestPlatoonsInBerlin(t *testing.T) {
	sc, junctions := openJunctions(t, filepath.Join(sumoGames(t), "DRT", "osm.net.xml"))
	junctions = slices.DeleteFunc(junctions, func(j scenarios.SignalledJunction) bool { return j.Approaches < 3 })
	for _, j := range junctions {
		checkRoadManners(t, junctionPlatoons(t, sc, j.ID, 4))
	}
	largest := slices.MaxFunc(junctions, func(a, b scenarios.SignalledJunction) int { return len(a.Incoming) - len(b.Incoming) })
	checkJunction(t, sc, largest.ID, 60)
	p := junctionPlatoons(t, sc, largest.ID, 1)
	files, err := p.WriteSUMO(t.TempDir(), scenarios.SUMOSetup{})
	if err != nil {
		t.Fatal(err)
	}
	checkLights(t, sc, p, files.Config)
}

func generatedNetwork(t *testing.T, args string) (*scenarios.Scenario, []scenarios.SignalledJunction) {
	t.Helper()
	net := filepath.Join(t.TempDir(), "generated.net.xml")
	netgenerate, err := exec.LookPath(filepath.Join(filepath.Dir(sumoBinary(t)), "netgenerate"))
	if err != nil {
		missingTool(t, err)
	}
	all := append(strings.Fields(args), "--default.lanenumber", "2", "--default-junction-type", "traffic_light", "-o", net)
	if out, err := exec.CommandContext(t.Context(), netgenerate, all...).CombinedOutput(); err != nil {
		t.Fatalf("netgenerate: %v: %s", err, out)
	}
	return openJunctions(t, net)
}

// Under one signal for four close junctions, some links yield to each other.
func TestPlatoonsUnderAJoinedSignal(t *testing.T) {
	for _, kind := range []string{"static", "actuated"} {
		sc, _ := generatedNetwork(t, "--grid --grid.number 2 --grid.length 22 --grid.attach-length 250 --tls.join --tls.join-dist 30 --tls.default-type "+kind)
		checkSUMOStart(t, junctionPlatoons(t, sc, "A0", 1), 2)
	}
}

func TestPlatoonsOnANetworkWithoutInternalLanes(t *testing.T) {
	sc, junctions := generatedNetwork(t, "--spider --spider.arm-number 6 --spider.circle-number 2 --spider.space-radius 90 --tls.set A1 --no-internal-links --lefthand")
	centre := slices.MaxFunc(junctions, func(a, b scenarios.SignalledJunction) int { return a.Approaches - b.Approaches })
	if centre.Approaches != 6 {
		t.Fatalf("the centre has %d arms", centre.Approaches)
	}
	p := junctionPlatoons(t, sc, centre.ID, 1)
	checkRoadManners(t, p)
	checkAgainstPaper(t, p, 0.1, 40)
	checkSUMOStart(t, p, 40)
}

func sharedMaps(t *testing.T) string {
	t.Helper()
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with the maps of Bologna and Bad Hersfeld")
	}
	sumoBinary(t)
	return filepath.Join(shared, "maps")
}

func TestPlatoonsOnEveryJunctionOfBologna(t *testing.T) {
	sc, junctions := openJunctions(t, filepath.Join(sharedMaps(t), "bologna", "run.sumocfg"))
	for _, j := range junctions {
		t.Run(j.ID, func(t *testing.T) {
			checkJunction(t, sc, j.ID, 180)
			checkLights(t, sc, junctionPlatoons(t, sc, j.ID, 1), sc.Config)
		})
	}
}

func TestPlatoonsOnEveryJunctionOfBadHersfeld(t *testing.T) {
	file := filepath.Join(sharedMaps(t), "bad-hersfeld.osm.xml.gz")
	imported := func(t *testing.T, place geo.Point, radius float64) (*scenarios.Scenario, []scenarios.SignalledJunction) {
		o := scenarios.ImportOptions{OSMFile: file, Place: place, Radius: radius, Out: filepath.Join(t.TempDir(), "map")}
		if _, err := scenarios.Import(t.Context(), o); err != nil {
			t.Fatal(err)
		}
		return openJunctions(t, o.Out)
	}
	_, junctions := imported(t, geo.Point{Lat: 50.87055, Lon: 9.70506}, 5000)
	for _, j := range junctions {
		t.Run(j.ID, func(t *testing.T) {
			sc, _ := imported(t, *j.Place, 300)
			checkJunction(t, sc, sc.Origin.Junction, 180)
		})
	}
}
