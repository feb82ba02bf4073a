// Package safety finds red lights, gaps and touches in the frames of a run,
// whoever moved its vehicles. Both run and compare go by it.
package safety

import (
	"maps"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/control"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Monitor is a [control.Monitor] that is given places on the map. It projects
// them onto the platoons' paths, and can also find touches between any two vehicles.
type Monitor struct {
	*control.Monitor
	Cars    []Car   // like Platoons.Vehicles
	Touches []Touch // in order of time, each pair once; see FindTouches
	Others  int     // the most vehicles outside the platoons at once

	platoons *scenarios.Platoons
	step     float64
	frames   int            // observed so far
	index    map[string]int // in Cars
	others   map[string]otherVehicle
	touched  map[[2]string]bool
	bodies   []placed
}

// Car is a platoon vehicle at the last frame.
type Car struct {
	control.Sample
	At     r2.Vec
	Before float64 // its Distance a step earlier
	seen   bool    // in the frame under way
}

// New returns a monitor of frames that lie a step apart, in s.
func New(p *scenarios.Platoons, c control.Params, step float64) *Monitor {
	m := &Monitor{
		Monitor: control.NewMonitor(c, p.Params, p.Vehicles), platoons: p, step: step,
		index: map[string]int{}, others: map[string]otherVehicle{}, touched: map[[2]string]bool{},
	}
	for i, v := range p.Vehicles {
		m.index[v.ID] = i
		m.Cars = append(m.Cars, Car{Sample: control.Sample{Distance: v.Distance, Speed: v.Speed}})
	}
	return m
}

// Move gives a vehicle of the frame under way. It returns its
// index in Cars, or false if it is in no platoon.
func (m *Monitor) Move(v *bridge.Vehicle) (i int, ok bool) {
	if i, ok = m.index[v.ID]; !ok {
		m.moveOther(v)
		return 0, false
	}
	last, elapsed := m.Cars[i].Sample, m.step
	if m.frames == 0 {
		elapsed = 0
	}
	m.Cars[i] = Car{control.Track(m.platoons.Vehicles[i].Path, last, v.X, v.Y, v.Speed, elapsed), r2.Vec{X: v.X, Y: v.Y}, last.Distance, true}
	return i, true
}

// Observe ends the frame. A car that was not moved in it is gone.
func (m *Monitor) Observe(time float64) {
	for i := range m.Cars {
		c := &m.Cars[i]
		c.Gone, c.seen = !c.seen, false
		m.Set(i, c.Sample)
	}
	m.Monitor.Observe(time)
	maps.DeleteFunc(m.others, func(_ string, o otherVehicle) bool { return o.frame < m.frames })
	m.Others = max(m.Others, len(m.others))
	m.frames++
}
