package study

import (
	"maps"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// scene collects what a report draws around the vehicles.
func (st *Study) scene() (*runfolder.Scene, []light, error) {
	scene, lights := new(runfolder.Scene), []light(nil)
	if st.Platoons != nil {
		lights = addPaths(scene, st.Platoons)
		if st.Platoons.OnOpenRoad() {
			lights = nil
		}
	}
	for _, b := range st.buildings {
		rings := []runfolder.Line{line(b.Outline)}
		for _, courtyard := range b.Courtyards {
			rings = append(rings, line(courtyard))
		}
		scene.Buildings = append(scene.Buildings, rings)
	}
	if st.Scenario == nil {
		if st.Platoons != nil {
			addIntersection(scene, st.Platoons)
		}
		return scene, lights, nil
	}
	net, err := st.Scenario.Network()
	if err != nil {
		return nil, nil, err
	}
	addNetwork(scene, net)
	begin := 0.0
	if st.Platoons != nil {
		begin = st.Platoons.Begin
	}
	for _, id := range slices.Sorted(maps.Keys(net.Programs)) {
		plan := net.SignalPlan(id)
		lights = append(lights, light{id, func(time float64) string { return plan(begin + time) }})
	}
	return scene, lights, nil
}

func line[P ~struct{ X, Y float64 }](points []P) runfolder.Line {
	out := make(runfolder.Line, len(points))
	for k, point := range points {
		p := struct{ X, Y float64 }(point)
		out[k] = [2]float64{math.Round(p.X*1e3) / 1e3, math.Round(p.Y*1e3) / 1e3}
	}
	return out
}

var letters = map[mobility.Light]string{mobility.Red: "r", mobility.Yellow: "y", mobility.Yield: "g", mobility.Green: "G"}

// addPaths gives each path a signal of its own, which shows what its platoons obey.
func addPaths(scene *runfolder.Scene, p *scenarios.Platoons) (lights []light) {
	for _, path := range p.Paths {
		name := path.Arm + "." + path.Lane
		signal := "path " + name + " to " + path.Lanes[path.Crossings[path.Main].Last+1].ID
		scene.Paths = append(scene.Paths, runfolder.Path{
			Name: name, Turn: path.Turn.String(), Line: line(path.Points()), StopLine: path.StopLine, Exit: path.Exit, Signal: signal,
		})
		lights = append(lights, light{signal, func(time float64) string { return letters[path.Light(time)] }})
	}
	scene.Platoons = map[string]int{}
	for _, v := range p.Vehicles {
		scene.Platoons[v.ID] = slices.Index(p.Paths, v.Path)
	}
	return lights
}

// addIntersection draws the paper's roads, which are its paths.
func addIntersection(scene *runfolder.Scene, p *scenarios.Platoons) {
	if p.OnOpenRoad() {
		scene.Lanes = []runfolder.Lane{{Width: p.Params.LaneWidth, Line: scene.Paths[0].Line}}
		return
	}
	scene.Junctions = []runfolder.Line{line(p.ConflictArea)}
	for k, path := range p.Paths {
		scene.Lights = append(scene.Lights, runfolder.Light{Lane: len(scene.Lanes), Signal: scene.Paths[k].Signal, Links: []int{0}})
		for _, lane := range []mobility.Lane{path.Lanes[0], path.Lanes[len(path.Lanes)-1]} {
			scene.Lanes = append(scene.Lanes, runfolder.Lane{Width: p.Params.LaneWidth, Line: line(lane.Curve.Points()), ID: lane.ID})
		}
	}
}

func addNetwork(scene *runfolder.Scene, net *scenarios.Network) {
	for _, junction := range net.Junctions {
		if junction.Type != "internal" && len(junction.Shape) > 2 {
			scene.Junctions = append(scene.Junctions, line(junction.Shape))
		}
	}
	for _, edge := range net.Edges {
		if edge.Function != "" {
			continue
		}
		for _, lane := range edge.Lanes {
			light := runfolder.Light{Lane: len(scene.Lanes)}
			for _, c := range lane.Out {
				if c.LinkIndex >= 0 && net.Programs[c.Signal] != nil {
					light.Signal, light.Links = c.Signal, append(light.Links, c.LinkIndex)
				}
			}
			if light.Links != nil {
				scene.Lights = append(scene.Lights, light)
			}
			scene.Lanes = append(scene.Lanes, runfolder.Lane{Width: lane.Width, Line: line(lane.Shape), ID: lane.ID, Street: edge.Name})
		}
	}
}
