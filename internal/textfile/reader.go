// Package textfile reads the text files that users give: plain or gzipped, in
// any common encoding, and perhaps damaged or oversized.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
)

// headSize is how many bytes at the start of a file are looked at to tell its kind.
const headSize = 4096

// Limits keep a damaged or hostile file from taking all memory or time.
type Limits struct {
	Token     int   // bytes of one line or XML token, in a Window
	Bytes     int64 // of text, after unpacking
	Ratio     int64 // of the unpacked to the packed size
	RatioFrom int64 // bytes of text, below which Ratio does not apply
}

// Reader yields a file's text in UTF-8. Its errors are worded for the user, but name no file.
type Reader struct {
	Limits Limits
	Head   []byte // the first bytes, unpacked but not decoded

	packed *counter // nil unless the file is gzipped
	text   counter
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

// NewReader unpacks and decodes r. The encoding named is used for a file whose
// first bytes show none; with "", that of an XML declaration is used.
func NewReader(r io.Reader, encodingName string, limits Limits) (*Reader, error) {
	t, file := &Reader{Limits: limits}, &counter{r: r}
	buffered := bufio.NewReaderSize(file, 64<<10)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		t.packed = file
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, t.explain(err)
		}
		buffered = bufio.NewReaderSize(unpacked, headSize)
	}
	head, err := buffered.Peek(headSize)
	t.Head, t.text.r = bytes.Clone(head), buffered
	if err != nil && !errors.Is(err, io.EOF) { // The error is reported at the place where the text ends.
		t.text.r = io.MultiReader(bytes.NewReader(t.Head), failing{err})
	}
	t.text.r, err = decode(t.text.r, t.Head, encodingName)
	return t, err
}

// Truncated is NewReader for a file that is read whole. The text ends after size bytes.
func Truncated(r io.Reader, size int64) (io.Reader, error) {
	text, err := NewReader(r, "utf-8", Limits{Bytes: math.MaxInt64, RatioFrom: math.MaxInt64})
	return io.LimitReader(text, size), err
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func (t *Reader) Read(p []byte) (int, error) {
	switch n, limits := t.text.n, t.Limits; {
	case n > limits.Bytes:
		return 0, fmt.Errorf("the text is longer than the limit of %d GiB; split the file", limits.Bytes>>30)
	case t.packed != nil && n > limits.RatioFrom && n > limits.Ratio*t.packed.n:
		return 0, fmt.Errorf("the file unpacks to more than %d times its size, which is the limit; if it is sound, unpack it first", limits.Ratio)
	}
	n, err := t.text.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = t.explain(err)
	}
	return n, err
}

func (t *Reader) explain(err error) error {
	switch {
	case t.packed == nil:
		return fmt.Errorf("cannot read on: %w", err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the file is cut off inside its gzip data; copy or write it again")
	}
	return fmt.Errorf("the gzip file is damaged (%w); copy or write it again", err)
}
