package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// gapKeys are the settings with which platoons drive further apart, and their labels.
var gapKeys = map[string]string{"control.standstill_m": "gap (m)", "control.headway_s": "time gap (s)"}

// addSafety puts the crashes and the throughput on the page.
func (r *Results) addSafety(p *page.Page) {
	said := r.safetyVerdict()
	verdict := page.Verdict{Level: page.Good, Text: said.Headline, Detail: said.Detail}
	if slices.ContainsFunc(r.points, func(p result) bool { return p.Safety != nil && p.Safety.Crashes > 0 }) {
		verdict.Level = page.Bad
	}
	p.Verdicts = slices.Concat(r.safeGapVerdicts(), []page.Verdict{verdict}, p.Verdicts)
	first := r.addSafeGap(p)
	for a, axis := range r.Axes {
		figures := []figure.Figure{
			r.safetyPlot(a, crashed, "crash", "Chance of a crash", "Share of runs with a crash"),
			r.safetyPlot(a, minGap, "gap", "Least gap", "Least gap in a run (m)"),
			r.safetyPlot(a, through, "throughput", "Throughput", "Vehicles through the junction"),
			r.safetyPlot(a, discharge, "flow", "Flow within a green", "Vehicles an hour on a lane"),
		}
		if a == 0 {
			first, figures = append(first, figures[0]), figures[1:]
		}
		p.Section("Safety and throughput against " + axis.Key).Figures(figures...)
	}
	p.Chart.Figures(first...)
	section, rows := p.Section("Safety of every combination"), r.safetyTable(maxTableRows)
	section.Text("The chance of a crash has the interval of Clopper and Pearson. The worst gap is the least in any run. %s has every combination.", safetyFile)
	section.Table(page.Table{Columns: rows[0], Rows: rows[1:]})
}

// safeGap is the least gap that was safe at one value of the other key.
type safeGap struct {
	gap  float64 // NaN if even the largest had a crash
	text string
	busy float64
}

// safeGaps applies to a sweep of a gap and one other key, whose axis it returns. For each
// of that key's values it finds the least gap such that no seed crashed at it or at a larger one.
func (r *Results) safeGaps() (other int, found []safeGap) {
	a := slices.IndexFunc(r.Axes, func(axis Axis) bool { return gapKeys[axis.Key] != "" })
	if a < 0 || len(r.Axes) != 2 || !r.aboutSafety() {
		return 0, nil
	}
	gaps, order, kind := r.Axes[a].place(new(figure.Axis))
	if kind == figure.Points || len(gaps) < 2 || slices.Contains(gaps, 0) { // 0 stands for the law's default.
		return 0, nil
	}
	for _, byGap := range r.byValue(1-a, func([]int) bool { return true }) {
		s := safeGap{gap: math.NaN(), text: "none of those tried", busy: r.estimate(byGap, busy, 0).mean}
		for rank, v := range slices.Backward(order) {
			if e := r.estimate(byGap[v:v+1], crashed, 0); e.seeds < r.Seeds || e.mean > 0 {
				break
			}
			s.gap, s.text = gaps[v], r.Axes[a].Values[v]
			if rank == 0 {
				s.text += " (the least tried)"
			}
		}
		found = append(found, s)
	}
	return 1 - a, found
}

// safeGapVerdicts says, if there are safe gaps, which are the least and the greatest.
func (r *Results) safeGapVerdicts() []page.Verdict {
	other, found := r.safeGaps()
	if found == nil {
		return nil
	}
	// Having no safe gap ranks above any.
	rank := func(v int) float64 {
		if math.IsNaN(found[v].gap) {
			return math.Inf(1)
		}
		return found[v].gap
	}
	least, greatest := 0, 0
	for v := range found {
		if rank(v) < rank(least) {
			least = v
		}
		if rank(v) >= rank(greatest) {
			greatest = v
		}
	}
	key, axis := r.Axes[1-other].Key, r.Axes[other]
	text := fmt.Sprintf("The least %s from which on no run crashed is %s", key, found[least].text)
	if rank(least) == rank(greatest) {
		text += fmt.Sprintf(", for every %s.", axis.Key)
	} else {
		text += fmt.Sprintf(" at %s = %s, and %s at %s.", axis.Key, axis.Values[least], found[greatest].text, axis.Values[greatest])
	}
	return []page.Verdict{{Level: page.Neutral, Text: text}}
}

func (r *Results) safeGapTable() (rows [][]string) {
	other, found := r.safeGaps()
	if found == nil {
		return nil
	}
	rows = [][]string{{r.Axes[other].Key, "busy ratio", "least " + r.Axes[1-other].Key + " with no crash"}}
	for v, s := range found {
		rows = append(rows, []string{r.Axes[other].Values[v], format.Fixed(s.busy, 2), s.text})
	}
	return rows
}

// addSafeGap adds the table of safe gaps, if there is one, and returns its plot.
func (r *Results) addSafeGap(p *page.Page) []figure.Figure {
	other, found := r.safeGaps()
	if found == nil {
		return nil
	}
	_, high := crashInterval(estimate{seeds: r.Seeds})
	f := figure.Figure{
		Name: "safe-gap", Title: "Least gap with no crash", Y: figure.Axis{Label: "Least safe " + gapKeys[r.Axes[1-other].Key], Include: []float64{0}},
		Caption: fmt.Sprintf("The least value tried from which on no run crashed. With %s, the chance of a crash there may still be up to %s. "+
			"Where even the largest had a crash, there is no point.", format.Count(r.Seeds, "seed"), format.Percent(high, 1)),
	}
	xs, order, kind := r.Axes[other].place(&f.X)
	loads := make([]float64, len(found))
	for v, s := range found {
		loads[v] = s.busy
	}
	// Where the other key changes the channel's load, that is the better scale.
	if slices.Max(loads)-slices.Min(loads) > 0.1 {
		f.X, xs, kind = figure.Axis{Label: "Channel busy ratio", Include: []float64{0}}, loads, figure.LinePoints
		slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(loads[v], loads[w]) })
	}
	series := figure.Series{Kind: kind, Style: figure.Nth(0)}
	for _, v := range order {
		series.Add(xs[v], found[v].gap)
	}
	rows := r.safeGapTable()
	p.Section("Safe gap").Table(page.Table{Columns: rows[0], Rows: rows[1:]})
	f.Series = append(f.Series, series)
	return []figure.Figure{f}
}
