package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/safety"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

const (
	// standing is the speed in m/s below which SUMO counts a vehicle as halting.
	standing = 0.1
	// maxJump is how far, in m, a car's projection may be from where it was tracked to.
	maxJump = 5.0
	// startSeconds is the least time in which anyone can react. What happens before
	// it is blamed on where the vehicles were placed.
	startSeconds = 1.0
	// brakingFrom is the deceleration in m/s² above which a vehicle counts as braking.
	brakingFrom = 1.0
)

// car is one platoon vehicle in one run.
type car struct {
	*mobility.Vehicle
	now     *safety.Car
	lane    *Lane
	present bool
	accel   float64 // the mean over the last step; NaN in its first
	past    float64 // m beyond the stop line

	crossed      float64 // when it passed the line; NaN until then
	light        mobility.Light
	standing     float64 // s in the queue
	braking, gap Extreme
	brakingSince float64 // when its present braking began; NaN while it does not brake
	lateBraking  Extreme // the hardest that did not begin at the start
}

// driving follows the platoons of one run.
type driving struct {
	*scenarios.Platoons
	step     float64
	monitor  *safety.Monitor
	cars     []car // like Platoons.Vehicles
	lanes    map[string]*Lane
	maxQueue int
	recent   Moment // the queue and the braking since the last row of the series
	// lightLag is how long before a step's end its driver looks at the light. The
	// paper's rules obey the light at a step's start, and SUMO the one at its end.
	lightLag float64
}

func newDriving(p *scenarios.Platoons, step, lightLag float64) *driving {
	d := &driving{Platoons: p, step: step, lightLag: lightLag, lanes: map[string]*Lane{}}
	d.monitor = safety.New(p, control.Defaults(control.IDM), step)
	for i, v := range p.Vehicles {
		name := v.Path.Arm + "." + v.Path.Lane
		d.lanes[name] = cmp.Or(d.lanes[name], &Lane{Name: name, Errors: noErrors})
		d.lanes[name].Vehicles++
		d.cars = append(d.cars, car{
			Vehicle: &p.Vehicles[i], now: &d.monitor.Cars[i], lane: d.lanes[name],
			accel: math.NaN(), crossed: math.NaN(), braking: noExtreme, gap: noExtreme, brakingSince: math.NaN(), lateBraking: noExtreme,
		})
	}
	return d
}

// add takes the next step.
func (d *driving) add(time float64, rows frame) {
	for k := range rows {
		v := bridge.Vehicle{ID: rows[k].Vehicle, X: rows[k].X, Y: rows[k].Y, Speed: rows[k].Speed}
		if i, ok := d.monitor.Move(&v); ok {
			d.refine(i)
		}
	}
	d.monitor.Observe(time)
	d.monitor.FindTouches(time)
	queue, queues := 0, map[*Lane]int{}
	for i := range d.cars {
		c := &d.cars[i]
		if c.now.Gone {
			c.present, c.accel = false, math.NaN()
			continue
		}
		d.move(c, time)
		c.gap.keepLowest(d.monitor.Gap(i), c.ID, time)
		if c.now.Speed < standing && c.past <= 0 {
			c.standing += min(d.step, time) // The start has no step before it.
			queue++
			queues[c.lane]++
			c.lane.Queue = max(c.lane.Queue, queues[c.lane])
			c.lane.QueueLength = max(c.lane.QueueLength, Number(d.Params.Length-c.past))
		}
	}
	d.maxQueue, d.recent.Queue = max(d.maxQueue, queue), max(d.recent.Queue, queue)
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

func (d *driving) move(c *car, time float64) {
	before := c.past
	c.past = c.now.Distance - c.Path.StopLine
	if !c.present { // It has no step behind it yet.
		c.present = true
		return
	}
	c.accel = c.now.Accel
	c.braking.keepHighest(max(0, -c.accel), c.ID, time)
	d.recent.Braking = max(d.recent.Braking, -c.accel)
	if -c.accel <= brakingFrom {
		c.brakingSince = math.NaN()
	} else if math.IsNaN(c.brakingSince) {
		c.brakingSince = time
	}
	if !(c.brakingSince <= startSeconds) {
		c.lateBraking.keepHighest(max(0, -c.accel), c.ID, time)
	}
	if before <= 0 && c.past > 0 && math.IsNaN(c.crossed) {
		c.crossed = time - d.step*c.past/(c.past-before)
		c.light = c.Path.Light(time - d.lightLag)
		c.lane.Crossed++
	}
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

// addBackground takes over from a run its touches with background traffic, since
// the rows do not tell how large those vehicles are or where they point.
func (d *Driving) addBackground(touches []runfolder.Touch) {
	for _, t := range touches {
		if t.Platoons < 2 {
			d.Meetings = append(d.Meetings, Meeting{t.Vehicles, t.Time, Number(t.X), Number(t.Y), t.Time <= startSeconds})
		}
	}
	slices.SortStableFunc(d.Meetings, func(a, b Meeting) int { return cmp.Compare(a.Time, b.Time) })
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
