package sweep

import (
	"cmp"
	"reflect"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/methods"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
)

// findings is what sweep.json gains once the runs have ended.
type findings struct {
	// FixedDemand says why all seeds had the same trips. Only the input shows that, and a report may lack it.
	FixedDemand string `json:"fixed_demand,omitempty"`
	Missed      []Miss `json:"requirements_missed,omitempty"`
}

// eachStudy visits every combination that has a result, with the first point that has one.
func (r *Results) eachStudy(visit func(st *study.Study, p *result)) error {
	for point := 0; point < r.Points(); point++ {
		if r.points[point].Error != "" {
			continue
		}
		st, err := r.study(point)
		if err != nil {
			return err
		}
		visit(st, &r.points[point])
		point += r.Seeds - 1 - point%r.Seeds
	}
	return nil
}

// writeFindings looks at the sweep as a whole, for sweep.json and methods.md.
func (r *Results) writeFindings() error {
	r.fixedDemand = ""
	type traffic struct {
		kind       string
		background bool
	}
	seen := map[traffic]bool{}
	var runs []methods.Run
	err := r.eachStudy(func(st *study.Study, p *result) {
		runs = append(runs, methods.Run{Settings: st.Settings, Summary: p.summary()})
		if t := (traffic{st.Kind, st.Settings.Platoon.Background}); r.Seeds > 1 && r.fixedDemand == "" && !seen[t] {
			r.fixedDemand, seen[t] = st.FixedDemand(), true
		}
	})
	if err != nil {
		return err
	}
	var stored record
	if err := cmp.Or(r.writeMethods(runs), readPlan(r.Dir, &stored)); err != nil {
		return err
	}
	found := findings{FixedDemand: r.fixedDemand}
	found.Missed, _ = r.Misses()
	if reflect.DeepEqual(found, stored.findings) {
		return nil
	}
	stored.findings = found
	return outdir.WriteJSON(r.path(planFile), stored)
}

// demandCaution is "" if each seed had trips of its own.
func (r *Results) demandCaution() string {
	const effect = "the intervals leave out how demand varies, and may be several times too narrow"
	switch {
	case r.fixedDemand != "":
		return "all seeds had the same trips, so " + effect + ": " + r.fixedDemand
	case r.demandUnchecked && r.Seeds > 1 && r.hasInputsTraffic():
		return "all seeds may have had the same trips, as they do with a trace or an import that an earlier release made; then " + effect +
			"; the sweep's own command checks that, and repeats no run that has ended"
	}
	return ""
}

// hasInputsTraffic tells whether any run had other vehicles than platoons.
func (r *Results) hasInputsTraffic() bool {
	for point, p := range r.points {
		s, _ := r.settings(point) // If they are impossible, the point has no kind.
		if kind := p.About.Kind; kind == runfolder.KindTraffic || kind == runfolder.KindTrace || kind == runfolder.KindJunction && s.Platoon.Background {
			return true
		}
	}
	return false
}

// receptionsCaution is "" unless receptions.csv was asked for.
func (r *Results) receptionsCaution() string {
	if !r.Base.Output.Receptions {
		return ""
	}
	return "a sweep writes no receptions.csv; the report gives the command that repeats each run, and that does"
}
