package report

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

const amongHeard = "among the radios that hear"

// within says whom the run's pdr counts, and allWithin whom its pdr_all does.
func (r *run) within() string {
	if r.Settings.Hearing.ByBudget() {
		return amongHeard
	}
	return r.allWithin()
}

func (r *run) allWithin() string {
	if r.lacksPDRAll() {
		return amongHeard
	}
	return "within " + plain(r.Settings.Radio.Range) + " m"
}

// lacksPDRAll is true of a link budget in a folder by the first release, or by a killed run.
func (r *run) lacksPDRAll() bool {
	return r.Settings.Hearing.ByBudget() && !slices.ContainsFunc(r.Summary.Classes[:], func(c runfolder.ClassSummary) bool { return c.PDRAll.Defined() })
}

func (v *view) within() string {
	if slices.ContainsFunc(v.runs, func(r *run) bool { return r.within() != v.runs[0].within() }) {
		return "within each run's range"
	}
	return v.runs[0].within()
}

// pdrAxis labels a PDR over all distances.
func (v *view) pdrAxis() string { return "PDR " + v.within() }
