package figure

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Sizes are in pt. When a figure is printed 3.5 inches wide, its text is 7 pt.
const (
	width      = 288
	plotHeight = 178
	margin     = 4
	fontSize   = 8
	legendRow  = 11
	swatch     = 18 // the width of a series' sample in the legend
	maxLabel   = 58 // as many characters as fit in a row of the legend
)

var (
	sans      = font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
	white     = color.RGBA{0xff, 0xff, 0xff, 0xff}
	gridColor = color.RGBA{0xe4, 0xe4, 0xe4, 0xff}
)

// Signature is written into every SVG and PDF file, so that a later report can tell
// them from a user's own files.
const Signature = "drawn by crosstalk"

// Draw returns the figure as an SVG file, which can also stand inside a page, and as
// a PDF file that embeds only the characters it uses.
func (f *Figure) Draw() (asSVG, asPDF []byte, err error) {
	series := slices.DeleteFunc(slices.Concat(f.Series, f.guides), func(s Series) bool { return s.empty() })
	var xs, ys [][]float64
	for k := range series {
		s := series[k].shifted()
		series[k] = s
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Low, s.High)
	}
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans, sans
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 3, 4, 3
	}
	p.X.Tick.Label.YAlign -= 0.12 // keeps the labels clear of the ticks
	p.Add(dataPlotter{f, series})
	f.X.apply(&p.X, xs)
	f.Y.apply(&p.Y, ys)

	entries, rows := layOutLegend(series, 0)
	key, rows := layOutLegend(f.Key, rows)
	height := plotHeight + 3*margin + legendRow*vg.Length(max(rows, 1))
	svg, pdf := vgsvg.New(width, height), newPDFCanvas(height.Points())
	canvas := draw.NewCanvas(vg.MultiCanvas(svg, pdf), width, height)
	p.Draw(draw.Crop(canvas, margin, -2*margin, margin, plotHeight+margin-height))
	for _, e := range append(entries, key...) {
		e.draw(canvas, height-margin-legendRow*(vg.Length(e.row)+0.5))
	}
	asPDF, err = pdf.file()
	return svgFile(svg, printable(f.Title)), asPDF, err
}

func (s Series) shifted() Series {
	s.X = slices.Clone(s.X)
	floats.AddConst(s.Shift, s.X)
	return s
}

// dataPlotter is the plot.Plotter that draws the grid and the series.
type dataPlotter struct {
	figure *Figure
	series []Series
}

func (d dataPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(draw.LineStyle{Color: gridColor, Width: 0.5}, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
		}
	}
	pageY := func(y float64) vg.Length { return toY(max(d.figure.Y.coordinate(y), p.Y.Min)) }
	barWidth := min(40, 0.62*(c.Max.X-c.Min.X)/vg.Length(p.X.Max-p.X.Min))
	if d.figure.BarWidth > 0 {
		barWidth = (c.Max.X - c.Min.X) * vg.Length(d.figure.BarWidth/(p.X.Max-p.X.Min))
	}
	for _, s := range d.series { // The bands lie under all lines.
		if s.Kind == Band {
			band(c, &s, func(x, y float64) vg.Point { return vg.Point{X: toX(d.figure.X.coordinate(x)), Y: pageY(y)} })
		}
	}
	for _, s := range d.series {
		if s.Kind == Band {
			s.Kind = Line
		}
		var line vg.Path
		joined := false
		for k, y := range s.Y {
			if !d.figure.X.shows(s.X[k]) || !d.figure.Y.shows(y) {
				joined = false
				continue
			}
			at := vg.Point{X: toX(d.figure.X.coordinate(s.X[k])), Y: pageY(y)}
			if joined {
				line.Line(at)
			} else {
				line.Move(at)
			}
			joined = true
			switch {
			case s.Kind == Bars && s.Low != nil && finite(s.Low[k]):
				bar(c, s.Style, at, pageY(s.Low[k]), barWidth)
			case s.Kind == Bars:
				bar(c, s.Style, at, pageY(0), barWidth)
			case s.Kind != Line && s.High != nil && finite(s.Low[k]) && finite(s.High[k]):
				whisker(c, s.Style, at.X, pageY(s.Low[k]), pageY(s.High[k]))
			}
		}
		drawSeries(c, &s, line)
	}
}

// drawSeries strokes the line and marks its points, as the kind asks. A line
// of one point gets a marker too, or it would not show.
func drawSeries(c draw.Canvas, s *Series, line vg.Path) {
	if len(line) > 0 && (s.Kind == Line || s.Kind == LinePoints) {
		c.SetLineStyle(s.Style.line())
		c.Stroke(simplify(line))
	}
	for _, point := range line {
		if s.Kind == Points || s.Kind == LinePoints || s.Kind == Line && len(line) == 1 {
			marker(c, s.Style, point.Pos)
		}
	}
}

