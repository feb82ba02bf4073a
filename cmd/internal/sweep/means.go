package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// estimate is a mean over seeds, and half the width of its 95% interval:
//
//	t(0.975, n − 1) · s / √n
//
// Each is NaN where there are too few seeds for it.
type estimate struct {
	mean, margin float64
	seeds        int
}

// estimate takes the given combinations, which are points with the first seed.
// Runs with one seed share their vehicles and are not independent, so each seed
// gives one sample: its mean over the combinations that have the measure at all.
// A seed that failed in one of those is left out, because it would bias the mean.
func (r *Results) estimate(combinations []int, m measure, ac int) estimate {
	sums, used := make([]float64, r.Seeds), 0
	values := make([]float64, r.Seeds)
	for _, first := range combinations {
		defined := false
		for seed := range values {
			values[seed] = r.value(first+seed, m, ac)
			defined = defined || !math.IsNaN(values[seed])
		}
		if defined {
			used++
			for seed, v := range values {
				sums[seed] += v
			}
		}
	}
	for seed := range sums {
		sums[seed] /= float64(used)
	}
	return estimateOf(sums)
}

// estimateOf takes a sample from each seed, and leaves out those that are undefined.
func estimateOf(samples []float64) estimate {
	samples = slices.DeleteFunc(samples, math.IsNaN)
	e := estimate{mean: stat.Mean(samples, nil), margin: math.NaN(), seeds: len(samples)}
	switch {
	case e.seeds > 1 && slices.Min(samples) == slices.Max(samples): // Rounding would leave a margin of 1e-16.
		e.margin = 0
	case e.seeds > 1:
		e.margin = studentsT(e.seeds) * stat.StdDev(samples, nil) / math.Sqrt(float64(e.seeds))
	}
	return e
}

// quantiles holds the results of studentsT, which is slow and is asked for every cell of a table.
var quantiles = struct {
	sync.Mutex
	bySeeds map[int]float64
}{bySeeds: map[int]float64{}}

func studentsT(seeds int) float64 {
	quantiles.Lock()
	defer quantiles.Unlock()
	if quantiles.bySeeds[seeds] == 0 {
		quantiles.bySeeds[seeds] = distuv.StudentsT{Sigma: 1, Nu: float64(seeds - 1)}.Quantile(0.975)
	}
	return quantiles.bySeeds[seeds]
}

func (e estimate) text(scale float64, decimals int) string {
	switch e.seeds {
	case 0:
		return "-"
	case 1:
		return fmt.Sprintf("%.*f", decimals, scale*e.mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, scale*e.mean, decimals, scale*e.margin)
}

// mean is the estimate of one combination.
func (r *Results) mean(first int, m measure, ac int) estimate { return r.estimate([]int{first}, m, ac) }

// delivery is the PDR to lead with, and its name. That is pdr_all where it differs,
// because pdr leaves out the radios that a building hides.
func (r *Results) delivery() (measure, string) {
	if r.count((*totals).PDRsDiffer) > 0 {
		return pdrAll, "PDR (all)"
	}
	return pdr, "PDR"
}

// table has a header and a row for each of the first combinations, which starts with its values.
func (r *Results) table(columns []string, maxRows int, cells func(first int) []string) [][]string {
	var header []string
	for _, axis := range r.Axes {
		header = append(header, axis.Key)
	}
	rows := [][]string{append(header, columns...)}
	for first := 0; first < min(r.Points(), maxRows*r.Seeds); first += r.Seeds {
		var row []string
		for a, choice := range r.choices(first) {
			row = append(row, r.Axes[a].Values[choice])
		}
		rows = append(rows, append(row, cells(first)...))
	}
	return rows
}

// classes lists those that any run uses.
func (r *Results) classes() (used []int) {
	for ac := range edca.Classes {
		if r.count(func(t *totals) bool { return t.Classes[ac].PTD.Defined() || t.Classes[ac].AllPDR().Defined() }) > 0 {
			used = append(used, ac)
		}
	}
	return used
}

// meansTable has a column for each class in use.
func (r *Results) meansTable(m measure, name string, scale float64, decimals, maxRows int) [][]string {
	var columns []string
	used := r.classes()
	for _, ac := range used {
		columns = append(columns, name+" "+r.className(ac))
	}
	return r.table(columns, maxRows, func(first int) (row []string) {
		for _, ac := range used {
			row = append(row, r.mean(first, m, ac).text(scale, decimals))
		}
		return row
	})
}

// Text is the main results and the verdict, for a terminal: the mean PDRs, or the
// crashes where platoons are controlled.
func (r *Results) Text() string {
	const maxRows = 24
	delivery, name := r.delivery()
	rows, file, verdict := r.meansTable(delivery, name, 1, 4, maxRows), meansFile, r.Verdict().String()
	if r.aboutSafety() {
		rows, file, verdict = r.safetyTable(maxRows), safetyFile, r.safetyVerdict().String()+"\n"+verdict
	}
	if r.aboutMixed() {
		collided, _ := r.collisionVerdict()
		rows, file, verdict = r.trafficTable(maxRows), trafficFile, fmt.Sprintf("%s\n%s\n%s", r.gainVerdict(), collided, verdict)
	}
	text := format.Table(rows)
	if more := r.Points()/r.Seeds - maxRows; more > 0 {
		text += fmt.Sprintf("and %d more in %s\n", more, file)
	}
	if gaps := r.safeGaps(); gaps != nil {
		text += "\n" + format.Table(gaps.table())
		for _, said := range gaps.statements(r.Seeds) {
			text += said.String() + "\n"
		}
	}
	const maxSentences = 6
	if sentences, more := r.differenceSentences(maxSentences); sentences != nil && r.Seeds > 1 {
		if more > 0 {
			sentences = append(sentences, fmt.Sprintf("The report has %s.", format.Count(more, "more pair")))
		}
		text += "\n" + strings.Join(append(sentences, whatIsReal), "\n") + "\n"
	}
	if _, required := r.requireVerdict(); required != "" {
		verdict += "\n" + required
	}
	return text + "\n" + verdict
}
