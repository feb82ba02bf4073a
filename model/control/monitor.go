package control

import (
	"cmp"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Sample is one vehicle as a [Monitor] sees it.
type Sample struct {
	Distance, Speed, Accel float64
	Gone                   bool // it is not on the road
	Aside                  bool // it has changed to a lane beside its path, where it has no gap to measure
	FallenBack             bool
}

// Monitor takes the measures of [Safety] from samples of platoon vehicles,
// whoever moves them. It sees crashes along a path, not those across paths.
type Monitor struct {
	p        Params
	length   float64
	junction bool // on an open road there is no line to stop or to count at
	vehicles []mobility.Vehicle
	rules    *mobility.Rules
	platoons []watchedPlatoon
	cars     []watchedCar
	rears    []mobility.Rear
	time     float64
	lookedAt float64 // when leaders last looked ahead
	greens   map[laneGreen]*Green

	found                    Safety
	safeTime, linkTime       float64
	fallbackTime, followTime float64
}

type watchedCar struct {
	Sample
	before  float64          // the distance at the last observation
	lines   []mobility.Entry // the stop lines still ahead that have a light or are the junction's own
	ahead   platoonAhead     // the car in front; −1 for none
	crashed bool
	ranInto bool
}

type watchedPlatoon struct {
	leader, tail int
	response     [2]response // of those two
}

type laneGreen struct {
	arm, lane string
	start     float64
}

// NewMonitor returns a monitor of the given vehicles, with valid parameters.
func NewMonitor(p Params, m mobility.Params, vehicles []mobility.Vehicle) *Monitor {
	rules, _ := mobility.NewRules(m, vehicles)
	return newMonitor(p, m, vehicles, rules)
}

func newMonitor(p Params, m mobility.Params, vehicles []mobility.Vehicle, rules *mobility.Rules) *Monitor {
	o := &Monitor{p: p, rules: rules, length: m.Length, vehicles: vehicles, greens: map[laneGreen]*Green{}, lookedAt: math.Inf(-1)}
	o.found.MinGap, o.found.MinTTC = math.Inf(1), math.Inf(1)
	o.junction = slices.ContainsFunc(vehicles, func(v mobility.Vehicle) bool { return len(v.Path.Crossings[v.Path.Main].Signal.Phases) > 0 })
	lines := map[*mobility.Path][]mobility.Entry{}
	for i, v := range vehicles {
		if o.junction && lines[v.Path] == nil {
			lines[v.Path] = slices.DeleteFunc(rules.Entries(i), func(e mobility.Entry) bool { return len(e.Signal.Phases) == 0 && e.Line != v.Path.StopLine })
		}
		c := watchedCar{before: v.Distance, lines: lines[v.Path], ahead: platoonAhead{v.Predecessor, -m.Length}}
		for len(c.lines) > 0 && c.lines[0].Line < v.Distance {
			c.lines = c.lines[1:]
		}
		o.cars = append(o.cars, c)
	}
	for _, members := range platoonsOf(vehicles) {
		o.platoons = append(o.platoons, watchedPlatoon{leader: members[0], tail: members[len(members)-1]})
	}
	return o
}

// Set gives vehicle i's sample for the next call of Observe.
func (o *Monitor) Set(i int, s Sample) { o.cars[i].Sample = s }

// Observe takes in the samples as those of time t, and returns the new crashes.
func (o *Monitor) Observe(t float64) []Crash {
	known, dt := len(o.found.Crashes), t-o.time
	if t-o.lookedAt > seconds(idealPeriod)-timeSlack {
		o.lookAhead()
		o.lookedAt = t
	}
	for i := range o.cars {
		c := &o.cars[i]
		if c.Gone {
			continue
		}
		if !c.crashed && -c.Accel > o.found.MaxBraking {
			o.found.MaxBraking, o.found.MaxBrakingAt = -c.Accel, Moment{t, i}
		}
		if o.vehicles[i].Predecessor >= 0 {
			o.followTime += dt
			if c.FallenBack {
				o.fallbackTime += dt
			}
		}
		o.observeLines(i, t)
	}
	for i := range o.cars {
		o.observeGap(i, t)
	}
	o.observeResponses(t)
	o.time = t
	return o.found.Crashes[known:]
}

// lookAhead finds the car in front of each leader.
func (o *Monitor) lookAhead() {
	for i := range o.cars {
		if c := &o.cars[i]; c.Gone {
			o.rules.Move(i, math.Inf(1), 0)
		} else {
			o.rules.Move(i, c.Distance, c.Speed)
		}
	}
	for _, pl := range o.platoons {
		c := &o.cars[pl.leader]
		c.ahead.car = -1
		o.rears = o.rules.AppendAhead(o.rears[:0], pl.leader)
		if len(o.rears) > 0 {
			c.ahead = platoonAhead{o.rears[0].Vehicle, o.rears[0].Distance - o.cars[o.rears[0].Vehicle].Distance}
		}
	}
}

// Gap returns the metres from vehicle i's front to the rear of the car in front,
// as last observed. It is NaN if there is none, or if either has left its path.
func (o *Monitor) Gap(i int) float64 {
	c := &o.cars[i]
	if c.Gone || c.Aside || c.ahead.car < 0 {
		return math.NaN()
	}
	front := &o.cars[c.ahead.car]
	if front.Gone || front.Aside {
		return math.NaN()
	}
	return front.Distance + c.ahead.shift - c.Distance
}

func (o *Monitor) observeGap(i int, t float64) {
	c, gap := &o.cars[i], o.Gap(i)
	overtook := gap < -2*o.length
	if c.ranInto || overtook || math.IsNaN(gap) {
		return
	}
	front := &o.cars[c.ahead.car]
	closing := c.Speed - front.Speed
	gap = max(0, gap)
	if gap < o.found.MinGap {
		o.found.MinGap, o.found.MinGapAt = gap, Moment{t, i}
	}
	// Rounding alone makes cars at one speed close in by some 1e-15 m/s.
	if closing > 1e-6 && gap/closing < o.found.MinTTC {
		o.found.MinTTC, o.found.MinTTCAt = gap/closing, Moment{t, i}
	}
	if gap == 0 {
		at := o.vehicles[i].Path.At(c.Distance)
		o.found.Crashes = append(o.found.Crashes, Crash{t, i, c.ahead.car, mobility.Point{X: at.X, Y: at.Y}, closing})
		c.ranInto, c.crashed, front.crashed = true, true, true
	}
}

func (o *Monitor) observeLines(i int, t float64) {
	// A car that waits on the line may seem this far over it, in m, once its
	// coordinates have been rounded and projected.
	const rounding = 0.001
	c, path := &o.cars[i], o.vehicles[i].Path
	for ; len(c.lines) > 0 && c.Distance > c.lines[0].Line+rounding; c.lines = c.lines[1:] {
		line := c.lines[0]
		passed := o.time + (t-o.time)*max(0, line.Line-c.before)/(c.Distance-c.before)
		// A light that changes between two samples gets the benefit of the doubt.
		if line.Signal.At(o.time) == mobility.Red && line.Signal.At(t) == mobility.Red {
			o.found.OnRed = append(o.found.OnRed, RedLight{t, i, line.Line})
		}
		if line.Line == path.StopLine {
			o.found.Through++
			key := laneGreen{path.Arm, path.Lane, greenStart(line.Signal, t)}
			if o.greens[key] == nil {
				o.greens[key] = &Green{Arm: key.arm, Lane: key.lane, Start: key.start, First: passed}
			}
			g := o.greens[key]
			g.Vehicles, g.Last = g.Vehicles+1, passed
		}
	}
	c.before = c.Distance
}

// greenStart returns when the last green before t began, to a tenth of a second.
func greenStart(signal mobility.Signal, t float64) float64 {
	tenths := int(math.Floor(10*t + timeSlack))
	green := func() bool { return signal.At(float64(tenths)/10) >= mobility.Yield }
	for tenths >= 0 && !green() {
		tenths--
	}
	for tenths >= 0 && green() {
		tenths--
	}
	return float64(tenths+1) / 10
}

// safe tells whether a time between two receptions is short enough, with one
// control step of grace for the jitter of channel access.
func (o *Monitor) safe(interval float64) bool { return interval <= o.p.SafeTime+Step }

// interval adds the time between two receptions on one link.
func (o *Monitor) interval(length float64) {
	o.linkTime += length
	if o.safe(length) {
		o.safeTime += length
	}
}

// Safety returns the measures so far.
func (o *Monitor) Safety() Safety {
	s := o.found
	for _, least := range []*float64{&s.MinGap, &s.MinTTC} {
		if math.IsInf(*least, 1) {
			*least = math.NaN()
		}
	}
	s.Crashes, s.StringStability = slices.Clone(s.Crashes), o.stringStability()
	s.OnRed, s.RedLights = slices.Clone(s.OnRed), len(s.OnRed)
	s.SafeTimeRatio, s.FallbackShare = o.safeTime/o.linkTime, o.fallbackTime/o.followTime
	for _, g := range o.greens {
		s.Greens = append(s.Greens, *g)
	}
	slices.SortFunc(s.Greens, func(a, b Green) int {
		return cmp.Or(cmp.Compare(a.Arm, b.Arm), cmp.Compare(a.Lane, b.Lane), cmp.Compare(a.Start, b.Start))
	})
	var headways, time float64
	for _, g := range s.Greens {
		headways, time = headways+float64(g.Vehicles-1), time+g.Last-g.First
	}
	s.Discharge = headways / time
	return s
}
