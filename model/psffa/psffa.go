// Package psffa follows a transmission queue through changing load by the
// pointwise stationary fluid flow approximation (the paper's section V-A):
//
//	dN/dt = λ − μ·ρ(N)
//
// where N is the mean number of packets held and ρ(N) the utilization of the
// steady M/G/1 queue that holds as many.
package psffa

import "math"

// Load is what a queue faces for one step.
type Load struct {
	Arrival float64 // λ, packets per second
	Service float64 // μ, 1 / the mean service time
	C2      float64 // variance of the service time / its squared mean
}

// NewLoad takes the mean and variance of the service time.
func NewLoad(arrival, mean, variance float64) Load {
	return Load{Arrival: arrival, Service: 1 / mean, C2: variance / (mean * mean)}
}

// Steady is the queue's length in the long run, by Pollaczek and Khinchine:
//
//	N = ρ + ρ²(1 + c²) / 2(1 − ρ),  ρ = λ/μ
//
// It reports false for ρ ≥ 1, where the queue grows for ever.
func (l Load) Steady() (n float64, ok bool) {
	rho := l.Arrival / l.Service
	if rho >= 1 {
		return 0, false
	}
	return rho + rho*rho*(1+l.C2)/(2*(1-rho)), true
}

// Start is the length of a new vehicle's queue: steady, or else empty.
func (l Load) Start() float64 {
	n, _ := l.Steady()
	return n
}

// Utilization inverts Steady for a queue that holds n packets:
//
//	ρ = 2n / (n + 1 + √(n² + 2·c²·n + 1))
//
// Unlike the paper's form, this one is finite at c² = 1.
func (l Load) Utilization(n float64) float64 {
	return 2 * n / (n + 1 + math.Sqrt(n*n+2*l.C2*n+1))
}

// Served is the share of the offered packets that a queue of n sends:
// min(1, μρ/λ).
func (l Load) Served(n float64) float64 {
	served := l.Service * l.Utilization(n) / l.Arrival
	if served > 1-1e-12 { // A steady queue loses nothing, whatever the rounding.
		return 1
	}
	return served
}

// Advance returns the length of a queue of n after dt seconds. It is stable for
// any μ·dt, and within about one part in a million of the exact solution.
func (l Load) Advance(n, dt float64) float64 {
	steady, stable := l.Steady()
	for h := dt; dt > 0; {
		// The distance to the steady state shrinks at least at this rate. Most calls
		// end here, because less than e^−20 of that distance would be left.
		if stable && (n == steady || l.relaxation(max(n, steady))*dt > 20) {
			return steady
		}
		h = min(h, dt)
		next, estimatedError := l.step(n, h)
		allowed := 1e-6*max(n, next) + 1e-15
		if math.IsNaN(estimatedError) { // Only a load or a length that is not a number causes this.
			return estimatedError
		}
		if estimatedError <= allowed || h < 1e-12 {
			n, dt = max(next, 0), dt-h
		}
		h *= min(5, max(0.1, 0.9*math.Cbrt(allowed/estimatedError)))
	}
	return n
}

// relaxation is μ·dρ/dN, which falls as n grows:
//
//	dN/dρ = 1 − k + k/(1 − ρ)²,  k = (1 + c²)/2
func (l Load) relaxation(n float64) float64 {
	// With ρ(2 − ρ) for 1 − (1 − ρ)², nothing cancels however large k is.
	k, rho := (1+l.C2)/2, l.Utilization(n)
	idle := (1 - rho) * (1 - rho)
	return l.Service * idle / (idle + k*rho*(2-rho))
}

// step is the exponential Rosenbrock method of order 3, with the correction to
// its embedded order 2 as the estimate of the error. With f = dN/dt and z = h·f′(n):
//
//	u = n + h·φ₁(z)·f(n)
//	next = u + 2h·φ₃(z)·(f(u) − f(n) − f′(n)·(u − n))
func (l Load) step(n, h float64) (next, estimatedError float64) {
	f := func(n float64) float64 { return l.Arrival - l.Service*l.Utilization(n) }
	fn, slope := f(n), -l.relaxation(n)
	phi1, phi3 := phi(h * slope)
	u := n + h*phi1*fn
	if u < 0 {
		return 0, math.Inf(1)
	}
	correction := 2 * h * phi3 * (f(u) - fn - slope*(u-n))
	return u + correction, math.Abs(correction)
}

// phi returns φ₁ = (e^z − 1)/z and φ₃ = (e^z − 1 − z − z²/2)/z³.
func phi(z float64) (phi1, phi3 float64) {
	if z > -1e-2 { // The closed forms lose their digits near 0.
		phi3 = 1.0/6 + z*(1.0/24+z/120)
		return 1 + z*(0.5+z*phi3), phi3
	}
	phi1 = math.Expm1(z) / z
	return phi1, ((phi1-1)/z - 0.5) / z
}
