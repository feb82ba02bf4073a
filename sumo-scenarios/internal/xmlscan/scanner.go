// Package xmlscan streams the elements of an XML file that may be gzipped, in
// any common encoding, damaged or oversized. Its errors name file and line,
// and match fault.ErrInput.
package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/fault"
)

// Scanner steps from one start tag to the next. It keeps the first error,
// whether of the file or of an attribute, and stops there.
type Scanner struct {
	name    string
	in      *input
	decoder *xml.Decoder
	open    []string // the elements around and including the current one
	attrs   []xml.Attr
	line    int
	started bool
	err     error
}

// File calls read with a Scanner on the file at path, and returns the scanner's error.
func File(path string, read func(*Scanner)) error {
	f, err := os.Open(path)
	if err != nil {
		return Unreadable(path, err)
	}
	defer f.Close()
	s := New(f, path)
	read(s)
	return s.Err()
}

// Unreadable words the error of opening a file.
func Unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fault.Inputf("%s: %w", path, err)
}

// New returns a Scanner on r, which errors call name.
func New(r io.Reader, name string) *Scanner {
	s := &Scanner{name: name, line: 1}
	in, err := newInput(r)
	if err != nil {
		s.Failf("%w", err)
		return s
	}
	s.in, s.decoder = in, xml.NewDecoder(in)
	s.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return s
}

// Next moves to the next start tag. It is false at the end and after an error.
func (s *Scanner) Next() bool {
	for {
		switch s.token().(type) {
		case nil:
			return false
		case xml.StartElement:
			return s.err == nil
		}
	}
}

// Text reads to the end of the current element and returns its own text, trimmed.
func (s *Scanner) Text() string {
	var text strings.Builder
	for depth := s.Depth(); s.Depth() >= depth; {
		switch t := s.token().(type) {
		case nil:
			return ""
		case xml.CharData:
			if s.Depth() == depth && text.Len() < MaxToken {
				text.Write(t)
			}
		}
	}
	return strings.TrimSpace(text.String())
}

// token returns nil at the end and after an error.
func (s *Scanner) token() xml.Token {
	if s.err != nil {
		return nil
	}
	s.in.tokenStart = s.decoder.InputOffset()
	s.line, _ = s.decoder.InputPos()
	token, err := s.decoder.RawToken() // Token would add name spaces, at a cost
	if err != nil {
		s.stop(err)
		return nil
	}
	switch t := token.(type) {
	case xml.StartElement:
		if s.started && len(s.open) == 0 {
			s.Failf("<%.40s> comes after the end of the document", t.Name.Local)
		}
		s.open, s.attrs, s.started = append(s.open, t.Name.Local), t.Attr, true
		if len(s.open) > MaxDepth {
			s.Failf("elements are nested deeper than the limit of %d", MaxDepth)
		}
	case xml.EndElement:
		if s.Name() != t.Name.Local {
			s.Failf("not valid XML: </%.40s> closes nothing that is open", t.Name.Local)
			return nil
		}
		s.open = s.open[:len(s.open)-1]
	}
	return token
}

func (s *Scanner) stop(err error) {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	atEnd := errors.Is(err, io.EOF)
	switch {
	case atEnd && s.started && len(s.open) == 0:
	case !s.started && (atEnd || isSyntax):
		s.FailAtf(1, "not an XML file")
	case atEnd, errors.Is(err, io.ErrUnexpectedEOF), isSyntax && strings.Contains(syntax.Msg, "EOF"):
		s.Failf("the file is cut off; copy or make it again")
	case isSyntax:
		s.line = syntax.Line
		s.Failf("not valid XML: %.200s", syntax.Msg)
	default:
		s.Failf("%w", err)
	}
}

// Depth is 1 at the root element.
func (s *Scanner) Depth() int { return len(s.open) }

// Name returns the name of the current element.
func (s *Scanner) Name() string { return s.enclosing(0) }

// Parent returns the name of the element around the current one.
func (s *Scanner) Parent() string { return s.enclosing(1) }

func (s *Scanner) enclosing(up int) string {
	if up >= len(s.open) {
		return ""
	}
	return s.open[len(s.open)-1-up]
}

// Line returns the line on which the current element starts.
func (s *Scanner) Line() int { return s.line }

// Err returns the first error.
func (s *Scanner) Err() error { return s.err }

// Failf records an error at the current element, unless there is one already.
func (s *Scanner) Failf(format string, args ...any) { s.FailAtf(s.line, format, args...) }

// FailAtf is Failf for an earlier line.
func (s *Scanner) FailAtf(line int, format string, args ...any) {
	if s.err == nil {
		s.err = fault.Inputf("%s:%d: %w", s.name, line, fmt.Errorf(format, args...))
	}
}
