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
	"github.com/crosstalk-sim/crosstalk/internal/format"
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
	p := &page.Page{Title: place(c.Kind, c.Input, c.Junction) + ", compared", Subtitle: c.subtitle(), Verdicts: c.verdicts(), Notes: notes(c.Notes, c.Credit, c.settings)}
	c.findings(p.Section("Findings"))
	byModel := p.Section("Models")
	if len(c.models) > 0 {
		v := newView(c.models)
		v.byModel = len(c.models) > 1 && slices.ContainsFunc(c.models, (*run).packets)
		explainTerms(p, c.runs)
		c.firstResults(p, v, byModel)
		byModel.Table(v.classTable())
		byModel.Table(c.modelTable())
		v.mixedTraffic(p)
		if c.settings.Controlled() {
			explainSafetyTerms(p, c.models)
			v.platoonControl(p.Section("Platoon control"))
		}
		v.overTime(p.Section("Over time"))
		if err := addMap(&p.Map, c.mapRuns()); err != nil {
			return nil, err
		}
		v.delivery(p)
	}
	c.movement(p.Section("Movement"))
	c.timeSpace(p.Section("Trajectories"))
	c.radio(p.Section("Radio effect"))
	if len(c.models) > 0 {
		s, last := p.Section("Worst cases"), c.models[len(c.models)-1:]
		s.Text("By the %s. For another, give its folder under runs/ to crosstalk report.", last[0].label)
		worst(s, last)
	}
	addCommand(p.Section("Reproduce"), "compare", runfolder.About{Version: c.Version, SUMOVersion: c.SUMOVersion, Input: c.Input, Kind: c.Kind}, c.settings)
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
		} else if c.Complete { // An incomplete comparison may never have started this run.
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
	var parts []string
	if len(c.Mobilities) == 0 {
		parts = append(parts, "The radio models on one movement")
	}
	if len(c.models) > 0 {
		parts = append(parts, c.models[0].extent(), c.models[0].hearing())
	}
	return strings.Join(append(parts, fmt.Sprint("seed ", c.Seed)), " · ")
}

func (c *comparison) verdicts() (verdicts []page.Verdict) {
	if !c.Complete {
		detail := sentence(cmp.Or(c.Error, "it was killed, or is still running")) + " Nothing was checked; below is what its runs left."
		return append([]page.Verdict{{Level: page.Warning, Text: "This comparison is incomplete.", Detail: detail, Inline: true}}, incomplete(c.runs)...)
	}
	level := page.Neutral // passing is no reason to trust what was only measured
	if !c.Pass {
		level = page.Bad
	}
	checks := verdictOf(level, c.ChecksStatement())
	checks.Inline = true
	verdicts = append(c.opening(), checks)
	for _, f := range c.Findings {
		switch {
		case !f.Main, c.repeatsCrash(f):
		case f.Kind == compare.KindBraking, f.Kind == compare.KindRedLight, f.Kind == compare.KindContact, f.Kind == compare.KindUnlikeMovement:
			verdicts = append(verdicts, verdictOf(page.Warning, f.Statement))
		case f.Topic == compare.TopicRadio, f.Kind == compare.KindUnheard, f.Kind == compare.KindModel && len(c.Mobilities) == 0:
			verdicts = append(verdicts, verdictOf(page.Neutral, f.Statement))
		}
	}
	return append(verdicts, c.limitVerdict()...)
}

// opening has the crashes first, if there were any, and then the answer about movement.
func (c *comparison) opening() (verdicts []page.Verdict) {
	safety := c.safetyVerdicts()
	// A crash under a radio model is told by that model's run, which the chart and the map show.
	if crash, ok := c.Finding(compare.KindCrash); ok && (safety == nil || c.safetyRun().Summary.Safety.Crashes == 0) {
		safety = []page.Verdict{{Level: page.Bad, Text: crash.Headline, Detail: crash.Detail, Inline: true}}
	}
	if answer, ok := c.Answer(); ok {
		verdicts = append(verdicts, verdictOf(page.Neutral, answer))
	}
	if len(safety) > 0 && safety[0].Level == page.Bad {
		return append(safety, verdicts...)
	}
	return append(verdicts, safety...)
}

// reference is the most exact model that has results.
func (c *comparison) reference() *run { return c.models[len(c.models)-1] }

// limitVerdict is that of the reference, unless only another model exceeds the limit.
func (c *comparison) limitVerdict() (verdicts []page.Verdict) {
	for _, r := range c.models {
		if next := r.limitVerdict(); verdicts == nil || next.Level == page.Bad || verdicts[0].Level != page.Bad {
			next.Text = strings.TrimSuffix(next.Text, ".") + " (" + r.label + ")."
			verdicts = []page.Verdict{next}
		}
	}
	return verdicts
}

func (c *comparison) findings(s *page.Section) {
	for _, topic := range [][2]string{
		{compare.TopicMovement, "Does the computed movement agree with SUMO?"},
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
			level, result = page.Neutral, "only measured"
		}
		t.Add(check.Name, digits(check.Value), typeset(format.Exact(check.Limit)), result, check.What)
		t.Levels = append(t.Levels, level)
	}
	s.Table(t)
}

func (c *comparison) modelTable() page.Table {
	t := page.Table{
		Title:   "Difference from the packet simulator",
		Columns: []string{"Model", "Class", "PDR", "Mean PTD (ms)", "Mean PTD, relative", "One vehicle's PDR, at most", "One vehicle's PTD, at most (ms)"},
	}
	for _, model := range c.Models {
		for m := 0; model.Difference != nil && m < len(model.PDR); m++ {
			d := model.Difference
			if model.PTD[m].Defined() {
				t.Add(model.Name, c.settings.ClassName(m), signed(ratio(d.Delivery()[m])), signed(fixed(1e3*d.PTD[m], 3)), signed(percent(d.PTDRelative[m])), ratio(d.VehiclePDR[m]), millis(d.VehiclePTD[m]))
			}
		}
	}
	return t
}
