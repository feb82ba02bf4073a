// Package xmltoken cuts XML into tokens and checks their nesting. It stands in
// for encoding/xml, which allocates for every attribute; BenchmarkTokens
// compares the two.
package xmltoken

import (
	"bytes"
	"html"
	"io"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// maxDepth limits how many elements stand inside each other. SUMO's files nest five deep.
const maxDepth = 64

// Scanner reads the tokens of In.
type Scanner struct {
	In *textfile.Window

	// These describe the current token, and are valid until the next.
	Kind  Kind
	Line  int
	Name  []byte // of a tag; for the other kinds, the content without leading blanks
	Attrs []Attr
	Depth int    // the number of elements around the token
	Raw   []byte // the whole token

	open  []byte // the names of the open elements, end to end
	marks []int  // the index in open at which each name starts

	hasEntities bool // the document type declares entities
}

// Kind is the kind of a token.
type Kind int

// The kinds of token.
const (
	StartTag Kind = iota
	EmptyTag
	EndTag
	Comment // also processing instructions and the document type
	Text
	CData
)

// Attr is an attribute as it stands in the file.
type Attr struct{ Name, Value []byte }

// What scanning returns in place of a token's length.
const (
	incomplete = 0
	malformed  = -1
)

// Next reads a token, or returns io.EOF after the last.
func (s *Scanner) Next() error {
	in := s.In
	for {
		i := 0
		for ; i < len(in.Rest) && isBlank(in.Rest[i]); i++ {
			if in.Rest[i] == '\n' {
				in.Line++
			}
		}
		in.Rest, s.Line = in.Rest[i:], in.Line
		switch n := s.scan(in.Rest); {
		case n == malformed:
			return textfile.Errorf(s.Line, "not valid XML: malformed at %.60q", in.Rest)
		case n != incomplete:
			s.Raw = in.Rest[:n]
			in.Consume(n)
			if s.hasEntities {
				if err := s.refuseEntities(); err != nil {
					return err
				}
			}
			return s.nest()
		case !in.EOF:
			if err := in.Fill(); err != nil {
				return err
			}
		case len(in.Rest) > 0 || len(s.marks) > 0:
			return textfile.Errorf(s.Line, "the file is cut off; the program that wrote it may have been stopped, or may still be running")
		default:
			return io.EOF
		}
	}
}

func (s *Scanner) nest() error {
	s.Depth = len(s.marks)
	switch s.Kind {
	case StartTag:
		if s.Depth == maxDepth {
			return textfile.Errorf(s.Line, "elements are nested deeper than the limit of %d", maxDepth)
		}
		s.marks, s.open = append(s.marks, len(s.open)), append(s.open, s.Name...)
	case EndTag:
		if s.Depth--; s.Depth < 0 {
			return textfile.Errorf(s.Line, "not valid XML: </%.60s> closes nothing", s.Name)
		}
		start := s.marks[s.Depth]
		if !bytes.Equal(s.open[start:], s.Name) {
			return textfile.Errorf(s.Line, "not valid XML: </%.60s> does not close <%.60s>", s.Name, s.open[start:])
		}
		s.marks, s.open = s.marks[:s.Depth], s.open[:start]
	}
	return nil
}

// scan reads the token at the start of b, and returns its length.
func (s *Scanner) scan(b []byte) int {
	switch {
	case len(b) > 0 && b[0] != '<':
		var ends bool
		if s.Name, _, ends = bytes.Cut(b, []byte{'<'}); !ends && !s.In.EOF {
			return incomplete
		}
		s.Kind = Text
		return len(s.Name)
	case len(b) < 2:
		return incomplete
	case b[1] == '/':
		return s.scanUntil(EndTag, b, 2, ">")
	case b[1] == '?':
		return s.scanUntil(Comment, b, 2, "?>")
	case b[1] != '!':
		return s.scanTag(b)
	case bytes.HasPrefix(b, []byte("<!--")):
		return s.scanUntil(Comment, b, 4, "-->")
	case bytes.HasPrefix(b, []byte("<![CDATA[")):
		return s.scanUntil(CData, b, 9, "]]>")
	}
	return s.scanDoctype(b)
}

func (s *Scanner) scanUntil(kind Kind, b []byte, from int, end string) int {
	n := bytes.Index(b[from:], []byte(end))
	if n < 0 {
		return incomplete
	}
	s.Kind, s.Name = kind, bytes.TrimSpace(b[from:from+n])
	return from + n + len(end)
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

var endsName = [256]bool{' ': true, '\t': true, '\n': true, '=': true, '/': true, '>': true, '<': true, '"': true, '\'': true}

func skipName(b []byte, i int) int {
	for i < len(b) && !endsName[b[i]] {
		i++
	}
	return i
}

func skipBlanks(b []byte, i int) int {
	for i < len(b) && b[i] <= ' ' && isBlank(b[i]) {
		i++
	}
	return i
}

func (s *Scanner) scanTag(b []byte) int {
	i := skipName(b, 1)
	if i == 1 {
		return malformed
	}
	s.Name, s.Attrs = b[1:i], s.Attrs[:0]
	for {
		start := skipBlanks(b, i)
		end := skipName(b, start)
		if end == start {
			return s.scanTagEnd(b, start)
		}
		equals := skipBlanks(b, end)
		quote := skipBlanks(b, equals+1)
		if quote >= len(b) {
			return incomplete
		}
		if b[equals] != '=' || b[quote] != '"' && b[quote] != '\'' {
			return malformed
		}
		for i = quote + 1; i < len(b) && b[i] != b[quote]; i++ {
			if b[i] == '<' {
				return malformed
			}
		}
		if i == len(b) {
			return incomplete
		}
		s.Attrs = append(s.Attrs, Attr{b[start:end], b[quote+1 : i]})
		i++
	}
}

func (s *Scanner) scanTagEnd(b []byte, i int) int {
	s.Kind = StartTag
	if i < len(b) && b[i] == '/' {
		s.Kind = EmptyTag
		i++
	}
	switch {
	case i == len(b):
		return incomplete
	case b[i] != '>':
		return malformed
	}
	return i + 1
}

// Unescape resolves references like &amp; in an attribute's value or in Text.
func Unescape(text []byte) []byte {
	for _, c := range text { // Most values are so short that this loop beats bytes.IndexByte.
		if c == '&' {
			return []byte(html.UnescapeString(string(text)))
		}
	}
	return text
}

// LocalName returns a tag's name without its namespace prefix.
func (s *Scanner) LocalName() []byte {
	return s.Name[bytes.IndexByte(s.Name, ':')+1:]
}
