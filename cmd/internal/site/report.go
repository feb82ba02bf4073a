package site

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/junction"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// placesInTable is how many of the best places the report lists.
const placesInTable = 10

// WriteReport writes the report of the search in dir. Its command names the folder final, where the results will lie.
func WriteReport(dir, final string, to page.Target) (err error) {
	defer page.RecoverPanic(&err)
	found, err := readSummary(dir)
	if err != nil {
		return err
	}
	scene, err := (&runfolder.Run{Dir: dir}).Scene()
	if err != nil {
		return err
	}
	covered := junction.Coverage{Coverage: found.Coverage}
	if covered.Rows, err = table.ReadAll[runfolder.CoverageRow](filepath.Join(dir, runfolder.CoverageFile)); err != nil {
		return err
	}
	p := &page.Page{
		Title: "Where to mount a roadside unit", Subtitle: found.Input + ", junction " + found.Junction,
		Verdicts: []page.Verdict{covered.Verdict(found.Verdict), {Text: found.Tried}},
		Notes:    page.SortNotes(found.Notes, found.Credit),
	}
	p.Explain("PDR", "the packet delivery ratio: the share of the unit's signal phase messages that a car receives.")
	p.Explain("Coverage", "how far back from the stop line the PDR stays at 90% or more.")
	p.Chart.Figures(covered.DeliveryChart())
	html, err := covered.Map(scene).HTML()
	if err != nil {
		return err
	}
	p.Map.Widget(html)
	p.Section("The best place").Table(covered.Table())
	if err := addPlaces(p.Section("All places"), found.Places, scene); err != nil {
		return err
	}
	p.Section("Check under traffic").Code("", check(found.Input, final))
	return p.Write(to)
}

// addPlaces maps each place at its best height, and lists the first.
func addPlaces(s *page.Section, places []rankedPlace, scene *runfolder.Scene) error {
	m := junction.Map{
		Scene: scene, Caption: "Each place that was tried, by its worst approach at its best height.",
		Key: []junction.Meaning{
			{Symbol: junction.Unit, Text: "the best"}, {Symbol: junction.Good, Text: "serves all arms"},
			{Symbol: junction.Middle, Text: "half the distance needed, or more"}, {Symbol: junction.Poor, Text: "less"},
		},
	}
	t := page.Table{Columns: []string{"Place", "Mast (m)", "Worst approach", "Its coverage", "Needed (m)"}, Note: sitesFile + " has them all."}
	for _, c := range places {
		mark := junction.Mark{X: c.Worst.At[0], Y: c.Worst.At[1], Symbol: junction.Poor, Title: fmt.Sprintf("%s: %s on %s", c.Place, c.Worst.Distance(), c.Worst.Name)}
		switch {
		case len(m.Marks) == 0:
			mark.Symbol = junction.Unit
		case !c.Worst.Fails():
			mark.Symbol = junction.Good
		case c.Worst.Share() >= 0.5:
			mark.Symbol = junction.Middle
		}
		m.Marks = append(m.Marks, mark)
		if len(t.Rows) < placesInTable {
			t.Add(c.Place, fmt.Sprint(c.Antenna), c.Worst.Name, c.Worst.Distance(), fmt.Sprint(c.Worst.Needed))
		}
	}
	slices.Reverse(m.Marks) // The best is drawn last, above the others.
	html, err := m.HTML()
	s.Widget(html)
	s.Table(t)
	return err
}
