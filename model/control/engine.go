package control

// motion is a car's state along its path.
type motion struct {
	x, v float64 // of the front bumper
	a    float64 // the actual acceleration in the last step
	u    float64 // the command in the last step
}

// drive returns the state after a step dt under the command u. The engine is a
// first-order lag with limits:
//
//	a⁺ = clamp(α·u + (1 − α)·a),  α = dt/(τ + dt)
//
// A command is never below what stops the car in this step, so a standing car
// tells its followers 0.
func (p *Params) drive(m motion, u, dt float64) motion {
	u = clamp(u, -m.v/dt, p.MaxAccel)
	alpha := dt / (p.Lag + dt)
	return m.accelerate(clamp(alpha*u+(1-alpha)*m.a, -p.MaxDecel, p.MaxAccel), u, dt)
}

// leastSpeed is the speed in m/s below which a car stands, as in SUMO at a step of
// 0.01 s. So a command under about 0.005 m/s² does not set a car in motion.
const leastSpeed = 1e-6

// accelerate applies a for a step dt. Nobody reverses.
func (m motion) accelerate(a, u, dt float64) motion {
	v := m.v + a*dt
	if v < leastSpeed {
		v = 0
	}
	return motion{x: m.x + (m.v+v)/2*dt, v: v, a: (v - m.v) / dt, u: u}
}

// settled returns z = x + τ·v and w = v + τ·a. The speed settles at w if the
// command drops to 0, and a car with w = 0 comes to rest at z. Since ż = w and
// ẇ = u, a rule for a car without lag holds for these two.
func (p *Params) settled(m motion) (z, w float64) { return m.x + p.Lag*m.v, m.v + p.Lag*m.a }

func clamp(v, low, high float64) float64 { return max(low, min(high, v)) }
