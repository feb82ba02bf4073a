package playback

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// background is the Background of data.js. A line is x, y, x, y, ... in dm, the first
// point from the focus and each other from the one before.
type background struct {
	Lanes     [][]int64   `json:"lanes"`
	Widths    []float64   `json:"widths"`
	Junctions [][]int64   `json:"junctions"`
	Buildings [][][]int64 `json:"buildings"`
	LitLanes  []int       `json:"litLanes"` // the lane of each light

	lights  []runfolder.Light
	cropped float64 // the distance from the focus at which it ends, or 0
}

// background returns as much of the scene around the focus as a page may hold.
func (rec *Recorder) background() *background {
	radius := rec.backgroundRadius()
	near := func(line runfolder.Line) bool { return len(line) > 1 && rec.distance(line) < radius }
	s := &background{Lanes: [][]int64{}, Widths: []float64{}, Junctions: [][]int64{}, Buildings: [][][]int64{}, LitLanes: []int{}}
	if !math.IsInf(radius, 1) {
		s.cropped = radius
	}
	kept := map[int]int{}
	for k, lane := range rec.scene.Lanes {
		if near(lane.Line) {
			kept[k], s.Lanes, s.Widths = len(s.Lanes), append(s.Lanes, rec.encode(lane.Line)), append(s.Widths, lane.Width)
		}
	}
	for _, light := range rec.scene.Lights {
		if lane, drawn := kept[light.Lane]; drawn {
			s.lights, s.LitLanes = append(s.lights, light), append(s.LitLanes, lane)
		}
	}
	for _, outline := range rec.scene.Junctions {
		if near(outline) {
			s.Junctions = append(s.Junctions, rec.encode(outline))
		}
	}
	for _, rings := range rec.scene.Buildings {
		var building [][]int64
		for _, ring := range rings {
			if near(ring) {
				building = append(building, rec.encode(ring))
			}
		}
		if building != nil {
			s.Buildings = append(s.Buildings, building)
		}
	}
	return s
}

// backgroundRadius is the distance from the focus within which the lines fit.
func (rec *Recorder) backgroundRadius() float64 {
	lines := slices.Concat(rec.scene.Junctions, slices.Concat(rec.scene.Buildings...))
	for _, lane := range rec.scene.Lanes {
		lines = append(lines, lane.Line)
	}
	var distances []float64 // of each point's line
	for _, line := range lines {
		distances = append(distances, slices.Repeat([]float64{rec.distance(line)}, len(line))...)
	}
	if len(distances) <= maxPoints/rec.sharing {
		return math.Inf(1)
	}
	slices.Sort(distances)
	return distances[maxPoints/rec.sharing]
}

func (rec *Recorder) distance(line runfolder.Line) float64 {
	nearest := math.Inf(1)
	for _, p := range line {
		nearest = min(nearest, math.Hypot(p[0]-rec.focus[0], p[1]-rec.focus[1]))
	}
	return nearest
}

func (rec *Recorder) encode(line runfolder.Line) (out []int64) {
	var last [2]int64
	for _, p := range line {
		for axis, v := range p {
			now := int64(math.Round(10 * (v - rec.focus[axis])))
			out, last[axis] = append(out, now-last[axis]), now
		}
	}
	return out
}
