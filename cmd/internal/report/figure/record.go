package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Drawing is a figure that has been laid out. gonum/plot's own SVG repeats its
// styles and digits at length, and its PDF embeds whole fonts in one code page,
// so both are written from this record of what was drawn.
type Drawing struct {
	title  string
	height float64
	marks  []mark
}

// mark is a text, a filled shape or a stroke, in pt from the top left.
type mark struct {
	color  color.RGBA
	points []point // a text's one point is the start of its baseline
	width  float64 // 0 for a filled shape
	dashes []float64
	text   string
	angle  float64 // of a text, in degrees anticlockwise
}

type point struct {
	x, y float64
	move bool // it starts a new line
}

// pen is the state of a vg.Canvas.
type pen struct {
	color  color.RGBA
	width  float64
	dashes []float64
	angle  float64
	origin vg.Point
}

// recorder is the vg.Canvas that fills a Drawing. Figures hold only straight
// lines and text, and scale nothing.
type recorder struct {
	pen
	stack   []pen
	drawing *Drawing
}

func newRecorder(d *Drawing) *recorder {
	return &recorder{pen: pen{color: Black, width: 1}, drawing: d}
}

func (r *recorder) SetLineWidth(w vg.Length) { r.width = w.Points() }

func (r *recorder) SetLineDash(pattern []vg.Length, _ vg.Length) {
	r.dashes = nil
	for _, dash := range pattern {
		r.dashes = append(r.dashes, dash.Points())
	}
}

func (r *recorder) SetColor(c color.Color) {
	if r.color = Black; c != nil {
		r.color, _ = color.RGBAModel.Convert(c).(color.RGBA)
	}
}

func (r *recorder) Rotate(angle float64)                { r.angle += angle }
func (r *recorder) Translate(by vg.Point)               { r.origin = r.place(by) }
func (r *recorder) Scale(_, _ float64)                  {}
func (r *recorder) DrawImage(vg.Rectangle, image.Image) {}
func (r *recorder) Push()                               { r.stack = append(r.stack, r.pen) }
func (r *recorder) Pop()                                { r.pen, r.stack = r.stack[len(r.stack)-1], r.stack[:len(r.stack)-1] }

func (r *recorder) Stroke(path vg.Path) {
	if r.width > 0 {
		r.add(mark{points: r.flatten(path), width: r.width, dashes: r.dashes})
	}
}

func (r *recorder) Fill(path vg.Path) { r.add(mark{points: r.flatten(path)}) }

func (r *recorder) FillString(_ font.Face, at vg.Point, text string) {
	if text != "" {
		r.add(mark{points: []point{r.point(at, true)}, text: text, angle: math.Round(r.angle * 180 / math.Pi)})
	}
}

func (r *recorder) add(m mark) {
	if m.color = r.color; len(m.points) > 0 {
		r.drawing.marks = append(r.drawing.marks, m)
	}
}

func (r *recorder) place(p vg.Point) vg.Point {
	sin, cos := math.Sincos(r.angle)
	return r.origin.Add(vg.Point{X: p.X*vg.Length(cos) - p.Y*vg.Length(sin), Y: p.X*vg.Length(sin) + p.Y*vg.Length(cos)})
}

func (r *recorder) point(p vg.Point, move bool) point {
	p = r.place(p)
	return point{math.Round(100*p.X.Points()) / 100, math.Round(100*(r.drawing.height-p.Y.Points())) / 100, move}
}

func (r *recorder) flatten(path vg.Path) (points []point) {
	var start vg.Point
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			start = part.Pos
		case vg.CloseComp:
			part.Pos = start
		}
		points = append(points, r.point(part.Pos, part.Type == vg.MoveComp))
	}
	return simplify(points)
}

// tolerance is how far a line may stray from its data, in pt: a dot at 1,200 dpi.
const tolerance = 0.06

// simplify leaves out the points that a line passes anyway (Douglas and Peucker).
func simplify(points []point) (kept []point) {
	for len(points) > 0 {
		end := 1
		for end < len(points) && !points[end].move {
			end++
		}
		kept = appendCorners(append(kept, points[0]), points[:end])
		points = points[end:]
	}
	return kept
}

// appendCorners appends the points of one line that matter, except the first.
func appendCorners(kept, line []point) []point {
	if len(line) < 2 {
		return kept
	}
	a, b := line[0], line[len(line)-1]
	dx, dy := b.x-a.x, b.y-a.y
	length2, worst, worst2 := max(dx*dx+dy*dy, 1e-12), 0, tolerance*tolerance
	for k, p := range line {
		along := min(max(((p.x-a.x)*dx+(p.y-a.y)*dy)/length2, 0), 1)
		if ex, ey := p.x-a.x-along*dx, p.y-a.y-along*dy; ex*ex+ey*ey > worst2 {
			worst, worst2 = k, ex*ex+ey*ey
		}
	}
	if worst == 0 {
		return append(kept, b)
	}
	return appendCorners(appendCorners(kept, line[:worst+1]), line[worst:])
}
