package compare

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// apart is the distance in m beyond which two trajectories have parted.
const apart = 0.01

// deviation compares one run's platoons with those of the mobility paper.
type deviation struct {
	run, paper *driving
	vehicles   []Errors
	parted     []*Parting // for each vehicle; nil while it has not
	zones      []Zone
	recent     Errors // since the last row of the series
	first      *Parting
}

func newDeviation(run, paper *driving) *deviation {
	d := &deviation{run: run, paper: paper, parted: make([]*Parting, len(run.cars)), recent: noErrors}
	d.vehicles = slices.Repeat([]Errors{noErrors}, len(run.cars))
	for z := range mobility.ZoneExit + 1 {
		d.zones = append(d.zones, Zone{z.String(), noErrors})
	}
	return d
}

// add takes the step that both drivings have just been given. rule tells what
// moved a vehicle under paper.
func (d *deviation) add(time float64, rule func(i int) string) {
	furthest := 0.0 // of the vehicles that part in this step
	for i := range d.vehicles {
		c, p := &d.run.cars[i], &d.paper.cars[i]
		position, speed := r2.Norm(r2.Sub(c.now.At, p.now.At)), math.Abs(c.now.Speed-p.now.Speed)
		if !c.present && !p.present {
			continue
		} else if c.present != p.present {
			position = math.NaN()
		}
		zone := p.Path.Zone(p.now.Distance, d.paper.Params.AreaDepth)
		for _, sum := range [...]*Errors{&d.vehicles[i], &d.zones[zone].Errors, &d.recent} {
			sum.add(position, speed, c.ID, time)
		}
		if position <= apart || d.parted[i] != nil {
			continue
		}
		d.parted[i] = &Parting{
			Time: time, Vehicle: c.ID, Leader: c.Predecessor < 0, Missing: c.present != p.present,
			Zone: zone.String(), PastLine: Number(p.past), Light: c.Path.Light(time).String(), Rule: rule(i),
			PaperAccel: Number(p.accel), Accel: Number(c.accel),
		}
		if d.first == nil || d.first.Time == time && position > furthest {
			d.first, furthest = d.parted[i], position
		}
	}
}

func (d *deviation) summary() *Deviation {
	out := &Deviation{Straight: noErrors, Turning: noErrors, Zones: d.zones, StopLine: noExtreme, Parting: d.first}
	var late mean
	for i := range d.vehicles {
		c, p := &d.run.cars[i], &d.paper.cars[i]
		if c.Path.Turn == mobility.Straight {
			out.Straight.merge(d.vehicles[i])
		} else {
			out.Turning.merge(d.vehicles[i])
		}
		late.add(c.crossed - p.crossed)
		out.StopLine.keepHighest(math.Abs(c.crossed-p.crossed), c.ID, math.Round(p.crossed*1e3)/1e3)
		if math.IsNaN(c.crossed) != math.IsNaN(p.crossed) {
			out.CrossedOnce++
		}
	}
	out.Errors, out.StopLineMean = out.Straight, Number(late.value())
	out.merge(out.Turning)
	return out
}

// lanes completes the run's lanes with their errors, so it is called only once.
func (d *deviation) lanes() []Lane {
	lanes := []Lane{}
	for i, c := range d.run.cars {
		c.lane.merge(d.vehicles[i])
	}
	for _, name := range slices.Sorted(maps.Keys(d.run.lanes)) {
		lanes = append(lanes, *d.run.lanes[name])
	}
	return lanes
}

func (d *deviation) row(name string, i int) VehicleRow {
	c := &d.run.cars[i]
	row := VehicleRow{
		Mobility: name, Vehicle: c.ID, Lane: c.lane.Name, Turn: c.Path.Turn.String(),
		ErrorColumns: d.vehicles[i].columns(), Parted: math.NaN(),
		StopLine: c.crossed, StopLineLate: c.crossed - d.paper.cars[i].crossed,
		Standing: c.standing, Braking: float64(c.braking.Value), Gap: float64(c.gap.Value),
	}
	if parting := d.parted[i]; parting != nil {
		row.Parted, row.Rule = parting.Time, parting.Rule
	}
	if !math.IsNaN(c.crossed) {
		row.Light = c.light.String()
	}
	return row
}
