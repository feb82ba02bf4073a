package scenarios_test

import (
	"fmt"
	"strings"
	"testing"
)

// A recall on every phase gives SUMO's controller its full demand.
func TestNEMAPlansAreThoseOfSUMOUnderFullDemand(t *testing.T) {
	dir := t.TempDir()
	putText(t, dir, "n.nod.xml", `<nodes><node id="J" x="0" y="0" type="traffic_light"/>
		<node id="N" x="0" y="200"/><node id="E" x="200" y="0"/><node id="S" x="0" y="-200"/><node id="W" x="-200" y="0"/></nodes>`)
	edges := ""
	for _, arm := range []string{"N", "E", "S", "W"} {
		edges += fmt.Sprintf(`<edge id="%[1]sJ" from="%[1]s" to="J"/><edge id="J%[1]s" from="J" to="%[1]s"/>`, arm)
	}
	putText(t, dir, "n.edg.xml", "<edges>"+edges+"</edges>")
	runTool(t, dir, "netconvert", "-n", "n.nod.xml", "-e", "n.edg.xml", "--no-turnarounds", "-o", "n.net.xml")

	phase := func(name, green, red int, state string) string {
		return fmt.Sprintf(`<phase duration="99" minDur="5" vehext="2" yellow="3" name="%d" maxDur="%d" red="%d" state="%s"/>`, name, green, red, state)
	}
	params := func(pairs ...string) (text string) {
		for k := 0; k < len(pairs); k += 2 {
			text += fmt.Sprintf(`<param key="%s" value="%s"/>`, pairs[k], pairs[k+1])
		}
		return text
	}
	rings := func(one, two, barrier, all string) string {
		return params("ring1", one, "ring2", two, "barrierPhases", barrier, "maxRecall", all, "minRecall", all)
	}
	north, south, east, west := "GGgrrrrrrrrr", "rrrrrrGGgrrr", "rrrGGgrrrrrr", "rrrrrrrrrGGg"
	free := params("barrier2Phases", "2,6")
	leftTurns := phase(1, 10, 1, "rrrrrrrrGrrr") + phase(2, 30, 2, north) + phase(3, 8, 2, "rrrrrrrrrrrG") + phase(4, 20, 2, east) +
		phase(5, 15, 1, "rrGrrrrrrrrr") + phase(6, 25, 2, south) + phase(8, 33, 2, west) + rings("1,2,3,4", "5,6,0,8", "4,8", "1,2,3,4,5,6,8")
	coordinated := leftTurns + params("coordinatePhases", "2,6", "coordinate-mode", "true", "total-cycle-length", "87")
	for name, c := range map[string]struct {
		program string
		from    int // s; a coordinated controller needs a cycle to get in step
	}{
		"opposite arms":  {phase(2, 50, 2, north) + phase(6, 50, 2, south) + phase(4, 50, 2, east) + phase(8, 50, 2, west) + rings("0,2,0,4", "0,6,0,8", "4,8", "2,4,6,8") + free, 0},
		"unequal rings":  {phase(2, 20, 2, north) + phase(6, 35, 2, south) + phase(4, 15, 2, east) + rings("0,2,0,4", "0,6,0,4", "4,4", "2,4,6") + free, 0},
		"left turns":     {leftTurns + free, 0},
		"coordinated":    {coordinated, 87},
		"controller 170": {coordinated + params("controllerType", "Type170"), 87},
	} {
		t.Run(name, func(t *testing.T) {
			file := strings.ReplaceAll(name, " ", "-")
			putText(t, dir, file+".add.xml", `<additional><tlLogic id="J" type="NEMA" programID="p" offset="10">`+c.program+`</tlLogic></additional>`)
			config := putText(t, dir, file+".sumocfg", `<configuration><net-file value="n.net.xml"/><additional-files value="`+file+`.add.xml"/></configuration>`)
			_, network := openNetwork(t, config)
			plan := network.SignalPlan("J")
			for second, want := range shownBySUMO(t, config, 300) {
				if got := plan(float64(second)); second >= c.from && got != want {
					t.Fatalf("at %d s the plan shows %s, and SUMO %s", second, got, want)
				}
			}
		})
	}
}
