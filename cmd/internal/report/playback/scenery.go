package playback

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// scenery is the Scenery of data.js. A line is x, y, x, y, ... in dm, the first
// point from the focus and each other from the one before.
type scenery struct {
	Lanes     [][]int64   `json:"lanes"`
	Widths    []float64   `json:"widths"`
	Junctions [][]int64   `json:"junctions"`
	Buildings [][][]int64 `json:"buildings"`
	LitLanes  []int       `json:"litLanes"` // the lane of each light

	lights  []runfolder.Light
	cropped float64 // the distance from the focus at which it ends, or 0
}

// scenery returns as much of the scene around the focus as a page may hold.
func (c *Camera) scenery() *scenery {
	radius := c.sceneryRadius()
	near := func(line runfolder.Line) bool { return len(line) > 1 && c.distance(line) < radius }
	s := &scenery{Lanes: [][]int64{}, Widths: []float64{}, Junctions: [][]int64{}, Buildings: [][][]int64{}, LitLanes: []int{}}
	if !math.IsInf(radius, 1) {
		s.cropped = radius
	}
	kept := map[int]int{}
	for k, lane := range c.scene.Lanes {
		if near(lane.Line) {
			kept[k], s.Lanes, s.Widths = len(s.Lanes), append(s.Lanes, c.encode(lane.Line)), append(s.Widths, lane.Width)
		}
	}
	for _, light := range c.scene.Lights {
		if lane, drawn := kept[light.Lane]; drawn {
			s.lights, s.LitLanes = append(s.lights, light), append(s.LitLanes, lane)
		}
	}
	for _, outline := range c.scene.Junctions {
		if near(outline) {
			s.Junctions = append(s.Junctions, c.encode(outline))
		}
	}
	for _, rings := range c.scene.Buildings {
		var building [][]int64
		for _, ring := range rings {
			if near(ring) {
				building = append(building, c.encode(ring))
			}
		}
		if building != nil {
			s.Buildings = append(s.Buildings, building)
		}
	}
	return s
}

// sceneryRadius is the distance from the focus within which the lines fit.
func (c *Camera) sceneryRadius() float64 {
	lines := slices.Concat(c.scene.Junctions, slices.Concat(c.scene.Buildings...))
	for _, lane := range c.scene.Lanes {
		lines = append(lines, lane.Line)
	}
	var distances []float64 // of each point's line
	for _, line := range lines {
		distances = append(distances, slices.Repeat([]float64{c.distance(line)}, len(line))...)
	}
	if len(distances) <= maxPoints/c.sharing {
		return math.Inf(1)
	}
	slices.Sort(distances)
	return distances[maxPoints/c.sharing]
}

func (c *Camera) distance(line runfolder.Line) float64 {
	nearest := math.Inf(1)
	for _, p := range line {
		nearest = min(nearest, math.Hypot(p[0]-c.focus[0], p[1]-c.focus[1]))
	}
	return nearest
}

func (c *Camera) encode(line runfolder.Line) (out []int64) {
	var last [2]int64
	for _, p := range line {
		for axis, v := range p {
			now := int64(math.Round(10 * (v - c.focus[axis])))
			out, last[axis] = append(out, now-last[axis]), now
		}
	}
	return out
}
