package messages

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Load is the traffic of one class of one station during one step.
type Load struct {
	Offered float64 // packets generated, per second
	Passed  float64 // those of them that the gate lets through, per second
	Held    float64 // the share of the passed ones that had to wait at the gate
	Wait    float64 // the mean time at the gate of the passed ones
	Airtime float64 // the mean of a packet
}

// Flow is one station's traffic as rates. It runs the CAM rules and the
// congestion control of a single-packet model, and spreads their packets over time.
type Flow struct {
	params    *Params
	own       *station.Traffic // nil if the station sends like all others
	generator Generator
	gate      Gate

	// owed is the CAMs that have been generated and not yet counted in a rate.
	owed, camRate float64
	// The busy ratio, integrated since the last sample.
	busySum, measured float64
	lastTime          float64
	samples           int64 // on the common clock, so far
}

// NewFlow returns the traffic of a station that enters at the given time.
func NewFlow(p *Params, id string, time float64) Flow {
	return Flow{
		params: p, generator: NewGenerator(p, id, time), gate: NewGate(p.DCC),
		lastTime: time, samples: int64(math.Floor(time/SampleInterval + tolerance)),
	}
}

// NewStationFlow is NewFlow for a station whose own traffic, unless that is nil, takes
// the place of the rates and the airtime that Step is given.
func NewStationFlow(p *Params, own *station.Traffic, id string, time float64) Flow {
	f := NewFlow(p.For(own), id, time)
	f.own = own
	return f
}

// Step writes the traffic from time to time + step into loads. busy is the station's busy
// ratio since the last Step, and the classes have the rates of access unless
// they follow the CAM rules.
func (f *Flow) Step(loads *[edca.Classes]Load, access *edca.Params, time, step float64, at r2.Vec, speed, busy float64) {
	f.measure(time, busy)
	var rate, airtime float64
	for ac := range loads {
		offered, length := access.Class[ac].Rate, access.Airtime
		if f.own != nil {
			offered, length = f.own.Class[ac].Rate, f.own.Class[ac].Airtime
		}
		if ac == CAMClass && f.params.CAM {
			offered, length = f.generate(time, step, at, speed), f.params.MeanAirtime()
		}
		l := &loads[ac]
		l.Offered, l.Passed, l.Held, l.Wait, l.Airtime = offered, offered, 0, 0, length
		rate, airtime = rate+offered, airtime+offered*length
	}
	// CAMs alone never queue, because their generator waits for the gate.
	if f.params.DCC != Off && rate > 0 && (!f.params.CAM || rate > loads[CAMClass].Offered) {
		f.params.queueAtGate(loads, rate, f.gate.Interval(airtime/rate))
	}
}

// measure hands the gate a sample at each multiple of SampleInterval.
func (f *Flow) measure(time, busy float64) {
	for f.params.DCC != Off && f.lastTime < time-tolerance {
		due := float64(f.samples+1) * SampleInterval
		until := min(due, time)
		f.busySum, f.measured, f.lastTime = f.busySum+busy*(until-f.lastTime), f.measured+until-f.lastTime, until
		if until >= due-tolerance {
			f.gate.Sample(due, f.busySum/f.measured)
			f.busySum, f.measured = 0, 0
			f.samples++
		}
	}
}

// generate returns the rate of CAMs in the step. Each CAM is counted over as long
// a time as went before it, so that a steady interval gives a steady rate and no
// CAM is counted twice.
func (f *Flow) generate(time, step float64, at r2.Vec, speed float64) float64 {
	g := &f.generator
	first := !g.motion.known
	g.Move(time, at, speed)
	if first {
		gap := float64(g.since + g.wait + 1)
		f.camRate, f.owed = 1/(gap*checkInterval), float64(g.wait)/gap
	}
	for g.NextCheck() < time+step {
		now, gap := g.NextCheck(), float64(g.since+1)*checkInterval
		if airtime, generated := g.Check(f.gate.Allowed()); generated {
			f.gate.Pass(now, airtime)
			f.owed++
			f.camRate = f.owed / max(gap, step)
		}
	}
	// A station never sends less than one CAM a second, so that much may be counted ahead.
	rate := max(min(f.camRate, f.owed/step), 1/(longestGap*checkInterval))
	f.owed = max(f.owed-rate*step, -1)
	return rate
}
