package sweep

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// count is the number of the runs that did not fail and of which something holds.
func (r *Results) count(holds func(*totals) bool) (n int) {
	for k := range r.points {
		if p := &r.points[k]; p.Error == "" && holds(&p.Totals) {
			n++
		}
	}
	return n
}

// Verdict says how the runs went.
func (r *Results) Verdict() runfolder.Statement {
	s := runfolder.Say("PTD is within its limit in %d of %s.", r.count((*totals).InTime), format.Count(len(r.points), "run"))
	failed, doubtful := len(r.Failures()), r.count(func(t *totals) bool { return t.InTime() && t.ShareOutOfRange("pdr") > 0 })
	return s.AndIf(failed > 0, "%d failed.", failed).AndIf(doubtful > 0, "In %d of those the model is out of its range, so the true delay may be longer.", doubtful).
		AndIf(r.count((*totals).PDRsDiffer) > 0, "PDR is pdr_all: it counts all radios within radio.range_m, also those that cannot hear the sender.")
}

func (r *Results) verdictLevel() page.Level {
	switch {
	case r.count((*totals).InTime) < len(r.points):
		return page.Bad
	case r.count(func(t *totals) bool { return t.ShareOutOfRange("pdr") > 0 }) > 0:
		return page.Warning
	}
	return page.Good
}

// Cautions says which runs should not be taken at face value. After those on the sweep
// as a whole, it has a line for each quantity that is out of its model's range, which
// names the worst run, and one for all other warnings.
func (r *Results) Cautions() (lines []string) {
	lines = slices.DeleteFunc([]string{r.mixedReleases(), r.missingRings(), r.demandCaution(), r.receptionsCaution()}, func(line string) bool { return line == "" })
	lines = append(lines, r.technologyCautions()...)
	for _, quantity := range []string{"pdr", "ptd", ""} {
		count, worst, most, text := 0, 0, number(-1), ""
		for point, p := range r.points {
			warnings := p.OutOfRange
			if p.Caution != "" && !p.WarnsOfRange(p.Caution) {
				warnings = []runfolder.OutOfRange{{Warning: p.Caution}}
			}
			for _, w := range warnings {
				if w.Quantity != quantity {
					continue
				}
				count++
				if w.Share > most {
					worst, most, text = point, w.Share, w.Warning
				}
			}
		}
		if count > 0 {
			lines = append(lines, fmt.Sprintf("%d of %d runs have a warning; with %s, %s", count, len(r.points), r.label(worst), text))
		}
	}
	return lines
}
