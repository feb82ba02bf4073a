package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// maxPanels is the most values of a second key that get a plot or a curve each.
const maxPanels = 6

// group is the combinations behind a plot or a curve, by the value of the axis that it is against.
type group struct {
	byValue [][]int
	label   string // the value of the other axis, or "" if the group has them all
}

// byValue lists, for each value of an axis, the combinations that have it and that keep accepts.
func (r *Results) byValue(a int, keep func(choices []int) bool) [][]int {
	byValue := make([][]int, len(r.Axes[a].Values))
	for first := 0; first < r.Points(); first += r.Seeds {
		if choices := r.choices(first); keep(choices) {
			byValue[choices[a]] = append(byValue[choices[a]], first)
		}
	}
	return byValue
}

// groups divides the combinations for plots against an axis. If there is one other axis of a
// few values, each of those gets a group. Otherwise one group averages over the other axes.
func (r *Results) groups(a int) (groups []group) {
	if len(r.Axes) != 2 || len(r.Axes[1-a].Values) > maxPanels || len(r.Axes[1-a].Values) == 1 {
		return []group{{byValue: r.byValue(a, func([]int) bool { return true })}}
	}
	for other, label := range r.Axes[1-a].Values {
		groups = append(groups, group{r.byValue(a, func(choices []int) bool { return choices[1-a] == other }), label})
	}
	return groups
}

// averaged ends the title of a plot whose points are means over other keys.
func (g group) averaged() string {
	if len(g.byValue[0]) > 1 {
		return ", averaged over the other keys"
	}
	return ""
}

// curve is one class of a group.
type curve struct {
	group
	ac int
}

// plot adds a measure's curves against axis a, with their intervals, to a figure.
func (r *Results) plot(f figure.Figure, a int, m measure, scale float64, curves []curve) figure.Figure {
	f.Caption = r.caption(m)
	xs, order, kind := r.Axes[a].place(&f.X)
	for k, c := range curves {
		series := figure.Series{Label: c.label, Kind: kind, Style: figure.Nth(k)}
		for _, v := range order {
			x, e := xs[v], r.estimate(c.byValue[v], m, c.ac)
			if kind == figure.Points { // The series stand side by side, so that equal ones all show.
				x += 0.1 * (float64(k) - float64(len(curves)-1)/2)
			}
			low, high := max(e.mean-e.margin, 0), e.mean+e.margin
			switch m.column {
			case crashed.column:
				low, high = crashInterval(e)
			case gainColumn: // It can be negative.
				low = e.mean - e.margin
			}
			if e.seeds > 0 {
				series.AddInterval(x, scale*e.mean, scale*low, scale*high)
			}
		}
		if len(series.X) > 0 {
			f.Series = append(f.Series, series)
		}
	}
	return f
}

func (r *Results) caption(m measure) string {
	switch {
	case m.column == crashed.column:
		return fmt.Sprintf("Over %s, with 95%% intervals (Clopper and Pearson).", format.Count(r.Seeds, "seed"))
	case r.Seeds == 1:
		return "One seed, so no intervals; see --seeds."
	}
	return fmt.Sprintf("Means of %d seeds, with 95%% intervals.", r.Seeds)
}

// radioPlots plots PDR and PTD against one axis, for each of its groups.
func (r *Results) radioPlots(a int) (figures []figure.Figure) {
	delivery, title := r.delivery()
	for panel, g := range r.groups(a) {
		name, where := r.Axes[a].Key, g.averaged()
		if g.label != "" {
			name, where = fmt.Sprint(name, "-", panel+1), fmt.Sprintf(" at %s = %s", r.Axes[1-a].Key, g.label)
		}
		ratio := figure.Figure{Name: "pdr-" + name, Title: title + where, Y: figure.Axis{Label: "PDR " + r.within()}}
		delay := figure.Figure{Name: "ptd-" + name, Title: "PTD" + where, Y: figure.Axis{Label: "Packet transmission delay (ms)"}}
		ratio, delay = r.classPlot(ratio, a, delivery, 1, g), r.classPlot(delay, a, ptdByTime, 1e3, g)
		for _, s := range ratio.Series { // As in the bands, a ratio's interval ends at 0 and 1.
			for k := range s.Low {
				s.Low[k], s.High[k] = max(s.Low[k], 0), min(s.High[k], 1)
			}
		}
		lowest, highest := math.Inf(1), 0.0
		for _, s := range delay.Series {
			lowest, highest = min(lowest, slices.Min(s.Y)), max(highest, slices.Max(s.Y))
		}
		delay.Y.Log = highest > 50*lowest
		figures = append(figures, ratio, delay)
	}
	return figures
}

// within says whom a PDR counts.
func (r *Results) within() string {
	if slices.ContainsFunc(r.Axes, func(axis Axis) bool { return axis.Key == "radio.range_m" }) {
		return "within the radio range"
	}
	return "within " + format.Exact(r.Base.Radio.Range) + " m"
}

// classPlot has a curve for each class.
func (r *Results) classPlot(f figure.Figure, a int, m measure, scale float64, g group) figure.Figure {
	var curves []curve
	for ac := range edca.Classes {
		curves = append(curves, curve{group{g.byValue, r.className(ac)}, ac})
	}
	f = r.plot(f, a, m, scale, curves)
	differs := func(s figure.Series) bool {
		return !slices.Equal(s.X, f.Series[0].X) || !floats.EqualApprox(s.Y, f.Series[0].Y, 1e-5)
	}
	if len(f.Series) == edca.Classes && !slices.ContainsFunc(f.Series, differs) {
		f.Series = f.Series[:1] // The last would hide the others.
		f.Series[0].Label = r.className(0) + " to " + r.className(edca.Classes-1)
	}
	return f
}

// safetyPlot has a curve for each group.
func (r *Results) safetyPlot(a int, m measure, name, title, label string) figure.Figure {
	var curves []curve
	for _, g := range r.groups(a) {
		if g.label != "" {
			g.label = r.Axes[1-a].Key + " = " + g.label
		}
		curves = append(curves, curve{group: g})
	}
	title += curves[0].averaged()
	return r.plot(figure.Figure{Name: name + "-" + r.Axes[a].Key, Title: title, Y: figure.Axis{Label: label, Include: []float64{0}}}, a, m, 1, curves)
}

// place lays the values out on x. Numbers stand by size and are joined by a line; other values stand as they were given.
func (axis Axis) place(x *figure.Axis) (xs []float64, order []int, kind figure.Kind) {
	x.Label, kind = axis.Key, figure.LinePoints
	if strings.HasSuffix(axis.Key, "junction") || slices.ContainsFunc(axis.Values, func(v string) bool { return !plainNumber.MatchString(v) }) {
		x.Names, kind = axis.Values, figure.Points
	}
	for v, value := range axis.Values {
		at := float64(v)
		if kind == figure.LinePoints {
			at, _ = strconv.ParseFloat(value, 64) // it matched plainNumber
		}
		xs, order = append(xs, at), append(order, v)
	}
	slices.SortFunc(order, func(v, w int) int { return cmp.Compare(xs[v], xs[w]) })
	return xs, order, kind
}
