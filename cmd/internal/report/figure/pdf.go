package figure

import (
	"bytes"
	"regexp"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
)

var pdfDate = regexp.MustCompile(`/(Creation|Mod)Date \([^)]*\)`)

// PDF returns the drawing as a PDF file that holds the letters it uses.
func (d *Drawing) PDF() ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: d.height}})
	doc.SetCatalogSort(true)
	doc.SetProducer(Signature, false)
	doc.AddUTF8FontFromBytes("LiberationSans", "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont("LiberationSans", "", fontSize)
	doc.SetLineJoinStyle("round")
	for _, m := range d.marks {
		m.toPDF(doc)
	}
	var out bytes.Buffer
	if err := doc.Output(&out); err != nil {
		return nil, err
	}
	// The library always writes the time. Spaces in its place keep the file's offsets true.
	file := out.Bytes()
	info := file[max(0, bytes.LastIndex(file, []byte("/Producer"))):]
	copy(info, pdfDate.ReplaceAllFunc(info, func(date []byte) []byte { return bytes.Repeat([]byte(" "), len(date)) }))
	return file, nil
}

func (m *mark) toPDF(doc *fpdf.Fpdf) {
	r, g, b := int(m.color.R), int(m.color.G), int(m.color.B)
	if at := m.points[0]; m.text != "" {
		doc.SetFillColor(r, g, b)
		doc.SetTextColor(r, g, b)
		doc.TransformBegin()
		doc.TransformRotate(m.angle, at.x, at.y)
		doc.Text(at.x, at.y, inFont(m.text))
		doc.TransformEnd()
		return
	}
	style := "D"
	if m.width == 0 {
		style = "F"
		doc.SetFillColor(r, g, b)
	} else {
		doc.SetDrawColor(r, g, b)
		doc.SetLineWidth(m.width)
		doc.SetDashPattern(m.dashes, 0)
	}
	for _, p := range m.points {
		if p.move {
			doc.MoveTo(p.x, p.y)
		} else {
			doc.LineTo(p.x, p.y)
		}
	}
	doc.DrawPath(style)
}

// inFont puts a question mark for each letter that the font lacks.
func inFont(text string) string {
	face := font.DefaultCache.Lookup(sans, fontSize).Face
	return strings.Map(func(r rune) rune {
		if glyph, err := face.GlyphIndex(nil, r); err != nil || glyph == 0 || r > 0xffff {
			return '?'
		}
		return r
	}, text)
}
