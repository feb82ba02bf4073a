package compare

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/safety"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

const (
	// standing is the speed in m/s below which SUMO counts a vehicle as halting.
	standing = 0.1
	// maxJump is how far, in m, a car's projection may be from where it was tracked to.
	maxJump = 5.0
	// startSeconds is the time within which an event is put down to where the
	// vehicles were placed, since nobody could have reacted sooner.
	startSeconds = 1.0
	// brakingFrom is the deceleration in m/s² above which a vehicle counts as braking.
	brakingFrom = 1.0
)

// car is one platoon vehicle in one run.
type car struct {
	*mobility.Vehicle
	now     *safety.Car
	present bool
	accel   float64 // the mean over the last step; NaN in its first
	past    float64 // m beyond the stop line
	zone    mobility.Zone

	crossed      float64 // when it passed the line; NaN until then
	light        mobility.Light
	standing     float64 // s in the queue
	braking, gap Extreme
	brakingSince float64 // when its present braking began; NaN while it does not brake
	lateBraking  Extreme // the hardest that did not begin at the start
}

// driving follows the platoons of one run.
type driving struct {
	*layout
	monitor  *safety.Monitor
	cars     []car // like Platoons.Vehicles
	lanes    []laneQueue
	queue    int     // in this step
	braking  float64 // the hardest in this step
	maxQueue int
	// lightLag is how long before its end a step looks at the light. The paper's
	// rules obey the light at a step's start, and SUMO the one at its end.
	lightLag float64
}

type laneQueue struct {
	now, most int
	length    float64
}

func newDriving(l *layout, lightLag float64) *driving {
	d := &driving{layout: l, lightLag: lightLag, lanes: make([]laneQueue, len(l.laneNames))}
	d.monitor = safety.New(l.Platoons, control.Defaults(control.IDM), l.step)
	for i := range l.Vehicles {
		d.cars = append(d.cars, car{
			Vehicle: &l.Vehicles[i], now: &d.monitor.Cars[i],
			crossed: math.NaN(), braking: noExtreme, gap: noExtreme, brakingSince: math.NaN(), lateBraking: noExtreme,
		})
	}
	return d
}

// add takes the next step.
func (d *driving) add(time float64, rows frame) {
	for k := range rows {
		if i, ok := d.monitor.Move(rows[k].Vehicle, rows[k].X, rows[k].Y, rows[k].Speed); ok {
			d.refine(i)
		}
	}
	d.monitor.Observe(time)
	d.monitor.FindTouches(time)
	d.queue, d.braking = 0, 0
	for k := range d.lanes {
		d.lanes[k].now = 0
	}
	for i := range d.cars {
		c := &d.cars[i]
		if c.now.Gone {
			c.present, c.accel = false, math.NaN()
			continue
		}
		d.move(i, time)
		c.gap.keepLowest(d.monitor.Gap(i), c.ID, time)
		if c.now.Speed < standing && c.past <= 0 {
			d.enqueue(i, time)
		}
	}
	d.maxQueue = max(d.maxQueue, d.queue)
}

// refine replaces a car's tracked distance by its exact projection, since the
// last digits decide which of two equal gaps is named. A projection onto another
// part of the path, such as the opposite lane after a U-turn, is not taken.
func (d *driving) refine(i int) {
	c := &d.cars[i]
	past, _ := d.Locate(i, c.now.At.X, c.now.At.Y)
	if exact := c.Path.StopLine + past; math.Abs(exact-c.now.Distance) <= maxJump {
		c.now.Distance = exact
	}
}

func (d *driving) move(i int, time float64) {
	c := &d.cars[i]
	before := *c
	c.present, c.accel = true, math.NaN()
	c.past = c.now.Distance - c.Path.StopLine
	c.zone = c.Path.Zone(c.now.Distance, d.Params.AreaDepth)
	if !before.present {
		return
	}
	c.accel = c.now.Accel
	c.braking.keepHighest(max(0, -c.accel), c.ID, time)
	d.braking = max(d.braking, -c.accel)
	if -c.accel <= brakingFrom {
		c.brakingSince = math.NaN()
	} else if math.IsNaN(c.brakingSince) {
		c.brakingSince = time
	}
	if !(c.brakingSince <= startSeconds) {
		c.lateBraking.keepHighest(max(0, -c.accel), c.ID, time)
	}
	if before.past <= 0 && c.past > 0 && math.IsNaN(c.crossed) {
		c.crossed = time - d.step*c.past/(c.past-before.past)
		c.light = c.Path.Light(time - d.lightLag)
	}
}

func (d *driving) enqueue(i int, time float64) {
	c, lane := &d.cars[i], &d.lanes[d.laneOf[i]]
	if time > 0 {
		c.standing += d.step
	}
	d.queue++
	lane.now++
	lane.most, lane.length = max(lane.most, lane.now), max(lane.length, d.Params.Length-c.past)
}

func noDriving() Driving {
	return Driving{Braking: noExtreme, LeaderBraking: noExtreme, LateBraking: noExtreme, RedLights: []RedLight{}, Gap: noExtreme, OnRed: []string{}, Meetings: []Meeting{}}
}

func (d *driving) summary() Driving {
	out := noDriving()
	out.Queue = d.maxQueue
	for _, t := range d.monitor.Touches {
		out.Meetings = append(out.Meetings, Meeting{t.Vehicles, t.Time, Number(t.At.X), Number(t.At.Y), t.Time <= startSeconds})
	}
	for i := range d.cars {
		c := &d.cars[i]
		out.Braking.keepHigher(c.braking)
		out.LateBraking.keepHigher(c.lateBraking)
		out.Gap.keepLowest(float64(c.gap.Value), c.ID, c.gap.Time)
		if c.Predecessor < 0 {
			out.LeaderBraking.keepHigher(c.braking)
		}
		if tooHard(c.braking.Value) {
			out.HardBrakers++
		}
		if !math.IsNaN(c.crossed) {
			out.Crossed++
		}
	}
	for _, red := range d.monitor.Safety().OnRed {
		out.RedLights = append(out.RedLights, d.redLight(red))
		out.OnRed = append(out.OnRed, d.cars[red.Vehicle].ID)
	}
	slices.Sort(out.OnRed)
	out.OnRed = slices.Compact(out.OnRed)
	return out
}

func (d *driving) redLight(red control.RedLight) RedLight {
	c := &d.cars[red.Vehicle]
	lane, _ := c.Path.LaneAt(red.Line)
	k := slices.IndexFunc(c.Path.Crossings, func(c mobility.Crossing) bool { return c.First == lane+1 })
	// A platoon that starts astride a red light has had no chance to stop at it.
	astride := c.Predecessor >= 0 && d.Vehicles[c.Leader].Distance > red.Line
	for since := 0.0; astride && since < red.Time-d.lightLag; since += d.step { // A later red is not the start's doing.
		astride = c.Path.Crossings[k].Signal.At(since) == mobility.Red
	}
	return RedLight{Vehicle: c.ID, Time: red.Time, Lane: c.Path.Lanes[lane].ID, AtStart: astride || red.Time <= startSeconds}
}

// tooHard allows for the rounding of speeds, since SUMO brakes at the very limit.
func tooHard(braking Number) bool { return braking > CarBraking*1.01 }
