package fit

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
)

const (
	// longestLag, in s, is the longest time between the packets of a pair. Runs of
	// loss up to that length decide awareness and the gaps between receptions.
	longestLag = 10
	mostPairs  = 30_000
	// positionNoise, in m, is how far a standing radio may seem to move.
	positionNoise = 5
)

// pair is two packets of one series that are both in sight, or both out of sight.
type pair struct {
	ends  [2]observation
	moved float64 // m, by both radios together
}

// newPairs pairs packets with those 1, 2, 4 and more packets later.
func newPairs(drive drivelog.Drive) (pairs []pair) {
	packets, _ := drive.Count()
	lags := 1 + math.Log2(max(longestLag/drive.Interval(), 2))
	stride, turn := int(float64(packets)*lags/mostPairs)+1, 0
	for _, s := range drive {
		for i := range s.Packets {
			if turn++; turn%stride != 0 {
				continue
			}
			a, moved := &s.Packets[i], 0.0
			for lag := 1; i+lag < len(s.Packets) && (lag <= 2 || s.Packets[i+lag].Time-a.Time <= longestLag); lag *= 2 {
				b := &s.Packets[i+lag]
				moved += b.Moved(&s.Packets[i+lag/2])
				if a.OutOfSight == b.OutOfSight {
					pairs = append(pairs, pair{[2]observation{observe(a), observe(b)}, moved})
				}
			}
		}
	}
	return pairs
}

// score is a packet's outcome as an event of a standard normal variable: the packet is
// too weak if that lies below u. Its likelihood is base + step·[too weak].
type score struct {
	u, below   float64 // below is Φ(u)
	base, step float64
}

func (m *model) score(o *observation) score {
	v := &m.values
	s := score{base: 1, step: -1}
	if o.outcome == lost {
		s.base, s.step = v[stray], 1-v[stray]
	}
	margin := (v[threshold] - m.mean(&o.path)) / math.Hypot(v[m.spreadOn(&o.path)], v[edge])
	s.below = bounds{1e-6, 1 - 1e-6}.clamp(1 - m.shape.Survival(margin))
	s.u = distuv.UnitNormal.Quantile(s.below)
	return s
}

// certain reports whether the mean power alone all but settles the packet's outcome.
func (s *score) certain() bool { return math.Abs(s.u) > 3 }

// jointLikelihood is that of two scores with the correlation rho, up to a factor that does not depend on it.
func jointLikelihood(a, b *score, rho float64) float64 {
	return a.base*b.base + a.base*b.step*b.below + b.base*a.step*a.below + a.step*b.step*bothBelow(a, b, rho)
}

// The nodes and weights of Gauss-Legendre quadrature from 0 to 1.
var nodes, weights = func() (x, w [12]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// bothBelow is the bivariate normal distribution function at the limits h and k, for 0 ≤ ρ < 1:
//
//	Φ(h)·Φ(k) + 1/(2π)·∫₀^ρ exp(−(h² − 2·r·h·k + k²)/(2·(1 − r²)))/√(1 − r²) dr
//
// The substitution r = 1 − x² removes the pole at r = 1.
func bothBelow(a, b *score, rho float64) float64 {
	h, k, from, sum := a.u, b.u, math.Sqrt(1-rho), 0.0
	for i, node := range nodes {
		x := from + (1-from)*node
		r := 1 - x*x
		sum += weights[i] * math.Exp(-(h*h-2*r*h*k+k*k)/(2*(1-r*r))) / math.Sqrt(1+r)
	}
	return a.below*b.below + sum*(1-from)/math.Pi
}

// fitPersistence splits the spread into shadowing and fading, and finds the shadowing's
// distance D, by the likelihood of pairs. Two packets between which the radios moved by Δ
// have the covariance σ_shadowing²·e^(−Δ/D).
func (m *model) fitPersistence(pairs []pair) {
	type scored struct {
		a, b           score
		moved          float64
		spread, memory parameter
	}
	var telling []scored
	var moving [parameters]int
	for i := range pairs {
		p := &pairs[i]
		s := scored{m.score(&p.ends[0]), m.score(&p.ends[1]), p.moved, m.spreadOn(&p.ends[0].path), memory}
		if s.spread == spreadOut {
			s.memory = memoryOut
		}
		if s.a.certain() || s.b.certain() {
			continue
		}
		telling = append(telling, s)
		if s.moved > positionNoise {
			moving[s.memory]++
		}
	}
	// What is forgotten from one packet to the next is fading.
	const longestMemory = 4 // 10 km
	shortest := math.Log10(bounds{1, 1000}.clamp(typicalMove(pairs, 0.1)))
	m.memories = bounds{shortest, longestMemory}
	free := []parameter{fading}
	for _, p := range []parameter{memory, memoryOut} {
		m.remembers[p-memory] = moving[p] >= drivelog.Fewest
		if m.remembers[p-memory] {
			// The search starts where a typical pair is neither wholly alike nor wholly unrelated.
			free, m.values[p] = append(free, p), max(math.Log10(typicalMove(pairs, 0.5)), shortest+0.3)
		}
	}
	m.values[fading] = m.bounds(fading).high / 2
	m.minimise(free, func() (sum float64) {
		var slowShare, distance values
		for _, p := range [][2]parameter{{spread, memory}, {spreadOut, memoryOut}} {
			slowShare[p[0]], distance[p[1]] = math.Pow(m.shadowing(p[0])/m.total(p[0]), 2), math.Pow(10, m.values[p[1]])
		}
		for i := range telling {
			s := &telling[i]
			rho := slowShare[s.spread] * math.Exp(-s.moved/distance[s.memory])
			sum -= math.Log(max(jointLikelihood(&s.a, &s.b, min(rho, 0.9999)), 0) + wildRSSI)
		}
		return sum / float64(max(len(telling), 1))
	})
}

// typicalMove is the move in m below which the given share of the pairs lie.
func typicalMove(pairs []pair, share float64) float64 {
	moves := make([]float64, len(pairs))
	for i := range pairs {
		moves[i] = pairs[i].moved
	}
	return drivelog.Quantile(moves, share)
}
