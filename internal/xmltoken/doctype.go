package xmltoken

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// scanDoctype skips a document type, with the declarations inside it.
func (s *Scanner) scanDoctype(b []byte) int {
	depth := 0
	for i := 0; i < len(b); i++ {
		var end []byte // of a part in which brackets do not count
		switch c := b[i]; {
		case c == '"' || c == '\'':
			end = b[i : i+1]
		case bytes.HasPrefix(b[i:], []byte("<!--")):
			end = []byte("-->")
		case c == '<':
			depth++
		case c == '>':
			if depth--; depth == 0 {
				s.Kind, s.Name, s.hasEntities = Comment, b[2:i], s.hasEntities || bytes.Contains(b[:i], []byte("<!ENTITY"))
				return i + 1
			}
		}
		if end != nil {
			n := bytes.Index(b[i+1:], end)
			if n < 0 {
				break
			}
			i += n + len(end)
		}
	}
	return incomplete
}

var entityReference = regexp.MustCompile(`&[^#;\s]+;`)

// refuseEntities refuses a token that uses a declared entity. They are never
// expanded, since a few lines of them can take all memory.
func (s *Scanner) refuseEntities() error {
	if s.Kind == Comment || s.Kind == CData {
		return nil
	}
	for _, name := range entityReference.FindAll(s.Raw, -1) {
		if !slices.Contains([]string{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"}, string(name)) {
			return textfile.Errorf(s.Line, "the entity %.60s is not expanded; write its text in its place, as xmllint --noent does", name)
		}
	}
	return nil
}
