package report

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// mean is a weighted mean that leaves undefined values out.
type mean struct{ sum, weight float64 }

func (m *mean) add(v, weight float64) {
	if weight > 0 && !math.IsNaN(v) {
		m.sum, m.weight = m.sum+v*weight, m.weight+weight
	}
}

func (m mean) value() float64 { return m.sum / m.weight }

// quantity is an index into a bin. From qService on, each takes four places, one for each class.
type quantity int

const (
	qTime quantity = iota
	qNeighbors
	qBusy
	qRate // of all classes together
	qService
	qPTD       = qService + edca.Classes
	qPDR       = qPTD + edca.Classes
	quantities = qPDR + edca.Classes
)

// bin pools rows: those of a stretch of time, of a vehicle or of a place.
type bin [quantities]mean

var evenly = runfolder.PerClass{1, 1, 1, 1}

func (b *bin) add(time, neighbors float64, f *runfolder.Figures, weights *runfolder.PerClass) {
	b[qTime].add(time, 1)
	b[qNeighbors].add(neighbors, 1)
	b[qBusy].add(f.Busy, 1)
	for m, weight := range weights {
		b[qService+quantity(m)].add(f.Service[m], weight)
		b[qPTD+quantity(m)].add(f.PTD[m], weight)
		b[qPDR+quantity(m)].add(f.PDR[m], 1) // a step in which nothing got out counts too
	}
}

func (b *bin) figures() (f runfolder.Figures) {
	f.Busy = b[qBusy].value()
	for m := range quantity(edca.Classes) {
		f.Service[m], f.PTD[m], f.PDR[m] = b[qService+m].value(), b[qPTD+m].value(), b[qPDR+m].value()
	}
	return f
}

func pooled(bins []bin) (all bin) {
	for k := range bins {
		for q, m := range &bins[k] {
			all[q] = mean{all[q].sum + m.sum, all[q].weight + m.weight}
		}
	}
	return all
}

// maxBins is about the dots across a printed plot.
const maxBins = 1200

// trend is figures over time. A bin holds one row's time at first; when they run
// out, each two become one.
type trend struct {
	start, step float64
	doublings   int
	bins        []bin
}

// add takes a row, and returns its bin.
func (t *trend) add(time, neighbors float64, f *runfolder.Figures, weights *runfolder.PerClass) *bin {
	if math.IsNaN(time) {
		return new(bin)
	} else if t.bins == nil {
		t.start = time
	}
	row := int(min(max(0, math.Round((time-t.start)/t.step)), math.MaxInt32))
	for ; row>>t.doublings >= maxBins; t.doublings++ {
		half := (len(t.bins) + 1) / 2
		for k := range half {
			t.bins[k] = pooled(t.bins[2*k : min(2*k+2, len(t.bins))])
		}
		t.bins = t.bins[:half]
	}
	for len(t.bins) <= row>>t.doublings {
		t.bins = append(t.bins, bin{})
	}
	t.bins[row>>t.doublings].add(time, neighbors, f, weights)
	return &t.bins[row>>t.doublings]
}

// span is the time that a bin covers.
func (t *trend) span() float64 { return math.Ldexp(t.step, t.doublings) }

// windows cuts the bins into at most count stretches of nearly equal length.
func (t *trend) windows(count int) (windows [][]bin) {
	count = min(count, len(t.bins))
	for k := range count {
		windows = append(windows, t.bins[k*len(t.bins)/count:(k+1)*len(t.bins)/count])
	}
	return windows
}

// interval returns a window's mean R = Σs/Σw and its 95% confidence interval,
// taking each of the n bins with a value as one batch:
//
//	R ± t(0.975, n−1) · √(n/(n−1) · Σ(s − R·w)²) / Σw
//
// The bounds are NaN for fewer than two batches.
func interval(window []bin, q quantity) (value, low, high float64) {
	all := pooled(window)[q]
	value = all.value()
	var n, squares float64
	for k := range window {
		if m := window[k][q]; m.weight > 0 {
			residual := m.sum - value*m.weight
			n, squares = n+1, squares+residual*residual
		}
	}
	if n < 2 {
		return value, math.NaN(), math.NaN()
	}
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * math.Sqrt(n/(n-1)*squares) / all.weight
	return value, max(0, value-half), value + half
}

// wilson returns the 95% score interval of a share p seen in n trials:
//
//	(p + z²/2n ± z·√(p(1−p)/n + z²/4n²)) / (1 + z²/n)
//
// Unlike one from the spread, it keeps a width when all of a few packets arrive.
func wilson(p, n float64) (low, high float64) {
	z := distuv.UnitNormal.Quantile(0.975)
	centre, half := p+z*z/(2*n), z*math.Sqrt(max(0, p*(1-p))/n+z*z/(4*n*n))
	return (centre - half) / (1 + z*z/n), (centre + half) / (1 + z*z/n)
}
