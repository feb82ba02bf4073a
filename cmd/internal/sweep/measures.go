package sweep

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

type (
	totals = runfolder.Totals
	number = runfolder.Number
	safety = runfolder.Safety
)

// measure is a number that a run has for each class.
type measure struct {
	column string
	of     func(p *result, ac int) float64
}

// measuresIn lists the measures whose `in` tag names a table.
func measuresIn(name string) []measure {
	return slices.Concat(
		fieldsIn(name, func(p *result, ac int) *runfolder.ClassSummary { return &p.Classes[ac] }),
		fieldsIn(name, func(p *result, _ int) *totals { return &p.Totals }),
		fieldsIn(name, func(p *result, _ int) *outOfRange {
			return &outOfRange{p.ShareOutOfRange("pdr"), p.ShareOutOfRange("ptd")}
		}),
		fieldsIn(name, func(p *result, _ int) *safety { return p.Safety }))
}

type outOfRange struct {
	PDR number `col:"pdr_out_of_range" in:"sweep"`
	PTD number `col:"ptd_out_of_range" in:"sweep"`
}

func fieldsIn[T any](name string, part func(p *result, ac int) *T) (list []measure) {
	for _, field := range table.Fields[T]() {
		if !field.In(name) {
			continue
		}
		list = append(list, measure{field.Name, func(p *result, ac int) float64 {
			row := part(p, ac)
			if row == nil || field.Name == "vehicles_through" && p.About.Kind == runfolder.KindStraight { // An open road has no junction.
				return math.NaN()
			}
			return field.Value(row)
		}})
	}
	return list
}

func named(column string) measure {
	all := append(measuresIn("sweep"), mixedMeasuresIn("sweep")...)
	return all[slices.IndexFunc(all, func(m measure) bool { return m.column == column })]
}

// The measures that the report and the terminal show.
var (
	pdr, pdrAll, ptdByTime, busy = named("pdr"), named("pdr_all"), named("ptd_by_time_s"), named("cbr")
	minGap, through, discharge   = named("min_gap_m"), named("vehicles_through"), named("discharge_per_h")

	crashes = named("crashes")
	crashed = measure{"crashed", func(p *result, ac int) float64 { return min(crashes.of(p, ac), 1) }}
)
