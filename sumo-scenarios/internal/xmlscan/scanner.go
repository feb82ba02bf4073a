// Package xmlscan streams the elements of an XML file that may be gzipped, in
// any common encoding, damaged or oversized. Its errors name file and line,
// and match fault.ErrInput.
package xmlscan

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
	"github.com/crosstalk-sim/crosstalk/internal/xmltoken"
)

// SUMO's longest tags hold some hundred kilobytes, and gzip packs its files about tenfold.
var limits = textfile.Limits{Token: 8 << 20, Bytes: 16 << 30, Ratio: 200, RatioFrom: 16 << 20}

// Scanner steps from one start tag to the next. It keeps the first error,
// whether of the file or of an attribute, and stops there.
type Scanner struct {
	name    string
	tokens  xmltoken.Scanner
	open    []string // the elements around and including the current one
	line    int
	started bool
	err     error
}

// File calls read with a Scanner on the file at path, and returns the scanner's error.
func File(path string, read func(*Scanner)) error {
	f, err := os.Open(path)
	if err != nil {
		return fault.Unreadable(path, err)
	}
	defer f.Close()
	s := New(f, path)
	read(s)
	return s.Err()
}

// New returns a Scanner on r, which errors call name.
func New(r io.Reader, name string) *Scanner {
	s := &Scanner{name: name, line: 1}
	text, err := textfile.NewReader(r, "", limits)
	if err == nil {
		s.tokens.In, err = textfile.NewWindow(text)
	}
	if err == nil && !s.tokens.In.IsXML {
		err = io.EOF
	}
	if err != nil {
		s.stop(err)
	}
	return s
}

// Next moves to the next start tag. It is false at the end and after an error.
func (s *Scanner) Next() bool {
	for s.token() {
		if kind := s.tokens.Kind; kind == xmltoken.StartTag || kind == xmltoken.EmptyTag {
			return true
		}
	}
	return false
}

// Text reads to the end of the current element and returns its own text,
// trimmed. The element's attributes cannot be asked for afterwards.
func (s *Scanner) Text() string {
	var text strings.Builder
	t := &s.tokens
	for depth, empty := s.Depth(), t.Kind == xmltoken.EmptyTag; !empty && s.token() && t.Depth >= depth; {
		switch {
		case t.Depth > depth || text.Len() > limits.Token:
		case t.Kind == xmltoken.Text:
			text.Write(xmltoken.Unescape(t.Name))
		case t.Kind == xmltoken.CData:
			text.Write(t.Name)
		}
	}
	t.Attrs = nil
	return strings.TrimSpace(text.String())
}

// token reads a token. It is false at the end and after an error.
func (s *Scanner) token() bool {
	if s.err != nil {
		return false
	}
	t := &s.tokens
	if err := t.Next(); err != nil {
		s.stop(err)
		return false
	}
	s.line, s.open = t.Line, s.open[:t.Depth]
	if t.Kind != xmltoken.Comment && !utf8.Valid(t.Raw) {
		s.Failf("not valid XML: invalid UTF-8; save the file as UTF-8, or declare its encoding")
	}
	if t.Kind == xmltoken.StartTag || t.Kind == xmltoken.EmptyTag {
		if s.started && t.Depth == 0 {
			s.Failf("<%.40s> comes after the end of the document", t.Name)
		}
		s.open, s.started = append(s.open, string(t.LocalName())), true
	}
	return s.err == nil
}

func (s *Scanner) stop(err error) {
	if bad, ok := errors.AsType[*textfile.Error](err); ok {
		s.FailAtf(bad.Line, "%w", bad)
	} else if !errors.Is(err, io.EOF) {
		s.Failf("%w", err)
	} else if !s.started {
		s.FailAtf(1, "not an XML file")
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
