package junction

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Coverage is the summary of a coverage and its rows.
type Coverage struct {
	runfolder.Coverage
	Rows []runfolder.CoverageRow
}

func levelOf(a runfolder.ApproachCoverage) page.Level {
	switch {
	case a.Fails():
		return page.Bad
	case a.CutShort() || a.Uncertain:
		return page.Warning
	}
	return page.Good
}

// Verdict gives a statement on the coverage the level of its worst approach.
func (c Coverage) Verdict(s runfolder.Statement) page.Verdict {
	v := page.Verdict{Level: page.Good, Text: s.Headline, Detail: s.Detail, Inline: true}
	for _, a := range c.Best() {
		if v.Level != page.Bad && levelOf(a) != page.Good {
			v.Level = levelOf(a)
		}
	}
	return v
}

func (c Coverage) rowsOf(a runfolder.ApproachCoverage) []runfolder.CoverageRow {
	return slices.DeleteFunc(slices.Clone(c.Rows), func(r runfolder.CoverageRow) bool { return r.Roadside != a.Roadside || r.Approach != a.Approach })
}

// number is that by which the map, the charts and the table know an approach.
func (c Coverage) number(a runfolder.ApproachCoverage) int {
	return 1 + slices.IndexFunc(c.Best(), func(b runfolder.ApproachCoverage) bool { return b.Approach == a.Approach })
}

// Map shows each approach as its best unit covers it.
func (c Coverage) Map(scene *runfolder.Scene) Map {
	m := Map{
		Scene: scene, Caption: "Delivery from the roadside unit to a car on each approach, every 10 m. The numbers are those of the approaches.",
		Key: []Meaning{{Unit, "unit"}, {Good, "PDR of 90% or more"}, {Middle, "50 to 90%"}, {Poor, "under 50%"}, {Needed, "10 s at the speed limit, or the road's end"}},
	}
	var above []Mark
	for _, a := range c.Best() {
		for _, row := range c.rowsOf(a) {
			mark := Mark{X: row.X, Y: row.Y, Symbol: Poor, Title: fmt.Sprintf("%s, %g to %g m: PDR %s", a.Name, row.From, row.To, format.Percent(row.PDR, 1))}
			if row.PDR >= runfolder.CoveredPDR {
				mark.Symbol = Good
			} else if row.PDR >= 0.5 {
				mark.Symbol = Middle
			}
			m.Marks = append(m.Marks, mark)
			if needed := min(a.Needed, a.Measured); row.From < needed && needed <= row.To {
				above = append(above, Mark{X: row.X, Y: row.Y, Symbol: Needed, Label: fmt.Sprint(c.number(a)), Title: a.Name})
			}
		}
	}
	for _, a := range c.Coverage {
		if unit := (Mark{a.At[0], a.At[1], Unit, a.Roadside, a.Roadside}); !slices.Contains(above, unit) {
			above = append(above, unit)
		}
	}
	m.Marks = append(m.Marks, above...)
	return m
}

// DeliveryChart plots the PDR along each approach.
func (c Coverage) DeliveryChart() figure.Figure {
	f := c.chart(func(row runfolder.CoverageRow) float64 { return row.PDR })
	f.Name, f.Title, f.Y.Label = "coverage", "Coverage of the approaches", "PDR from the unit"
	return f
}

// WindowChart plots the chance of a reception in any 0.5 s.
func (c Coverage) WindowChart() figure.Figure {
	f := c.chart(func(row runfolder.CoverageRow) float64 { return row.Window })
	f.Name, f.Title, f.Y.Label = "coverage-window", "A reception in any 0.5 s", "Chance of a reception in 0.5 s"
	f.Caption = "The windows are counted from single packets, so losses that come in runs show."
	return f
}

func (c Coverage) chart(value func(runfolder.CoverageRow) float64) figure.Figure {
	f := figure.Figure{X: figure.Axis{Label: "Distance before the stop line (m)", Include: []float64{0}}, Y: figure.Axis{Include: []float64{0, 1}}}
	for k, a := range c.Best() {
		s := figure.Series{Label: fmt.Sprint("Approach ", k+1), Style: figure.Nth(k)}
		for _, row := range c.rowsOf(a) {
			// As steps, the curve falls where the table says that the coverage ends.
			s.Add(row.From, value(row))
			s.Add(row.To, value(row))
		}
		f.Series = append(f.Series, s)
	}
	return f
}

// Table has a row for each unit and approach.
func (c Coverage) Table() page.Table {
	cells := c.Cells()
	t := page.Table{
		Columns: []string{"Approach", "Unit", "Road", "PDR of 90% or more for", "Needed"},
		Note:    "Distances count back from the stop line. \"All\" means that the road or the map ends there, and \"at least\" that no more was measured.",
	}
	for k, a := range c.Coverage {
		t.Add(append([]string{fmt.Sprint(c.number(a))}, cells[k+1]...)...)
		t.Levels = append(t.Levels, levelOf(a))
	}
	return t
}
