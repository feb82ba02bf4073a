package tabular

import (
	"bytes"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// splitter cuts CSV rows into cells. Unlike encoding/csv it allocates nothing
// (see BenchmarkCells), and accepts spaces around quotes.
type splitter struct {
	separator byte // a space stands for any run of blanks
	cells     [][]byte
	unquoted  []byte
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

// Trim drops the blanks around a cell.
func Trim(cell []byte) []byte {
	for len(cell) > 0 && isBlank(cell[0]) {
		cell = cell[1:]
	}
	for len(cell) > 0 && isBlank(cell[len(cell)-1]) {
		cell = cell[:len(cell)-1]
	}
	return cell
}

// Split returns the cells of one line.
func Split(line []byte, separator byte) [][]byte {
	s := splitter{separator: separator}
	s.split(line)
	return s.cells
}

// IsMissing knows the ways in which programs write that they have no value.
func IsMissing(cell []byte) bool {
	return slices.ContainsFunc([]string{"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}, func(s string) bool {
		return bytes.EqualFold(cell, []byte(s))
	})
}

// next reads a row into s.cells, which last until the next call.
func (s *splitter) next(in *textfile.Window) error {
	line, err := in.PeekLine()
	if err != nil {
		return err
	}
	if s.separator != ' ' && bytes.IndexByte(line, '"') < 0 {
		s.splitPlain(line)
		in.SkipLine(line)
		return nil
	}
	for {
		n, closed := s.split(in.Rest)
		switch {
		case n < len(in.Rest) || in.EOF && closed:
			in.Consume(min(n+1, len(in.Rest)))
			return nil
		case in.EOF:
			return Refusef(in.Line, "a quote is never closed; the file may be cut off")
		}
		if err := in.Fill(); err != nil {
			return err
		}
	}
}

func (s *splitter) splitPlain(line []byte) {
	cells, start, separator := s.cells[:0], 0, s.separator
	for i, c := range line {
		if c == separator {
			cells = append(cells, Trim(line[start:i]))
			start = i + 1
		}
	}
	s.cells = append(cells, Trim(line[start:]))
}

// split reads cells up to the first line end outside quotes, and returns its
// place, or the length of text if there is none.
func (s *splitter) split(text []byte) (n int, closed bool) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	spaced := s.separator == ' '
	for i := 0; ; i++ {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && s.separator != '\t') {
			i++
		}
		start := len(s.unquoted)
		if i < len(text) && text[i] == '"' {
			if i, closed = s.appendQuoted(text, i+1); !closed {
				return len(text), false
			}
		}
		for ; i < len(text) && text[i] != s.separator && text[i] != '\n' && (!spaced || text[i] != '\t'); i++ {
			s.unquoted = append(s.unquoted, text[i])
		}
		s.cells = append(s.cells, Trim(s.unquoted[start:]))
		if i == len(text) || text[i] == '\n' {
			return i, true
		}
	}
}

// appendQuoted copies text from i to the closing quote, and returns the place after it.
func (s *splitter) appendQuoted(text []byte, i int) (next int, closed bool) {
	for {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return 0, false
		}
		s.unquoted = append(s.unquoted, text[i:i+n]...)
		if i += n + 1; i == len(text) || text[i] != '"' {
			return i, true
		}
		s.unquoted = append(s.unquoted, '"')
		i++
	}
}
