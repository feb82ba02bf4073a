package sweep

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// column is a column of a sweep's CSV file. A point has a row for each class, or for each ring.
type column struct {
	name string
	cell func(point, ac int) string
}

func numbers(name string, of func(point, ac int) float64) column {
	return column{name, func(point, ac int) string { return numberCell(of(point, ac)) }}
}

var classColumn = column{"ac", func(_, ac int) string { return fmt.Sprint(ac) }}

// runColumns is sweep.csv, with a row for each run and class.
func (r *Results) runColumns() []column {
	const released = "seed,ac,pdr,ptd_s,ptd_max_s,service_s,loss_same_slot,loss_hidden,loss_queue,neighbors,cbr,vehicles," +
		"ptd_p95_s,ptd_p99_s,gap_s,age_s,status,error,ptd_by_time_s,pdr_out_of_range,ptd_out_of_range," +
		"pdr_all,rate_hz,loss_weak,loss_busy,loss_noise,loss_interference,dcc_held,dcc_dropped," +
		"min_gap_m,crashes,first_crash_s,min_ttc_s,string_stability,safe_time_ratio,fallback_share," +
		"max_braking_mps2,red_lights,vehicles_through,vehicles_per_green,discharge_per_h"
	columns := []column{
		classColumn,
		{"seed", func(point, _ int) string { return fmt.Sprint(r.seed(point)) }},
		{"status", func(point, _ int) string { return r.points[point].status() }},
		{"error", func(point, _ int) string { return string(table.AppendText(nil, r.points[point].Error)) }},
	}
	measures := measuresIn("sweep")
	if r.aboutMixed() {
		measures = append(measures, mixedMeasuresIn("sweep")...)
	}
	for _, m := range append(measures, r.junctionMeasures()...) {
		columns = append(columns, numbers(m.column, func(point, ac int) float64 { return r.value(point, m, ac) }))
	}
	if r.mixedReleases() != "" {
		columns = append(columns, column{"crosstalk_version", func(point, _ int) string { return string(table.AppendText(nil, r.points[point].About.Version)) }})
	}
	runfolder.SortColumns(columns, released, func(c column) string { return c.name })
	return columns
}

func (p *result) status() string {
	if p.Error != "" {
		return "failed"
	}
	return "ok"
}

// meanColumns is means.csv, with a row for each combination and class.
func (r *Results) meanColumns() []column {
	columns := []column{classColumn, numbers("seeds", func(first, ac int) float64 {
		return float64(max(r.mean(first, pdr, ac).seeds, r.mean(first, ptdByTime, ac).seeds))
	})}
	for _, m := range append(measuresIn("means"), r.junctionMeasures()...) {
		margin := m.column + "_ci95"
		for _, unit := range []string{"_s", "_m"} {
			if stem, found := strings.CutSuffix(m.column, unit); found {
				margin = stem + "_ci95" + unit
			}
		}
		columns = append(columns, r.meanAndMargin(m, margin)...)
	}
	return columns
}

func (r *Results) meanAndMargin(m measure, margin string) []column {
	return []column{
		numbers(m.column, func(first, ac int) float64 { return r.mean(first, m, ac).mean }),
		numbers(margin, func(first, ac int) float64 { return r.mean(first, m, ac).margin }),
	}
}

// safetyColumns is safety.csv, with a row for each combination.
func (r *Results) safetyColumns() []column {
	ofCrashes := func(name string, of func(estimate) float64) column {
		return numbers(name, func(first, _ int) float64 { return of(r.mean(first, crashed, 0)) })
	}
	columns := []column{
		ofCrashes("seeds", func(e estimate) float64 { return float64(e.seeds) }),
		ofCrashes("crashed", func(e estimate) float64 { return math.Round(e.mean * float64(e.seeds)) }),
		ofCrashes("crash_chance", func(e estimate) float64 { return e.mean }),
		ofCrashes("crash_chance_low", func(e estimate) float64 { low, _ := crashInterval(e); return low }),
		ofCrashes("crash_chance_high", func(e estimate) float64 { _, high := crashInterval(e); return high }),
		numbers("worst_gap_m", func(first, _ int) float64 { return r.worstGap(first) }),
	}
	for _, m := range []measure{minGap, through, named("vehicles_per_green"), discharge, busy} {
		columns = append(columns, r.meanAndMargin(m, m.column+"_ci95")...)
	}
	return columns
}

// writeTables writes the CSV files.
func (r *Results) writeTables() error {
	err := cmp.Or(
		r.writeTable(ResultsFile, r.runColumns(), 1, edca.Classes),
		r.writeTable(meansFile, r.meanColumns(), r.Seeds, edca.Classes),
		r.writeTable(distanceFile, r.ringColumns(), r.Seeds, ringRows),
		outdir.WriteFile(r.path(differencesFile), r.differencesCSV()))
	if err == nil && r.aboutMixed() {
		err = r.writeTable(trafficFile, r.trafficColumns(), r.Seeds, 1)
	}
	if err == nil && r.aboutSafety() {
		err = r.writeTable(safetyFile, r.safetyColumns(), r.Seeds, 1)
	}
	return err
}

// writeTable writes some rows for every stride-th point, each led by the varied keys.
func (r *Results) writeTable(file string, columns []column, stride, rowsEach int) error {
	for a, axis := range slices.Backward(r.Axes) {
		columns = slices.Insert(columns, 0, column{axis.Key, func(point, _ int) string { return r.keyCell(point, a) }})
	}
	cells := make([]string, len(columns))
	for k, c := range columns {
		cells[k] = c.name
	}
	out := appendRow(nil, cells)
	for point := 0; point < r.Points(); point += stride {
		for row := range rowsEach {
			for k, c := range columns {
				cells[k] = c.cell(point, row)
			}
			out = appendRow(out, cells)
		}
	}
	return outdir.WriteFile(r.path(file), out)
}

func appendRow(out []byte, cells []string) []byte {
	return append(append(out, strings.Join(cells, ",")...), '\n')
}

var plainNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// keyCell is a point's value on an axis.
func (p *Plan) keyCell(point, axis int) string {
	value := p.Axes[axis].Values[p.choices(point)[axis]]
	if plainNumber.MatchString(value) { // A spreadsheet does not take -85 for a formula.
		return value
	}
	return string(table.AppendText(nil, strings.Trim(value, `"'`)))
}
