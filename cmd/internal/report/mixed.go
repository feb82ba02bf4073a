package report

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

// mixedTraffic adds what the runs under control.share found, if there are any.
func (v *view) mixedTraffic(p *page.Page) {
	measures := page.Table{Title: "Traffic and strings", Columns: v.columns("Measure", "Value")}
	approaches := page.Table{
		Title:   "The busiest approaches",
		Columns: v.columns("Approach", "Vehicles", "For each green", "Saturation flow (/h)", "Headways behind it"),
		Note:    "Flows are those of one lane. summary.json lists every approach and every green.",
	}
	lengths := figure.Figure{
		Name: "string-lengths", Title: "Lengths of the strings", Caption: "A controlled car that is in no string counts as one of 1.",
		X: figure.Axis{Label: "Cars in the string"}, Y: figure.Axis{Label: "Share of the controlled cars' time", Include: []float64{0}},
	}
	var verdicts []page.Verdict
	for k, r := range v.runs {
		if r.Summary.Mixed() == nil {
			continue
		}
		s := r.Summary.Safety
		verdicts = append(verdicts, v.mixedVerdict(r))
		for _, m := range s.MixedMeasures() {
			measures.Add(v.cells(r, m.Name, m.Value)...)
		}
		busiest := slices.SortedStableFunc(slices.Values(s.Approaches), func(a, b runfolder.Approach) int { return cmp.Compare(b.Vehicles, a.Vehicles) })
		for _, a := range busiest[:min(len(busiest), listedRows)] {
			approaches.Add(v.cells(r, a.Edge, format.Grouped(a.Vehicles), format.Fixed(a.PerGreen, 1), format.Fixed(a.Saturation, 0), format.Grouped(a.Headways))...)
		}
		if len(s.StringLengths) > 1 {
			lengths.Series = append(lengths.Series, v.stringLengths(r, k))
		}
		explainMixedTerms(p, s)
	}
	if verdicts == nil {
		return
	}
	p.Verdicts = append(verdicts, p.Verdicts...)
	if len(v.runs) == 1 {
		p.KeyFigures = append(trafficFigures(v.runs[0].Summary.Safety), p.KeyFigures[:min(len(p.KeyFigures), 2)]...)
	}
	section := p.Section("Controlled cars in traffic")
	section.Table(measures)
	section.Table(approaches)
	section.Figures(lengths)
}

func (v *view) mixedVerdict(r *run) page.Verdict {
	s := r.Summary.Safety
	verdict := verdictOf(page.Neutral, s.MixedVerdict())
	verdict.Text, verdict.Inline = s.DescribeShare()+" "+verdict.Text, true
	verdict.Moment = r.momentOf(r.headline())
	switch {
	case s.Crashes > 0:
		verdict.Level = page.Bad
	case s.RedLights > 0 || s.Checked == runfolder.CheckedNowhere:
		verdict.Level = page.Warning
	}
	if len(v.runs) > 1 {
		verdict.Text = r.label + ": " + verdict.Text
	}
	return verdict
}

func (v *view) stringLengths(r *run, nth int) figure.Series {
	series := figure.Series{Kind: figure.LinePoints, Style: figure.Nth(nth)}
	if len(v.runs) > 1 {
		series.Label = r.label
	}
	for k, share := range r.Summary.Safety.StringLengths {
		series.Add(float64(k+1), float64(share))
	}
	return series
}

func trafficFigures(s *runfolder.Safety) (figures []page.KeyFigure) {
	if s.Saturation.Defined() {
		figures = append(figures, page.KeyFigure{Label: "Saturation flow, vehicles an hour on a lane", Value: format.Grouped(int(math.Round(float64(s.Saturation))))})
	}
	if s.Trips.TimeLostPerKm.Defined() {
		figures = append(figures, page.KeyFigure{Label: "Time lost for each km", Value: fmt.Sprintf("%.1f s", s.Trips.TimeLostPerKm)})
	}
	return figures
}

func explainMixedTerms(p *page.Page, s *runfolder.Safety) {
	p.Explain("Saturation flow", "the flow over a stop line while a queue leaves, from its fifth vehicle on.")
	p.Explain("Time lost", "the travel time beyond that at the vehicle's allowed speed.")
	if s.Share == 0 {
		return
	}
	p.Explain("Law "+s.Law, laws[s.Law])
	if s.Beacons != "" {
		p.Explain("Law acc", laws["acc"])
		p.Explain("String", "a controlled car, and those behind it that each follow the one before by its beacons.")
	}
}
