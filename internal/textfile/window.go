package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Error is a mistake in a file at a line. It does not name the file.
type Error struct {
	Line int
	error
}

func (e *Error) Unwrap() error { return e.error }

// Errorf formats an Error.
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Errorf(format, args...)}
}

// Window is the part of a file's text that a parser is looking at, with \n for
// every kind of line end. The parser takes slices of it, and so copies nothing.
type Window struct {
	*Reader
	Rest  []byte // the text that is read but not yet consumed
	Line  int    // on which Rest starts
	EOF   bool   // nothing follows Rest
	IsXML bool
	// Check, if set, is called after each read with the number of new bytes, and may end the reading.
	Check func(bytes int) error

	buf     []byte
	afterCR bool
}

// NewWindow reads the start of the text.
func NewWindow(r *Reader) (*Window, error) {
	w := &Window{Reader: r, Line: 1, buf: make([]byte, 64<<10)}
	err := w.Fill()
	w.Rest = bytes.TrimLeft(w.Rest, "\ufeff")
	w.IsXML = bytes.HasPrefix(bytes.TrimSpace(w.Rest), []byte("<"))
	return w, err
}

// Fill adds text to Rest, or sets EOF. Earlier slices of Rest become invalid.
func (w *Window) Fill() error {
	switch limit := w.Limits.Token; {
	case len(w.Rest) > limit && w.IsXML:
		return Errorf(w.Line, "a tag or text is longer than the limit of %d MiB; is a quote or > missing?", limit>>20)
	case len(w.Rest) > limit:
		return Errorf(w.Line, "a line is longer than the limit of %d MiB; is a closing quote missing?", limit>>20)
	case len(w.Rest) > len(w.buf)/2:
		w.buf = make([]byte, min(2*len(w.buf), limit+64<<10))
	}
	kept := copy(w.buf, w.Rest)
	n, err := io.ReadFull(w.Reader, w.buf[kept:])
	w.Rest = w.buf[:kept+w.unifyLineEnds(w.buf[kept:kept+n])]
	if w.EOF = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); err != nil && !w.EOF {
		return &Error{w.Line + bytes.Count(w.Rest, newline), err}
	}
	if w.Check != nil {
		return w.Check(n)
	}
	return nil
}

// unifyLineEnds turns \r\n and \r into \n in place, and returns the new length.
func (w *Window) unifyLineEnds(text []byte) int {
	n := 0
	for rest := text; len(rest) > 0; {
		if w.afterCR && rest[0] == '\n' {
			rest = rest[1:]
		}
		var part []byte
		part, rest, w.afterCR = bytes.Cut(rest, []byte{'\r'})
		if len(part) == len(text) {
			return len(text)
		}
		n += copy(text[n:], part)
		if w.afterCR {
			text[n] = '\n'
			n++
		}
	}
	return n
}

var newline = []byte{'\n'}

// Consume passes over n bytes of Rest.
func (w *Window) Consume(n int) {
	w.Line += bytes.Count(w.Rest[:n], newline)
	w.Rest = w.Rest[n:]
}

// PeekLine returns the next line without its end, or io.EOF.
func (w *Window) PeekLine() ([]byte, error) {
	for {
		if i := bytes.IndexByte(w.Rest, '\n'); i >= 0 {
			return w.Rest[:i], nil
		}
		if w.EOF && len(w.Rest) == 0 {
			return nil, io.EOF
		}
		if w.EOF {
			return w.Rest, nil
		}
		if err := w.Fill(); err != nil {
			return nil, err
		}
	}
}

// SkipLine passes over a line that PeekLine returned.
func (w *Window) SkipLine(line []byte) {
	w.Rest = w.Rest[min(len(line)+1, len(w.Rest)):]
	w.Line++
}
