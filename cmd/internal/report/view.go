package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// view is runs that share plots.
type view struct {
	runs []*run
	// byModel is set if the runs are analytical models and the packet simulator on
	// one movement, which the paper shows as lines and points.
	byModel bool
	// relative is set if times count from each run's start, because the runs share
	// no time or their clock is too far from 0 to label an axis.
	relative bool
}

// panel is which classes of which runs go into one plot.
type panel struct {
	suffix, title string // after the figure's own name and title
	curves        []curve
	class         string // set if all curves are of one class; it goes on the axis, since the files have no title
	model         string // the analytical one, if the packet simulator stands beside it
}

type curve struct {
	*run
	class int
	label string
	style figure.Style
}

func newView(runs []*run) *view {
	v := &view{runs: runs}
	first := runs[0].Summary
	v.relative = slices.ContainsFunc(runs, func(r *run) bool {
		return r.Summary.Start >= 1e6 || r.Summary.Steps > 0 && (r.Summary.Start > first.End || r.Summary.End < first.Start)
	})
	var names []string
	for _, r := range runs {
		names = append(names, r.Summary.Model)
	}
	list := differences(runs)
	v.byModel = len(list) == 1 && list[0].key == "model" && distinct(names) == len(runs) && slices.ContainsFunc(runs, (*run).packets)
	return v
}

// origin is the time of a run that plots show as 0.
func (v *view) origin(r *run) float64 {
	if v.relative {
		return r.Summary.Start
	}
	return 0
}

func (v *view) timeAxis() figure.Axis {
	axis := figure.Axis{Label: "Time (s)", Tight: true}
	if v.relative {
		axis.Label = "Time since the start (s)"
	}
	for _, r := range v.runs {
		if r.Summary.Steps > 0 {
			axis.Include = append(axis.Include, r.Summary.Start-v.origin(r), r.Summary.End-v.origin(r))
		}
	}
	return axis
}

// eachRun gives each run's series its style and, beside other runs, its label.
func (v *view) eachRun(series func(*run) figure.Series) (all []figure.Series) {
	for k, r := range v.runs {
		s := series(r)
		s.Style = figure.Nth(k)
		if len(v.runs) > 1 {
			s.Label = r.label
		}
		all = append(all, s)
	}
	return all
}

// panels shows the classes together for one run or one pair of models, and
// otherwise the runs together, class by class.
func (v *view) panels() (panels []panel) {
	switch {
	case len(v.runs) == 1:
		return []panel{{curves: classCurves(v.runs[0])}}
	case v.byModel:
		packet := v.runs[slices.IndexFunc(v.runs, (*run).packets)]
		for _, r := range v.runs {
			model := r.Summary.Model
			if r != packet {
				panels = append(panels, panel{suffix: "-" + model, title: ": " + model + " model and simulator", curves: append(classCurves(r), classCurves(packet)...), model: model})
			}
		}
		return panels
	}
	for m := range edca.Classes {
		p := panel{suffix: fmt.Sprint("-ac", m), title: ", " + v.className(m), class: v.className(m)}
		for k, r := range v.runs {
			if slices.Contains(r.classes(), m) {
				p.curves = append(p.curves, curve{r, m, r.label, figure.Nth(k)})
			}
		}
		panels = append(panels, p)
	}
	return panels
}

func classCurves(r *run) (curves []curve) {
	for _, m := range r.classes() {
		curves = append(curves, curve{r, m, r.className(m), figure.Nth(m)})
	}
	return curves
}

// figure returns a copy of the template that holds a series for each curve.
func (p panel) figure(f figure.Figure, series func(curve) figure.Series) figure.Figure {
	f.Name, f.Title = f.Name+p.suffix, f.Title+p.title
	if p.class != "" {
		f.Y.Label = p.class + ": " + f.Y.Label
	}
	for _, c := range p.curves {
		s := series(c)
		s.Label, s.Style = c.label, c.style
		if p.model != "" {
			s.Name = c.label + ", " + c.run.label
		}
		if s.Kind == figure.LinePoints {
			s.Style.Width = 0.6
		}
		f.Series = append(f.Series, s)
	}
	lines := figure.Series{Label: p.model + " model", Style: inBlack}
	if n := p.sameLines(f.Series); n > 1 {
		f.Series = f.Series[n-1:]
		f.Series[0].Label, f.Series[0].Style, lines.Label = "Every class", inBlack, lines.Label+", every class"
		if p.model != "" {
			f.Series[0].Label, f.Series[0].Name = "", lines.Label
		}
	}
	if p.model != "" {
		f.Key = []figure.Series{lines, {Label: "packet simulator", Kind: figure.Points, Style: inBlack}}
	}
	return f
}

var inBlack = figure.Style{Color: figure.Black, Width: 1.2}

// sameLines counts the series of the first run if they are lines that would hide
// each other, as the paper's model gives for PDR. Otherwise it returns 0.
func (p panel) sameLines(series []figure.Series) (n int) {
	same := func(a, b float64) bool { return !(math.Abs(a-b) > 1e-5*a) && math.IsNaN(a) == math.IsNaN(b) }
	for ; n < len(series) && p.curves[n].run == p.curves[0].run; n++ {
		if series[n].Kind != figure.Line || !slices.EqualFunc(series[n].Y, series[0].Y, same) {
			return 0
		}
	}
	return n
}

// sampled is how the packet simulator's results are drawn: beside an analytical
// line as points alone.
func (v *view) sampled() figure.Kind {
	if v.byModel {
		return figure.Points
	}
	return figure.LinePoints
}

// named returns what tells one run's figure from the other runs': the ends of
// its name and of its title.
func (v *view) named(r *run) (suffix, title string) {
	switch {
	case len(v.runs) == 1:
		return "", ""
	case v.byModel:
		return "-" + r.Summary.Model, ": " + r.label
	}
	return fmt.Sprint("-", slices.Index(v.runs, r)+1), ": " + r.label
}

// columns and cells put the run in front of a table's row, if there are several.
func (v *view) columns(names ...string) []string { return v.lead("Run", names) }

func (v *view) cells(r *run, cells ...string) []string { return v.lead(r.label, cells) }

func (v *view) lead(first string, rest []string) []string {
	if len(v.runs) == 1 {
		return rest
	}
	return append([]string{first}, rest...)
}
