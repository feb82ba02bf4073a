package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// listedRows is the most crashes, and greens, that a table lists for one run.
const listedRows = 12

// safetyVerdicts says of each run of platoon control whether anyone crashed.
func (v *view) safetyVerdicts() (verdicts []page.Verdict) {
	for _, r := range v.runs {
		if !r.Summary.AboutSafety() {
			continue
		}
		s := r.Summary.Safety
		verdict := verdictOf(page.Good, s.Verdict())
		verdict.Moment = r.momentOf(r.headline())
		if s.Crashes > 0 || s.PlatoonTouched() {
			verdict.Level, verdict.Inline = page.Bad, true
		} else if s.RedLights > 0 || s.Touched() {
			verdict.Level, verdict.Inline = page.Warning, true
		}
		if len(v.runs) > 1 {
			verdict.Text = r.label + ": " + verdict.Text
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts
}

// harmed lists the radio models under which vehicles crashed, touched or crossed on red.
func (c *comparison) harmed() []*run {
	return slices.DeleteFunc(slices.Clone(c.models), func(r *run) bool {
		return !r.Summary.AboutSafety() || r.Summary.Safety.Crashes+r.Summary.Safety.RedLights == 0 && !r.Summary.Safety.Touched()
	})
}

// safetyRun is the run whose safety comes first: that of the most exact model
// with a crash, or else with a touch or a red light, or else the reference's.
func (c *comparison) safetyRun() *run {
	first, crashed := c.reference(), false
	for _, r := range c.harmed() {
		if crashes := r.Summary.Safety.Crashes > 0; crashes || !crashed {
			first, crashed = r, crashes
		}
	}
	return first
}

// safetyVerdicts returns at most one verdict, which names the other models that did harm.
func (c *comparison) safetyVerdicts() []page.Verdict {
	if len(c.models) == 0 || !c.settings.Controlled() {
		return nil
	}
	first := c.safetyRun()
	verdicts := (&view{runs: []*run{first}}).safetyVerdicts()
	if len(verdicts) == 0 {
		return nil
	}
	verdicts[0].Text = strings.TrimSuffix(verdicts[0].Text, ".") + " (" + first.label + ")."
	for _, r := range c.harmed() {
		if s := r.Summary.Safety; r != first && s.Crashes > 0 {
			verdicts[0].Detail += fmt.Sprintf(" The %s has %d.", r.label, s.Crashes)
		}
	}
	return verdicts
}

// repeatsCrash tells whether a finding adds nothing to the verdict on a crash.
func (c *comparison) repeatsCrash(f compare.Finding) bool {
	crashed := slices.ContainsFunc(c.harmed(), func(r *run) bool { return r.Summary.Safety.Crashes > 0 })
	return crashed && c.settings.Controlled() && (f.Kind == compare.KindBraking || f.Kind == compare.KindContact)
}

// mapRuns orders the runs so that under a control law the map opens on the one that the verdict is about.
func (c *comparison) mapRuns() []*run {
	if !c.settings.Controlled() {
		return c.runs
	}
	k := slices.IndexFunc(c.runs, func(r *run) bool { return r.Run == c.safetyRun().Run })
	return slices.Concat(c.runs[k:k+1], c.runs[:k], c.runs[k+1:])
}

// firstResults sets the key figures and the chart of the first screen: the gaps under
// a control law, how far SUMO's platoons get from the paper's, or without platoons
// the delivery by all the models in v.
func (c *comparison) firstResults(p *page.Page, v *view, byModel *page.Section) {
	r := c.safetyRun()
	if alone := newView([]*run{r}); c.settings.Controlled() && alone.leadsWithGaps() {
		gaps := alone.gapFigures(r)[0]
		gaps.Title += ", by the " + r.label
		p.KeyFigures = r.withSafetyFigures(r.keyFigures(", by the " + r.label))
		p.Chart.Figures(gaps)
		return
	}
	p.KeyFigures = c.reference().keyFigures(", by the " + c.reference().label)
	if _, ok := c.Answer(); !ok {
		p.Chart.Figures(v.overviewChart())
		return
	}
	p.KeyFigures = append(c.movementFigures(), p.KeyFigures[:min(len(p.KeyFigures), 2)]...)
	p.Chart.Figures(c.answerChart())
	byModel.Figures(v.overviewChart())
}

// leadsWithGaps tells whether the gaps are the chart of the first screen.
func (v *view) leadsWithGaps() bool {
	return len(v.runs) == 1 && v.runs[0].gaps != nil && v.runs[0].Summary.AboutSafety()
}

// withSafetyFigures puts the least gap and one more measure in place of the last key figures.
func (r *run) withSafetyFigures(radio []page.KeyFigure) []page.KeyFigure {
	s := r.Summary.Safety
	second := page.KeyFigure{Label: "Crashes", Value: fmt.Sprint(s.Crashes)}
	if s.Crashes == 0 && s.PlatoonTouched() {
		second = page.KeyFigure{Label: "Pairs of vehicles that touched", Value: fmt.Sprint(*s.Touches)}
	} else if s.Crashes == 0 && s.Discharge.Defined() {
		second = page.KeyFigure{Label: "Vehicles an hour of green, per lane", Value: format.Grouped(int(math.Round(float64(s.Discharge))))}
	}
	least := page.KeyFigure{Label: "Least gap", Value: format.Fixed(float64(s.MinGap), 2) + " m", Moment: r.momentOf(r.closestCall())}
	return append([]page.KeyFigure{least, second}, radio[:min(len(radio), 2)]...)
}

var laws = map[string]string{
	"idm":   "the intelligent driver model, which needs no radio.",
	"acc":   "adaptive cruise control: a time gap, kept by radar alone.",
	"path":  "a constant gap, kept by radar and the beacons of the leader and of the car in front.",
	"ploeg": "a short time gap, kept by radar and the beacons of the car in front.",
}

func explainSafetyTerms(p *page.Page, runs []*run) {
	for _, r := range runs {
		s := r.Summary.Safety
		if r.Summary.AboutSafety() {
			p.Explain("Law "+s.Law, laws[s.Law])
			if s.Beacons != "" {
				p.Explain("Platoon beacon", "a periodic message with a car's speed, its acceleration and the command to its engine.")
				p.Explain("Safe-time ratio", fmt.Sprintf("the share of the time in which a follower's beacons came at most %g s apart.", r.Settings.Control.SafeTime))
			}
			if s.FallbackShare > 0 {
				p.Explain("Law acc", laws["acc"])
			}
		}
	}
}

// forLaw rewords a text about the paper's rules for a run under a control law.
func forLaw(text string, s *settings.Settings) string {
	if !s.Controlled() {
		return text
	}
	return strings.ReplaceAll(text, "the paper's rules", "the law "+s.Control.Law)
}

// addSafetyMeasures adds a row for each, with who had it if it is an extreme.
func (v *view) addSafetyMeasures(t *page.Table, r *run) {
	t.AddAt(nil, v.cells(r, "followers' law", r.Summary.Safety.Law)...)
	moments := map[string]*page.Moment{} // by the measure's name
	for _, e := range r.extremes {
		look := extremeLooks[e.Measure]
		moments[look.name] = r.momentOf(&e)
		if e.Measure == runfolder.LeastGap || e.Measure == runfolder.FirstRedLight || e.Measure == firstTouch {
			t.AddAt(moments[look.name], v.cells(r, look.name, look.value(e.Value))...)
		}
	}
	for _, m := range r.Summary.Safety.Measures() {
		t.AddAt(moments[m.Name], v.cells(r, m.Name, m.Value)...)
	}
}

// platoonControl fills the section on gaps, crashes and throughput.
func (v *view) platoonControl(s *page.Section) {
	measures := page.Table{Title: "Safety and throughput", Columns: v.columns("Measure", "Value", whoAndWhen)}
	crashes := page.Table{Title: "Crashes", Columns: v.columns("Time (s)", "Vehicle", "Ran into", "x (m)", "y (m)", "Closing speed (m/s)", "On the map")}
	greens := page.Table{Title: "Vehicles through each green", Columns: v.columns("Lane", "Green from (s)", "Vehicles")}
	var figures []figure.Figure
	for _, r := range v.runs {
		if !r.Summary.AboutSafety() {
			continue
		}
		safety := r.Summary.Safety
		v.addSafetyMeasures(&measures, r)
		for _, c := range safety.CrashList[:min(len(safety.CrashList), listedRows)] {
			crashes.AddAt(r.moment("ran into "+c.Into, c.Vehicle, c.Time),
				v.cells(r, format.Fixed(c.Time, 2), c.Vehicle, c.Into, format.Fixed(c.X, 1), format.Fixed(c.Y, 1), format.Fixed(float64(c.ClosingSpeed), 1))...)
			crashes.Note = "The cars of a crash stop dead, so later crashes often follow from the first."
		}
		for _, g := range safety.Greens[:min(len(safety.Greens), listedRows)] {
			greens.Add(v.cells(r, g.Lane, format.Rounded(g.Start, 1), fmt.Sprint(g.Vehicles))...)
		}
		if len(safety.CrashList) > listedRows {
			crashes.Note += " summary.json lists them all."
		}
		if len(safety.Greens) > listedRows {
			greens.Note = "summary.json lists them all."
		}
		if r.gaps != nil {
			figures = append(figures, v.gapFigures(r)...)
		}
	}
	if v.leadsWithGaps() {
		figures = figures[1:]
	}
	s.Figures(figures...)
	s.Table(measures)
	s.Table(crashes)
	s.Table(greens)
}
