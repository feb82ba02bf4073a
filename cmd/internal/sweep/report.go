package sweep

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

const (
	maxTableRows = 300
	maxPanels    = 6 // values of a second key that get a plot each
)

// WriteReport writes report.html and the figures.
func (r *Results) WriteReport(target page.Target) error {
	p := &page.Page{Title: "Sweep of platoons", Subject: "sweep", Verdicts: []page.Verdict{{Level: r.verdictLevel(), Text: r.Verdict().Headline, Detail: r.Verdict().Detail, Inline: true}}}
	p.Subtitle = fmt.Sprintf("%s: %s with %s", format.Count(r.Points(), "run"), format.Count(r.Points()/r.Seeds, "combination"), format.Count(r.Seeds, "seed"))
	for _, axis := range r.Axes {
		p.Subtitle += " · " + format.Count(len(axis.Values), "value") + " of " + axis.Key
	}
	if r.Input != "" {
		p.Title = "Sweep of " + filepath.Base(r.Input)
	}
	var about runfolder.About
	for _, point := range r.points {
		if point.Error == "" && about.SUMOVersion == "" {
			about = point.About
		}
	}
	p.Notes = slices.DeleteFunc(slices.Concat(r.Cautions(), r.Warnings(), about.Notes, []string{about.Credit}), func(note string) bool { return note == "" })

	failures := r.Failures()
	p.Section("Runs that failed").List(failures[:min(len(failures), maxTableRows)]...)
	p.Terms, p.Verdicts = page.RadioTerms(), append(r.spread(), p.Verdicts...)
	aboutSafety := r.aboutSafety()
	if aboutSafety {
		r.addSafety(p)
	}
	for a, axis := range r.Axes {
		figures := r.figures(a)
		if a == 0 && !aboutSafety { // its first PDR and PTD are the answer
			p.Chart.Figures(figures[:2]...)
			figures = figures[2:]
		}
		p.Section("Against " + axis.Key).Figures(figures...)
	}
	means := p.Section("Every combination")
	means.Text("Means over the seeds with their 95%% intervals (Student's t). %s has them all, and %s every run.", meansFile, ResultsFile)
	lead, name := r.delivery()
	delivery, delay := r.meansTable(lead, name, 1, 4, maxTableRows), r.meansTable(ptdByTime, "PTD (ms)", 1e3, 3, maxTableRows)
	means.Table(page.Table{Title: "Delivery", Columns: delivery[0], Rows: delivery[1:]})
	means.Table(page.Table{Title: "Delay", Columns: delay[0], Rows: delay[1:], Note: "Each vehicle weighs by its time in the run, so that all models give the same kind of mean."})

	again := p.Section("To reproduce")
	again.Text("Made by crosstalk %s.", r.Version)
	if about.SUMOVersion != "" {
		again.Text("The vehicles moved in SUMO %s.", about.SUMOVersion)
	}
	again.Code("", r.command())
	again.Code(runfolder.SettingsFile, r.Base.TOML())
	return p.Write(target)
}

// spread says between which values PDR and PTD lie, over all classes and combinations.
func (r *Results) spread() (verdicts []page.Verdict) {
	add := func(name string, m measure, text func(float64) string) {
		low, high := math.Inf(1), math.Inf(-1)
		for first := 0; first < r.Points(); first += r.Seeds {
			for ac := range edca.Classes {
				if e := r.estimate([]int{first}, m, ac); e.seeds > 0 {
					low, high = min(low, e.mean), max(high, e.mean)
				}
			}
		}
		if low <= high {
			verdicts = append(verdicts, page.Verdict{Text: name + " is " + strings.Join(slices.Compact([]string{text(low), text(high)}), " to ") + "."})
		}
	}
	name := "The packet delivery ratio (PDR)"
	delivery, _ := r.delivery()
	if delivery.column == pdrAll.column {
		name += " to all radios within radio.range_m, heard or not,"
	}
	add(name, delivery, func(v float64) string { return format.Percent(v, 1) })
	add("The mean packet delay (PTD)", ptdByTime, func(v float64) string { return format.Significant(1e3*v, 3) + " ms" })
	return verdicts
}

