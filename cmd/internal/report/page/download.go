package page

import (
	"encoding/base64"
	"html/template"
)

// Download is a file that the page holds, so that it can be saved where figures/ is not at hand.
type Download struct {
	Label, File string
	Address     template.URL
}

// Downloads is the figure's files and its data.
func (f *NumberedFigure) Downloads() []Download {
	download := func(label, extension, mediaType string, data []byte) Download {
		return Download{label, f.Name + extension, template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))}
	}
	return []Download{
		download("PDF", ".pdf", "application/pdf", f.pdf),
		download("SVG", ".svg", "image/svg+xml", []byte(f.SVG)),
		download("data", ".csv", "text/csv", f.CSV()),
	}
}
