package sweep

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// safetyFile has a row for each combination, in a sweep that is about safety.
const safetyFile = "safety.csv"

// aboutSafety reports whether some run is one of platoon control, or its baseline.
func (r *Results) aboutSafety() bool {
	return slices.ContainsFunc(r.points, func(p result) bool {
		return (&runfolder.Summary{About: p.About, Safety: p.Safety}).AboutSafety()
	})
}

// crashInterval is the 95% interval of Clopper and Pearson for a chance, given k events in n trials:
//
//	low = Beta(k, n − k + 1).Quantile(0.025)      high = Beta(k + 1, n − k).Quantile(0.975)
//
// Unlike Student's, it does not shrink to nothing when no run crashed. Where an estimate
// averages over combinations, each seed is still one trial, and k may be a fraction.
func crashInterval(e estimate) (low, high float64) {
	if e.seeds == 0 {
		return math.NaN(), math.NaN()
	}
	n := float64(e.seeds)
	low, high = 0, 1
	k := e.mean * n
	if e.mean > 0 {
		low = distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile(0.025)
	}
	if e.mean < 1 {
		high = distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile(0.975)
	}
	return low, high
}

// worstGap is the least gap in any run of a combination.
func (r *Results) worstGap(first int) float64 {
	worst := math.NaN()
	for point := first; point < first+r.Seeds; point++ {
		if gap := r.value(point, minGap, 0); gap < worst || math.IsNaN(worst) {
			worst = gap
		}
	}
	return worst
}

// safetyTable has a header and a row for each of the first combinations.
func (r *Results) safetyTable(maxRows int) [][]string {
	header := []string{"crashed", "chance (95% interval)", "worst gap (m)", "busy ratio"}
	junction := slices.ContainsFunc(r.points, func(p result) bool { return !math.IsNaN(through.of(&p, 0)) })
	if junction {
		header = append(header, "vehicles through", "flow in a green (/h)")
	}
	return r.table(header, maxRows, func(first int) []string {
		mean := func(m measure, decimals int) string { return r.mean(first, m, 0).text(1, decimals) }
		row := []string{format.Undefined, format.Undefined, format.Fixed(r.worstGap(first), 2), format.Fixed(r.mean(first, busy, 0).mean, 2)}
		if e := r.mean(first, crashed, 0); e.seeds > 0 {
			low, high := crashInterval(e)
			row[0] = fmt.Sprintf("%.0f of %d", e.mean*float64(e.seeds), e.seeds)
			row[1] = fmt.Sprintf("%s (%s to %s)", format.Percent(e.mean, 1), format.Fixed(100*low, 1), format.Fixed(100*high, 1))
		}
		if junction {
			row = append(row, mean(through, 1), mean(discharge, 0))
		}
		return row
	})
}

// safetyVerdict says how many runs crashed, and how little it proves that the others did not.
func (r *Results) safetyVerdict() runfolder.Statement {
	runs, count, fewest := 0, 0, r.Seeds+1
	for first := 0; first < r.Points(); first += r.Seeds {
		e := r.mean(first, crashed, 0)
		runs += e.seeds
		if e.mean > 0 {
			count += int(math.Round(e.mean * float64(e.seeds)))
		} else if e.seeds > 0 {
			fewest = min(fewest, e.seeds)
		}
	}
	_, high := crashInterval(estimate{seeds: fewest})
	verdict := runfolder.Say("A vehicle ran into the one in front in %d of %s.", count, format.Count(runs, "run"))
	touched, who := 0, "Background vehicles"
	for _, p := range r.points {
		if p.Safety != nil && p.Safety.Touched() {
			touched++
		}
		if p.Safety != nil && p.Safety.PlatoonTouched() {
			who = "Other vehicles"
		}
	}
	if touched > 0 { // The headline alone would reassure.
		verdict.Headline += fmt.Sprintf(" %s touched in %s.", who, format.Count(touched, "run"))
	}
	return verdict.AndIf(fewest <= r.Seeds, "A combination with no crash in %s may still have a chance of up to %s.", format.Count(fewest, "seed"), format.Percent(high, 1))
}
