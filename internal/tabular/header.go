package tabular

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

const (
	// MaxTitleLines is the most lines of text above a header.
	MaxTitleLines = 200
	maxColumns    = 4096 // The header's later columns are ignored.
)

// Role is the index of a Field among those of one kind of file.
type Role int

// Column is a header cell that has a role.
type Column struct {
	Index int
	Title string
	Unit  string // normalised, and not always a known one

	rank      int    // the index of its name among the field's titles; the lowest wins
	duplicate string // the title of another column that fits the role equally well
}

// Header is a line read as column titles.
type Header struct {
	Fields    []Field
	Line      int
	Separator byte
	Titles    []string
	Columns   []*Column // by role; nil for one that no column has
}

// NewHeader returns a header that has no column yet.
func NewHeader(fields []Field) Header {
	return Header{Fields: fields, Columns: make([]*Column, len(fields))}
}

// Candidate is a reader's own view of a line that may be the header.
type Candidate interface {
	// Missing names the columns that the reader needs and the line lacks.
	Missing() []string
	IsProse() bool
}

// FindHeader passes over titles and notes, up to and including the header. If there is
// none, it returns the line that is most like one, with found false.
func FindHeader[H Candidate](in *textfile.Window, read func(line []byte, number int, separator byte) H) (best H, found bool, err error) {
	seen := 0
	for seen < MaxTitleLines {
		line, err := in.PeekLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return best, false, err
		}
		if len(Trim(line)) > 0 {
			for k, separator := range []byte(",;\t| ") {
				h := read(line, in.Line, separator)
				if len(h.Missing()) == 0 && !h.IsProse() {
					in.SkipLine(line)
					return h, true, nil
				}
				if seen+k == 0 || len(h.Missing()) < len(best.Missing()) && !h.IsProse() {
					best = h
				}
			}
			seen += 1 + len(line)/maxColumns
		}
		in.SkipLine(line)
	}
	if seen == 0 {
		return best, false, Refusef(0, "the file is empty")
	}
	return best, false, nil
}

// Read takes the titles from a line. Recognise gives them their roles.
func (h *Header) Read(line []byte, number int, separator byte) {
	if separator == ' ' {
		line = bytes.TrimLeft(line, "#% ") // A comment sign is no column.
	}
	h.Line, h.Separator = number, separator
	cells := Split(line, separator)
	h.SetTitles(cells[:min(len(cells), maxColumns)])
}

// SetTitles takes the titles from a row's cells, less the empty ones at its end.
func (h *Header) SetTitles(cells [][]byte) {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	h.Titles = make([]string, len(cells))
	for i, cell := range cells {
		h.Titles[i] = string(cell)
	}
}

// Recognise gives each role to the column that fits it best. The names
// stand for the titles, and may be the titles themselves.
func (h *Header) Recognise(names []string) {
	for i, name := range names {
		r, c, ok := recognise(h.Fields, name)
		c.Index, c.Title = i, h.Titles[i]
		switch old := h.Columns[r]; {
		case !ok:
		case old == nil || c.rank < old.rank:
			h.Columns[r] = &c
		case c.rank == old.rank && (c.Unit == old.Unit || h.Fields[r].Units == nil):
			old.duplicate = c.Title
		}
	}
}

// IsProse tells a sentence like "time, id, x and y of all cars" from a header
// whose titles are set apart by spaces.
func (h *Header) IsProse() bool {
	return h.Separator == ' ' && slices.ContainsFunc(h.Titles, func(t string) bool {
		return strings.ContainsAny(t, ",;|:") || strings.HasPrefix(t, "(") || strings.HasPrefix(t, "[") || t == "and"
	})
}

// Index is the place of a role's column, or -1.
func (h *Header) Index(r Role) int {
	if c := h.Columns[r]; c != nil {
		return c.Index
	}
	return -1
}

// IsUnits reports whether cells is a row of units.
func (h *Header) IsUnits(cells [][]byte) bool {
	found := false
	for r, c := range h.Columns {
		if c == nil || c.Index >= len(cells) || h.Fields[r].Units == nil {
			continue
		}
		text := Normalise(string(cells[c.Index]))
		if text != "" && isDigit(text[0]) {
			return false
		}
		_, known := h.Fields[r].Units[text]
		found = found || known || text == "" && bytes.IndexByte(cells[c.Index], '-') >= 0 // a dash for "none"
	}
	return found
}

// TakeUnits reads a row of units below the header, if cells is one.
func (h *Header) TakeUnits(cells [][]byte) bool {
	found := h.IsUnits(cells)
	for r, c := range h.Columns {
		if found && c != nil && c.Index < len(cells) && h.Fields[r].Units != nil {
			if text := Normalise(string(cells[c.Index])); text != "" && text != c.Unit {
				c.Unit += text // Two different units make an unknown one.
				c.Title += " " + string(cells[c.Index])
			}
		}
	}
	return found
}

// Unit returns the unit of a column, and refuses a duplicate column or an unknown unit.
func (h *Header) Unit(r Role) (Unit, error) {
	c, field := h.Columns[r], &h.Fields[r]
	if c != nil && c.duplicate != "" {
		return Unit{}, Refusef(h.Line, "the columns %s and %s may both hold the %s; rename one", Excerpt(c.Title), Excerpt(c.duplicate), field.Name)
	}
	if c == nil || c.Unit == "" || field.Units == nil {
		return Unit{Scale: 1}, nil
	}
	u, ok := field.Units[c.Unit]
	if !ok {
		return u, Refusef(h.Line, "the column %s has an unknown unit; convert it, and name one like %s", Excerpt(c.Title), field.Examples)
	}
	return u, nil
}

// TimeUnit is the unit of the times in a role's column: the one that its title names, or else the given one.
func (h *Header) TimeUnit(r Role, given string) (string, error) {
	named, err := h.Unit(r)
	switch {
	case err != nil || named.Name == "":
		return given, err
	case given != Auto && given != named.Name:
		return given, Refusef(h.Line, "the column %s is in %s, but trace.time_unit is %s", Excerpt(h.Columns[r].Title), named.Name, given)
	}
	return named.Name, nil
}
