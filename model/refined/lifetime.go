package refined

import "math"

// lifetime is the age in s at which a waiting packet is dropped: the default of
// ns-3's WifiMacQueue.
const lifetime = 0.5

// occupied is the share of time that an M/M/1 queue holds a packet, if packets
// that have waited for D = lifetime are dropped:
//
//	1 − P₀ = ρ·(1 + ρ·J) / (1 + ρ·(1 + ρ·J)),  J = μ·∫₀ᴰ e^((λ−μ)w) dw
//
// This form is finite at ρ = 1. The queue sends (1 − P₀)/ρ of what is offered.
func occupied(rate, service float64) float64 {
	rho, x := rate*service, min((rate-1/service)*lifetime, 100)
	j := lifetime / service
	if x != 0 {
		j *= math.Expm1(x) / x
	}
	held := rho * (1 + rho*j)
	return held / (1 + held)
}

// longestWait bounds the mean wait of the packets that are sent. In overload
// their ages have a density ∝ e^((λ−μ)w) on 0..D, whose mean is
//
//	D·(1/(1 − e^−x) − 1/x),  x = (λ − μ)·D
//
// which falls to D/2 as the overload ends.
func longestWait(rate, service float64) float64 {
	x := (rate - 1/service) * lifetime
	if x < 1e-4 {
		return lifetime / 2
	}
	return lifetime * (-1/math.Expm1(-x) - 1/x)
}
