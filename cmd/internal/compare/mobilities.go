package compare

import (
	"cmp"
	"context"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// analysis takes the runs of the mobilities side by side, one step at a time. The
// first run is paper's.
type analysis struct {
	sim       *mobility.Sim // It tells which rule moved each vehicle under paper, which no file keeps.
	law       string        // It takes the place of those rules, unless it is empty.
	radioBase mobilityIndex // the run that the radios are held against
	tracks    []*track
}

// track is all that is measured of one run.
type track struct {
	driving   *driving
	deviation *deviation
	radios    *radios
	change    *radioChange
}

func newAnalysis(p *scenarios.Platoons, step float64, rule hearing.Rule, runs int, radioBase mobilityIndex) (*analysis, error) {
	sim, err := mobility.NewSim(p.Params, p.Vehicles, step)
	if err != nil {
		return nil, err
	}
	a := &analysis{sim: sim, radioBase: radioBase}
	for k := range mobilityIndex(runs) {
		lightLag := step
		if k == sumo {
			lightLag = 0
		}
		a.tracks = append(a.tracks, &track{driving: newDriving(p, step, lightLag), radios: &radios{rule: rule}})
	}
	for _, t := range a.tracks {
		t.deviation, t.change = newDeviation(t.driving, a.tracks[paper].driving), newRadioChange(t.radios, a.tracks[radioBase].radios)
	}
	return a, nil
}

// add takes the next step of every run, and returns its time.
func (a *analysis) add(frames []frame) (time float64, err error) {
	time = a.sim.Time()
	for k, t := range a.tracks {
		t.driving.add(time, frames[k])
		if err := t.radios.add(frames[k]); err != nil {
			return time, err
		}
	}
	for _, t := range a.tracks {
		t.deviation.add(time, a.rule)
		t.change.add(time)
	}
	a.sim.Step()
	return time, nil
}

func (a *analysis) rule(i int) string {
	if a.law != "" && a.tracks[paper].driving.cars[i].Predecessor < 0 {
		return "lead"
	}
	return cmp.Or(a.law, a.sim.State(i).Rule.String())
}

// moments returns a row of the series for each run, and starts the next.
func (a *analysis) moments(time float64) []Moment {
	rows := make([]Moment, len(a.tracks))
	for k, t := range a.tracks {
		e := t.deviation.recent.columns()
		rows[k] = Moment{
			Time: time, Mobility: mobilityNames[k], Queue: t.driving.recent.Queue, Braking: t.driving.recent.Braking,
			Position: e.Position, PositionRMS: e.PositionRMS, Speed: e.Speed, SpeedRMS: e.SpeedRMS,
		}
		t.change.fill(&rows[k])
	}
	for _, t := range a.tracks {
		t.deviation.recent, t.radios.recent, t.driving.recent = noErrors, radioMeans{}, Moment{}
		t.change.recent.links, t.change.recent.differing = 0, 0
	}
	return rows
}

// fill completes mobilities, which have their Radio already.
func (a *analysis) fill(mobilities []Mobility) {
	for k := range mobilityIndex(len(a.tracks)) {
		m, t := &mobilities[k], a.tracks[k]
		m.Driving, m.Lanes = t.driving.summary(), t.deviation.lanes()
		if k != paper {
			m.Deviation = t.deviation.summary()
		}
		if k > a.radioBase {
			d := t.change.total
			d.Against, d.Radio = mobilityNames[a.radioBase], m.Radio.minus(mobilities[a.radioBase].Radio)
			d.LinksShare = Number(d.LinksDiffering) / Number(d.Links)
			m.RadioDifference = &d
		}
	}
}

// compareMobilities fills r.Mobilities, and writes their tables.
func compareMobilities(ctx context.Context, r *Result, st *study.Study, runs []*runfolder.Run) error {
	radioBase := paper
	if runs[replay].Settings.Platoon.Background {
		radioBase = replay
	}
	a, err := newAnalysis(st.Platoons, st.Settings.Step, st.Hearing(), len(runs), radioBase)
	if err != nil {
		return err
	}
	if st.Settings.Controlled() {
		a.law = st.Settings.Control.Law
	}
	series, err := table.Create[Moment](r.path(seriesFile))
	if err != nil {
		return err
	}
	if err := cmp.Or(a.read(ctx, runs, series), series.Close()); err != nil {
		return err
	}
	for k, run := range runs {
		r.Mobilities[k].Radio = radioOf(&run.Summary)
	}
	a.fill(r.Mobilities)
	for k, run := range runs {
		r.Mobilities[k].Driving.addBackground(run.Summary.Safety.TouchList)
	}
	return a.writeTables(r)
}

func (a *analysis) read(ctx context.Context, runs []*runfolder.Run, series *table.Writer[Moment]) (err error) {
	var readers []*frameReader
	for _, run := range runs {
		reader := newFrameReader(run)
		defer reader.stop()
		readers = append(readers, reader)
	}
	steps, frames := runs[paper].Summary.Steps, make([]frame, len(runs))
	every := (steps + maxMoments - 1) / maxMoments
	for step := range steps {
		for k, reader := range readers {
			if frames[k], err = reader.at(step); err != nil {
				return err
			}
		}
		time, err := a.add(frames)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if (step+1)%every == 0 || step == steps-1 {
			for _, series.Row = range a.moments(time) {
				_ = series.Add() // Close returns it
			}
		}
	}
	return nil
}

type laneRow struct {
	Mobility string `col:"mobility"`
	Lane     string `col:"lane"`
	Vehicles int    `col:"vehicles"`
	ErrorColumns
	Crossed     int     `col:"crossed"`
	Queue       int     `col:"queue_max"`
	QueueLength float64 `col:"queue_max_m,millis"`
}

type zoneRow struct {
	Mobility string `col:"mobility"`
	Zone     string `col:"zone"`
	ErrorColumns
}

func (a *analysis) writeTables(r *Result) error {
	var vehicles []VehicleRow
	var lanes []laneRow
	var zones []zoneRow
	for k, m := range r.Mobilities {
		for i := range a.tracks[k].driving.cars {
			vehicles = append(vehicles, a.tracks[k].deviation.row(m.Name, i))
		}
		for _, l := range m.Lanes {
			lanes = append(lanes, laneRow{m.Name, l.Name, l.Vehicles, l.columns(), l.Crossed, l.Queue, float64(l.QueueLength)})
		}
		if m.Deviation != nil {
			for _, z := range m.Deviation.Zones {
				zones = append(zones, zoneRow{m.Name, z.Name, z.columns()})
			}
		}
	}
	return cmp.Or(table.WriteAll(r.path(vehiclesFile), vehicles), table.WriteAll(r.path(lanesFile), lanes), table.WriteAll(r.path(zonesFile), zones))
}
