package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

func (v *view) title() string {
	s := v.runs[0].Summary
	if len(v.runs) == 1 {
		return place(s.Kind, s.Input, s.Junction)
	}
	return fmt.Sprintf("%d runs side by side", len(v.runs))
}

func (v *view) subtitle() string {
	r := v.runs[0]
	if len(v.runs) == 1 {
		parts := []string{r.extent(), r.driver(), cmp.Or(r.Summary.Receiver, models.Named(r.Summary.Model).Title), r.hearing(), fmt.Sprint("seed ", r.Summary.Seed)}
		if r.Summary.Arrivals != "" {
			parts = append(parts, "packet arrivals: "+r.Summary.Arrivals)
		}
		return strings.Join(parts, " · ")
	}
	var places []string
	for _, r := range v.runs {
		if name := place(r.Summary.Kind, r.Summary.Input, r.Summary.Junction); !slices.Contains(places, name) {
			places = append(places, name)
		}
	}
	if n := len(differences(v.runs)); n > 1 { // the labels name only as many as tell the runs apart
		places = append(places, fmt.Sprint(n, " settings differ"))
	}
	return strings.Join(append(places, "packet delay (PTD) and delivery ratio (PDR)"), " · ")
}

func (r *run) extent() string {
	return fmt.Sprintf("%s · %s to %s s", r.Summary.Population(), plain(r.Summary.Start), plain(r.Summary.End))
}

func (r *run) method() string {
	if r.Summary.Kind == runfolder.KindTrace {
		return r.Summary.Model + " model"
	}
	return r.Summary.Mobility + " mobility, " + r.Summary.Model + " model"
}

// drivers says who moves the vehicles under each mobility.
var drivers = map[string]string{
	"paper": "driven by the paper's rules", "replay": "driven by the paper's rules, replayed in SUMO",
	"follow": "leaders driven by the paper's rules, followers by SUMO", "sumo": "driven by SUMO",
}

func (r *run) driver() string {
	return forLaw(cmp.Or(drivers[r.Summary.Mobility], "as recorded"), &r.Settings)
}

func (r *run) hearing() string {
	h, among := r.Settings.Hearing, ""
	if r.Summary.Buildings > 0 {
		among = " among " + counted(r.Summary.Buildings, "building")
	}
	switch {
	case h.OnDisk():
		return "range " + plain(r.Settings.Radio.Range) + " m"
	case h.ByBudget():
		return "link budget" + among
	}
	return h.PathLoss + " channel" + among
}

