package textfile

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func readAll(file string) (string, error) {
	r, err := NewReader(strings.NewReader(file), "", Limits{Bytes: 1 << 30, Ratio: 100, RatioFrom: 1 << 20})
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return b.String()
}

func TestEncodings(t *testing.T) {
	const text = `<?xml version="1.0" encoding="ISO-8859-1"?><net id="Straße"/>`
	encodings := append([]encoding.Encoding{charmap.ISO8859_1, unicode.UTF8BOM}, utf32.All...)
	for _, enc := range append(encodings, unicode.All[1:]...) {
		file, _ := enc.NewEncoder().String(text)
		for _, file := range []string{file, gzipped(file)} {
			if got, err := readAll(file); got != text || err != nil {
				t.Errorf("%v: got %q, %v", enc, got, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	packed := gzipped("some text")
	for want, file := range map[string]string{
		"cut off":          packed[:len(packed)-4],
		"damaged":          packed[:len(packed)-8] + "12345678",
		"times its size":   gzipped(strings.Repeat(" ", 4<<20)),
		"unknown encoding": `<?xml version="1.0" encoding="runes"?>`,
	} {
		if _, err := readAll(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
