package figure

import (
	"bytes"
	"fmt"
	"html"
	"strconv"
	"strings"
)

// Signature stands in every SVG and PDF file of this package, and tells them from
// a user's own.
const Signature = "drawn by crosstalk"

// SVG returns the drawing as an SVG file, which can also stand inside a page.
func (d *Drawing) SVG() []byte {
	out := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]dpt" height="%[2]gpt" viewBox="0 0 %[1]d %[2]g" role="img" aria-label="%[3]s" `+
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif" font-size="%[4]d" fill="none" stroke-linejoin="round">`+"\n<!-- %[5]s -->\n"+
		`<rect width="%[1]d" height="%[2]g" fill="#fff"/>`+"\n", width, d.height, html.EscapeString(d.title), fontSize, Signature)
	for _, m := range d.marks {
		color := fmt.Sprintf("#%02x%02x%02x", m.color.R, m.color.G, m.color.B)
		switch at := m.points[0]; {
		case m.text != "" && m.angle != 0:
			out = fmt.Appendf(out, `<text transform="translate(%g %g) rotate(%g)" fill="%s">%s</text>`, at.x, at.y, -m.angle, color, html.EscapeString(m.text))
		case m.text != "":
			out = fmt.Appendf(out, `<text x="%g" y="%g" fill="%s">%s</text>`, at.x, at.y, color, html.EscapeString(m.text))
		case m.width == 0:
			out = appendPath(fmt.Appendf(out, `<path fill="%s"`, color), m.points)
		default:
			out = fmt.Appendf(out, `<path stroke="%s" stroke-width="%g"`, color, m.width)
			if len(m.dashes) > 0 {
				out = fmt.Appendf(out, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(m.dashes), "[]"))
			}
			out = appendPath(out, m.points)
		}
		out = append(out, '\n')
	}
	return append(out, "</svg>\n"...)
}

func appendPath(out []byte, points []point) []byte {
	out = append(out, ` d="`...)
	for _, p := range points {
		if p.move {
			out = append(out, 'M')
		}
		out = append(strconv.AppendFloat(out, p.x, 'f', -1, 64), ',')
		out = append(strconv.AppendFloat(out, p.y, 'f', -1, 64), ' ')
	}
	return append(bytes.TrimSuffix(out, []byte(" ")), `"/>`...)
}
