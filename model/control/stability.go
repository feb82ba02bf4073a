package control

import "math"

// swingPeriods is how many whole periods of a sinusoid count, at the end of a
// run, when the start has died away.
const swingPeriods = 4

// response is how strongly one car was disturbed.
type response struct {
	energy float64 // ∫a² dt
	// speeds is a ring by period of the sinusoid, with the one under way.
	speeds [swingPeriods + 1]struct{ low, high float64 }
	period int // the one under way, from 1
}

func (r *response) add(s Sample, period int, dt float64) {
	r.energy += s.Accel * s.Accel * dt
	span := &r.speeds[period%len(r.speeds)]
	if period != r.period {
		r.period, span.low, span.high = period, s.Speed, s.Speed
	}
	span.low, span.high = min(span.low, s.Speed), max(span.high, s.Speed)
}

// swing is the span of the speed in the last whole periods; 0 before the first.
func (r *response) swing() float64 {
	low, high := math.Inf(1), 0.0
	for period := max(1, r.period-swingPeriods); period < r.period; period++ {
		span := r.speeds[period%len(r.speeds)]
		low, high = min(low, span.low), max(high, span.high)
	}
	return max(0, high-low)
}

func (o *Monitor) observeResponses(t float64) {
	period := 0
	if p := &o.p; p.Event == Sinusoid && t > p.EventStart-timeSlack {
		if p.EventEnd > 0 && t > p.EventEnd+timeSlack {
			return
		}
		period = 1 + int((t-p.EventStart+timeSlack)*p.Frequency)
	}
	for k := range o.platoons {
		pl := &o.platoons[k]
		if leader, tail := &o.cars[pl.leader], &o.cars[pl.tail]; !leader.Gone && !tail.Gone && !leader.crashed && !tail.crashed {
			pl.response[0].add(leader.Sample, period, t-o.time)
			pl.response[1].add(tail.Sample, period, t-o.time)
		}
	}
}

// stringStability returns the worst platoon's ratio, or NaN if no leader was
// disturbed. After a crash it is NaN too, since the last car's response is cut short.
func (o *Monitor) stringStability() float64 {
	const disturbed = 0.1 // in m/s for a swing, and in m/s^1.5 for the root of ∫a² dt
	worst := math.NaN()
	for k := range o.platoons {
		pl := &o.platoons[k]
		leader, tail := math.Sqrt(pl.response[0].energy), math.Sqrt(pl.response[1].energy)
		if o.p.Event == Sinusoid {
			leader, tail = pl.response[0].swing(), pl.response[1].swing()
		}
		if len(o.found.Crashes) == 0 && pl.tail != pl.leader && leader > disturbed && !(tail/leader <= worst) {
			worst = tail / leader
		}
	}
	return worst
}
