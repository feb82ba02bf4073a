package control

// Sensed is what a car knows of its surroundings, for [Params.Advance].
type Sensed struct {
	// Gap is the radar's, in m; beyond [RadarRange] the road is free.
	Gap                    float64
	FrontSpeed, FrontAccel float64
	Wanted                 float64 // the speed on a free road, m/s
	// Front and Leader are the newest beacons of those cars, or nil. A car that
	// lacks one that its law needs falls back to ACC.
	Front, Leader *Beacon
}

// Advance returns a car's state after so many control steps under ACC, PATH or
// Ploeg's law. It is for a simulator that moves the cars itself, and senses only
// once in that time: the car in front is taken to keep its acceleration.
func (p Params) Advance(car Beacon, s Sensed, steps int) Beacon {
	p.Standstill, p.Headway = p.Spacing()
	fallenBack := p.Law.Cooperative() && (s.Front == nil || p.Law == PATH && s.Leader == nil)
	m := motion{v: car.Speed, a: car.Accel, u: car.Command}
	rear := motion{x: s.Gap, v: s.FrontSpeed, a: s.FrontAccel} // of the car in front
	for step := range steps {
		front := radar{rear.x - m.x, rear.v, rear.a}
		var u float64
		switch {
		case fallenBack:
			u = min(p.acc(m, front, p.FallbackHeadway, s.Wanted), p.avoidCollision(m, front))
		case p.Law == PATH:
			u = p.path(m, front.gap, s.Front, s.Leader, car.Time+seconds(step))
		case p.Law == Ploeg:
			u = p.ploeg(m, front, s.Front)
		default:
			u = p.acc(m, front, p.Headway, s.Wanted)
		}
		m, rear = p.drive(m, u, Step), rear.accelerate(s.FrontAccel, 0, Step)
	}
	return Beacon{Time: car.Time + seconds(steps), Speed: m.v, Accel: m.a, Command: m.u, FallenBack: fallenBack}
}
