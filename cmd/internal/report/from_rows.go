package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// totalsFromRows works out from the rows what a killed run had no time to write. The
// rows say nothing of distances, of the causes of losses or of single packets.
type totalsFromRows struct {
	run      *run
	totals   runfolder.Totals
	all      bin // the rows after the warm-up
	present  int // vehicles in the latest row's step
	vehicles map[string]*vehicleFromRows
	places   map[[2]float64]*bin // by centre
}

type vehicleFromRows struct {
	bin
	worstPTD float64
}

// maxPlacesFromRows bounds the memory for a vast map; later squares are left out.
const maxPlacesFromRows = 200_000

func newTotalsFromRows(r *run) *totalsFromRows {
	return &totalsFromRows{run: r, vehicles: map[string]*vehicleFromRows{}, places: map[[2]float64]*bin{}}
}

func (s *totalsFromRows) add(row *runfolder.Metric) {
	t := &s.totals
	if t.Steps == 0 {
		t.Start = row.Time
	}
	if t.Steps == 0 || row.Time != t.End {
		t.End, t.Steps, s.present = row.Time, t.Steps+1, 0
	}
	if !s.run.Settings.Radio.IsUnit(row.Vehicle) {
		s.present++
	}
	t.PeakVehicles = max(t.PeakVehicles, s.present)
	v := s.vehicles[row.Vehicle]
	if v == nil {
		v = new(vehicleFromRows)
		s.vehicles[strings.Clone(row.Vehicle)] = v
	}
	if math.IsNaN(row.Neighbors) {
		return
	}
	s.run.mean.add(row.Time, row.Neighbors, &row.Figures, &evenly)
	if !runfolder.PastWarmup(row.Time-t.Start, s.run.Settings.Warmup) {
		return
	}
	t.MaxNeighbors = max(t.MaxNeighbors, int(row.Neighbors))
	v.add(row.Time, row.Neighbors, &row.Figures, &evenly)
	s.all.add(row.Time, row.Neighbors, &row.Figures, &evenly)
	s.addPlace(row)
	for m, ptd := range row.PTD {
		if ptd > v.worstPTD {
			v.worstPTD = ptd
		}
		if c := &t.Classes[m]; ptd > float64(c.WorstPTD) {
			c.WorstPTD, c.WorstVehicle, c.WorstTime = runfolder.Number(ptd), strings.Clone(row.Vehicle), row.Time
		}
	}
}

func (s *totalsFromRows) addPlace(row *runfolder.Metric) {
	side := s.run.Settings.Output.Cell
	centre := [2]float64{(math.Floor(row.X/side) + 0.5) * side, (math.Floor(row.Y/side) + 0.5) * side}
	if s.places[centre] == nil && len(s.places) < maxPlacesFromRows {
		s.places[centre] = new(bin)
	}
	if place := s.places[centre]; place != nil {
		place.add(row.Time, row.Neighbors, &row.Figures, &evenly)
	}
}

// finish puts what was found in place of the run's missing totals and tables.
func (s *totalsFromRows) finish() {
	r, t := s.run, &s.totals
	for _, id := range slices.Sorted(maps.Keys(s.vehicles)) {
		if r.Settings.Radio.IsUnit(id) {
			t.Units++
		} else if v := s.vehicles[id]; v.bin[qTime].weight > 0 {
			t.Radios++
			r.worst.noteVehicle(r.entry(id, v.bin[qTime].weight*r.rowStep(), v.bin[qNeighbors].value(), v.figures()), v.worstPTD)
		}
	}
	var places []runfolder.Place
	for _, at := range slices.SortedFunc(maps.Keys(s.places), func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[1], b[1]), cmp.Compare(a[0], b[0])) }) {
		p := s.places[at]
		places = append(places, runfolder.Place{X: at[0], Y: at[1], Seconds: p[qTime].weight * r.rowStep(), Neighbors: p[qNeighbors].value(), Figures: p.figures()})
	}
	r.notePlaces(places)

	all, unknown := &s.all, runfolder.Number(math.NaN())
	f := all.figures()
	t.Vehicles, t.Neighbors, t.Busy, t.PeakBusy = len(s.vehicles)-t.Units, runfolder.Number(all[qNeighbors].value()), runfolder.Number(f.Busy), unknown
	t.Limit, t.WithinLimit = runfolder.Number(r.Settings.Report.Limit/1e3), true
	for m := range t.Classes {
		c := &t.Classes[m]
		worst := c.WorstPTD
		table.Clear(c)
		c.Class, c.PDR, c.PTD, c.Service = m, runfolder.Number(f.PDR[m]), runfolder.Number(f.PTD[m]), runfolder.Number(f.Service[m])
		if c.PTD.Defined() {
			c.WorstPTD, c.PTDByTime = worst, c.PTD
		}
		t.WithinLimit = t.WithinLimit && !(c.WorstPTD > t.Limit)
	}
	r.Summary.Totals = *t
}
