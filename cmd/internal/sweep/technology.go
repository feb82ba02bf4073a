package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// This file is what a sweep adds where it holds radio technologies against each other.

// thresholdDoubt is the dB by which the report moves each receiver's threshold.
const thresholdDoubt = 3

// VariesTechnology reports whether a sidelink is among the values that the plan tries.
func (p *Plan) VariesTechnology() bool {
	return slices.ContainsFunc(p.Axes, func(axis Axis) bool {
		return axis.Key == settings.TechnologyKey && slices.ContainsFunc(axis.Values, func(v string) bool {
			return !strings.EqualFold(strings.Trim(v, `"'`), settings.Dot11p)
		})
	})
}

func (p *Plan) anySidelink() bool { return p.VariesTechnology() || p.Base.OnSidelink() }

func (p *Plan) className(ac int) string { return settings.ClassName(p.anySidelink(), ac) }

// eachCombination visits the first point and the settings of each that is possible.
func (p *Plan) eachCombination(visit func(first int, s settings.Settings)) {
	for first := 0; first < p.Points(); first += p.Seeds {
		if s, err := p.settings(first); err == nil {
			visit(first, s)
		}
	}
}

// technologyCautions says what the comparison rests on. It is empty unless technologies are compared.
func (r *Results) technologyCautions() (lines []string) {
	if !r.VariesTechnology() {
		return nil
	}
	var thresholds []string
	r.eachCombination(func(_ int, s settings.Settings) {
		thresholds = appendNew(thresholds, fmt.Sprintf("%s %.1f dBm", s.Radio.Technology, s.Propagation().Threshold))
		lines = appendNew(lines, s.SidelinkNotes()...)
	})
	return slices.Insert(lines, 0, fmt.Sprintf("the receivers' thresholds (%s) come from different studies, so a difference in range is partly an assumption; "+
		"a table in the report shows how far %d dB would move each range", format.List(thresholds, maxPanels), thresholdDoubt))
}

// sharedNotes leaves out those of a run's notes that hold for its technology only, such
// as that on the other's settings. technologyCautions has the sidelinks' own.
func (r *Results) sharedNotes(notes []string) []string {
	return slices.DeleteFunc(slices.Clone(notes), func(note string) bool {
		return r.VariesTechnology() && slices.ContainsFunc(r.points, func(p result) bool { return p.Error == "" && !slices.Contains(p.About.Notes, note) })
	})
}

// appendNew appends the texts that the list lacks.
func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// addReceivers states each receiver's threshold, and how its range depends on that.
func (r *Results) addReceivers(p *page.Page) {
	p.Verdicts = append(p.Verdicts, page.Verdict{Level: page.Warning, Text: "This sweep cannot say which technology reaches furthest."})
	t := page.Table{
		Columns: []string{"Technology", "A usual packet", "That rests on", "Range in sight (m)", "Range behind a building (m)"},
		Note: fmt.Sprintf("A range is where a car's mean power falls to the threshold, with nobody else sending. In brackets, "+
			"with a receiver that is %d dB worse and %[1]d dB better. The building is 10 m deep.", thresholdDoubt),
	}
	var seen []string
	r.eachCombination(func(_ int, s settings.Settings) {
		needs, basis := s.DescribeReceiver()
		row := []string{settings.TechnologyName(s.Radio.Technology), needs, basis, ranges(s, false), ranges(s, true)}
		if key := strings.Join(row, "\n"); !slices.Contains(seen, key) && len(seen) < maxTableRows {
			seen = append(seen, key)
			t.Add(row...)
		}
	})
	s := p.Section("What the receivers are assumed to need")
	s.Text("All technologies met the same vehicles, channel and messages, packet by packet. Their thresholds were not measured alike, " +
		"so put your own receivers' into hearing.threshold_dbm and sidelink.sinr_db before you rank them by range.")
	s.Table(t)
}

// ranges gives the range at the threshold, and at thresholdDoubt above and below it.
func ranges(s settings.Settings, behindBuilding bool) string {
	var buildings []hearing.Building
	if behindBuilding {
		buildings = []hearing.Building{{Outline: []r2.Vec{{X: 1, Y: -5}, {X: 11, Y: -5}, {X: 11, Y: 5}, {X: 1, Y: 5}}}}
	}
	at := func(worse float64) string {
		p := s.Propagation()
		p.Power -= worse
		channel, err := propagation.New(p, buildings)
		if err != nil { // It reaches nobody.
			return "0"
		}
		near, far := 0.0, channel.Reach()
		for far-near > 0.1 {
			if middle := (near + far) / 2; channel.Hears(r2.Vec{}, r2.Vec{X: middle}) {
				near = middle
			} else {
				far = middle
			}
		}
		return format.Grouped(int(math.Round(far)))
	}
	return fmt.Sprintf("%s (%s to %s)", at(0), at(thresholdDoubt), at(-thresholdDoubt))
}

func (s *Sweep) gapsPath(point int) string {
	return s.path(ringsDir, fmt.Sprintf("%d-gaps.csv", point))
}

// gapPlots draws, for each class, how often the time between two receptions is long.
func (r *Results) gapPlots() (figures []figure.Figure) {
	panels, _ := r.distancePanels()
	classes := r.classes()
	for _, p := range panels {
		for _, ac := range classes {
			f := figure.Figure{
				Name: fmt.Sprint("reception-gaps", p.suffix, "-", ac), Title: "Time between receptions, " + r.className(ac) + p.where,
				Caption: "How often a receiver " + r.within() + " waits longer than this for a sender's next packet, as a mean over the seeds.",
				X:       figure.Axis{Label: "Time between receptions (s)"}, Y: figure.Axis{Label: "Share of the gaps that are longer", Log: true},
			}
			for k, first := range p.firsts {
				f.Series = append(f.Series, r.gapCurve(figure.Series{Label: p.labels[k], Style: figure.Nth(k)}, first, ac))
			}
			figures = append(figures, f)
		}
	}
	return slices.DeleteFunc(figures, func(f figure.Figure) bool { return f.Empty() })
}

// gapCurve adds the points of the combination that starts at first.
func (r *Results) gapCurve(s figure.Series, first, ac int) figure.Series {
	var seconds [radio.GapLimits]float64
	var shares [radio.GapLimits][]float64
	for point := first; point < first+r.Seeds; point++ {
		rows, err := table.ReadAll[runfolder.GapRow](r.gapsPath(point))
		if err != nil || len(rows) != edca.Classes*radio.GapLimits || r.points[point].Error != "" {
			continue
		}
		for limit, row := range rows[ac*radio.GapLimits:][:radio.GapLimits] {
			seconds[limit], shares[limit] = row.Seconds, append(shares[limit], row.GapAbove)
		}
	}
	for limit, samples := range shares {
		if mean := estimateOf(samples).mean; mean > 0 {
			s.X, s.Y = append(s.X, seconds[limit]), append(s.Y, mean)
		}
	}
	return s
}
