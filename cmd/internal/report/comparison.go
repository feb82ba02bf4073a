package report

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// comparison is a comparison folder with those of its runs that exist.
type comparison struct {
	*compare.Result
	settings                 settings.Settings
	runs, mobilities, models []*run // the last two are copies, labelled by what varies
	moments                  []compare.Moment
	vehicles                 []compare.VehicleRow
}

func comparisonPage(ctx context.Context, dirs []string, vehicle string) (*page.Page, error) {
	c, err := openComparison(ctx, dirs[0], vehicle)
	if err != nil {
		return nil, err
	}
	p := &page.Page{Title: place(c.Kind, c.Input, c.Junction) + ", compared", Subtitle: c.subtitle(), Verdicts: c.verdicts(), Notes: c.notes()}
	c.findings(p.Section("Findings"))
	models := p.Section("Models")
	if len(c.models) > 0 {
		v := newView(c.models)
		v.byModel = len(c.models) > 1 && slices.ContainsFunc(c.models, (*run).packets)
		models.Table(v.classTable())
		models.Table(c.modelTable())
		v.overTime(p.Section("Over time"))
		if err := addMap(p.Section("Map"), c.runs); err != nil {
			return nil, err
		}
		v.delivery(p)
	}
	c.movement(p.Section("Movement"))
	c.timeSpace(p.Section("Trajectories"))
	c.radio(p.Section("Radio effect"))
	if len(c.models) > 0 {
		s, last := p.Section("The worst"), c.models[len(c.models)-1:]
		s.Text("By the %s. For another, give its folder under runs/ to crosstalk report.", last[0].label)
		worst(s, last)
	}
	reproduce(p.Section("Reproduce"), "compare", runfolder.About{Version: c.Version, SUMOVersion: c.SUMOVersion, Input: c.Input, Kind: c.Kind}, c.settings)
	return p, nil
}

func openComparison(ctx context.Context, dir, vehicle string) (c *comparison, err error) {
	c = new(comparison)
	if c.Result, err = compare.Open(dir); err != nil {
		return nil, err
	}
	if c.settings, _, err = settings.Load(filepath.Join(dir, runfolder.SettingsFile)); err != nil {
		return nil, err
	}
	byName := map[string]*run{}
	open := func(name string, mapOnly bool) {
		folder, failed := c.OpenRun(name)
		if byName[name] == nil && failed == nil {
			r := &run{Run: folder, mapOnly: mapOnly}
			r.label, byName[name], c.runs = r.method(), r, append(c.runs, r)
		} else if c.Complete { // one that is not may not have started the run
			err = cmp.Or(err, failed)
		}
	}
	for _, m := range c.Models {
		open(m.Run, false)
	}
	for _, m := range c.Mobilities {
		open(m.Run, true)
	}
	if err = cmp.Or(err, load(ctx, c.runs, vehicle)); err != nil {
		return nil, err
	}
	for _, m := range c.Models {
		c.models = appendLabelled(c.models, byName[m.Run], m.Name+" model")
	}
	for _, m := range c.Mobilities {
		c.mobilities = appendLabelled(c.mobilities, byName[m.Run], m.Name)
	}
	if c.moments, err = c.Series(); err == nil {
		c.vehicles, err = c.Vehicles()
	}
	return c, err
}

func appendLabelled(runs []*run, r *run, label string) []*run {
	if r == nil || r.Summary.Steps == 0 {
		return runs
	}
	labelled := *r
	labelled.label = label
	return append(runs, &labelled)
}

func (c *comparison) subtitle() string {
	parts := []string{"The paper's movement against SUMO's, and three radio models"}
	if len(c.Mobilities) == 0 {
		parts[0] = "Three radio models on one movement"
	}
	if len(c.models) > 0 {
		parts = append(parts, c.models[0].extent(), c.models[0].hearing())
	}
	return strings.Join(append(parts, fmt.Sprint("seed ", c.Seed)), " · ")
}

func (c *comparison) notes() (notes []string) {
	for _, note := range append(slices.Clone(c.Notes), c.Credit) {
		if note != "" {
			notes = append(notes, sentence(note))
		}
	}
	return notes
}

func (c *comparison) verdicts() (verdicts []page.Verdict) {
	if !c.Complete {
		detail := sentence(cmp.Or(c.Error, "it was killed, or is still running")) + " Nothing was checked; below is what its runs left."
		return append([]page.Verdict{{Level: page.Warning, Text: "This comparison is incomplete.", Detail: detail}}, incomplete(c.runs)...)
	}
	for _, verdict := range []page.Verdict{c.checksVerdict(), c.brakingVerdict(), c.effectVerdict(), c.radioVerdict()} {
		if verdict.Text != "" {
			verdicts = append(verdicts, verdict)
		}
	}
	return verdicts
}

// units is by the last word of a check's name.
var units = map[string]string{"m": " m", "s": " s", "mps": " m/s", "mps2": " m/s²", "percent": "%", "points": " points"}

