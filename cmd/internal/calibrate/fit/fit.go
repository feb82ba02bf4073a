// Package fit finds the channel that makes a drive's packets most likely, the lost
// ones included. docs/theory/calibration.md derives the likelihood.
//
// A packet's power in dBm is the law's mean, plus slow shadowing, plus fast fading, and
// it is received if that reaches the threshold. The law, the threshold and the spread of
// the two together follow from single packets. Pairs of packets then tell how much of
// the spread is slow, and over what distance it is forgotten.
package fit

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// Result is a fitted channel.
type Result struct {
	// Params is those that were given, with all that the drive determines replaced.
	propagation.Params
	// Stray is the share of packets that are lost at any power, as to interference.
	// It is no part of the channel.
	Stray float64
	// Open says what the drive cannot determine.
	Open []string
}

// Channel fits a drive. Whatever that cannot determine keeps its given value.
func Channel(drive drivelog.Drive, given propagation.Params) Result {
	f := newFitter(drive)
	m := f.start(given)
	m.fit(f.all)
	// The fading is chosen under the richer law, lest a second slope stand in for its shape.
	rich := f.withBreak(m)
	rich.fitPersistence(f.pairs)
	if skewed, ok := f.withNakagami(rich); ok && f.predictsBetter(skewed, rich) {
		rich, m.shape = skewed, skewed.shape
		m.fit(f.all)
	}
	if f.predictsBetter(rich, m) {
		m = rich
	}
	m.fitPersistence(f.pairs)
	return Result{m.params(given), m.values[stray], f.open(&m)}
}

const (
	parts = 8
	// leastGain is the least rise in a packet's ln(likelihood) that is worth a richer model.
	// A long log makes even a useless one significant.
	leastGain = 1e-4
)

// fitter holds one drive in the forms that the likelihoods need.
type fitter struct {
	all    *sample
	parts  [parts]*sample
	halves [2]*sample // the even and the odd parts
	pairs  []pair
}

func newFitter(drive drivelog.Drive) *fitter {
	f := &fitter{all: newSample(drive), pairs: newPairs(drive)}
	var halves [2]drivelog.Drive
	split, _ := drive.Split(parts)
	for k, part := range split {
		f.parts[k], halves[k%2] = newSample(part), append(halves[k%2], part...)
	}
	f.halves = [2]*sample{newSample(halves[0]), newSample(halves[1])}
	return f
}

// start guesses a model from which the optimiser finds its way.
func (f *fitter) start(given propagation.Params) model {
	m := model{
		shape: normal{}, rssi: f.all.measured >= drivelog.Fewest, buildings: f.all.outOfSight >= drivelog.Fewest,
		pivot: f.all.lgReceived(0.5), freeSpace: lossAtOneMetre(given.Frequency), givenPower: given.Power,
	}
	m.values = values{
		exponent: 2.5, wall: given.WallLoss, inside: given.DepthLoss, spread: 6, spreadOut: 6,
		threshold: given.Threshold, stray: 0.005, memory: math.Log10(given.Decorrelation[0]), memoryOut: math.Log10(given.Decorrelation[1]),
	}
	if m.rssi {
		m.values[threshold], m.values[edge] = f.all.weakRSSI, 1
	}
	// Few packets are received where the mean is below the threshold.
	m.values[level] = m.values[threshold] + 10*m.values[exponent]*(f.all.lgReceived(0.9)-m.pivot)
	return m
}

// withBreak returns the likeliest model with two slopes. The likelihood may have
// several maxima along the break, so the search starts from several.
func (f *fitter) withBreak(single model) (best model) {
	single.twoSlopes, single.values[farExponent] = true, single.values[exponent]
	// A slope needs received packets to rest on.
	single.breaks = bounds{f.all.lgReceived(0.1), f.all.lgReceived(0.95) + 0.01}
	least := math.Inf(1)
	for _, share := range []float64{0.25, 0.55, 0.85} {
		m := single
		m.values[lgBreak] = f.all.lgReceived(share)
		m.fit(f.all)
		if cost := m.cost(f.all.cells); cost < least {
			best, least = m, cost
		}
	}
	return best
}