func (s Style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.Color, Width: vg.Length(s.Width)}
	for _, dash := range s.Dashes {
		line.Dashes = append(line.Dashes, vg.Length(dash))
	}
	return line
}

func bar(c draw.Canvas, s Style, top vg.Point, bottom, width vg.Length) {
	if math.Abs(float64(top.Y-bottom)) < tolerance {
		return
	}
	box := vg.Rectangle{Min: vg.Point{X: top.X - width/2, Y: bottom}, Max: vg.Point{X: top.X + width/2, Y: top.Y}}.Path()
	c.SetColor(s.Color)
	c.Fill(box)
	c.SetLineStyle(draw.LineStyle{Color: white, Width: 0.4})
	c.Stroke(box)
}

func band(c draw.Canvas, s *Series, at func(x, y float64) vg.Point) {
	var upper, lower []vg.Point
	for k, x := range s.X {
		if finite(s.Low[k]) && finite(s.High[k]) {
			upper, lower = append(upper, at(x, s.High[k])), append(lower, at(x, s.Low[k]))
		}
	}
	slices.Reverse(lower)
	const opacity = 0x38
	c.FillPolygon(color.NRGBA{s.Style.Color.R, s.Style.Color.G, s.Style.Color.B, opacity}, append(upper, lower...))
}

func whisker(c draw.Canvas, s Style, x, low, high vg.Length) {
	var path vg.Path
	for _, part := range [][4]vg.Length{{x, low, x, high}, {x - 1.3, low, x + 1.3, low}, {x - 1.3, high, x + 1.3, high}} {
		path.Move(vg.Point{X: part[0], Y: part[1]})
		path.Line(vg.Point{X: part[2], Y: part[3]})
	}
	c.SetLineStyle(draw.LineStyle{Color: s.Color, Width: 0.5})
	c.Stroke(path)
}

// markers are regular polygons of about equal area: circle, square, triangle,
// diamond and inverted triangle.
var markers = []struct {
	corners      int
	turn, radius float64 // turn is the first corner's angle, as a share of a full circle
}{{14, 0, 1.8}, {4, 0.125, 2.25}, {3, 0.25, 2.5}, {4, 0, 2.3}, {3, 0.75, 2.5}}

func marker(c draw.Canvas, s Style, at vg.Point) {
	shape := markers[s.Marker%len(markers)]
	if s.Scale > 0 {
		shape.radius *= s.Scale
	}
	outline := make([]vg.Point, shape.corners)
	for k := range outline {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(k)/float64(shape.corners)))
		outline[k] = at.Add(vg.Point{X: vg.Length(shape.radius * cos), Y: vg.Length(shape.radius * sin)})
	}
	c.FillPolygon(s.Color, outline)
}

// legendEntry is a label in the legend, with the series that share it.
type legendEntry struct {
	label  string
	series []*Series
	x      vg.Length
	row    int
}

var legendText = text.Style{Color: Black, Font: sans, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}

// fallbackWidth leaves room for DejaVu Sans, the wider font that a browser may take for an SVG.
const fallbackWidth = 1.12

// layOutLegend places the entries above the plot, where they hide no data. They
// start on a new row, below the rows that are already taken.
func layOutLegend(series []Series, taken int) (entries []*legendEntry, rows int) {
	x, rows := vg.Length(width), taken
	for k := range series {
		label := printable(series[k].Label)
		known := slices.IndexFunc(entries, func(e *legendEntry) bool { return e.label == label })
		if known >= 0 {
			entries[known].series = append(entries[known].series, &series[k])
		} else if label != "" {
			need := swatch + 3 + fallbackWidth*legendText.Width(shorten(label, maxLabel))
			if x+need > width-margin {
				x, rows = 2*margin, rows+1
			}
			entries = append(entries, &legendEntry{label, []*Series{&series[k]}, x, rows - 1})
			x += need + 7
		}
	}
	return entries, rows
}

func (e *legendEntry) draw(c draw.Canvas, y vg.Length) {
	for _, s := range e.series {
		if s.Kind == Bars {
			bar(c, s.Style, vg.Point{X: e.x + swatch/2, Y: y + 3.5}, y-3.5, swatch)
		}
		if s.Kind == Line || s.Kind == LinePoints || s.Kind == Band {
			c.StrokeLine2(s.Style.line(), e.x, y, e.x+swatch, y)
		}
		if s.Kind == Points || s.Kind == LinePoints {
			marker(c, s.Style, vg.Point{X: e.x + swatch/2, Y: y})
		}
	}
	c.FillText(legendText, vg.Point{X: e.x + swatch + 3, Y: y + 0.8}, shorten(e.label, maxLabel))
}

// printable replaces control characters by spaces, since XML cannot hold them.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, s)
}

// shorten cuts the middle out of a text of more than n characters.
func shorten(s string, n int) string {
	if runes := []rune(s); len(runes) > n {
		return string(runes[:n/2]) + "…" + string(runes[len(runes)-(n-1)/2:])
	}
	return s
}
