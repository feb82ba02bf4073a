package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// extent is the range of the values that an axis can show.
type extent struct{ low, high float64 }

// shows reports whether the value has a position on the axis.
func (a *Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 0) }

// coordinate is a value's position along the axis. Logarithms are taken here,
// because gonum/plot's own log scale misplaces the axis's label.
func (a *Axis) coordinate(v float64) float64 {
	if a.Log {
		return math.Log10(max(v, 0))
	}
	return v
}

func (a *Axis) extent(lists [][]float64) extent {
	e := extent{math.Inf(1), math.Inf(-1)}
	for _, values := range append(lists, a.Include) {
		for _, v := range values {
			if a.shows(v) {
				e = extent{min(e.low, v), max(e.high, v)}
			}
		}
	}
	switch {
	case e.low > e.high:
		return extent{1, 10}
	case e.high-e.low > 1e-8*math.Abs(e.high):
		return e
	case e.low == 0:
		return extent{0, 1}
	}
	margin := 0.01 * math.Abs(e.low)
	return extent{e.low - margin, e.high + margin}
}

// apply sets the range and the ticks of a plot's axis.
func (a *Axis) apply(to *plot.Axis, lists [][]float64) {
	to.Label.Text = printable(a.Label)
	var ticks []plot.Tick
	switch e := a.extent(lists); {
	case len(a.Names) > 0:
		to.Min, to.Max = -0.6, float64(len(a.Names))-0.4
		for k, name := range a.Names {
			ticks = append(ticks, plot.Tick{Value: float64(k), Label: shorten(printable(name), max(4, 60/len(a.Names)))})
		}
	case a.Log:
		to.Min, to.Max = math.Floor(a.coordinate(e.low)+1e-9), math.Ceil(a.coordinate(e.high)-1e-9)
		ticks = logTicks(int(to.Min), int(to.Max))
	default:
		step := roundStep((e.high - e.low) / 7)
		to.Min, to.Max = e.low, e.high
		if !a.Tight {
			to.Min, to.Max = step*math.Floor(e.low/step+1e-9), step*math.Ceil(e.high/step-1e-9)
		}
		ticks = linearTicks(step, to.Min, to.Max)
	}
	to.Tick.Marker = plot.ConstantTicks(ticks)
}

// roundStep rounds v up to 1, 2 or 5 times a power of ten.
func roundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

func linearTicks(step, low, high float64) (ticks []plot.Tick) {
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	first := math.Ceil(low/step - 1e-9)
	for k := 0.0; k < 20 && (first+k)*step <= high+1e-9*step; k++ {
		v := (first + k) * step
		label := strconv.FormatFloat(v, 'f', decimals, 64)
		if decimals > 6 || len(label) > 12 {
			label = strconv.FormatFloat(v, 'g', 10, 64)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(v, low), high), Label: strings.Replace(label, "-", "−", 1)})
	}
	return ticks
}

// logTicks marks the powers of ten from 10^first to 10^last.
func logTicks(first, last int) (ticks []plot.Tick) {
	every := 1 + (last-first)/8
	for power := first; power <= last; power += every {
		v := math.Pow(10, float64(power))
		label := "1e" + strings.Replace(strconv.Itoa(power), "-", "−", 1)
		if first >= -5 && last <= 5 {
			label = strconv.FormatFloat(v, 'f', max(0, -power), 64)
		}
		ticks = append(ticks, plot.Tick{Value: float64(power), Label: label})
		for factor := 2.0; factor < 10 && power < last && last-first <= 5; factor++ {
			ticks = append(ticks, plot.Tick{Value: math.Log10(factor * v)})
		}
	}
	return ticks
}
