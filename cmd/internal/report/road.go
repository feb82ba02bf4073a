package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// The bounds of a time-space diagram.
const (
	roadSeconds  = 180 // the paper's whole cycle
	roadVehicles = 120
	roadPoints   = 300 // for each vehicle
	platoonRoads = 4
	trafficRoads = 2
)

// timeSlack is under half of the shortest step, in s.
const timeSlack = 4e-4

// road gathers the trajectories of one time-space diagram.
type road struct {
	name     string
	line     runfolder.Line  // nil to follow each vehicle's own way
	curve    mobility.Curve  // of the line
	stop     float64         // along the line
	reach    float64         // how far from the line a vehicle counts as on it
	members  map[string]bool // nil for any vehicle
	light    runfolder.Light
	from, to float64 // s; NaN until the first row, if the run left no totals
	every    float64 // s between two points

	tracks  map[string]*track
	crowded bool // vehicles were left out
	phases  []phase
}

type track struct {
	figure.Series
	time, x, y, driven float64 // at the last point
}

type phase struct {
	from   float64
	aspect byte
}

// chooseRoads picks the platoons' paths, or else the busiest lanes with a light,
// or else the way of each vehicle.
func (r *run) chooseRoads(scene *runfolder.Scene, places []runfolder.Place) ([]*road, error) {
	firstStates := map[string]string{}
	err := r.Lights(func(change *runfolder.LightChange) error {
		firstStates[change.Signal] = cmp.Or(firstStates[change.Signal], change.State)
		return nil
	})
	length := r.Summary.End - r.Summary.Start
	if r.fromRows {
		length = roadSeconds
	}
	every := r.rowStep() * max(1, math.Round(min(length, roadSeconds)/roadPoints/r.rowStep()))
	roads, from := platoonPaths(scene, firstStates), math.NaN()
	if roads == nil {
		roads = busiestLanes(scene, places, r.Settings.Output.Cell)
		if !r.fromRows { // the middle of the run, when the roads have filled
			from = r.Summary.Start + r.rowStep()*max(0, math.Floor((length-roadSeconds)/2/r.rowStep()))
		}
	}
	if roads == nil {
		roads = []*road{{}}
	}
	for _, road := range roads {
		road.from, road.to, road.every, road.tracks = from, from+roadSeconds, every, map[string]*track{}
	}
	return roads, err
}

// platoonPaths takes one path of each turn and then one of another arm. Those
// that start on green come first, and then those from the west, as in the paper.
func platoonPaths(scene *runfolder.Scene, firstStates map[string]string) (roads []*road) {
	members := make([]map[string]bool, len(scene.Paths))
	for id, k := range scene.Platoons {
		if members[k] == nil {
			members[k] = map[string]bool{}
		}
		members[k][id] = true
	}
	arm := func(k int) string { return strings.Split(scene.Paths[k].Name, ".")[0] }
	var order []int
	for _, first := range [][2]bool{{true, true}, {true, false}, {false, true}, {false, false}} {
		for k, p := range scene.Paths {
			if green := playback.Aspect(firstStates[p.Signal], []int{p.Link}) == 'g'; members[k] != nil && [2]bool{green, arm(k) == "W"} == first {
				order = append(order, k)
			}
		}
	}
	var chosen []int
	for _, alike := range []func(a, b int) bool{
		func(a, b int) bool { return scene.Paths[a].Turn == scene.Paths[b].Turn },
		func(a, b int) bool { return arm(a) == arm(b) },
		func(a, b int) bool { return a == b },
	} {
		for _, k := range order {
			if p := scene.Paths[k]; len(chosen) < platoonRoads && len(p.Line) > 1 && !slices.ContainsFunc(chosen, func(c int) bool { return alike(c, k) }) {
				chosen = append(chosen, k)
				roads = append(roads, pathRoad(p, members[k]))
			}
		}
	}
	return roads
}

