package paper

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// access is the steady access process of one vehicle (section V-B).
type access struct {
	tau   float64 // τ, the chance that the vehicle starts to send in a slot
	class [edca.Classes]classAccess
}

type classAccess struct {
	attempt        float64 // w, the chance that the counter reaches 0 in a slot
	idle           float64 // 1 − p_b, the chance that the counter is not frozen
	internal       float64 // p_v, the chance that a higher class attempts too
	utilization    float64 // ρ
	mean, variance float64 // of the service time
}

const (
	// minIdle keeps service times finite on a channel that is never idle.
	minIdle = 1e-30
	// maxTau keeps ln(1 − τ) finite for a window of one slot.
	maxTau = 1 - 1e-12
)

// solve finds the smallest τ that reproduces itself when each of the other
// inRange − 1 vehicles uses it. Under load there are several, and plain
// iteration oscillates; so it walks up from an almost silent channel until the
// response falls below τ, and bisects there. Both loops are bounded.
func solve(p edca.Params, inRange int) access {
	var a access
	respond := func(tau float64) float64 {
		a.balance(p, math.Exp(float64(inRange-1)*math.Log1p(-tau)))
		return a.tau
	}
	low, high := 0.0, min(1e-3/float64(inRange), respond(0))
	for high < maxTau {
		response := respond(high)
		if response <= high {
			break
		}
		// The response falls steeply once a class saturates, so the steps
		// shorten with the distance that is left.
		low, high = high, min(max(high+(response-high)/8, 1.002*high), 1.5*high, maxTau)
	}
	for range 100 {
		if high-low <= 1e-12*high {
			break
		}
		if mid := (low + high) / 2; respond(mid) > mid {
			low = mid
		} else {
			high = mid
		}
	}
	respond(high)
	return a
}

// balance weighs the vehicle's four classes against each other, given the
// chance that all other vehicles are silent in a slot.
func (a *access) balance(p edca.Params, silent float64) {
	for round := range 2000 {
		// Classes couple weakly unless they saturate; only then is damping needed.
		share, change := 1/float64(1+round/20), 0.0
		for m := range a.class {
			c := &a.class[m]
			before := c.attempt
			a.update(p, m, silent)
			change = max(change, math.Abs(c.attempt-before)/max(c.attempt, 1e-300))
			c.attempt = share*c.attempt + (1-share)*before
		}
		if change < 1e-13 {
			break
		}
	}
	// τ = Σ_m w_m Π_{n<m} (1 − w_n)
	a.tau = 0
	for _, c := range a.class {
		a.tau += c.attempt * (1 - a.tau)
	}
	a.tau = min(a.tau, maxTau)
}

// update recomputes class m from the attempts of the others:
//
//	p_v = 1 − Π_{n<m} (1 − w_n)
//	p_b = 1 − [(1 − τ)^(N_c − 1) · Π_{n≠m} (1 − w_n)]^(A_m + 1)
//	w   = tries / (tries + waits/(1 − p_b) + (1 − ρ)/p_a),  p_a = 1 − e^(−λδ)
//	w   = 1 / ((W_0 + 1)/2(1 − p_b) + (1 − ρ)/p_a)          for AC0
func (a *access) update(p edca.Params, m int, silent float64) {
	c, class := &a.class[m], p.Class[m]
	c.internal = 0
	shortest := class.AIFSN
	for n, other := range a.class {
		if n < m {
			c.internal += other.attempt * (1 - c.internal)
		}
		if n != m {
			silent *= 1 - other.attempt
		}
		shortest = min(shortest, p.Class[n].AIFSN)
	}
	c.idle = max(math.Pow(silent, float64(class.AIFSN-shortest+1)), minIdle)
	b := backoff(p, m, c.idle, c.internal)
	c.mean, c.variance = b.mean, b.variance
	c.utilization = min(class.Rate*c.mean, 1)
	if class.Rate == 0 {
		c.attempt = 0
		return
	}
	empty := (1 - c.utilization) / -math.Expm1(-class.Rate*p.Slot)
	if m == 0 {
		c.attempt = 1 / (float64(class.Window(0)+1)/(2*c.idle) + empty)
	} else {
		c.attempt = b.tries / (b.tries + b.waits/c.idle + empty)
	}
}
