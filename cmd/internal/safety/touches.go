package safety

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/internal/body"
)

// touchStep is the longest time in s between two looks for vehicles that touch.
// In a longer one, a car could pass right through another.
const touchStep = 0.1

// Touch is when and where the bodies of two vehicles first overlap on the map.
type Touch struct {
	Vehicles [2]string // in ascending order
	Time     float64
	At       r2.Vec
	Platoons int // how many of the two belong to a platoon
}

// placed is a vehicle's body at one look.
type placed struct {
	body.Body
	id       string
	platoons int     // 1 if it belongs to one
	from, to float64 // along sweepAxis
}

// sweepAxis is the direction along which bodies are sorted. It is slanted, since
// all the cars of a queue on a north-south road have the same x.
var sweepAxis = r2.Vec{X: 0.8, Y: 0.6}

// otherVehicle is one outside the platoons, in the last two frames.
type otherVehicle struct {
	now, before body.Body
	frame       int // the last that had it
}

// moveOther takes in a vehicle that has no path, and so needs a size and a heading.
// Roadside units and persons have none, and a parked vehicle is off the road.
func (m *Monitor) moveOther(v *bridge.Vehicle) {
	if v.Length == 0 || v.Parked {
		return
	}
	front := r2.Vec{X: v.X, Y: v.Y}
	sin, cos := math.Sincos(v.Heading)
	o := otherVehicle{now: body.Behind(front, r2.Sub(front, r2.Vec{X: cos, Y: sin}), v.Length, v.Width), frame: m.frames}
	o.before = o.now
	if last, known := m.others[v.ID]; known {
		o.before = last.now
	}
	m.others[v.ID] = o
}

// FindTouches adds those of the step that was last observed.
func (m *Monitor) FindTouches(time float64) {
	known, looks := len(m.Touches), math.Ceil(m.step/touchStep-1e-9)
	for look := 1.0; look <= looks; look++ {
		m.place(1 - look/looks)
		for n := range m.bodies {
			a := &m.bodies[n]
			for k := n + 1; k < len(m.bodies) && m.bodies[k].from <= a.to; k++ {
				// Between frames the others only move in straight lines, which is too rough for two of them.
				if b := &m.bodies[k]; (look == looks || a.platoons+b.platoons > 0) && a.Touches(b.Body) {
					m.touch(a, b, time)
				}
			}
		}
	}
	slices.SortFunc(m.Touches[known:], func(a, b Touch) int { return slices.Compare(a.Vehicles[:], b.Vehicles[:]) })
}

func (m *Monitor) touch(a, b *placed, time float64) {
	pair := [2]string{min(a.id, b.id), max(a.id, b.id)}
	if !m.touched[pair] {
		m.touched[pair] = true
		m.Touches = append(m.Touches, Touch{pair, time, r2.Scale(0.5, r2.Add(a.Centre, b.Centre)), a.platoons + b.platoons})
	}
}

// place lists all bodies as they were a share of the last step ago, in order along sweepAxis.
func (m *Monitor) place(ago float64) {
	m.bodies = m.bodies[:0]
	add := func(b body.Body, id string, platoons int) {
		middle, radius := r2.Dot(b.Centre, sweepAxis), (b.Length+b.Width)/2
		m.bodies = append(m.bodies, placed{b, id, platoons, middle - radius, middle + radius})
	}
	for i := range m.Cars {
		if !m.Cars[i].Gone {
			add(m.carBody(i, ago), m.platoons.Vehicles[i].ID, 1)
		}
	}
	for id, o := range m.others {
		b := o.now
		b.Centre = r2.Add(b.Centre, r2.Scale(ago, r2.Sub(o.before.Centre, b.Centre)))
		b.Along = r2.Unit(r2.Add(b.Along, r2.Scale(ago, r2.Sub(o.before.Along, b.Along))))
		add(b, id, 0)
	}
	slices.SortFunc(m.bodies, func(a, b placed) int { return cmp.Compare(a.from, b.from) })
}

// carBody follows car i's path, shifted by as much as the car is beside that.
func (m *Monitor) carBody(i int, ago float64) body.Body {
	c, path, length := &m.Cars[i], m.platoons.Vehicles[i].Path, m.platoons.Params.Length
	now := path.At(c.Distance)
	along := func(distance float64) r2.Vec {
		at := path.At(distance)
		return r2.Add(c.At, r2.Vec{X: at.X - now.X, Y: at.Y - now.Y})
	}
	front := c.Distance - ago*(c.Distance-c.Before)
	return body.Behind(along(front), along(front-length), length, body.CarWidth)
}
