package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// gapKeys are the settings with which platoons drive further apart.
var gapKeys = map[string]gapKey{"control.standstill_m": {"gap", "m"}, "control.headway_s": {"time gap", "s"}}

type gapKey struct{ name, unit string }

// safeGaps is the result of a sweep of a gap and at most one other key.
type safeGaps struct {
	gapKey
	other  Axis      // It has no key if only the gap is varied.
	found  []safeGap // for each value of the other key
	chance string    // the most that the chance of a crash may be where no seed had one
}

// safeGap is the least gap such that no seed crashed at it or at a larger one.
type safeGap struct {
	gap     float64 // +Inf if even the largest had a crash
	closest float64 // the least distance in m between two cars, in the runs at that gap or more
	below   string  // what happened at the next smaller gap; "" if none was tried
	busy    float64
	where   string // the value of the other key, for a sentence
}

// safeGaps is nil for any other sweep.
func (r *Results) safeGaps() *safeGaps {
	a := slices.IndexFunc(r.Axes, func(axis Axis) bool { return gapKeys[axis.Key] != gapKey{} })
	if a < 0 || len(r.Axes) > 2 || !r.aboutSafety() {
		return nil
	}
	gaps, order, kind := r.Axes[a].place(new(figure.Axis))
	if kind == figure.Points || len(gaps) < 2 || slices.Contains(gaps, 0) { // 0 stands for the law's default.
		return nil
	}
	_, high := crashInterval(estimate{seeds: r.Seeds})
	g := &safeGaps{gapKey: gapKeys[r.Axes[a].Key], chance: format.Percent(high, 1)}
	all := func([]int) bool { return true }
	byOther := [][]int{slices.Concat(r.byValue(a, all)...)}
	if len(r.Axes) == 2 {
		g.other, byOther = r.Axes[1-a], r.byValue(1-a, all)
	}
	for other, byGap := range byOther {
		s := safeGap{gap: math.Inf(1), closest: math.NaN(), busy: r.estimate(byGap, busy, 0).mean}
		if g.other.Key != "" {
			s.where = fmt.Sprintf(" with %s = %s", g.other.Key, g.other.Values[other])
		}
		for _, v := range slices.Backward(order) {
			if e := r.mean(byGap[v], crashed, 0); e.mean > 0 {
				s.below = fmt.Sprintf("%.0f of %d crashed at %g %s", e.mean*float64(e.seeds), e.seeds, gaps[v], g.unit)
				break
			} else if e.seeds < r.Seeds {
				s.below = fmt.Sprintf("%d of %d did not end at %g %s", r.Seeds-e.seeds, r.Seeds, gaps[v], g.unit)
				break
			}
			s.gap = gaps[v]
			if worst := r.worstGap(byGap[v]); worst < s.closest || math.IsNaN(s.closest) {
				s.closest = worst
			}
		}
		g.found = append(g.found, s)
	}
	return g
}

// statements tells of the least safe gap and of the greatest.
func (g *safeGaps) statements(seeds int) (said []runfolder.Statement) {
	byGap := func(a, b safeGap) int { return cmp.Or(cmp.Compare(a.gap, b.gap), cmp.Compare(b.closest, a.closest)) }
	least, greatest := slices.MinFunc(g.found, byGap), slices.MaxFunc(g.found, byGap)
	shown := []safeGap{least, greatest}
	if least.gap == greatest.gap {
		shown = shown[1:] // Its cars came closest.
		if len(g.found) > 1 {
			shown[0].where = " with every " + g.other.Key
		}
	}
	for _, s := range shown {
		if math.IsInf(s.gap, 1) {
			said = append(said, runfolder.Say("Even the largest %s tried was not safe%s; %s.", g.name, s.where, s.below))
			continue
		}
		said = append(said, runfolder.Say("No run crashed at a %s of %g %s or more%s; the closest came to %.2f m.", g.name, s.gap, g.unit, s.where, s.closest).
			AndIf(s.below != "", "%s.", s.below).AndIf(s.below == "", "No smaller one was tried.").
			And("With %s, the chance of a crash at %g %s may still be up to %s.", format.Count(seeds, "seed"), s.gap, g.unit, g.chance))
	}
	return said
}

// table has a header and a row for each value of the other key. Without one it is nil.
func (g *safeGaps) table() (rows [][]string) {
	if g.other.Key == "" {
		return nil
	}
	rows = [][]string{{g.other.Key, "busy ratio", fmt.Sprintf("safe %s (%s)", g.name, g.unit), "closest (m)", "just below it"}}
	for v, s := range g.found {
		gap := "none"
		if !math.IsInf(s.gap, 1) {
			gap = format.Exact(s.gap)
		}
		rows = append(rows, []string{g.other.Values[v], format.Fixed(s.busy, 2), gap, format.Fixed(s.closest, 2), cmp.Or(s.below, "not tried")})
	}
	return rows
}

// addSafeGaps puts the safe gaps on the page, if the sweep has any, and returns their plot.
func (r *Results) addSafeGaps(p *page.Page) []figure.Figure {
	g := r.safeGaps()
	if g == nil {
		return nil
	}
	for _, said := range slices.Backward(g.statements(r.Seeds)) {
		p.Verdicts = slices.Insert(p.Verdicts, 0, page.Verdict{Text: page.InWords(said.Headline), Detail: said.Detail, Inline: true})
	}
	rows := g.table()
	if rows == nil {
		return nil
	}
	caption := fmt.Sprintf("The least %s tried such that no run crashed at it or above. With %s, the chance of a crash there may still be up to %s.",
		g.name, format.Count(r.Seeds, "seed"), g.chance)
	p.Section("Safe gap").Table(page.Table{Columns: rows[0], Rows: rows[1:], Note: caption + " Closest is the least distance between two cars in those runs."})
	f := figure.Figure{
		Name: "safe-gap", Title: "Least gap with no crash", Caption: caption + " Where even the largest had a crash, there is no point.",
		Y: figure.Axis{Label: fmt.Sprintf("Least safe %s (%s)", g.name, g.unit), Include: []float64{0}},
	}
	xs, order, kind := g.other.place(&f.X)
	loads := make([]float64, len(g.found))
	for v, s := range g.found {
		loads[v] = s.busy
	}
	// Where the other key changes the channel's load, that is the better scale.
	if slices.Max(loads)-slices.Min(loads) > 0.1 {
		f.X, xs, kind = figure.Axis{Label: "Channel busy ratio", Include: []float64{0}}, loads, figure.LinePoints
		slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(loads[v], loads[w]) })
	}
	series := figure.Series{Kind: kind, Style: figure.Nth(0)}
	for _, v := range order {
		series.Add(xs[v], g.found[v].gap)
	}
	f.Series = append(f.Series, series)
	return []figure.Figure{f}
}
