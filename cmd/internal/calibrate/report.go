package calibrate

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// WriteReport writes the report of the calibration in dir.
func WriteReport(dir string, to page.Target) (err error) {
	defer page.RecoverPanic(&err)
	var s Summary
	if err := outdir.ReadIndex(filepath.Join(dir, summaryFile), "calibrate", summaryFormat, &s); err != nil {
		return err
	}
	return s.page().Write(to)
}

func (s *Summary) page() *page.Page {
	points := func(v runfolder.Number) string { return format.Fixed(v, 1) + " points" }
	verdict := page.Verdict{Level: page.Good, Text: s.headline(), Detail: s.context(), Inline: true}
	if s.doubt() != "" {
		verdict.Level = page.Warning
	}
	p := &page.Page{
		Title: "Calibration from " + filepath.Base(s.Log), Subject: s.Log,
		Subtitle: fmt.Sprintf("%s packets on %s, %s received; judged with the %s model",
			format.Grouped(s.Packets), format.Count(s.Links, "link"), format.Grouped(s.Received), s.Model),
		KeyFigures: []page.KeyFigure{
			{Label: "Held-out error of PDR", Value: points(s.HeldOut.Calibrated.PDR)},
			{Label: "Held-out error of awareness", Value: points(s.HeldOut.Calibrated.Awareness)},
			{Label: "Uncalibrated error of PDR", Value: points(s.HeldOut.Uncalibrated.PDR)},
			{Label: "The fit holds over", Value: fmt.Sprintf("%g to %g m", s.Covered[0], s.Covered[1])},
		},
		Verdicts: []page.Verdict{verdict},
		Notes:    page.SortNotes(s.Notes, ""),
		Terms: []page.Term{
			page.RadioTerms(false)[0],
			{Name: "Awareness", Meaning: "the share of the time in which the receiver has had a packet within the last second."},
			{Name: "RSSI", Meaning: "the power of a received packet. Lost packets have none, so its mean levels off near the threshold."},
		},
	}
	s.addCurves(p.Section("Measured and predicted"))
	fitted, table := p.Section("The fitted channel"), s.channelTable()
	variation := slices.IndexFunc(table, func(row []string) bool { return row[0] == "threshold_dbm" }) + 1
	fitted.Tables(
		page.Table{Title: "The mean power and the threshold", Columns: table[0], Rows: table[1:variation]},
		page.Table{Title: "Shadowing and fading", Columns: table[0], Rows: table[variation:]},
	)
	fitted.Text("config.toml has the fit to the whole log. " +
		"Where the halves differ much, the log determines a key poorly. Two values are in sight and out of sight.")
	fitted.Code("", "crosstalk run INPUT --config config.toml")
	var open []string
	for _, text := range s.Undetermined {
		open = append(open, page.Sentence(text))
	}
	p.Section("What the log cannot determine").List(open...)
	return p
}

func (s *Summary) addCurves(section *page.Section) {
	shares := []float64{0, 1}
	section.Figures(
		s.figure("pdr", "PDR", figure.Axis{Label: "PDR", Include: shares}, pdrOf),
		s.figure("awareness", "Awareness", figure.Axis{Label: "Awareness within 1 s", Include: shares}, awarenessOf),
		s.figure("rssi", "RSSI", figure.Axis{Label: "Mean RSSI (dBm)"}, rssiOf),
	)
	section.Text("The log was split into two halves by its %s. "+
		"The channel was fitted to each half, and the radio model then ran on the drive of the other. "+
		"The errors are those of each half by itself; the figures pool both, and so look a little better.", s.Split)
	errors := page.Table{
		Title:   fmt.Sprintf("Mean absolute error to %g m", s.JudgedTo),
		Columns: []string{"", "PDR, points", "Awareness, points", "RSSI, dB"},
	}
	add := func(name string, e Errors) {
		errors.Add(name, format.Fixed(e.PDR, 1), format.Fixed(e.Awareness, 1), format.Fixed(e.RSSI, 1))
	}
	add("Calibrated, held out", s.HeldOut.Calibrated)
	add(s.Uncalibrated, s.HeldOut.Uncalibrated)
	add("One half against the other", s.HeldOut.BetweenHalves)
	section.Table(errors)
}

// figure plots one measure over distance. It is empty if the log lacks the measure.
func (s *Summary) figure(name, title string, y figure.Axis, of func(Measures) runfolder.Number) figure.Figure {
	measured := figure.Series{Label: "Measured", Kind: figure.Points, Style: figure.Style{Color: figure.Black, Width: 0.7}}
	calibrated := figure.Series{Label: "Calibrated, held out", Style: figure.Nth(0)}
	uncalibrated := figure.Series{Label: s.Uncalibrated, Style: figure.Nth(1)}
	for k, ring := range s.Rings {
		if ring.From > 1.25*s.JudgedTo {
			break
		}
		middle, both := (ring.From+ring.To)/2, float64(of(ring.Measured))
		low, high := both, both
		for _, half := range s.Halves {
			if v := float64(of(half.Rings[k].Measured)); !math.IsNaN(v) {
				low, high = min(low, v), max(high, v)
			}
		}
		measured.AddInterval(middle, both, low, high)
		calibrated.Add(middle, float64(of(ring.Calibrated)))
		uncalibrated.Add(middle, float64(of(ring.Uncalibrated)))
	}
	f := figure.Figure{
		Name: name + "-distance", Title: title + " over distance", Caption: "The whiskers reach to the measurements of the two halves.",
		X: figure.Axis{Label: "Distance (m)", Include: []float64{0}}, Y: y, Series: []figure.Series{measured},
	}
	if !f.Empty() {
		f.Series = append(f.Series, calibrated, uncalibrated)
	}
	return f
}
