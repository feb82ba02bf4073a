package sweep

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/reproduce"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// maxSeedRows is about the most runs that one table of the report lists.
const maxSeedRows = 3000

// withSeeds makes a table of combinations, each of whose rows opens to its runs.
func (r *Results) withSeeds(title string, rows [][]string, columns []string, cells func(point int) []string) page.Table {
	t := page.Table{Title: title, Columns: rows[0], Rows: rows[1:], Note: "Each row opens to its seeds."}
	for combination := range t.Rows {
		first := combination * r.Seeds
		runs := &page.Table{Columns: slices.Concat([]string{"Seed"}, columns, []string{"To repeat this run"})}
		listed := r.listedRuns(first, maxSeedRows/len(t.Rows))
		for _, point := range listed {
			s, _ := r.settings(point) // If they are impossible, the command shows why.
			runs.Add(slices.Concat([]string{fmt.Sprint(r.seed(point))}, cells(point), []string{reproduce.Command("run", r.Input, s)})...)
			runs.Levels, runs.Note = append(runs.Levels, r.points[point].level()), reproduce.Where(r.Input, s)
		}
		if len(listed) < r.Seeds {
			runs.Note += fmt.Sprintf(" %s has the other %s.", ResultsFile, format.Count(r.Seeds-len(listed), "seed"))
		}
		t.Inner = append(t.Inner, runs)
	}
	return t
}

// listedRuns picks at most so many of a combination's points. Those that failed or crashed are kept first.
func (r *Results) listedRuns(first, most int) []int {
	var bad, good []int
	for point := first; point < first+r.Seeds; point++ {
		if r.points[point].level() == page.Bad {
			bad = append(bad, point)
		} else {
			good = append(good, point)
		}
	}
	return slices.Sorted(slices.Values(append(bad, good...)[:min(most, r.Seeds)]))
}

func (p *result) level() page.Level {
	if p.Error != "" || p.Safety != nil && p.Safety.Crashes > 0 {
		return page.Bad
	}
	return page.Neutral
}

// meansWithSeeds is meansTable for the report.
func (r *Results) meansWithSeeds(title string, m measure, name string, scale float64, decimals int) page.Table {
	rows, classes := r.meansTable(m, name, scale, decimals, maxTableRows), r.classes()
	return r.withSeeds(title, rows, rows[0][len(r.Axes):], func(point int) (cells []string) {
		for _, ac := range classes {
			cells = append(cells, format.Fixed(scale*r.value(point, m, ac), decimals))
		}
		return cells
	})
}

// safetyWithSeeds is safetyTable for the report.
func (r *Results) safetyWithSeeds() page.Table {
	firstCrash := named("first_crash_s")
	return r.withSeeds("", r.safetyTable(maxTableRows), []string{"Crashes", "First at (s)", "Least gap (m)"}, func(point int) []string {
		return []string{format.Fixed(r.value(point, crashes, 0), 0), format.Fixed(r.value(point, firstCrash, 0), 2), format.Fixed(r.value(point, minGap, 0), 2)}
	})
}
