package runfolder

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// Extreme is a row of extremes.csv: a highest or lowest value, with who first had it and when.
type Extreme struct {
	Measure string  `col:"measure" doc:"An extreme's key in summary.json. The longest delay has a row for each of the five worst vehicles."`
	Value   float64 `col:"value"`
	Vehicle string  `col:"vehicle"`
	Time    float64 `col:"time_s,time"`
}

// The measures of extremes.csv.
const (
	MostNeighbors  = "neighbors_max"
	BusiestStep    = "cbr_peak"
	LongestSilence = "gap_max_s"
	LongestDelay   = "ptd_max_s"
	LeastGap       = "min_gap_m"
	LeastTTC       = "min_ttc_s"
	HardestBraking = "max_braking_mps2"
	FirstRedLight  = "red_lights" // Its value is their count.
)

// WorstVehicles is how many vehicles get a row for their longest delay.
const WorstVehicles = 5

// Extremes streams extremes.csv, which a folder by an earlier release lacks.
func (r *Run) Extremes(each func(*Extreme) error) error { return stream(r, extremesFile, each) }

// radioExtremes follows the extremes for which the totals keep only the value.
type radioExtremes struct{ neighbors, busy, silence Extreme }

// add takes a step that the totaller has just counted.
func (e *radioExtremes) add(s *bridge.Step, t *Totaller) {
	e.busy.raise(BusiestStep, t.step.busy/t.step.rows, "", s.Time)
	for k := range s.Rows {
		row := &s.Rows[k]
		if row.Result == nil {
			continue
		}
		e.neighbors.raise(MostNeighbors, float64(row.Neighbors), row.ID, s.Time)
		if !t.aggregator.packets {
			continue
		}
		for _, m := range t.aggregator.classes {
			e.silence.raise(LongestSilence, s.Result.Freshness[row.Node][m].GapMax, row.ID, s.Time)
		}
	}
}

func (e *Extreme) raise(measure string, value float64, vehicle string, time float64) {
	if value > e.Value {
		*e = Extreme{measure, value, vehicle, time}
	}
}

func (w *Writer) extremeRows() []Extreme {
	var delays []Extreme
	for id, v := range w.vehicles.byID {
		var longest Extreme
		for _, worst := range v.worst {
			longest.raise(LongestDelay, worst.delay, id, worst.time)
		}
		delays = append(delays, longest)
	}
	slices.SortFunc(delays, func(a, b Extreme) int {
		return cmp.Or(cmp.Compare(b.Value, a.Value), cmp.Compare(a.Vehicle, b.Vehicle))
	})
	rows := append([]Extreme{w.extremes.neighbors, w.extremes.busy, w.extremes.silence}, delays[:min(len(delays), WorstVehicles)]...)
	if w.Safety != nil {
		rows = append(rows, w.Safety.Extremes...)
	}
	return slices.DeleteFunc(rows, func(e Extreme) bool { return e.Measure == "" })
}
