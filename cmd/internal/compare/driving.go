package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

const (
	// standing is the speed in m/s below which SUMO counts a vehicle as halting.
	standing = 0.1
	// offPath is how far, in m, a vehicle that SUMO has moved to another lane is
	// at least from its path.
	offPath = 1.0
	// maxJump is how much further, in m, a vehicle may seem to get along its path
	// than it has moved. Beyond that it was projected onto another part of the
	// path, such as the opposite lane after a U-turn.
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
	present      bool
	at           r2.Vec
	speed, accel float64 // accel is the mean over the last step
	past         float64 // m beyond the stop line
	before       float64 // past, a step earlier
	zone         mobility.Zone
	onPath       bool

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
	cars     []car // like Platoons.Vehicles
	lanes    []laneQueue
	queue    int     // in this step
	braking  float64 // the hardest in this step
	maxQueue int
	// lightLag is how long before its end a step looks at the light. The paper's
	// rules obey the light at a step's start, and SUMO the one at its end.
	lightLag  float64
	redLights []RedLight
	meetings  []Meeting
	met       map[[2]int]bool

	lanePositions []lanePosition // scratch
	bodies        []body
}

type laneQueue struct {
	now, most int
	length    float64
}

func newDriving(l *layout, lightLag float64) *driving {
	d := &driving{layout: l, lightLag: lightLag, lanes: make([]laneQueue, len(l.laneNames)), meetings: []Meeting{}, met: map[[2]int]bool{}}
	for i := range l.Vehicles {
		d.cars = append(d.cars, car{Vehicle: &l.Vehicles[i], crossed: math.NaN(), braking: noExtreme, gap: noExtreme, brakingSince: math.NaN(), lateBraking: noExtreme})
	}
	return d
}

// add takes the next step. Rows of other vehicles than the platoons' are skipped.
func (d *driving) add(time float64, rows frame) {
	d.queue, d.braking = 0, 0
	for k := range d.lanes {
		d.lanes[k].now = 0
	}
	for i := range d.cars {
		c := &d.cars[i]
		for len(rows) > 0 && rows[0].Vehicle < c.ID {
			rows = rows[1:]
		}
		if len(rows) == 0 || rows[0].Vehicle != c.ID {
			c.present, c.accel = false, math.NaN()
			continue
		}
		d.move(i, time, &rows[0])
		if c.speed < standing && c.past <= 0 {
			d.enqueue(i, time)
		}
	}
	d.maxQueue = max(d.maxQueue, d.queue)
	d.measureGaps(time)
	d.findMeetings(time)
}

func (d *driving) move(i int, time float64, row *runfolder.Metric) {
	c := &d.cars[i]
	before := *c
	c.present, c.at, c.speed, c.accel = true, r2.Vec{X: row.X, Y: row.Y}, row.Speed, math.NaN()
	if !before.present || c.at != before.at {
		c.past, c.zone = d.Locate(i, row.X, row.Y)
		if moved := r2.Norm(r2.Sub(c.at, before.at)); before.present && math.Abs(c.past-before.past) > moved+maxJump {
			c.past = before.past + moved
			c.zone = c.Path.Zone(c.Path.StopLine+c.past, d.Params.AreaDepth)
		}
		c.onPath = r2.Norm(r2.Sub(c.at, c.along(0))) < offPath
	}
	c.before = c.past
	if !before.present {
		return
	}
	c.before = before.past
	d.checkLights(c, time)
	c.accel = (c.speed - before.speed) / d.step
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

// along is the point of the car's path that lies so many metres ahead of its front.
func (c *car) along(ahead float64) r2.Vec {
	pose := c.Path.At(c.Path.StopLine + c.past + ahead)
	return r2.Vec{X: pose.X, Y: pose.Y}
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
	out.Queue, out.Meetings, out.RedLights = d.maxQueue, slices.Clone(d.meetings), append(out.RedLights, d.redLights...)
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
	for _, red := range d.redLights {
		out.OnRed = append(out.OnRed, red.Vehicle)
	}
	slices.Sort(out.OnRed)
	out.OnRed = slices.Compact(out.OnRed)
	return out
}

// tooHard allows for the rounding of speeds, since SUMO brakes at the very limit.
func tooHard(braking Number) bool { return braking > CarBraking*1.01 }
