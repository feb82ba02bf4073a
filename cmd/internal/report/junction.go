package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/junction"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// The most encounters without a timely warning that the map and the table show.
const failuresOnMap, failuresInTable = 500, 20

// addJunctions adds the coverage of roadside units and the encounters. The coverage
// of a single run takes the page's first sentence, chart and map.
func (v *view) addJunctions(p *page.Page) error {
	var first []page.Verdict
	coverage, encounters := &page.Section{Title: "Coverage"}, &page.Section{Title: "Encounters"}
	sections := []*page.Section{coverage, encounters}
	for _, r := range v.runs {
		if r.Summary.Coverage == nil && r.Summary.Encounters == nil {
			continue
		}
		scene, err := r.Scene()
		if err != nil {
			return err
		}
		if r.Summary.Coverage != nil {
			top := coverage
			if len(v.runs) == 1 {
				sections = append(sections, &page.Section{Title: "Playback", Blocks: p.Map.Blocks})
				p.Map, top = page.Section{}, &p.Map
			}
			verdict, err := v.addCoverage(p, top, coverage, r, scene)
			if err != nil {
				return err
			}
			first = append(first, v.labelled(r, verdict))
		}
		if e := r.Summary.Encounters; e != nil && e.Count+e.LeftOut > 0 {
			p.Verdicts = append(p.Verdicts, v.labelled(r, encounterVerdict(e)))
			if err := v.addFailures(encounters, r, scene); err != nil {
				return err
			}
		}
	}
	p.Verdicts = slices.Insert(p.Verdicts, len(incomplete(v.runs)), first...)
	p.Sections = append(sections, p.Sections...)
	return nil
}

func (v *view) labelled(r *run, verdict page.Verdict) page.Verdict {
	if len(v.runs) > 1 {
		verdict.Text = r.label + ": " + verdict.Text
	}
	return verdict
}

// addCoverage puts the map into top, and the details into s.
func (v *view) addCoverage(p *page.Page, top, s *page.Section, r *run, scene *runfolder.Scene) (page.Verdict, error) {
	c := junction.Coverage{Coverage: r.Summary.Coverage}
	if err := r.CoverageRows(collect(&c.Rows)); err != nil {
		return page.Verdict{}, err
	}
	delivery, window := c.DeliveryChart(), c.WindowChart()
	suffix, _ := v.named(r)
	delivery.Name, window.Name = delivery.Name+suffix, window.Name+suffix
	if len(v.runs) > 1 {
		s.Heading(r.label)
		s.Table(c.Table())
		s.Figures(delivery, window)
	} else {
		s.Table(c.Table())
		s.Figures(window)
		p.Section("Delivery among all radios").Blocks = p.Chart.Blocks
		p.Chart = page.Section{}
		p.Chart.Figures(delivery)
	}
	html, err := c.Map(scene).HTML()
	top.Widget(html)
	return c.Verdict(c.UnitsVerdict()), err
}

func encounterVerdict(e *runfolder.Encounters) page.Verdict {
	level := page.Neutral
	if e.Warned < e.Count {
		level = page.Warning
	}
	verdict := verdictOf(level, e.Verdict())
	verdict.Inline = true
	return verdict
}

// addFailures maps and lists the vehicles that heard the other too late.
func (v *view) addFailures(s *page.Section, r *run, scene *runfolder.Scene) error {
	var late []runfolder.EncounterRow
	count := 0
	keepLatest := func() {
		slices.SortStableFunc(late, func(a, b runfolder.EncounterRow) int { return cmp.Compare(a.Warning-a.Needed, b.Warning-b.Needed) })
		late = late[:min(len(late), failuresOnMap)]
	}
	err := r.EncounterRows(func(row *runfolder.EncounterRow) error {
		if !row.InTime() {
			late, count = append(late, *row), count+1
		}
		if len(late) > 2*failuresOnMap {
			keepLatest()
		}
		return nil
	})
	if keepLatest(); err != nil || count == 0 {
		return err
	}
	m := junction.Map{
		Scene: scene, Key: []junction.Meaning{{Symbol: junction.Failure, Text: "heard the other too late, or never"}},
		Caption: "Where paths crossed within 3 s and a vehicle was not warned in time.",
	}
	if count > len(late) {
		m.Caption += fmt.Sprintf(" It shows the %d latest warnings of %d.", len(late), count)
	}
	t := page.Table{Title: "The latest warnings", Columns: []string{"Time (s)", "Vehicle", "Other", "Warning (s)", "Needed (s)"}, Note: "encounters.csv has them all."}
	for k, e := range late {
		title := fmt.Sprintf("%s and %s at %s s", e.Vehicle, e.Other, fixed(e.Time, 1))
		m.Marks = append(m.Marks, junction.Mark{X: e.X, Y: e.Y, Symbol: junction.Failure, Title: title})
		if k < failuresInTable {
			t.Add(fixed(e.Time, 1), e.Vehicle, e.Other, fixed(e.Warning, 2), fixed(e.Needed, 2))
		}
	}
	if len(v.runs) > 1 {
		s.Heading(r.label)
	}
	html, err := m.HTML()
	s.Widget(html)
	s.Table(t)
	return err
}
