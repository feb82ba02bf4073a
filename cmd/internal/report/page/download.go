package page

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"html/template"
)

// Download is a file that the page holds, so that it can be saved where figures/ is not at hand.
type Download struct {
	Label, File, MediaType string
	Address                template.URL
}

// downloads is a figure's files and its data. The two that are text are gzipped, and page.js unzips them.
func (f *NumberedFigure) downloads() []Download {
	return []Download{
		{"PDF", f.Name + ".pdf", "application/pdf", dataAddress("application/pdf", f.pdf)},
		{"SVG", f.Name + ".svg.gz", "image/svg+xml", gzipAddress([]byte(f.SVG))},
		{"data", f.Name + ".csv.gz", "text/csv", gzipAddress(f.CSV())},
	}
}

func dataAddress(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

func gzipAddress(data []byte) template.URL {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, _ = zip.Write(data) // Writing to a buffer cannot fail.
	_ = zip.Close()
	return dataAddress("application/gzip", packed.Bytes())
}
