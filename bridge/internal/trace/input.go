package trace

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// openText opens the text of a trace. It watches rows, the result so far, to
// refuse a file that goes on and on without a position.
func openText(ctx context.Context, r io.Reader, encoding string, rows *spillList[row]) (*textfile.Window, error) {
	if encoding == auto {
		encoding = ""
	}
	text, err := textfile.NewReader(r, encoding, textfile.Limits{Token: maxLine, Bytes: maxUnpacked, Ratio: maxCSVRatio, RatioFrom: ratioFrom})
	if errors.Is(err, textfile.ErrEncoding) {
		return nil, refusef(1, "%v, or set trace.encoding", err)
	} else if err != nil {
		return nil, refusef(1, "%v", err)
	}
	if kind := foreignKind(text.Head); kind != "" {
		return nil, refusef(0, "this is %s; a trace is CSV, SUMO FCD XML or an ns-2 mobility file, plain or gzipped", kind)
	}
	in, err := textfile.NewWindow(text)
	if in.IsXML {
		in.Limits.Ratio = maxXMLRatio
	}
	rowsSeen, idle := 0, 0
	in.Check = func(bytes int) error {
		idle += bytes
		if rows.len > rowsSeen {
			rowsSeen, idle = rows.len, 0
		} else if idle > maxIdle {
			return refusef(in.Line, "more than the limit of %d MiB of text without a position", maxIdle>>20)
		}
		return ctx.Err()
	}
	return in, cmp.Or(ctx.Err(), err)
}

// foreignKind names the formats that people mistake for a trace.
func foreignKind(head []byte) string {
	for _, f := range [][2]string{
		{"PK\x03\x04", "a zip archive or a spreadsheet workbook (unpack it, or save it as CSV)"},
		{"\xd0\xcf\x11\xe0", "a spreadsheet workbook (save it as CSV)"},
		{"\x89PNG", "a picture"},
		{"\xff\xd8\xff", "a picture"},
		{"%PDF-", "a PDF document"},
		{"SQLite format", "a database"},
		{"PAR1\x15", "a Parquet file"},
		{"\x1f\x8b", "gzipped twice"},
		{"BZh9", "packed with bzip2"},
		{"\xfd7zXZ", "packed with xz"},
		{"\x28\xb5\x2f\xfd", "packed with zstd"},
	} {
		if bytes.HasPrefix(head, []byte(f[0])) {
			return f[1]
		}
	}
	return ""
}