func (p *Plan) command() string {
	words := []string{"crosstalk sweep"}
	if p.Input != "" {
		words = append(words, shell.Word(p.Input))
	}
	words = append(words, "--config", runfolder.SettingsFile, "--seeds", strconv.Itoa(p.Seeds))
	for _, axis := range p.Axes {
		words = append(words, "--vary", shell.Word(axis.Key+"="+strings.Join(axis.Values, ",")))
	}
	return strings.Join(words, " ")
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

// groups is byValue for each plot or curve against an axis. If there is one other axis of a
// few values, each of those gets a group. Otherwise one group averages over the other axes.
func (r *Results) groups(a int) (groups [][][]int) {
	if len(r.Axes) != 2 || len(r.Axes[1-a].Values) > maxPanels {
		return append(groups, r.byValue(a, func([]int) bool { return true }))
	}
	for other := range r.Axes[1-a].Values {
		groups = append(groups, r.byValue(a, func(choices []int) bool { return choices[1-a] == other }))
	}
	return groups
}

func (r *Results) caption() string {
	if r.Seeds == 1 {
		return "One seed, so no intervals; see --seeds."
	}
	return fmt.Sprintf("Means of %d seeds, with 95%% intervals.", r.Seeds)
}

// figures plots PDR and PTD against one axis, for each of its groups.
func (r *Results) figures(a int) (figures []figure.Figure) {
	other, groups := 1-a, r.groups(a)
	delivery, title := r.delivery()
	for panel, byValue := range groups {
		name, where := r.Axes[a].Key, ""
		if len(groups) > 1 {
			name, where = fmt.Sprint(name, "-", panel+1), fmt.Sprintf(" at %s = %s", r.Axes[other].Key, r.Axes[other].Values[panel])
		} else if len(byValue[0]) > 1 {
			where = ", averaged over the other keys"
		}
		figures = append(figures,
			r.plot(figure.Figure{Name: "pdr-" + name, Title: title + where, Y: figure.Axis{Label: "Packet delivery ratio"}}, a, byValue, delivery, 1),
			r.plot(figure.Figure{Name: "ptd-" + name, Title: "PTD" + where, Y: figure.Axis{Label: "Packet transmission delay (ms)"}}, a, byValue, ptdByTime, 1e3))
	}
	return figures
}

func (r *Results) plot(f figure.Figure, a int, byValue [][]int, m measure, scale float64) figure.Figure {
	f.Caption = r.caption()
	xs, order, kind := r.Axes[a].place(&f.X)
	lowest, highest := math.Inf(1), 0.0
	for ac := range edca.Classes {
		series := figure.Series{Label: fmt.Sprint("AC", ac), Kind: kind, Style: figure.Nth(ac)}
		for _, v := range order {
			x := xs[v]
			if kind == figure.Points { // side by side, so that equal classes all show
				x += 0.1 * (float64(ac) - 1.5)
			}
			if e := r.estimate(byValue[v], m, ac); e.seeds > 0 {
				series.AddInterval(x, scale*e.mean, scale*(e.mean-e.margin), scale*(e.mean+e.margin))
				lowest, highest = min(lowest, e.mean), max(highest, e.mean)
			}
		}
		if len(series.X) > 0 {
			f.Series = append(f.Series, series)
		}
	}
	if len(f.Series) == edca.Classes && !slices.ContainsFunc(f.Series, func(s figure.Series) bool { return !coincide(s, f.Series[0]) }) {
		f.Series = f.Series[:1] // the last would hide the others
		f.Series[0].Label = "AC0 to AC3"
	}
	f.Y.Log = m.column == ptdByTime.column && highest > 50*lowest
	return f
}

func coincide(a, b figure.Series) bool {
	return slices.Equal(a.X, b.X) && floats.EqualApprox(a.Y, b.Y, 1e-5)
}

// place lays the values out on x: numbers by size and joined, others as named.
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
