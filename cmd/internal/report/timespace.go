package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
)

// Lights differ in their dashes too, and trajectories keep clear of their colours.
var (
	aspects = map[byte]figure.Series{
		'r': {Label: "Red", Style: figure.Style{Color: figure.Vermilion, Width: 3}},
		'y': {Label: "Yellow", Style: figure.Style{Color: figure.Orange, Width: 3, Dashes: []float64{0.8, 0.8}}},
		'g': {Label: "Green", Style: figure.Style{Color: figure.Green, Width: 3, Dashes: []float64{3, 1.5}}},
	}
	trackStyles = []figure.Style{
		{Color: figure.Blue, Width: 0.7},
		{Color: figure.Black, Width: 0.7, Dashes: []float64{3, 1.5}},
		{Color: figure.Purple, Width: 0.9, Dashes: []float64{0.9, 1.4}},
	}
)

// timeSpace adds a diagram for each road. Runs on the same road under the same
// lights share one, as far as there are styles to tell them apart.
func (v *view) timeSpace(s *page.Section) {
	type diagram struct {
		runs  []*run
		roads []*road
	}
	var diagrams []*diagram
	for _, r := range v.runs {
		for _, d := range r.roads {
			at := slices.IndexFunc(diagrams, func(other *diagram) bool { return other.roads[0].like(d) && len(other.roads) < len(trackStyles) })
			if at < 0 {
				at, diagrams = len(diagrams), append(diagrams, new(diagram))
			}
			diagrams[at].runs, diagrams[at].roads = append(diagrams[at].runs, r), append(diagrams[at].roads, d)
		}
		if v.byModel {
			break // they share the movement
		}
	}
	var figures []figure.Figure
	for _, d := range diagrams {
		if slices.ContainsFunc(d.roads, func(d *road) bool { return len(d.tracks) > 0 }) {
			f := v.diagram(d.runs, d.roads)
			f.Name = fmt.Sprint("time-space-", len(figures)+1)
			figures = append(figures, f)
		}
	}
	s.Figures(figures...)
}

func (d *road) like(other *road) bool {
	return d.line != nil && slices.Equal(d.line, other.line) && d.from == other.from && slices.Equal(d.phases, other.phases)
}

func (v *view) diagram(runs []*run, roads []*road) figure.Figure {
	r, d := runs[0], roads[0]
	f := figure.Figure{
		Title: "Time and space on " + d.name, Caption: "A line for each vehicle, level where it stands. The bar at 0 is the light.",
		X: v.timeAxis(), Y: figure.Axis{Label: "Distance past the stop line (m)", Include: []float64{0}},
	}
	f.X.Include = []float64{d.from - v.origin(r), min(d.to, r.Summary.End) - v.origin(r)}
	if d.line == nil {
		f.Title, f.Caption, f.Y.Label = "Distance driven", "A line for each vehicle, level where it stands.", "Distance driven (m)"
	} else if r.Settings.Straight() {
		f.Title, f.Caption, f.Y.Label = "Time and space", "A line for each vehicle, level where it stands.", "x (m)"
	}
	if r.Summary.End-r.Summary.Start > roadSeconds {
		f.Caption += fmt.Sprintf(" Only %d s of the run are shown.", roadSeconds)
	}
	if d.crowded {
		f.Caption += fmt.Sprintf(" Only the first %d vehicles are shown.", roadVehicles)
	}
	for k, p := range d.phases {
		until := min(d.to, r.Summary.End)
		if k+1 < len(d.phases) {
			until = min(until, d.phases[k+1].from)
		}
		if bar, lit := aspects[p.aspect]; lit && until > p.from {
			bar.X, bar.Y = []float64{p.from - v.origin(r), until - v.origin(r)}, []float64{0, 0}
			f.Series = append(f.Series, bar)
		}
	}
	for k, d := range roads {
		for _, id := range slices.Sorted(maps.Keys(d.tracks)) {
			if len(d.tracks[id].X) == 1 && r.Summary.End-r.Summary.Start >= d.every { // it only crossed the road
				continue
			}
			s := figure.Series{Name: id, Style: trackStyles[k], Y: d.tracks[id].Y}
			if !v.byModel {
				s.Label = runs[k].label
			}
			if len(v.runs) > 1 && !v.byModel {
				s.Name += ", " + s.Label
			}
			for _, time := range d.tracks[id].X {
				s.X = append(s.X, time-v.origin(runs[k]))
			}
			f.Series = append(f.Series, s)
		}
	}
	return f
}
