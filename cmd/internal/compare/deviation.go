package compare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// apart is the distance in m beyond which two trajectories have parted.
const apart = 0.01

// deviation holds one run's platoons against paper's.
type deviation struct {
	run, paper *driving
	vehicles   []errorSum
	parted     []*Parting // for each vehicle; nil while it has not
	zones      [mobility.ZoneExit + 1]errorSum
	recent     errorSum // since the last row of the series
	first      *Parting
}

func newDeviation(run, paper *driving) *deviation {
	d := &deviation{run: run, paper: paper, parted: make([]*Parting, len(run.cars)), recent: newErrorSum()}
	for range run.cars {
		d.vehicles = append(d.vehicles, newErrorSum())
	}
	for z := range d.zones {
		d.zones[z] = newErrorSum()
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
		for _, sum := range [...]*errorSum{&d.vehicles[i], &d.zones[p.zone], &d.recent} {
			sum.add(position, speed, c.ID, time)
		}
		if position <= apart || d.parted[i] != nil {
			continue
		}
		d.parted[i] = &Parting{
			Time: time, Vehicle: c.ID, Leader: c.Predecessor < 0, Missing: c.present != p.present,
			Zone: p.zone.String(), PastLine: Number(p.past), Light: c.Path.Light(time).String(), Rule: rule(i),
			PaperAccel: Number(p.accel), Accel: Number(c.accel),
		}
		if d.first == nil || d.first.Time == time && position > furthest {
			d.first, furthest = d.parted[i], position
		}
	}
}

func (d *deviation) summary() *Deviation {
	out := &Deviation{StopLine: noExtreme, Parting: d.first}
	straight, turning, late := newErrorSum(), newErrorSum(), mean{}
	for i := range d.vehicles {
		c, p := &d.run.cars[i], &d.paper.cars[i]
		if c.Path.Turn == mobility.Straight {
			straight.merge(&d.vehicles[i])
		} else {
			turning.merge(&d.vehicles[i])
		}
		late.add(c.crossed - p.crossed)
		out.StopLine.keepHighest(math.Abs(c.crossed-p.crossed), c.ID, math.Round(p.crossed*1e3)/1e3)
		if math.IsNaN(c.crossed) != math.IsNaN(p.crossed) {
			out.CrossedOnce++
		}
	}
	out.Straight, out.Turning, out.StopLineMean = straight.errors(), turning.errors(), Number(late.value())
	straight.merge(&turning)
	out.Errors = straight.errors()
	for z := range d.zones {
		out.Zones = append(out.Zones, Zone{mobility.Zone(z).String(), d.zones[z].errors()})
	}
	return out
}

func (d *deviation) lanes() []Lane {
	lanes, sums := make([]Lane, len(d.run.lanes)), make([]errorSum, len(d.run.lanes))
	for k, queue := range d.run.lanes {
		lanes[k], sums[k] = Lane{Name: d.run.laneNames[k], Queue: queue.most, QueueLength: Number(queue.length)}, newErrorSum()
	}
	for i, k := range d.run.laneOf {
		sums[k].merge(&d.vehicles[i])
		lanes[k].Errors = sums[k].errors()
		lanes[k].Vehicles++
		if !math.IsNaN(d.run.cars[i].crossed) {
			lanes[k].Crossed++
		}
	}
	return lanes
}

func (d *deviation) row(name string, i int) VehicleRow {
	c := &d.run.cars[i]
	row := VehicleRow{
		Mobility: name, Vehicle: c.ID, Lane: d.run.laneNames[d.run.laneOf[i]], Turn: c.Path.Turn.String(),
		ErrorColumns: d.vehicles[i].errors().columns(), Parted: math.NaN(),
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
