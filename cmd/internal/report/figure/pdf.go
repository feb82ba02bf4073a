package figure

import (
	"bytes"
	"crypto/sha256"
	"image"
	"image/color"
	"math"
	"regexp"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas for straight lines and text in one font. gonum/plot's
// own garbles all text beyond ASCII, such as "m/s²" and "−1", and embeds the whole
// font in each file. BenchmarkPDF compares the sizes.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64 // fpdf measures y from the top, and gonum/plot from the bottom
	text   []byte  // all the text so far
}

// fontFamily is named "utf8" + fontFamily in the file. That is as long as the name
// that replaces it, so the file's byte offsets stay right.
const fontFamily = "liberationsanssub"

func newPDFCanvas(height float64) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	doc.SetCatalogSort(true)
	doc.SetProducer(Signature, false)
	doc.AddUTF8FontFromBytes(fontFamily, "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont(fontFamily, "", fontSize)
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc: doc, height: height}
}

func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c *pdfCanvas) Rotate(radians float64)   { c.doc.TransformRotate(radians*180/math.Pi, 0, c.height) }
func (c *pdfCanvas) Stroke(path vg.Path)      { c.drawPath(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)        { c.drawPath(path, "F") }

// No figure needs these three, so they are errors.
func (c *pdfCanvas) Translate(vg.Point) { c.doc.SetErrorf("cannot translate in a PDF") }
func (c *pdfCanvas) Scale(_, _ float64) { c.doc.SetErrorf("cannot scale in a PDF") }
func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("cannot draw an image in a PDF")
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	var dashes []float64
	for _, dash := range pattern {
		dashes = append(dashes, dash.Points())
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(to color.Color) {
	plain, _ := color.NRGBAModel.Convert(to).(color.NRGBA)
	opacity := float64(plain.A) / 0xff
	if before, _ := c.doc.GetAlpha(); opacity != before {
		c.doc.SetAlpha(opacity, "Normal")
	}
	for _, set := range []func(r, g, b int){c.doc.SetDrawColor, c.doc.SetFillColor, c.doc.SetTextColor} {
		set(int(plain.R), int(plain.G), int(plain.B))
	}
}

func (c *pdfCanvas) drawPath(path vg.Path, style string) {
	for _, part := range path {
		switch x, y := part.Pos.X.Points(), c.height-part.Pos.Y.Points(); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.LineTo(x, y)
		}
	}
	c.doc.DrawPath(style)
}

// FillString writes a question mark for each character that the font lacks.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.text = append(c.text, text...)
	c.doc.Text(at.X.Points(), c.height-at.Y.Points(), strings.Map(func(r rune) rune {
		if glyph, err := face.Face.GlyphIndex(nil, r); err != nil || glyph == 0 || r > 0xffff {
			return '?'
		}
		return r
	}, text))
}

var pdfDate = regexp.MustCompile(`/(Creation|Mod)Date \([^)]*\)`)

// file finishes the canvas.
func (c *pdfCanvas) file() ([]byte, error) {
	var out bytes.Buffer
	if err := c.doc.Output(&out); err != nil {
		return nil, err
	}
	file := bytes.ReplaceAll(out.Bytes(), []byte("/utf8"+fontFamily), []byte("/"+subsetTag(c.text)+"+LiberationSans"))
	// fpdf always writes the date. Spaces in its place keep the byte offsets right.
	info := file[max(0, bytes.LastIndex(file, []byte("/Producer"))):]
	copy(info, pdfDate.ReplaceAllFunc(info, func(date []byte) []byte { return bytes.Repeat([]byte(" "), len(date)) }))
	return file, nil
}

// subsetTag returns the six capitals that name a font subset (ISO 32000-1, 9.6.4).
// Without them, a tool that joins figures may use one figure's subset for all.
func subsetTag(text []byte) string {
	hash := sha256.Sum256(text)
	tag := hash[:6]
	for k := range tag {
		tag[k] = 'A' + tag[k]%26
	}
	return string(tag)
}
