package trace

import (
	"bytes"
	"html"
	"io"
)

// xmlScanner cuts XML into tokens and checks their nesting. It stands in for
// encoding/xml, which allocates for every attribute and is many times slower.
type xmlScanner struct {
	in *input

	// The current token, which lasts until the next.
	kind  tokenKind
	line  int
	name  []byte // of a tag; the content of a comment or of text
	attrs []attribute
	depth int // elements around the token

	open  []byte // the names of the open elements, end to end
	marks []int  // where each starts
}

type tokenKind int

const (
	startTag tokenKind = iota
	emptyTag
	endTag
	comment // also processing instructions and the document type
	text
)

type attribute struct{ name, value []byte }

// What scanning returns in place of a token's length.
const (
	incomplete = 0
	malformed  = -1
)

// next reads a token, or returns io.EOF after the last.
func (s *xmlScanner) next() error {
	in := s.in
	for {
		i := 0
		for ; i < len(in.rest) && isBlank(in.rest[i]); i++ {
			if in.rest[i] == '\n' {
				in.line++
			}
		}
		in.rest, s.line = in.rest[i:], in.line
		switch n := s.scan(in.rest); {
		case n == malformed:
			return faultf(s.line, "malformed XML at %s", show(in.rest))
		case n != incomplete:
			in.consume(n)
			return s.nest()
		case !in.eof:
			if err := in.fill(); err != nil {
				return err
			}
		case len(in.rest) > 0 || len(s.marks) > 0:
			return faultf(s.line, "the XML is cut off; the program that wrote it may have been stopped, or may still be running")
		default:
			return io.EOF
		}
	}
}

func (s *xmlScanner) nest() error {
	s.depth = len(s.marks)
	switch s.kind {
	case startTag:
		if s.depth == maxDepth {
			return faultf(s.line, "elements are nested deeper than the limit of %d", maxDepth)
		}
		s.marks, s.open = append(s.marks, len(s.open)), append(s.open, s.name...)
	case endTag:
		if s.depth--; s.depth < 0 {
			return faultf(s.line, "the end tag %s closes nothing", show(s.name))
		}
		start := s.marks[s.depth]
		if !bytes.Equal(s.open[start:], s.name) {
			return faultf(s.line, "the end tag %s does not close %s", show(s.name), show(s.open[start:]))
		}
		s.marks, s.open = s.marks[:s.depth], s.open[:start]
	}
	return nil
}

// scan reads the token at the start of b, and returns its length.
func (s *xmlScanner) scan(b []byte) int {
	switch {
	case len(b) > 0 && b[0] != '<':
		s.kind = text
		s.name, _, _ = bytes.Cut(b, []byte{'<'})
		return len(s.name)
	case len(b) < 2:
		return incomplete
	case b[1] == '/':
		return s.scanUntil(endTag, b, 2, ">")
	case b[1] == '?':
		return s.scanUntil(comment, b, 2, "?>")
	case b[1] != '!':
		return s.scanTag(b)
	case bytes.HasPrefix(b, []byte("<!--")):
		return s.scanUntil(comment, b, 4, "-->")
	case bytes.HasPrefix(b, []byte("<![CDATA[")):
		return s.scanUntil(text, b, 9, "]]>")
	}
	n := s.scanUntil(comment, b, 2, ">")
	if n != incomplete && bytes.IndexByte(s.name, '[') >= 0 {
		return malformed // a document type with entities, which are never expanded
	}
	return n
}

func (s *xmlScanner) scanUntil(kind tokenKind, b []byte, from int, end string) int {
	n := bytes.Index(b[from:], []byte(end))
	if n < 0 {
		return incomplete
	}
	s.kind, s.name = kind, trim(b[from:from+n])
	return from + n + len(end)
}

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

func (s *xmlScanner) scanTag(b []byte) int {
	i := skipName(b, 1)
	if i == 1 {
		return malformed
	}
	s.name, s.attrs = b[1:i], s.attrs[:0]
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
		s.attrs = append(s.attrs, attribute{b[start:end], b[quote+1 : i]})
		i++
	}
}

func (s *xmlScanner) scanTagEnd(b []byte, i int) int {
	s.kind = startTag
	if i < len(b) && b[i] == '/' {
		s.kind = emptyTag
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

// text returns an attribute's text, with references like &amp; resolved.
func (a attribute) text() []byte {
	for _, c := range a.value {
		if c == '&' {
			return trim([]byte(html.UnescapeString(string(a.value))))
		}
	}
	return trim(a.value)
}

// localName returns a tag's name without its namespace prefix.
func (s *xmlScanner) localName() []byte {
	return s.name[bytes.IndexByte(s.name, ':')+1:]
}
