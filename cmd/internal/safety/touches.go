package safety

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/body"
)

// touchStep is the longest time in s between two looks for vehicles that touch.
// In a longer one, a car could pass right through another.
const touchStep = 0.1

// Touch is when and where the bodies of two vehicles first overlap.
type Touch struct {
	Vehicles [2]string
	Time     float64
	At       r2.Vec
}

type carBody struct {
	body.Body
	car int
}

// FindTouches adds those of the step that was last observed.
func (m *Monitor) FindTouches(time float64) {
	looks, reach := math.Ceil(m.step/touchStep-1e-9), math.Hypot(m.platoons.Params.Length, body.CarWidth)
	for look := 1.0; look <= looks; look++ {
		m.bodies = m.bodies[:0]
		for i := range m.Cars {
			if !m.Cars[i].Gone {
				m.bodies = append(m.bodies, carBody{m.body(i, 1-look/looks), i})
			}
		}
		slices.SortFunc(m.bodies, func(a, b carBody) int { return cmp.Or(cmp.Compare(a.Centre.X, b.Centre.X), a.car-b.car) })
		for n, a := range m.bodies {
			for _, b := range m.bodies[n+1:] {
				if b.Centre.X-a.Centre.X > reach {
					break
				}
				pair := [2]int{min(a.car, b.car), max(a.car, b.car)}
				if a.Touches(b.Body) && !m.touched[pair] {
					m.touched[pair] = true
					ids := [2]string{m.platoons.Vehicles[pair[0]].ID, m.platoons.Vehicles[pair[1]].ID}
					m.Touches = append(m.Touches, Touch{ids, time, r2.Scale(0.5, r2.Add(a.Centre, b.Centre))})
				}
			}
		}
	}
}

// body is that of car i, a share of the last step ago.
func (m *Monitor) body(i int, ago float64) body.Body {
	c, path, length := &m.Cars[i], m.platoons.Vehicles[i].Path, m.platoons.Params.Length
	// It is shifted by as much as the car is beside its path.
	along := func(distance float64) r2.Vec {
		at, now := path.At(distance), path.At(c.Distance)
		return r2.Add(c.At, r2.Vec{X: at.X - now.X, Y: at.Y - now.Y})
	}
	front := c.Distance - ago*(c.Distance-c.Before)
	return body.Behind(along(front), along(front-length), length, body.CarWidth)
}
