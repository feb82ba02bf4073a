// Package tabular reads tables as people, loggers and spreadsheets save them: in any
// encoding, with any separator and decimal mark, with text above the header, and with
// times and units written in many ways. What is ambiguous is refused, never guessed.
//
// A reader names its columns as [Field]s, finds their [Header], and goes through the [Rows].
package tabular

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// These limits lie far above real use, and keep a damaged file from taking all memory or time.
const (
	maxLine     = 1 << 20  // bytes of a CSV row, an XML tag or a comment
	maxUnpacked = 1 << 40  // bytes of text
	maxIdle     = 64 << 20 // bytes of text in which there is no row

	// The ratio of unpacked to packed size is limited once a file is past
	// ratioFrom. XML with standing vehicles repeats itself far more than CSV.
	maxCSVRatio = 100
	maxXMLRatio = 300
	ratioFrom   = 64 << 20
)

// Auto leaves a part of the Format to the file.
const Auto = "auto"

// Format is what the [trace] settings say about a file's text. Each part may be Auto.
type Format struct{ Encoding, Decimal, TimeUnit, DateOrder string }

// WithFile calls read with the file at path. The kind, such as "trace", is for messages.
func WithFile(ctx context.Context, path, kind string, read func(io.ReadSeeker) error) error {
	f, err := os.Open(path)
	if err != nil {
		return &Refusal{text: fault.Unreadable(path, err).Error(), cause: err}
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return &Refusal{file: path, text: "this is a folder, not a " + kind + " file"}
	}
	// Closing the file ends a read that waits on a pipe.
	defer context.AfterFunc(ctx, func() { f.Close() })()
	if err := read(f); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return nil
}

// Reread calls read, which reads r to its end. A late row can show that the early ones
// were misread (13 as a month, say); r is then read again with that knowledge.
func Reread(r io.Seeker, format Format, read func(Format) error) error {
	for {
		err := read(format)
		f, ok := errors.AsType[*Refusal](err)
		if !ok || f.Amend == nil {
			return err
		}
		if _, seekErr := r.Seek(0, io.SeekStart); seekErr != nil {
			return err
		}
		f.Amend(&format)
	}
}

// OpenText opens the text in r. The expected formats are named to one who gives another.
// It asks for the number of rows so far, to refuse a file that goes on and on without one.
func OpenText(ctx context.Context, r io.Reader, encoding, expected string, rows func() int) (*textfile.Window, error) {
	if encoding == Auto {
		encoding = ""
	} else if textfile.Encoding(encoding) == nil {
		return nil, Refusef(0, "trace.encoding is %q; it must be auto or a name like utf-8, windows-1251, gbk or shift_jis", encoding)
	}
	text, err := textfile.NewReader(r, encoding, textfile.Limits{Token: maxLine, Bytes: maxUnpacked, Ratio: maxCSVRatio, RatioFrom: ratioFrom})
	if errors.Is(err, textfile.ErrEncoding) {
		return nil, Refusef(1, "%v, or set trace.encoding", err)
	} else if err != nil {
		return nil, Refusef(1, "%v", err)
	}
	if kind := foreignKind(text.Head); kind != "" {
		return nil, Refusef(0, "this is %s; %s, plain or gzipped", kind, expected)
	}
	in, err := textfile.NewWindow(text)
	if in.IsXML {
		in.Limits.Ratio = maxXMLRatio
	}
	rowsSeen, idle := 0, 0
	in.Check = func(bytes int) error {
		idle += bytes
		if now := rows(); now > rowsSeen {
			rowsSeen, idle = now, 0
		} else if idle > maxIdle {
			return Refusef(in.Line, "more than the limit of %d MiB of text without a position", maxIdle>>20)
		}
		return ctx.Err()
	}
	return in, cmp.Or(ctx.Err(), err)
}

// foreignKind names the formats that people mistake for text.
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
