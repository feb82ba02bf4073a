package control

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Track returns the sample of a vehicle that someone else has moved to x, y in
// a step dt since its last sample. It projects that place onto the path, by
// Newton's method from where the vehicle's speed would have taken it.
func Track(path *mobility.Path, last Sample, x, y, speed, dt float64) Sample {
	const halfLane = 1.5 // m
	s := Sample{Distance: last.Distance + (last.Speed+speed)/2*dt, Speed: speed}
	if dt > 0 {
		s.Accel = (speed - last.Speed) / dt
	}
	for range 4 {
		at := path.At(s.Distance)
		dx, dy := x-at.X, y-at.Y
		s.Aside = dx*dx+dy*dy > halfLane*halfLane
		if dx*dx+dy*dy < 1e-12 {
			break
		}
		sin, cos := math.Sincos(at.Heading)
		s.Distance += dx*cos + dy*sin
	}
	return s
}
