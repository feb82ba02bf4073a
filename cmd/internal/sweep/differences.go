package sweep

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// pair is a combination, and the one that differs from it only in having a key's first value.
// Both are given by their first points.
type pair struct{ axis, first, baseline int }

func (r *Results) pairs() iter.Seq[pair] {
	return func(yield func(pair) bool) {
		stride := r.Points()
		for a, axis := range r.Axes {
			stride /= len(axis.Values)
			for first := 0; first < r.Points(); first += r.Seeds {
				if choice := r.choices(first)[a]; choice > 0 && !yield(pair{a, first, first - choice*stride}) {
					return
				}
			}
		}
	}
}

// difference takes one sample from each seed: its run less its baseline's. What the two runs
// share, such as their traffic, cancels, so the interval is narrower than either mean's.
func (r *Results) difference(p pair, m measure, ac int) estimate {
	samples := make([]float64, r.Seeds)
	for seed := range samples {
		samples[seed] = r.value(p.first+seed, m, ac) - r.value(p.baseline+seed, m, ac)
	}
	return estimateOf(samples)
}

// differencesHeader has a column for each key if there are several. A row leaves its own key's empty.
func (r *Results) differencesHeader() []string {
	header := []string{"key", "value", "baseline"}
	for a := 0; len(r.Axes) > 1 && a < len(r.Axes); a++ {
		header = append(header, r.Axes[a].Key)
	}
	return append(header, "ac", "measure", "difference", "difference_ci")
}

func (r *Results) differencesCSV() []byte {
	out := appendRow(nil, r.differencesHeader())
	measures, classes := append(measuresIn("means"), busy), r.classes()
	if r.aboutSafety() {
		measures = append(measures, minGap, through, discharge)
	}
	if r.aboutMixed() {
		throughput, _ := r.throughput()
		measures = append(measures, throughput, saturation, timeLost)
	}
	for p := range r.pairs() {
		keys := []string{r.Axes[p.axis].Key, r.keyCell(p.first, p.axis), r.keyCell(p.baseline, p.axis)}
		for a := 0; len(r.Axes) > 1 && a < len(r.Axes); a++ {
			keys = append(keys, "")
			if a != p.axis {
				keys[len(keys)-1] = r.keyCell(p.first, a)
			}
		}
		for _, ac := range classes {
			for _, m := range measures {
				if e := r.difference(p, m, ac); e.seeds > 0 {
					out = appendRow(out, slices.Concat(keys, []string{fmt.Sprint(ac), m.column, numberCell(e.mean), numberCell(e.margin)}))
				}
			}
		}
	}
	return out
}

func numberCell(v float64) string { return string(table.Significant.Append(nil, v)) }

// whatIsReal explains the sentences on differences.
const whatIsReal = "Differences are paired by seed. Real means that the 95% interval leaves out 0, as one in twenty does by chance. " +
	differencesFile + " has every class and more measures."

// differenceSentences says of the first few pairs whether their differences are real, and counts the other pairs.
func (r *Results) differenceSentences(few int) (sentences []string, more int) {
	delivery, _ := r.delivery()
	classes, aboutSafety := r.classes(), r.aboutSafety()
	for p := range r.pairs() {
		if len(sentences) == few {
			more++
			continue
		}
		ac := r.leadingClass(p, classes)
		parts := []string{r.difference(p, delivery, ac).inWords("PDR of "+r.className(ac), 100, "points", "higher", "lower")}
		switch {
		case r.aboutMixed():
			parts = r.trafficDifferences(p)
		case aboutSafety:
			parts = append(parts, r.difference(p, minGap, ac).inWords("the least gap", 1, "m", "wider", "narrower"))
		default:
			parts = append(parts, r.difference(p, ptdByTime, ac).inWords("its PTD", 1e3, "ms", "longer", "shorter"))
		}
		where := r.describe(p.first, func(a int) bool { return a != p.axis })
		if where != "" {
			where = " (at " + where + ")"
		}
		changed := r.describe(p.first, func(a int) bool { return a == p.axis })
		sentences = append(sentences, fmt.Sprintf("With %s in place of %s%s, %s.", changed, r.Axes[p.axis].Values[0], where, strings.Join(parts, "; ")))
	}
	return sentences, more
}

// leadingClass is the class that a pair's sentence is about: that of the beacons, or else the
// first that both runs use. Picking the largest difference would find real ones too often.
func (r *Results) leadingClass(p pair, classes []int) int {
	for _, ac := range append([]int{r.Base.BeaconClass()}, classes...) {
		if r.difference(p, ptdByTime, ac).seeds > 0 {
			return ac
		}
	}
	return r.Base.BeaconClass()
}

// inWords is a clause on a difference, which says whether it is real.
func (e estimate) inWords(subject string, scale float64, unit, more, less string) string {
	if e.mean < 0 {
		more = less
	}
	size, margin := scale*math.Abs(e.mean), scale*e.margin
	switch {
	case e.seeds == 0:
		return subject + " cannot be compared"
	case e.seeds == 1:
		return fmt.Sprintf("%s is %s %s %s, but one seed cannot tell whether that is real", subject, format.Significant(size, 2), unit, more)
	case size == 0 && margin == 0:
		return subject + " does not change"
	}
	verdict := "which may be chance"
	if size > margin {
		verdict = "which is real"
	}
	// Both numbers end at the margin's second digit, but have at most four digits of the larger.
	decimals := max(0, 1-int(math.Floor(math.Log10(max(margin, size/100)))))
	return fmt.Sprintf("%s is %s ± %s %s %s, %s", subject, format.Fixed(size, decimals), format.Fixed(margin, decimals), unit, more, verdict)
}