func pathRoad(p runfolder.Path, members map[string]bool) *road {
	if !strings.HasSuffix(p.Name, "."+p.Turn) {
		p.Name += " (" + p.Turn + ")"
	}
	return &road{name: p.Name, line: p.Line, curve: curveOf(p.Line), stop: p.StopLine, reach: math.Inf(1), members: members, light: runfolder.Light{Signal: p.Signal, Links: []int{p.Link}}}
}

// busiestLanes takes, from different signals, the lanes along which vehicles spend
// the most time.
func busiestLanes(scene *runfolder.Scene, places []runfolder.Place, side float64) (roads []*road) {
	square := func(x, y float64) [2]float64 { return [2]float64{math.Floor(x / side), math.Floor(y / side)} }
	seconds := map[[2]float64]float64{}
	for _, p := range places {
		seconds[square(p.X, p.Y)] = p.Seconds
	}
	best, load := map[string]*road{}, map[*road]float64{}
	for _, light := range scene.Lights {
		lane := scene.Lanes[light.Lane]
		if len(lane.Line) < 2 {
			continue
		}
		curve := curveOf(lane.Line)
		length := curve.Length()
		candidate := &road{name: cmp.Or(laneName(lane), "a lane before the signal "+light.Signal), line: lane.Line, curve: curve, stop: length, reach: lane.Width / 2, light: light}
		for back := 0.0; back < min(length, 200); back += 10 {
			at := curve.At(length - back)
			load[candidate] += seconds[square(at.X, at.Y)]
		}
		if best[light.Signal] == nil || load[candidate] > load[best[light.Signal]] {
			best[light.Signal] = candidate
		}
	}
	roads = slices.SortedFunc(maps.Values(best), func(a, b *road) int {
		return cmp.Or(cmp.Compare(load[b], load[a]), cmp.Compare(a.light.Lane, b.light.Lane))
	})
	return roads[:min(len(roads), trafficRoads)]
}

// wants reports whether the diagram has a use for the rows at a time.
func (d *road) wants(time float64) bool {
	if math.IsNaN(d.from) {
		d.from, d.to = time, time+roadSeconds
	}
	return time > d.from-timeSlack && time < d.to+timeSlack && math.Abs(math.Remainder(time-d.from, d.every)) < timeSlack
}

func (d *road) add(row *runfolder.Metric) {
	if !d.wants(row.Time) || d.members != nil && !d.members[row.Vehicle] {
		return
	}
	t := d.tracks[row.Vehicle]
	along, off := 0.0, 0.0
	if d.line != nil {
		if along, off = d.curve.Project(row.X, row.Y); off > d.reach {
			return
		}
	}
	switch {
	case t == nil && len(d.tracks) == roadVehicles:
		d.crowded = true
		return
	case t == nil:
		t = &track{x: row.X, y: row.Y}
		d.tracks[strings.Clone(row.Vehicle)] = t
	case row.Time-t.time > 1.5*d.every: // it was elsewhere
		t.Add(row.Time, math.NaN())
	}
	t.driven += math.Hypot(row.X-t.x, row.Y-t.y)
	t.time, t.x, t.y = row.Time, row.X, row.Y
	if d.line == nil {
		along = t.driven
	}
	t.Add(row.Time, along-d.stop)
}

func (d *road) addLight(change *runfolder.LightChange) {
	if change.Signal != d.light.Signal || !(change.Time <= d.to) {
		return
	}
	next := phase{max(change.Time, d.from), playback.Aspect(change.State, d.light.Links)}
	if last := len(d.phases) - 1; last >= 0 && d.phases[last].from == next.from {
		d.phases[last] = next
	} else if last < 0 || d.phases[last].aspect != next.aspect {
		d.phases = append(d.phases, next)
	}
}

// laneName gives a lane's street and id, as far as the folder has them.
func laneName(lane runfolder.Lane) string {
	switch {
	case lane.ID == "":
		return ""
	case lane.Street == "":
		return "lane " + lane.ID
	}
	return lane.Street + " (lane " + lane.ID + ")"
}

func curveOf(line runfolder.Line) mobility.Curve {
	points := make([]mobility.Point, len(line))
	for k, p := range line {
		points[k] = mobility.Point{X: p[0], Y: p[1]}
	}
	return mobility.Polyline(points...)
}
