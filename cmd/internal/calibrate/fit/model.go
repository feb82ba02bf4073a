package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
)

// parameter is one of the numbers that are fitted.
type parameter int

const (
	level parameter = iota // dBm; the mean power at the pivot, by the near slope
	exponent
	farExponent
	lgBreak   // of m
	wall      // dB
	inside    // dB/m
	spread    // dB; the deviation of shadowing and fading together, in sight
	spreadOut // the same out of sight
	threshold // dBm; the power at which half of the packets are received
	edge      // dB; the deviation with which the threshold varies
	stray     // the share of packets that are lost at any power
	fading    // dB; the part of the spread that is drawn anew for each packet
	memory    // lg of the shadowing's distance in m, in sight
	memoryOut // the same out of sight
	parameters
)

type values [parameters]float64

type bounds struct{ low, high float64 }

// sharpestEdge, in dB, is how a sharp threshold looks in RSSI that is rounded to whole dB.
const sharpestEdge = 0.5

// limits lie within the ranges of the settings.
var (
	limits = [parameters]bounds{
		level: {-200, 50}, exponent: {1, 10}, farExponent: {1, 10}, wall: {0, 60}, inside: {0, 5},
		spread: {0.3, 40}, spreadOut: {0.3, 40}, threshold: {-120, -10}, edge: {sharpestEdge, 6}, stray: {1e-5, 0.5},
		fading: {0, 20},
	}
	powerLimits = bounds{-50, 60} // dBm
)

func (b bounds) clamp(v float64) float64 { return min(max(v, b.low), b.high) }

func (b bounds) atEnd(v float64) bool { return min(v-b.low, b.high-v) < 0.005*(b.high-b.low) }

// The optimiser knows no bounds, so it works on the logit of a value's place between them.
func (b bounds) fromLogit(x float64) float64 { return b.low + (b.high-b.low)/(1+math.Exp(-x)) }

// toLogit keeps clear of the ends, from which the gradient would not lead back.
func (b bounds) toLogit(v float64) float64 {
	share := bounds{0.003, 0.997}.clamp((v - b.low) / (b.high - b.low))
	return math.Log(share / (1 - share))
}

// model is a channel with the form in which it is fitted.
type model struct {
	values
	shape                      shape
	twoSlopes, rssi, buildings bool

	breaks, memories bounds
	remembers        [2]bool // whether the shadowing's distance was fitted, in sight and out of sight
	// pivot is the lg of a distance amid the packets. A level there hardly depends on the slope.
	pivot                 float64
	freeSpace, givenPower float64 // dB at 1 m, and dBm
}

// mean is the mean power in dBm on a path.
func (m *model) mean(p *path) float64 {
	v := &m.values
	mean := v[level] - 10*v[exponent]*(p.lgDistance-m.pivot) - v[wall]*p.walls - v[inside]*p.inside
	if m.twoSlopes && p.lgDistance > v[lgBreak] {
		mean -= 10 * (v[farExponent] - v[exponent]) * (p.lgDistance - v[lgBreak])
	}
	return mean
}

// power is the radiated power in dBm that gives the model's level.
func (m *model) power() float64 { return m.values[level] + 10*m.values[exponent]*m.pivot + m.freeSpace }

// spreadOn names the spread of a path.
func (m *model) spreadOn(p *path) parameter {
	if p.outOfSight && m.buildings {
		return spreadOut
	}
	return spread
}

// total is the deviation in dB that a channel needs for a spread. Its threshold is
// sharp, so its shadowing and fading take on the softness of the real one.
func (m *model) total(spread parameter) float64 {
	v := &m.values
	return math.Sqrt(v[spread]*v[spread] + max(v[edge]*v[edge]-sharpestEdge*sharpestEdge, 0))
}

// shadowing is the slow part of that, in dB.
func (m *model) shadowing(spread parameter) float64 {
	total, fast := m.total(spread), m.values[fading]
	return math.Sqrt(max(total*total-fast*fast, 0))
}

// wildRSSI, per dB, is the density of values that have nothing to do with the channel.
// It keeps a few of those from deciding the spread.
const wildRSSI = 1e-6