// incomplete warns of each run that did not reach its end.
func incomplete(runs []*run) (verdicts []page.Verdict) {
	for _, r := range runs {
		if r.Summary.Complete {
			continue
		}
		verdict := page.Verdict{Level: page.Warning, Text: "This run is incomplete.", Inline: true}
		if len(runs) > 1 {
			verdict.Text = "The run “" + r.label + "” is incomplete."
		}
		verdict.Detail = sentence(cmp.Or(r.Summary.Error, "it was killed, or is still running"))
		switch {
		case r.Summary.Steps == 0:
			verdict.Detail += " It left no rows."
		case r.fromRows:
			verdict.Detail += fmt.Sprintf(" It left no totals, so all here is worked out from its rows up to %s s, which hold no distances, causes of losses or single packets.", plain(r.Summary.End))
		default:
			verdict.Detail += fmt.Sprintf(" The results end at %s s.", plain(r.Summary.End))
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts
}

func verdictOf(level page.Level, s runfolder.Statement) page.Verdict {
	return page.Verdict{Level: level, Text: s.Headline, Detail: s.Detail}
}

// notes is what to know of a run or a comparison.
func notes(logged []string, credit string, s settings.Settings) page.Notes {
	if a := s.Area; a.Radius > 0 {
		area := fmt.Sprintf("results are limited to %s m around %s, %s; vehicles beyond still interfere", plain(a.Radius), plain(a.Centre[0]), plain(a.Centre[1]))
		logged = append(slices.Clone(logged), area)
	}
	return page.SortNotes(logged, credit)
}

// notesOf names the runs that each note is of, unless it is of all.
func notesOf(runs []*run) page.Notes {
	if len(runs) == 1 {
		return runs[0].ownNotes()
	}
	var logged []string
	credit, own := "", map[*run]page.Notes{}
	for _, r := range runs {
		own[r] = notes(r.Summary.Notes, "", r.Settings)
		logged, credit = append(logged, r.Summary.Notes...), cmp.Or(credit, r.Summary.Credit)
	}
	all := page.SortNotes(logged, credit)
	all.Shown = byRun(runs, func(r *run) []string { return own[r].Shown })
	all.Folded = byRun(runs, func(r *run) []string { return own[r].Folded })
	return all
}

// ownNotes folds the notes on the model's range, since the verdict of withRange stands for them.
func (r *run) ownNotes() page.Notes {
	s, title := &r.Summary, models.Named(r.Summary.Model).Title
	var others, limits []string
	for _, note := range s.Notes {
		if s.WarnsOfRange(note) || len(s.OutOfRange) > 0 && strings.HasPrefix(note, title) {
			limits = append(limits, sentence(note))
		} else {
			others = append(others, note)
		}
	}
	sorted := notes(others, s.Credit, r.Settings)
	sorted.Folded = append(limits, sorted.Folded...)
	return sorted
}

func (v *view) results(s *page.Section) {
	s.Table(v.classTable())
	if list := differences(v.runs); len(list) > 0 {
		differing := page.Table{Title: "What differs", Columns: []string{"Setting"}}
		for _, r := range v.runs {
			differing.Columns = append(differing.Columns, r.label)
		}
		for _, t := range list {
			differing.Add(append([]string{t.key}, t.values...)...)
		}
		s.Table(differing)
	}
	channel := page.Table{Title: "Vehicles and channel", Columns: v.columns("Vehicles", "With a radio", "Most at once", "Mean neighbours", "Most neighbours", "Channel busy", "Busiest step")}
	units := slices.ContainsFunc(v.runs, func(r *run) bool { return r.Summary.Units > 0 })
	if units {
		channel.Columns = append(channel.Columns, "Roadside units")
	}
	for _, r := range v.runs {
		t := &r.Summary
		cells := v.cells(r, format.Grouped(t.Vehicles), format.Grouped(t.Radios), format.Grouped(t.PeakVehicles),
			fixed(t.Neighbors, 1), format.Grouped(t.MaxNeighbors), percent(t.Busy), percent(t.PeakBusy))
		if units {
			cells = append(cells, format.Grouped(t.Units))
		}
		channel.Add(cells...)
	}
	s.Table(channel)
}

func (v *view) classTable() page.Table {
	t := page.Table{Title: "Delay and delivery, over all vehicles and steps", Note: "The service time is PTD without the wait behind the sender's other packets."}
	meanPTD := func(c *runfolder.ClassSummary) runfolder.Number { return c.PTD }
	if len(v.runs) > 1 {
		meanPTD = func(c *runfolder.ClassSummary) runfolder.Number { return c.PTDByTime }
		t.Note += " In the mean PTD each vehicle weighs by its time in the run, so that all models give the same kind of mean."
	}
	type column struct {
		title string
		cell  func(r *run, c *runfolder.ClassSummary) string
	}
	columns := []column{
		{"Class", func(r *run, c *runfolder.ClassSummary) string { return r.className(c.Class) }},
		{"Rate (1/s)", func(r *run, c *runfolder.ClassSummary) string { return typeset(format.Rounded(r.Rates()[c.Class], 2)) }},
		{"PDR", func(_ *run, c *runfolder.ClassSummary) string { return ratio(c.AllPDR()) }},
	}
	add := func(title string, text func(runfolder.Number) string, pick func(*runfolder.ClassSummary) runfolder.Number) {
		if !slices.ContainsFunc(columns, func(c column) bool { return c.title == title }) {
			columns = append(columns, column{title, func(_ *run, c *runfolder.ClassSummary) string { return text(pick(c)) }})
		}
	}
	if v.heardOnly() != "" {
		add("PDR, heard", ratio, func(c *runfolder.ClassSummary) runfolder.Number { return c.PDR })
		t.Note += " PDR is over all radios within radio.range_m. The next column and the losses are over those that hear the sender."
	}
	add("Mean PTD (ms)", millis, meanPTD)
	add("Worst PTD (ms)", millis, func(c *runfolder.ClassSummary) runfolder.Number { return c.WorstPTD })
	add("Service time (ms)", millis, func(c *runfolder.ClassSummary) runfolder.Number { return c.Service })
	for _, r := range v.runs {
		for _, cause := range r.Summary.Causes() {
			add("Lost: "+cause.Label, percent, cause.Share)
		}
		if r.Settings.Messages.DCC != "off" {
			add("Held back by DCC", percent, func(c *runfolder.ClassSummary) runfolder.Number { return c.Held })
			add("Dropped by DCC", percent, func(c *runfolder.ClassSummary) runfolder.Number { return c.Dropped })
		}
	}
	t.Columns = v.columns()
	for _, c := range columns {
		t.Columns = append(t.Columns, c.title)
	}
	for _, m := range v.classes() {
		for _, r := range v.runs {
			cells, class := v.cells(r), r.Summary.Classes[m]
			class.Class = m
			for _, c := range columns {
				cells = append(cells, c.cell(r, &class))
			}
			if slices.Contains(r.classes(), m) {
				t.Add(cells...)
			}
		}
	}
	return t
}
