package figure

import (
	"bytes"
	"crypto/sha256"
	"regexp"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
)

var pdfDate = regexp.MustCompile(`/(Creation|Mod)Date \([^)]*\)`)

// family, after the library's "utf8", is as long as the name that replaces it.
const family = "liberationsanssub"

// PDF returns the drawing as a PDF file that holds the letters it uses.
func (d *Drawing) PDF() ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: d.height}})
	doc.SetCatalogSort(true)
	doc.SetProducer(Signature, false)
	doc.AddUTF8FontFromBytes(family, "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont(family, "", fontSize)
	doc.SetLineJoinStyle("round")
	for _, m := range d.marks {
		m.toPDF(doc)
	}
	var out bytes.Buffer
	if err := doc.Output(&out); err != nil {
		return nil, err
	}
	file := bytes.ReplaceAll(out.Bytes(), []byte("/utf8"+family), []byte("/"+d.subsetTag()+"+LiberationSans"))
	// The library always writes the time. Spaces in its place keep the file's offsets true.
	info := file[max(0, bytes.LastIndex(file, []byte("/Producer"))):]
	copy(info, pdfDate.ReplaceAllFunc(info, func(date []byte) []byte { return bytes.Repeat([]byte(" "), len(date)) }))
	return file, nil
}

// subsetTag is the six capitals that mark a part of a font (ISO 32000-1, 9.6.4).
// Without them, a tool that joins figures may use one's letters for all.
func (d *Drawing) subsetTag() string {
	hash := sha256.New()
	for _, m := range d.marks {
		hash.Write([]byte(m.text))
	}
	tag := hash.Sum(nil)[:6]
	for k := range tag {
		tag[k] = 'A' + tag[k]%26
	}
	return string(tag)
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