// withNakagami returns the model with Nakagami fading of the same variance in dB, if there is one.
func (f *fitter) withNakagami(m model) (model, bool) {
	// The shape and the split of the spread depend on each other, and settle within two rounds.
	for range 2 {
		shape, ok := newNakagami(m.values[fading], m.shadowing(spread))
		if !ok {
			return m, false
		}
		m.shape = shape
		m.fit(f.all)
		m.fitPersistence(f.pairs)
	}
	return m, true
}

// predictsBetter fits both models to each half of the drive, and holds them against the parts of
// the other. The richer one must make those more likely by more than the standard error of that gain.
func (f *fitter) predictsBetter(richer, simpler model) bool {
	var gains []float64
	for half, seen := range f.halves {
		rich, simple := richer, simpler
		rich.fit(seen)
		simple.fit(seen)
		for k := 1 - half; k < parts; k += 2 {
			gains = append(gains, simple.cost(f.parts[k].cells)-rich.cost(f.parts[k].cells))
		}
	}
	mean, deviation := stat.MeanStdDev(gains, nil)
	return mean > stat.StdErr(deviation, parts)+leastGain
}

// lossAtOneMetre is that of free space in dB, from which the laws start.
func lossAtOneMetre(frequency float64) float64 {
	const speedOfLight = 299792458 // m/s
	return 20 * math.Log10(4*math.Pi*frequency/speedOfLight)
}

// params writes the model into the parameters of a channel.
func (m *model) params(p propagation.Params) propagation.Params {
	v := &m.values
	p.PathLoss, p.Exponent, p.Power, p.Threshold = propagation.LogDistance, v[exponent], m.power(), v[threshold]
	if m.twoSlopes {
		p.PathLoss, p.FarExponent, p.Break = propagation.TwoSlope, v[farExponent], math.Pow(10, v[lgBreak])
	}
	p.Fading.Law, p.Fading.Sigma = propagation.LogNormal, v[fading]
	if _, skewed := m.shape.(*nakagami); skewed {
		p.Fading.Law, p.Fading.M = propagation.Nakagami, nakagamiM(p.Fading.Sigma)
		p.Power -= nakagamiMean(p.Fading.M)
	}
	p.Power = powerLimits.clamp(p.Power)
	p.Shadowing = [2]float64{m.shadowing(spread), m.shadowing(spread)}
	p.Decorrelation = [2]float64{math.Pow(10, v[memory]), math.Pow(10, v[memory])}
	if m.buildings {
		p.WallLoss, p.DepthLoss = v[wall], v[inside]
		p.Shadowing[1], p.Decorrelation[1] = m.shadowing(spreadOut), math.Pow(10, v[memoryOut])
	}
	return p
}

// open says what the drive leaves undetermined.
func (f *fitter) open(m *model) (open []string) {
	if !m.rssi {
		open = append(open, "without RSSI, only the curve of delivery is determined: the power and the threshold stay near those of the settings, "+
			"and the exponents and all sizes in dB follow from that choice")
	}
	if m.buildings && f.all.inSight() < drivelog.Fewest {
		open = append(open, "hardly a packet is in sight, so the law in sight is a guess")
	}
	switch {
	case !m.remembers[0] && !m.remembers[1]:
		open = append(open, "the radios hardly move while packets are both lost and received, so hearing.shadowing_m keeps its setting")
	case m.buildings && m.remembers[0] != m.remembers[1]:
		open = append(open, "either in sight or out of sight, nearly all packets fare alike, so hearing.shadowing_m keeps its setting there")
	case m.shadowing(spread) < 1 && (!m.buildings || m.shadowing(spreadOut) < 1):
		open = append(open, "one packet tells next to nothing of the next, so there is no slow shadowing whose hearing.shadowing_m could be determined")
	}
	if limits[exponent].atEnd(m.values[exponent]) || m.twoSlopes && limits[farExponent].atEnd(m.values[farExponent]) {
		open = append(open, "an exponent is at the end of its range, so it is no true path loss; close to a mast, the antenna's pattern can cause that")
	}
	return open
}