func (c *comparison) checksVerdict() page.Verdict {
	var passed, failed []string
	for _, check := range c.Checks {
		unit := units[check.Name[strings.LastIndex(check.Name, "_")+1:]]
		text := sentence(fmt.Sprintf("%s: %s%s (limit %s%s)", check.What, digits(check.Value), unit, limit(check), unit))
		switch {
		case !check.Pass && check.Why != "":
			failed = append(failed, sentence(check.Name+": "+check.Why))
		case !check.Pass:
			failed = append(failed, text)
		case check.Limit.Defined() && check.Value.Defined():
			passed = append(passed, text)
		}
	}
	switch {
	case len(failed) > 0:
		return page.Verdict{Level: page.Bad, Text: fmt.Sprintf("%d of %s failed.", len(failed), counted(len(failed)+len(passed), "check")), Detail: strings.Join(failed, " ")}
	case len(passed) > 0:
		return page.Verdict{Level: page.Good, Text: "Every check passes.", Detail: strings.Join(passed, " ")}
	}
	return page.Verdict{}
}

func limit(check compare.Check) string {
	if !check.Limit.Defined() {
		return undefined
	}
	return fmt.Sprintf("%g", float64(check.Limit))
}

func (c *comparison) brakingVerdict() page.Verdict {
	if len(c.Mobilities) == 0 || c.Mobilities[0].Driving.HardBrakers == 0 {
		return page.Verdict{}
	}
	d := c.Mobilities[0].Driving
	return page.Verdict{
		Level: page.Warning, Text: fmt.Sprintf("The paper's rules brake at up to %s m/s², harder than a car can.", fixed(d.Braking.Value, 1)),
		Detail: fmt.Sprintf("That holds for %s; a car manages about %d m/s². Leaders heed their light only D = %s m before the line (intersection.area_depth_m).",
			counted(d.HardBrakers, "vehicle"), compare.CarBraking, plain(c.settings.Intersection.AreaDepth)),
	}
}

// effectVerdict answers whether the difference in movement matters to the radio.
func (c *comparison) effectVerdict() page.Verdict {
	for _, f := range c.Findings {
		if f.Main && f.Topic == compare.TopicRadio {
			return headline(f.Text)
		}
	}
	return page.Verdict{}
}

// radioVerdict is that of the model that is nearest to the truth, the last, unless
// only another exceeds the limit.
func (c *comparison) radioVerdict() (verdict page.Verdict) {
	var ranges []string
	for _, r := range c.models {
		if next := r.verdict(); next.Level == page.Bad || verdict.Level != page.Bad {
			verdict = headline(r.Summary.Verdict())
			verdict.Level = next.Level
			verdict.Text = "By the " + r.label + ", " + strings.Replace(next.Text, "No ", "no ", 1)
		}
		var ratios []runfolder.Number
		for _, class := range r.Summary.Classes {
			if class.PDR.Defined() {
				ratios = append(ratios, class.PDR)
			}
		}
		if len(ratios) > 0 {
			span := slices.Compact([]string{percent(slices.Min(ratios)), percent(slices.Max(ratios))})
			ranges = append(ranges, strings.Join(span, " to ")+" by the "+r.label)
		}
	}
	if len(ranges) > 0 {
		verdict.Detail += " PDR, from the worst class to the best: " + strings.Join(ranges, ", ") + "."
	}
	return verdict
}

func (c *comparison) findings(s *page.Section) {
	for _, topic := range [][2]string{
		{compare.TopicMovement, "Does the paper's movement agree with SUMO?"},
		{compare.TopicRadio, "Does the difference matter to the radio?"},
		{compare.TopicModels, "Do the radio models agree?"},
	} {
		var texts []string
		for _, f := range c.Findings {
			if f.Topic == topic[0] {
				texts = append(texts, f.Text)
			}
		}
		if texts != nil {
			s.Heading(topic[1])
			s.List(texts...)
		}
	}
	t := page.Table{Title: "Checks", Columns: []string{"Check", "Value", "Limit", "Result", "What is measured"}, Note: "A limit is the setting of that name under [compare]."}
	for _, check := range c.Checks {
		level, result := page.Good, "pass"
		switch {
		case !check.Pass:
			level, result = page.Bad, strings.TrimSuffix("fail: "+check.Why, ": ")
		case !check.Value.Defined():
			level, result = page.Neutral, "not measured"
		case !check.Limit.Defined():
			level, result = page.Neutral, "no limit"
		}
		t.Add(check.Name, digits(check.Value), limit(check), result, check.What)
		t.Levels = append(t.Levels, level)
	}
	s.Table(t)
}

func (c *comparison) modelTable() page.Table {
	t := page.Table{
		Title:   "The analytical models less the packet simulator",
		Columns: []string{"Model", "Class", "PDR", "Mean PTD (ms)", "Mean PTD, relative", "One vehicle's PDR, at most", "One vehicle's PTD, at most (ms)"},
	}
	for _, model := range c.Models {
		for m := 0; model.Difference != nil && m < len(model.PDR); m++ {
			if d := model.Difference; model.PTD[m].Defined() {
				t.Add(model.Name, className(m), signed(ratio(d.PDR[m])), signed(fixed(1e3*d.PTD[m], 3)), signed(percent(d.PTDRelative[m])), ratio(d.VehiclePDR[m]), millis(d.VehiclePTD[m]))
			}
		}
	}
	return t
}
