package trace

import (
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

const (
	// Without trace.max_gap_s, a vehicle is absent once it has missed more than
	// two of its rows and at least shortestGap has passed.
	missedRows      = 2
	shortestGap     = 5 * second
	longestInterval = 5 * minute // a longer usual interval is refused, unless trace.max_gap_s is set

	defaultMaxSpeed = 100 // m/s, which is 360 km/h
	maxAcceleration = 10  // m/s², about what tyres can transmit
	// jumpSlack lets lane changes pass, which SUMO makes in one step, and the
	// scatter of satellite positions.
	jumpSlack = 10 // m
)

// continuity decides whether a vehicle drove from one of its rows to the next.
type continuity struct {
	maxGap    micros
	ownRate   bool // a vehicle may have a longer interval than the file's usual one
	snapshots bool // each time in the file lists every vehicle there is
	maxSpeed  float64
	useSpeeds bool // the file's speeds are good enough to expose short teleports
	legs      bool // a row's speed holds until the next row

	absences, teleports breaks
	stated              breaks // those that the file states itself, which need no note
}

// breaks counts the interruptions of one kind, and keeps the earliest.
type breaks struct {
	count int
	first row
}

func (b *breaks) add(r *row) { b.count, b.first = b.count+1, *r }

func newContinuity(t *table, s *stats, degrees bool, o Options) (*continuity, error) {
	if t.origin == fromNS2 { // Its rows are the exact ends of straight legs.
		return &continuity{maxGap: math.MaxInt64, maxSpeed: math.Inf(1), legs: true}, nil
	}
	usual := s.intervals.median()
	if usual > 0 && usual < second/1000 && t.times.Kind == tabular.AsNumber && t.times.Unit == auto {
		return nil, tabular.Refusef(0, "a vehicle's rows are only %s s apart, so the times may be spreadsheet dates; set trace.time_unit to days, or to s", format.Exact(usual.Seconds()))
	}
	c := &continuity{snapshots: t.origin != fromOther, maxSpeed: o.MaxSpeed}
	switch {
	case o.MaxGap > 0:
		c.maxGap = micros(math.Round(o.MaxGap * 1e6))
	case usual > longestInterval && s.moves > 0:
		return nil, tabular.Refusef(0, "a vehicle's rows are usually %s s apart; set trace.time_unit if the times are not seconds, "+
			"or trace.max_gap_s to the longest gap to interpolate across", format.Exact(usual.Seconds()))
	case c.snapshots && (t.origin != fromSumoXML || t.geoOption != auto):
		c.maxGap = usual * 3 / 2 // a simulator keeps its period, but may leave out empty steps
	default:
		c.maxGap, c.ownRate = max(shortestGap, gapAfter(usual)), true
	}

	fitting := s.fitMetres
	if degrees {
		fitting = s.fitDegrees
	}
	if c.maxSpeed == 0 {
		c.maxSpeed, c.useSpeeds = defaultMaxSpeed, 2*fitting > s.withSpeed
	}
	if 10*fitting < s.withSpeed {
		o.Warn("the trace's speeds do not match its movement; name the units in the header, as in \"speed (km/h)\" or \"time (ms)\", or set trace.length_unit and trace.time_unit")
	}
	return c, nil
}

// gapAfter is the longest gap that is interpolated at a sampling interval. Half an interval allows for jitter.
func gapAfter(interval micros) micros { return (missedRows+1)*interval + interval/2 }

// breakAfter returns nil if the vehicle drove from a to v.row, which is distance
// metres away, and else the kind of break. next is the file's first time after a's.
func (c *continuity) breakAfter(a *row, v *track, distance float64, next micros) *breaks {
	b := &v.row
	if b.vehicle == noVehicle || c.snapshots && b.t != next {
		return &c.stated
	}
	if gap := b.t - a.t; gap > c.maxGap {
		if !c.ownRate || v.rows < 3 || v.shortest > longestInterval || gap > gapAfter(v.shortest) {
			return &c.absences
		}
	}
	dt := (b.t - a.t).Seconds()
	speed := c.maxSpeed
	// Speeding up for half of dt and braking for the rest adds a·dt/4 to the mean speed.
	if own := max(a.speed, b.speed) + maxAcceleration*dt/4; c.useSpeeds && own < speed {
		speed = own
	}
	if distance > speed*dt+jumpSlack {
		return &c.teleports
	}
	return nil
}

func (c *continuity) report(t *table, warn func(string)) {
	example := func(b breaks) string {
		return fmt.Sprintf("%d; the first is vehicle %s after %s, on line %d", b.count, tabular.Excerpt(t.ids.names[b.first.vehicle]), t.times.Describe(b.first.t), b.first.line)
	}
	if c.absences.count > 0 {
		warn(fmt.Sprintf("absences of over %s s (trace.max_gap_s) are not interpolated: %s", format.Exact(c.maxGap.Seconds()), example(c.absences)))
	}
	if c.teleports.count > 0 {
		warn("jumps too fast to be driven (trace.max_speed_mps) are not interpolated: " + example(c.teleports))
	}
}