// cost is the mean of −ln(likelihood) over the packets in the cells. With the mean μ, the
// spread σ, the threshold T, its edge w, the stray share ε, and the shape's density f and
// survival function S, a packet is received with the chance
//
//	p = (1 − ε)·S((T − μ)/√(σ² + w²))
//
// and is received with the RSSI r at the density
//
//	(1 − ε)·f((r − μ)/σ)/σ·Φ((r − T)/w)
func (m *model) cost(cells []cell) float64 {
	v := &m.values
	var sum, packets float64
	for i := range cells {
		c := &cells[i]
		mean, sigma := m.mean(&c.path), v[m.spreadOn(&c.path)]
		var likelihood float64
		if c.outcome == measured && m.rssi {
			passes := distuv.UnitNormal.CDF((c.rssi - v[threshold]) / v[edge])
			likelihood = (1-v[stray])*m.shape.Prob((c.rssi-mean)/sigma)/sigma*passes + wildRSSI
		} else {
			likelihood = (1 - v[stray]) * m.shape.Survival((v[threshold]-mean)/math.Sqrt(sigma*sigma+v[edge]*v[edge]))
			if c.outcome == lost {
				likelihood = 1 - likelihood
			}
			likelihood += wildRSSI
		}
		sum, packets = sum-c.packets*math.Log(likelihood), packets+c.packets
	}
	return sum / max(packets, 1)
}

// penalty holds the power within its range and, where no RSSI sets the scale, near the given one.
func (m *model) penalty() float64 {
	const weight = 1e-3 // per dB²
	wanted := m.givenPower
	if m.rssi {
		wanted = powerLimits.clamp(m.power())
	}
	return weight * (m.power() - wanted) * (m.power() - wanted)
}

// law lists the parameters of packets in sight, less those of the receiver.
func (m *model) law() []parameter {
	if m.twoSlopes {
		return []parameter{level, exponent, spread, farExponent, lgBreak}
	}
	return []parameter{level, exponent, spread}
}

var behindBuildings = []parameter{wall, inside, spreadOut}

// free lists the parameters that single packets determine.
func (m *model) free() []parameter {
	free := append(m.law(), stray)
	if m.rssi {
		free = append(free, threshold, edge)
	}
	if m.buildings {
		free = append(free, behindBuildings...)
	}
	return free
}

// fit maximises the likelihood of single packets.
func (m *model) fit(s *sample) {
	on := func(cells []cell) func() float64 { return func() float64 { return m.cost(cells) + m.penalty() } }
	m.minimise(m.free(), on(s.cells))
	// Where the packets in sight can carry the law alone, a poor account of the walls must not bend it.
	if m.buildings && s.inSight() >= drivelog.Fewest && (m.rssi || s.lostInSight >= drivelog.Fewest) {
		behind := slices.IndexFunc(s.cells, func(c cell) bool { return c.outOfSight })
		if behind > 0 {
			m.minimise(m.law(), on(s.cells[:behind]))
			m.minimise(behindBuildings, on(s.cells[behind:]))
		}
	}
}

func (m *model) bounds(p parameter) bounds {
	switch {
	case p == lgBreak:
		return m.breaks
	case p == memory || p == memoryOut:
		return m.memories
	case p == fading && m.buildings:
		return bounds{0, min(limits[p].high, m.total(spread), m.total(spreadOut))}
	case p == fading:
		return bounds{0, min(limits[p].high, m.total(spread))}
	}
	return limits[p]
}

// minimise moves the free parameters to where the cost is least.
func (m *model) minimise(free []parameter, cost func() float64) {
	start := make([]float64, len(free))
	for k, p := range free {
		start[k] = m.bounds(p).toLogit(m.values[p])
	}
	at := func(x []float64) float64 {
		for k, p := range free {
			m.values[p] = m.bounds(p).fromLogit(x[k])
		}
		return cost()
	}
	problem := optimize.Problem{Func: at, Grad: func(gradient, x []float64) { fd.Gradient(gradient, at, x, &fd.Settings{Step: 1e-7}) }}
	limit := &optimize.Settings{MajorIterations: 200, Converger: &optimize.FunctionConverge{Absolute: 1e-6, Iterations: 5}}
	// The line search gives up at the kink of the break or at the limit of precision,
	// and the result is then the best point so far.
	result, _ := optimize.Minimize(problem, start, limit, &optimize.BFGS{})
	if result != nil && !math.IsInf(result.F, 0) {
		start = result.X
	}
	at(start)
}
