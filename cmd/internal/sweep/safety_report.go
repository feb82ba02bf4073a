package sweep

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
)

// addSafety puts the crashes and the throughput on the page.
func (r *Results) addSafety(p *page.Page) {
	said := r.safetyVerdict()
	verdict := page.Verdict{Level: page.Good, Text: said.Headline, Detail: said.Detail}
	for _, point := range r.points {
		switch s := point.Safety; {
		case s == nil:
		case s.Crashes > 0 || s.PlatoonTouched():
			verdict.Level = page.Bad
		case s.Touched() && verdict.Level == page.Good:
			verdict.Level = page.Warning
		}
	}
	p.Verdicts = slices.Insert(p.Verdicts, 0, verdict)
	first := r.addSafeGaps(p)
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
	section := p.Section("Safety of every combination")
	section.Text("The chance of a crash has the interval of Clopper and Pearson. The worst gap is the least in any run. %s has every combination.", safetyFile)
	section.Table(r.safetyWithSeeds())
}
