package trace

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	chunkSize = 64 << 10
	sniffSize = 4096
)

// input is a window on a file's text: unpacked, decoded, and with \n for
// every kind of line end.
type input struct {
	ctx    context.Context
	r      io.Reader
	packed *counter // nil unless the file is gzipped
	isXML  bool

	buf     []byte
	rest    []byte // the part of buf that is not yet consumed
	line    int    // on which rest starts
	eof     bool
	afterCR bool
	total   int64 // bytes read

	rows     *tape[row] // the result so far, watched for progress
	rowsSeen int
	idle     int // bytes read since it grew
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

func newInput(ctx context.Context, r io.Reader, encodingName string, rows *tape[row]) (*input, error) {
	in := &input{ctx: ctx, rows: rows, line: 1, buf: make([]byte, chunkSize)}
	file := &counter{r: r}
	br := bufio.NewReaderSize(file, sniffSize)
	head, err := br.Peek(sniffSize)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		in.packed = file
		z, zipErr := gzip.NewReader(bufio.NewReaderSize(br, chunkSize))
		if zipErr != nil {
			return nil, in.readFault(zipErr)
		}
		br = bufio.NewReaderSize(z, sniffSize)
		head, err = br.Peek(sniffSize)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		in.rest = head
		return nil, in.readFault(err)
	}
	if kind := foreignKind(head); kind != "" {
		return nil, faultf(0, "this is %s; a trace is CSV or SUMO FCD XML, plain or gzipped", kind)
	}
	enc, err := detectEncoding(head, encodingName)
	if err != nil {
		return nil, err
	}
	in.r = br
	if enc != unicode.UTF8 {
		in.r = enc.NewDecoder().Reader(br)
	}
	for len(in.rest) < sniffSize && !in.eof {
		if err := in.fill(); err != nil {
			return nil, err
		}
	}
	in.rest = bytes.TrimLeft(in.rest, "\ufeff")
	in.isXML = bytes.HasPrefix(bytes.TrimSpace(in.rest), []byte("<"))
	return in, nil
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

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// detectEncoding believes a byte-order mark, then the setting, then an XML
// declaration. Undeclared Windows-1252 passes as UTF-8 and is mended in the ids.
func detectEncoding(head []byte, setting string) (encoding.Encoding, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	zeros := func(a, b int) bool { return len(head) >= 4 && head[a] == 0 && head[b] == 0 && head[a^1] != 0 }
	switch {
	case starts("\ufeff"):
		return unicode.UTF8, nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros(1, 3):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case zeros(0, 2):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case setting != auto:
		return encodingNamed(setting), nil
	}
	m := declaredEncoding.FindSubmatch(head)
	// A declaration of UTF-16 that can be read byte by byte has outlived a conversion.
	if m == nil || strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		return unicode.UTF8, nil
	}
	if enc := encodingNamed(string(m[1])); enc != nil {
		return enc, nil
	}
	return nil, faultf(1, "unknown encoding %s; save the file as UTF-8, or set trace.encoding", show(m[1]))
}

func encodingNamed(name string) encoding.Encoding {
	name = strings.ToLower(name)
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}
	if alias, ok := aliases[name]; ok {
		name = alias
	}
	enc, _ := htmlindex.Get(name)
	return enc
}

// fill adds text to rest, or sets eof. Earlier slices of rest become invalid.
func (in *input) fill() error {
	if err := in.ctx.Err(); err != nil {
		return err
	}
	if len(in.rest) > maxLine {
		if in.isXML {
			return faultf(in.line, "a tag or comment is longer than the limit of %d MiB; is a quote or > missing?", maxLine>>20)
		}
		return faultf(in.line, "a line is longer than the limit of %d MiB; is a closing quote missing?", maxLine>>20)
	}
	if len(in.rest) > len(in.buf)/2 {
		in.buf = make([]byte, 2*len(in.buf))
	}
	kept := copy(in.buf, in.rest)
	n := kept
	var err error
	for n < len(in.buf) && err == nil {
		var got int
		got, err = in.r.Read(in.buf[n:])
		n += got
	}
	in.total += int64(n - kept)
	in.idle += n - kept
	in.rest = in.buf[:kept+in.unifyLineEnds(in.buf[kept:n])]
	if in.eof = errors.Is(err, io.EOF); err != nil && !in.eof {
		return in.readFault(err)
	}
	return in.checkSize()
}

func (in *input) checkSize() error {
	if in.rows.len > in.rowsSeen {
		in.rowsSeen, in.idle = in.rows.len, 0
	}
	maxRatio := int64(maxCSVRatio)
	if in.isXML {
		maxRatio = maxXMLRatio
	}
	switch {
	case in.total > maxUnpacked:
		return faultf(in.line, "the text is longer than the limit of %d GiB; split the trace", maxUnpacked>>30)
	case in.idle > maxIdle:
		return faultf(in.line, "more than the limit of %d MiB of text without a position", maxIdle>>20)
	case in.packed != nil && in.total > ratioFrom && in.total > maxRatio*in.packed.n:
		return faultf(in.line, "the file unpacks to more than the limit of %d times its size; if it is a real trace, unpack it first", maxRatio)
	}
	return nil
}

// unifyLineEnds turns \r\n and \r into \n in place, and returns the new length.
func (in *input) unifyLineEnds(text []byte) int {
	n := 0
	for rest := text; len(rest) > 0; {
		if in.afterCR && rest[0] == '\n' {
			rest = rest[1:]
		}
		var part []byte
		part, rest, in.afterCR = bytes.Cut(rest, []byte{'\r'})
		if len(part) == len(text) {
			return len(text)
		}
		n += copy(text[n:], part)
		if in.afterCR {
			text[n] = '\n'
			n++
		}
	}
	return n
}

func (in *input) readFault(err error) error {
	line := in.line + bytes.Count(in.rest, newline)
	switch {
	case in.packed == nil:
		return faultf(line, "cannot read on: %v", err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return faultf(line, "the gzip file is cut off; copy or write it again")
	}
	return faultf(line, "the gzip file is damaged (%v); copy or write it again", err)
}

var newline = []byte{'\n'}

// consume passes over n bytes of rest.
func (in *input) consume(n int) {
	in.line += bytes.Count(in.rest[:n], newline)
	in.rest = in.rest[n:]
}

// peekLine returns the next line without its end, or io.EOF.
func (in *input) peekLine() ([]byte, error) {
	for {
		if i := bytes.IndexByte(in.rest, '\n'); i >= 0 {
			return in.rest[:i], nil
		}
		if in.eof && len(in.rest) == 0 {
			return nil, io.EOF
		}
		if in.eof {
			return in.rest, nil
		}
		if err := in.fill(); err != nil {
			return nil, err
		}
	}
}

// skipLine passes over a line that peekLine returned.
func (in *input) skipLine(line []byte) {
	in.rest = in.rest[min(len(line)+1, len(in.rest)):]
	in.line++
}
