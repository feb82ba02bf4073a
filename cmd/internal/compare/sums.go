package compare

import "math"

var (
	undefined = Number(math.NaN())
	noClasses = PerClass{undefined, undefined, undefined, undefined}
	noRadio   = Radio{Neighbors: undefined, PTD: noClasses, PDR: noClasses}
	noExtreme = Extreme{Value: undefined}
	noErrors  = Errors{Position: noExtreme, PositionRMS: undefined, Speed: noExtreme, SpeedRMS: undefined}
)

func abs(n Number) Number { return Number(math.Abs(float64(n))) }

// keepHighest keeps the highest value, and the first of equals. It ignores NaN.
func (e *Extreme) keepHighest(v float64, vehicle string, time float64) {
	if !math.IsNaN(v) && !(Number(v) <= e.Value) {
		*e = Extreme{Number(v), vehicle, time}
	}
}

// keepLowest is keepHighest for the lowest value.
func (e *Extreme) keepLowest(v float64, vehicle string, time float64) {
	if !math.IsNaN(v) && !(Number(v) >= e.Value) {
		*e = Extreme{Number(v), vehicle, time}
	}
}

func (e *Extreme) keepHigher(o Extreme) { e.keepHighest(float64(o.Value), o.Vehicle, o.Time) }

// mean is the mean of the values that are defined.
type mean struct{ sum, count float64 }

func (m *mean) add(v float64) {
	if !math.IsNaN(v) {
		m.sum, m.count = m.sum+v, m.count+1
	}
}

func (m mean) value() float64 { return m.sum / m.count }

// add takes one vehicle at one step; NaN stands for one that a run lacks.
func (e *Errors) add(position, speed float64, vehicle string, time float64) {
	if math.IsNaN(position) {
		e.Missing++
		return
	}
	e.merge(Errors{
		Samples: 1, Position: Extreme{Number(position), vehicle, time}, Speed: Extreme{Number(speed), vehicle, time},
		positionSquares: position * position, speedSquares: speed * speed,
	})
}

func (e *Errors) merge(o Errors) {
	e.Samples, e.Missing = e.Samples+o.Samples, e.Missing+o.Missing
	e.Position.keepHigher(o.Position)
	e.Speed.keepHigher(o.Speed)
	e.positionSquares, e.speedSquares = e.positionSquares+o.positionSquares, e.speedSquares+o.speedSquares
	e.PositionRMS = Number(math.Sqrt(e.positionSquares / float64(e.Samples)))
	e.SpeedRMS = Number(math.Sqrt(e.speedSquares / float64(e.Samples)))
}

func (e Errors) columns() ErrorColumns {
	return ErrorColumns{e.Samples, e.Missing, float64(e.Position.Value), float64(e.PositionRMS), float64(e.Speed.Value), float64(e.SpeedRMS)}
}

// largest returns the class whose value is furthest from 0, and that value with
// its sign. It is undefined if all are.
func largest(values PerClass) (class int, value Number) {
	value = undefined
	for m, v := range values {
		if v.Defined() && !(abs(v) <= abs(value)) {
			class, value = m, v
		}
	}
	return class, value
}

// minus returns r − base.
func (r Radio) minus(base Radio) Radio {
	r.Neighbors -= base.Neighbors
	if r.PDRAll != nil || base.PDRAll != nil {
		all := r.Delivery()
		for m, pdr := range base.Delivery() {
			all[m] -= pdr
		}
		r.PDRAll = &all
	}
	for m := range r.PTD {
		r.PTD[m], r.PDR[m] = r.PTD[m]-base.PTD[m], r.PDR[m]-base.PDR[m]
	}
	return r
}

// shares returns each class's part as a share of its whole.
func shares(part, whole PerClass) PerClass {
	for m := range part {
		part[m] /= whole[m]
	}
	return part
}
