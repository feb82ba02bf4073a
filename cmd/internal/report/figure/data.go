package figure

import (
	"cmp"
	"math"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// CSV returns what the figure shows, with a row for each point. The axes' labels
// head the columns, and low and high are the ends of an interval.
func (f *Figure) CSV() []byte {
	out := append(table.AppendText([]byte("series,"), f.X.Label), ',')
	out = append(table.AppendText(out, f.Y.Label), ",low,high\n"...)
	for _, s := range f.Series {
		for k, x := range s.X {
			if !finite(x) || !finite(s.Y[k]) {
				continue
			}
			out = f.X.appendValue(append(table.AppendText(out, s.name()), ','), x)
			for _, v := range s.values(k) {
				out = table.Significant.Append(append(out, ','), v)
			}
			out = append(out, '\n')
		}
	}
	return out
}

func (s *Series) name() string { return cmp.Or(s.Name, s.Label) }

// values is the value of point k and the ends of its interval. A stacked bar's value is its own height.
func (s *Series) values(k int) [3]float64 {
	switch none := math.NaN(); {
	case s.Low == nil:
		return [3]float64{s.Y[k], none, none}
	case s.Kind == Bars && finite(s.Low[k]):
		return [3]float64{s.Y[k] - s.Low[k], none, none}
	}
	return [3]float64{s.Y[k], s.Low[k], s.High[k]}
}

// appendValue writes a category by its name. A number keeps enough digits for a clock that is far from 0.
func (a *Axis) appendValue(out []byte, v float64) []byte {
	if k := int(math.Round(v)); k >= 0 && k < len(a.Names) {
		return table.AppendText(out, a.Names[k])
	}
	return strconv.AppendFloat(out, v, 'g', 12, 64)
}
