// Package junction draws what a report says of a junction: a still map of its streets,
// and the coverage of its approaches.
package junction

import (
	_ "embed" // for the template
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// Symbol is how a mark is drawn. map.html has the shape of each.
type Symbol string

// The symbols. They differ in shape as well as in colour.
const (
	Good    Symbol = "good"
	Middle  Symbol = "middle"
	Poor    Symbol = "poor"
	Needed  Symbol = "needed"
	Unit    Symbol = "unit"
	Failure Symbol = "failure"
)

// Mark is a symbol at a place of the map.
type Mark struct {
	X, Y   float64
	Symbol Symbol
	Label  string // beside it
	Title  string // under the pointer
}

// Meaning is an entry of a map's key.
type Meaning struct {
	Symbol Symbol
	Text   string
}

// Map is marks on the streets and buildings around them.
type Map struct {
	Scene   *runfolder.Scene
	Marks   []Mark
	Key     []Meaning
	Caption string
}

// The size of a map, in the units of its SVG.
const width, height = 640, 480

//go:embed map.html
var mapHTML string

var mapTemplate = template.Must(template.New("map").Parse(mapHTML))

// view turns metres into the units of the SVG.
type view struct{ x, y, scale float64 }

func viewOf(marks []Mark) view {
	const margin, leastMetres = 50, 60
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, m := range marks {
		west, east, south, north = min(west, m.X), max(east, m.X), min(south, m.Y), max(north, m.Y)
	}
	scale := min((width-2*margin)/max(east-west, leastMetres), (height-margin)/max(north-south, leastMetres))
	return view{(west + east) / 2, (south + north) / 2, scale}
}

func (v view) place(x, y float64) (right, down float64) {
	return math.Round(10*(width/2+(x-v.x)*v.scale)) / 10, math.Round(10*(height/2-(y-v.y)*v.scale)) / 10
}

// path joins the lines that may be in view.
func (v view) path(lines ...runfolder.Line) string {
	var all strings.Builder
	for _, line := range lines {
		var text []byte
		left, right, top, bottom := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
		command := 'M'
		for _, p := range line {
			x, y := v.place(p[0], p[1])
			left, right, top, bottom = min(left, x), max(right, x), min(top, y), max(bottom, y)
			text, command = fmt.Appendf(text, "%c%g %g", command, x, y), 'L'
		}
		if right >= 0 && left <= width && bottom >= 0 && top <= height {
			all.Write(text)
		}
	}
	return all.String()
}

// HTML draws the map, which must have a mark.
func (m Map) HTML() (template.HTML, error) {
	const laneWidth = 3.4 // m
	v, drawn := viewOf(m.Marks), m
	drawn.Marks = slices.Clone(m.Marks)
	for k, mark := range m.Marks {
		drawn.Marks[k].X, drawn.Marks[k].Y = v.place(mark.X, mark.Y)
	}
	var lanes []runfolder.Line
	for _, lane := range m.Scene.Lanes {
		lanes = append(lanes, lane.Line)
	}
	barMetres := math.Pow(10, math.Floor(math.Log10(width/3/v.scale)))
	var out strings.Builder
	err := mapTemplate.Execute(&out, struct {
		Map
		Buildings, Lanes, Junctions string
		LaneWidth, Bar, BarMetres   float64
	}{
		drawn, v.path(slices.Concat(m.Scene.Buildings...)...), v.path(lanes...), v.path(m.Scene.Junctions...),
		max(1, laneWidth*v.scale), barMetres * v.scale, barMetres,
	})
	return template.HTML(out.String()), err //nolint:gosec // The template has escaped it.
}
