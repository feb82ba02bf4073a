package site

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/junction"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
)

// placesInTable is how many of the best places the report lists.
const placesInTable = 10

// Report writes report.html and its figure into dir. The results will lie in the folder final.
func (f *Search) Report(dir, final string) (err error) {
	defer page.RecoverPanic(&err)
	best := f.candidates[0]
	covered := junction.Coverage{Coverage: best.coverage, Rows: f.estimator.rows(best.End)}
	p := &page.Page{
		Title: "Where to mount a roadside unit", Subtitle: f.study.Input + ", junction " + f.junction.ID,
		Verdicts: []page.Verdict{covered.Verdict(f.verdict()), {Text: f.tried()}},
		Notes:    page.SortNotes(f.Notes, f.study.About().Credit),
	}
	p.Explain("PDR", "the packet delivery ratio: the share of the unit's signal phase messages that a car receives.")
	p.Explain("Coverage", "how far back from the stop line the PDR stays at 90% or more.")
	p.Chart.Figures(covered.DeliveryChart())
	html, err := covered.Map(f.around.Scene).HTML()
	if err != nil {
		return err
	}
	p.Map.Widget(html)
	p.Section("The best place").Table(covered.Table())
	if err := f.addPlaces(p.Section("All places")); err != nil {
		return err
	}
	p.Section("Check under traffic").Code("", f.check(final))
	return p.Write(page.In(dir))
}

// addPlaces maps each place at its best height, and lists the first.
func (f *Search) addPlaces(s *page.Section) error {
	m := junction.Map{
		Scene: f.around.Scene, Caption: "Each place that was tried, by its worst approach at its best height.",
		Key: []junction.Meaning{
			{Symbol: junction.Unit, Text: "the best"}, {Symbol: junction.Good, Text: "serves all arms"},
			{Symbol: junction.Middle, Text: "half the distance needed, or more"}, {Symbol: junction.Poor, Text: "less"},
		},
	}
	t := page.Table{Columns: []string{"Place", "Mast (m)", "Worst approach", "Its coverage", "Needed (m)"}, Note: sitesFile + " has them all."}
	seen := map[r2.Vec]bool{}
	for _, c := range f.candidates {
		if seen[c.At] {
			continue
		}
		seen[c.At] = true
		mark := junction.Mark{X: c.At.X, Y: c.At.Y, Symbol: junction.Poor, Title: fmt.Sprintf("%s: %s on %s", f.place(c), c.worst.Distance(), c.worst.Name)}
		switch {
		case len(m.Marks) == 0:
			mark.Symbol = junction.Unit
		case serves(c):
			mark.Symbol = junction.Good
		case c.worst.Share() >= 0.5:
			mark.Symbol = junction.Middle
		}
		m.Marks = append(m.Marks, mark)
		if len(t.Rows) < placesInTable {
			t.Add(f.place(c), fmt.Sprint(c.Profile.Antenna), c.worst.Name, c.worst.Distance(), fmt.Sprint(c.worst.Needed))
		}
	}
	slices.Reverse(m.Marks) // The best is drawn last, above the others.
	html, err := m.HTML()
	s.Widget(html)
	s.Table(t)
	return err
}
