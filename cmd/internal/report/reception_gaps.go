package report

import (
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// receptionGaps plots the rows of gaps.csv, which only a model of single packets has.
func (v *view) receptionGaps() (figures []figure.Figure) {
	const pairs = " Of the pairs within radio.range_m; one that never got a second packet is left out. A curve ends where its share is 0."
	plot := func(f figure.Figure, share func(*runfolder.GapRow) float64) {
		f.X.Include, f.Y.Log, f.Y.Include = []float64{0}, true, []float64{1}
		for _, p := range v.panels() {
			drawn := p.figure(f, func(c curve) figure.Series {
				s := figure.Series{Kind: figure.LinePoints}
				for k := range c.gapShares {
					if row := &c.gapShares[k]; row.Class == c.class && share(row) > 0 {
						s.Add(row.Seconds, share(row))
					}
				}
				return s
			})
			if !v.byModel {
				figures = append(figures, drawn)
				continue
			}
			// The analytical models have no curves, so all panels would be the same.
			drawn.Name, drawn.Title, drawn.Key = f.Name, f.Title+", by the packet simulator", nil
			figures = append(figures, drawn)
			return
		}
	}
	plot(figure.Figure{
		Name: "reception-gaps", Title: "Time between receptions", Caption: "How often a receiver waits longer than this for a sender's next packet." + pairs,
		X: figure.Axis{Label: "Time between receptions (s)"}, Y: figure.Axis{Label: "Share of longer gaps"},
	}, func(row *runfolder.GapRow) float64 { return row.GapAbove })
	plot(figure.Figure{
		Name: "information-age", Title: "Age of information", Caption: "For how much of the time a receiver's newest packet from a sender is older than this." + pairs,
		X: figure.Axis{Label: "Age of information (s)"}, Y: figure.Axis{Label: "Share of time above it"},
	}, func(row *runfolder.GapRow) float64 { return row.AgeAbove })
	return figures
}
