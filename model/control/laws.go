package control

import "math"

// The laws are equations 5.5, 6.18 and 7.39 of Rajamani's "Vehicle Dynamics and
// Control", and that of Ploeg et al. (2011), as Plexe has them. Below, g is the
// gap, e = g − s0 − h·v its error, f the car in front and l the leader.
// Capitals come from the last beacon received; the rest is measured now.

// RadarRange is how far ACC sees the car in front, in m.
const RadarRange = 250

// radar is what a follower measures of the car in front, exactly and at once.
type radar struct{ gap, speed, accel float64 }

// cruise holds a wanted speed:
//
//	u = clamp(k·(wanted − v))
func (p *Params) cruise(v, wanted float64) float64 {
	return clamp(p.CruiseGain*(wanted-v), -p.CruiseLimit, p.CruiseLimit)
}

// acc keeps the time gap h, and drives no faster than wanted:
//
//	u = min(cruise, (v_f − v + λ·e)/h)
func (p *Params) acc(m motion, front radar, h, wanted float64) float64 {
	u := p.cruise(m.v, wanted)
	if front.gap > RadarRange {
		return u
	}
	return min(u, (front.speed-m.v+p.Lambda*(front.gap-p.Standstill-h*m.v))/h)
}

// avoidCollision returns the highest command of a follower that has fallen back
// to ACC. That law brakes too gently for the short gap at which it takes over,
// and would even release the brakes during a stop. So the follower also matches
// the acceleration in front, and closes in no faster than would use up its gap
// beyond s0 in a time T:
//
//	u ≤ a_f + k·(w_f − w + (g − s0)/T),  w = v + τ·a
//
// At ACC's own gap this binds only under hard braking. Plexe has no such rule.
func (p *Params) avoidCollision(m motion, front radar) float64 {
	const (
		gain        = 2 // k, 1/s
		closingTime = 5 // T, s
	)
	_, w := p.settled(m)
	_, wFront := p.settled(motion{v: front.speed, a: front.accel})
	return max(-p.MaxDecel, front.accel+gain*(wFront-w+(front.gap-p.Standstill)/closingTime))
}

// path keeps a constant gap, at time t:
//
//	u = (1 − C1)·U_f + C1·U_l + (2ξ − C1·q)·ω·(V_f − v) + C1·q·ω·(V_l − v) + ω²·e
//	q = ξ + √(ξ² − 1)
func (p *Params) path(m motion, gap float64, front, leader *Beacon, t float64) float64 {
	speed := func(b *Beacon) float64 {
		if p.Prediction {
			return b.Speed + b.Accel*(t+Step-b.Time)
		}
		return b.Speed
	}
	c1q := p.C1 * (p.Xi + math.Sqrt(p.Xi*p.Xi-1))
	return (1-p.C1)*front.Command + p.C1*leader.Command +
		(2*p.Xi-c1q)*p.Omega*(speed(front)-m.v) + c1q*p.Omega*(speed(leader)-m.v) +
		p.Omega*p.Omega*(gap-p.Standstill)
}

// ploeg keeps a short time gap:
//
//	h·u̇ = U_f − u + kp·e + kd·(v_f − v − h·a)
func (p *Params) ploeg(m motion, front radar, beacon *Beacon) float64 {
	h := p.Headway
	return m.u + Step/h*(beacon.Command-m.u+p.Kp*(front.gap-p.Standstill-h*m.v)+p.Kd*(front.speed-m.v-h*m.a))
}
