package paper

import "github.com/crosstalk-sim/crosstalk/model/edca"

// service describes a packet's way through the backoff stages.
type service struct {
	tries          float64 // Σ_j p_v^j
	waits          float64 // (W_0 − 1)/2 + Σ_{j≥1} p_v^j W_j/2
	mean, variance float64 // of the time until it is sent or dropped
}

// backoff gives in closed form the moments that the paper takes from a
// generating function. With F = T_tr + AIFS_m, one step of the counter has
//
//	mean h = δ + F·p_b/(1 − p_b),  variance s = F²·p_b/(1 − p_b)²
//
// and a stage, which draws from 0..W − 1 steps, has
//
//	mean h·(W − 1)/2,  variance s·(W − 1)/2 + h²·(W² − 1)/12.
//
// The packet is sent after stage j with chance p_v^j·(1 − p_v), and dropped
// without airtime if it also loses after the last.
func backoff(p edca.Params, m int, idle, internal float64) service {
	class, frozen := p.Class[m], p.Airtime+p.AIFS(m)
	h := p.Slot + frozen*(1-idle)/idle
	s := frozen * frozen * (1 - idle) / (idle * idle)

	var out service
	var mean, variance float64 // of the stages so far
	var square float64         // E[T²]
	end := func(chance, time float64) {
		out.mean += chance * time
		square += chance * (variance + time*time)
	}
	reach := 1.0 // p_v^j
	for j := range class.Doublings() + p.ExtraRetries + 1 {
		w := float64(class.Window(j))
		mean += h * (w - 1) / 2
		variance += s*(w-1)/2 + h*h*(w*w-1)/12
		out.tries += reach
		out.waits += reach * w / 2
		end(reach*(1-internal), mean+p.Airtime)
		reach *= internal
	}
	end(reach, mean)
	out.waits -= 0.5
	out.mean = max(out.mean, 1e-12) // all are dropped at once if W = 1 and p_v = 1
	out.variance = max(square-out.mean*out.mean, 0)
	return out
}
