package report

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// run is what a report keeps of a run folder. None of it grows with the run.
type run struct {
	*runfolder.Run
	label   string
	mapOnly bool // whether its radio is left out of the plots, so links.csv need not be read

	fromRows      bool   // the totals come from the rows, because the run wrote none
	watchedID     string // empty if none was asked for
	watched, mean trend
	links         map[string]*trend   // by kind
	rates         *runfolder.PerClass // Rates, once it has been asked for
	rings         []runfolder.Ring
	gapShares     []runfolder.GapRow
	worst         worstOf
	extremes      []runfolder.Extreme
	roads         []*road
	gaps          *platoonGaps        // nil without a control law
	recording     *playback.Recording // nil without rows
}

// read reads the run's tables. sharing is the number of runs on the page's map.
func (r *run) read(ctx context.Context, vehicle string, sharing int) error {
	r.watchedID = cmp.Or(vehicle, r.Settings.Report.Vehicle, r.papersVehicle())
	r.watched.step, r.mean.step = r.rowStep(), r.rowStep()
	r.fromRows = !r.Summary.Complete && r.Summary.Steps == 0
	scene, err := r.Scene()
	if err != nil {
		return err
	}
	var places []runfolder.Place
	if !r.fromRows {
		err = cmp.Or(r.Places(collect(&places)), r.Distance(collect(&r.rings)), r.Gaps(collect(&r.gapShares)), r.readVehicles(), r.readTimeline(), r.readExtremes())
	}
	if err != nil {
		return err
	}
	r.notePlaces(places)
	if r.roads, err = r.chooseRoads(scene, places); err != nil {
		return err
	}
	recorder, err := playback.NewRecorder(r.Run, scene, r.focus(scene, places), sharing)
	if err != nil {
		return err
	}
	for _, e := range r.extremes {
		recorder.Moments = append(recorder.Moments, e.Time)
	}
	if err := cmp.Or(r.readMetrics(ctx, recorder), r.readLinks(), r.readLights(), r.readGaps()); err != nil {
		return err
	}
	r.worst.places.nameByLanes(scene.Lanes, r.Settings.Output.Cell)
	if r.Summary.Safety != nil {
		r.Summary.Safety.Extremes = r.extremes
	}
	picked, opens := r.watchedID, (*float64)(nil)
	if e := r.headline(); e != nil {
		picked, opens = cmp.Or(vehicle, r.Settings.Report.Vehicle, e.Vehicle), &e.Time
	}
	r.recording, err = recorder.Finish(r.label, picked, opens)
	r.worst.moments = r.worstMoments()
	r.linkWorst(recorder)
	return err
}

func collect[T any](rows *[]T) func(*T) error {
	return func(row *T) error {
		*rows = append(*rows, *row)
		return nil
	}
}

// papersVehicle is the one that the paper's plots watch: a first leader that
// waits at red.
func (r *run) papersVehicle() string {
	switch {
	case r.Summary.Kind != runfolder.KindIntersection:
		return ""
	case r.Settings.Intersection.FirstGreen == "left":
		return "N.left.1.1"
	}
	return "W.left.1.1"
}

func (r *run) packets() bool { return models.Named(r.Summary.Model).Packets }

// rowStep is the time from one row of a vehicle to its next.
func (r *run) rowStep() float64 { return r.Settings.Step * float64(r.Settings.RowEvery()) }

// classes lists the access categories that carry packets.
func (r *run) classes() (used []int) {
	for m, rate := range r.Rates() {
		if rate > 0 {
			used = append(used, m)
		}
	}
	return used
}

func (r *run) className(m int) string { return r.Settings.ClassName(m) }

func anySidelink(runs []*run) bool {
	return slices.ContainsFunc(runs, func(r *run) bool { return r.Settings.OnSidelink() })
}

func (v *view) className(m int) string { return settings.ClassName(anySidelink(v.runs), m) }

// overClasses is the mean over all packets: each class weighs by its rate.
func (r *run) overClasses(values runfolder.PerClass) float64 {
	var all mean
	if r.rates == nil {
		r.rates = new(r.Rates())
	}
	for m, rate := range r.rates {
		all.add(values[m], rate)
	}
	return all.value()
}

// focus is the place that the map keeps when it cannot hold everything: the
// area's centre, the platoons' junction or the busiest square.
func (r *run) focus(scene *runfolder.Scene, places []runfolder.Place) [2]float64 {
	at, most := [2]float64{math.NaN(), math.NaN()}, 0.0
	switch {
	case r.Settings.Area.Radius > 0:
		return r.Settings.Area.Centre
	case len(scene.Paths) > 0:
		var x, y mean
		for _, path := range scene.Paths {
			curve := curveOf(path.Line)
			stop := curve.At(path.StopLine)
			x.add(stop.X, 1)
			y.add(stop.Y, 1)
		}
		return [2]float64{x.value(), y.value()}
	}
	for _, p := range places {
		if p.Seconds > most {
			at, most = [2]float64{p.X, p.Y}, p.Seconds
		}
	}
	return at
}

func (r *run) readTimeline() error {
	return r.Timeline(func(row *runfolder.Moment) error {
		weights := evenly
		if r.packets() {
			weights = row.Packets
		}
		rate := row.Rate[0] + row.Rate[1] + row.Rate[2] + row.Rate[3]
		r.mean.add(row.Time, row.Neighbors, &row.Figures, &weights)[qRate].add(rate, 1)
		return nil
	})
}

func (r *run) readMetrics(ctx context.Context, recorder *playback.Recorder) error {
	rebuilder, rows := newTotalsFromRows(r), 0
	// A report needs few of a city's rows.
	latest, shown := math.NaN(), false
	wanted := func(time float64, vehicle string) bool {
		if time != latest {
			latest = time
			shown = r.fromRows || recorder.Wants(time) || slices.ContainsFunc(r.roads, func(d *road) bool { return d.wants(time) })
		}
		return shown || vehicle == r.watchedID
	}
	err := r.SomeMetrics(wanted, func(row *runfolder.Metric) error {
		if rows++; rows%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if math.IsNaN(row.Time + row.X + row.Y) {
			return nil
		}
		if row.Vehicle == r.watchedID && !math.IsNaN(row.Neighbors) {
			r.watched.add(row.Time, row.Neighbors, &row.Figures, &evenly)
		}
		if r.fromRows {
			rebuilder.add(row)
		}
		for _, road := range r.roads {
			road.add(row)
		}
		return recorder.Add(row)
	})
	if r.fromRows {
		rebuilder.finish()
	}
	return err
}

func (r *run) readLinks() error {
	r.links = map[string]*trend{runfolder.LeaderLink: {step: r.rowStep()}, runfolder.PredecessorLink: {step: r.rowStep()}}
	if r.mapOnly {
		return nil
	}
	return r.Links(func(row *runfolder.LinkRow) error {
		if t := r.links[row.Kind]; t != nil {
			t.add(row.Time, math.NaN(), &runfolder.Figures{PDR: row.PDR}, &evenly)
		}
		return nil
	})
}

func (r *run) readLights() error {
	return r.Lights(func(change *runfolder.LightChange) error {
		for _, road := range r.roads {
			road.addLight(change)
		}
		return nil
	})
}
