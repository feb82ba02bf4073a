// Package figure draws a plot with gonum/plot, as SVG and as PDF, at the width
// of one column of a paper. The same figure gives the same bytes.
package figure

import (
	"image/color"
	"math"
	"slices"
)

// Figure is one plot. The title and caption appear only on the report's page. The
// files leave them out, because a paper has its own.
type Figure struct {
	Name           string // the file name, without its extension
	Title, Caption string
	X, Y           Axis
	Series         []Series
	BarWidth       float64  // along x; 0 suits categories
	Key            []Series // entries without data, in a last row of the legend

	guides []Series // drawn on top, and no part of the data
}

// Axis is an axis of a plot. Its range is the data's, extended to round numbers.
type Axis struct {
	Label   string    // with the unit
	Log     bool      // values of 0 and below are left out
	Include []float64 // values to show even if no data reaches them
	Tight   bool      // end where the data ends
	Names   []string  // categories, which stand at 0, 1, 2, ...
}

// Kind is how a series is drawn.
type Kind int

// The kinds of series.
const (
	Line       Kind = iota
	Points          // markers, with whiskers from Low to High
	LinePoints      // both
	Bars            // from Low to Y, so that they can be stacked
	Band            // a line, in a translucent band from Low to High
)

// Series is one set of values. A NaN leaves a gap.
type Series struct {
	Label     string // in the legend, where series with the same label share an entry
	Name      string // in the data and the caption, if the label does not tell it from the others
	Kind      Kind
	Style     Style
	X, Y      []float64
	Low, High []float64 // optional
	Shift     float64   // along x, so that whiskers do not hide each other; the data keep their place
}

// Add appends a value.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// AddInterval appends a value with its interval.
func (s *Series) AddInterval(x, y, low, high float64) {
	s.Add(x, y)
	s.Low, s.High = append(s.Low, low), append(s.High, high)
}

// Empty reports whether the figure has nothing to show.
func (f *Figure) Empty() bool {
	return !slices.ContainsFunc(f.Series, func(s Series) bool { return !s.empty() })
}

func (s *Series) empty() bool { return !slices.ContainsFunc(s.Y, finite) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Style tells series apart by colour and, for print, by dashes and marker.
type Style struct {
	Color  color.RGBA
	Width  float64   // of a line, pt
	Dashes []float64 // pt
	Marker int
	Scale  float64 // of the marker; 0 is 1
}

// The palette of Okabe and Ito, which is safe for colour-blind readers.
var (
	Blue      = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	Orange    = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	Green     = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	Vermilion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	Purple    = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	Sky       = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	Black     = color.RGBA{0x00, 0x00, 0x00, 0xff}
	Grey      = color.RGBA{0x70, 0x70, 0x70, 0xff}
)

// Nth returns the style of the nth series, from 0.
func Nth(n int) Style {
	colors := []color.RGBA{Blue, Orange, Green, Vermilion, Purple, Sky, Black}
	dashes := [][]float64{nil, {5, 2}, {1.2, 1.6}, {5, 1.6, 1.2, 1.6}, {2.6, 2.6}, {9, 2}}
	return Style{Color: colors[n%len(colors)], Width: 1.2, Dashes: dashes[n%len(dashes)], Marker: n}
}

// Limit returns a thin horizontal line at y, from one x to another.
func Limit(label string, y, from, to float64) Series {
	return Series{Label: label, Style: Style{Color: Grey, Width: 0.7, Dashes: []float64{3, 2}}, X: []float64{from, to}, Y: []float64{y, y}}
}
