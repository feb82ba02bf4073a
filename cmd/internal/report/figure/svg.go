package figure

import (
	"bytes"
	"fmt"
	"html"
	"regexp"

	"gonum.org/v1/plot/vg/vgsvg"
)

// svgFont is the font that gonum/plot names on every text, with no fallback.
var svgFont = regexp.MustCompile(`\n\tstyle="font-family:[^"]*"`)

// svgFile finishes the canvas. It replaces gonum/plot's header by one with a title for
// screen readers, the signature, a background, and fonts for systems without Liberation Sans.
func svgFile(canvas *vgsvg.Canvas, title string) []byte {
	_, height := canvas.Size()
	var plain bytes.Buffer
	_, _ = canvas.WriteTo(&plain) // writing to a buffer cannot fail
	body := plain.Bytes()[bytes.Index(plain.Bytes(), []byte("<g ")):]
	header := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]dpt" height="%[2]gpt" viewBox="0 0 %[1]d %[2]g" role="img" aria-label="%[3]s" `+
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif" font-size="%[4]d" stroke-linejoin="round">`+"\n<!-- %[5]s -->\n"+
		`<rect width="%[1]d" height="%[2]g" fill="#fff"/>`+"\n", width, height, html.EscapeString(title), fontSize, Signature)
	return append(header, svgFont.ReplaceAll(body, nil)...)
}
