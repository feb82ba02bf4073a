package trace

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

const (
	maxTitleLines = 200  // lines of text above the header
	maxColumns    = 4096 // that are looked at in the header
)

// header is a line read as column titles.
type header struct {
	line      int
	separator byte
	titles    []string
	columns   [roles]*column // nil for a role that no column has
}

// findHeader passes over titles and notes, up to and including the header.
func findHeader(in *textfile.Window, o Options) (*header, error) {
	var best *header
	for seen := 0; seen < maxTitleLines; {
		line, err := in.PeekLine()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if len(trim(line)) > 0 {
			seen += 1 + len(line)/maxColumns
			for _, separator := range []byte(",;\t| ") {
				h := readHeader(line, in.Line, separator, o)
				if len(h.missing()) == 0 && !h.isProse() {
					in.SkipLine(line)
					return h, nil
				}
				if best == nil || len(h.missing()) < len(best.missing()) && !h.isProse() {
					best = h
				}
			}
		}
		in.SkipLine(line)
	}
	if best == nil {
		return nil, refusef(0, "the file is empty")
	}
	const need = "a trace needs the columns time, id, x and y (or lat and lon)"
	if len(best.missing()) > 2 {
		return nil, refusef(best.line, "no header found, only %s; %s", excerpt(strings.Join(best.titles, string(best.separator))), need)
	}
	return nil, refusef(best.line, "no column for %s in the header %s; %s",
		strings.Join(best.missing(), " and "), excerpt(strings.Join(best.titles, string(best.separator))), need)
}

func readHeader(line []byte, number int, separator byte, o Options) *header {
	s := splitter{separator: separator}
	if separator == ' ' {
		line = []byte(strings.TrimLeft(string(line), "#% ")) // a comment sign is no column
	}
	s.split(line)
	h := &header{line: number, separator: separator}
	for i, cell := range s.cells[:min(len(s.cells), maxColumns)] {
		h.titles = append(h.titles, string(cell))
		r, c, ok := recognise(string(cell))
		c.index = i
		switch old := h.columns[r]; {
		case !ok:
		case old == nil || c.rank < old.rank:
			h.columns[r] = &c
		case c.rank == old.rank && (c.unit == old.unit || r == roleID):
			old.duplicate = c.title
		}
	}
	for len(h.titles) > 0 && h.titles[len(h.titles)-1] == "" {
		h.titles = h.titles[:len(h.titles)-1]
	}
	h.choose(o)
	return h
}

// choose settles which columns give the position and the time.
func (h *header) choose(o Options) {
	c := &h.columns
	planar, geographic := c[roleX] != nil && c[roleY] != nil, c[roleLon] != nil && c[roleLat] != nil
	if geographic && (!planar || o.Coordinates == "degrees") || c[roleX] == nil && c[roleY] == nil {
		c[roleX], c[roleY] = nil, nil
	} else {
		c[roleLon], c[roleLat] = nil, nil
	}
	if c[roleTime] == nil {
		c[roleTime], c[roleDate] = c[roleDate], nil
	}
}

// isProse tells a sentence like "time, id, x and y of all cars" from a header
// whose titles are set apart by spaces.
func (h *header) isProse() bool {
	return h.separator == ' ' && slices.ContainsFunc(h.titles, func(t string) bool {
		return strings.ContainsAny(t, ",;|:") || strings.HasPrefix(t, "(") || strings.HasPrefix(t, "[") || t == "and"
	})
}

// position returns the roles of the two coordinates.
func (h *header) position() (east, north role) {
	if h.columns[roleLon] != nil || h.columns[roleLat] != nil {
		return roleLon, roleLat
	}
	return roleX, roleY
}

func (h *header) missing() (names []string) {
	east, north := h.position()
	for _, r := range []role{roleTime, roleID, east, north} {
		if h.columns[r] == nil {
			names = append(names, roleNames[r])
		}
	}
	return names
}

func (h *header) origin() origin {
	has := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool {
			return !slices.ContainsFunc(h.titles, func(t string) bool { return strings.EqualFold(t, name) })
		})
	}
	switch {
	case has("timestep_time", "vehicle_id"), has("time", "id", "angle", "type", "pos", "slope"):
		return fromSumoCSV
	case has("time_s", "vehicle", "x_m", "y_m", "neighbors"):
		return fromCrosstalk
	}
	return fromOther
}

// takeUnits reads a row of units below the header, if cells is one.
func (h *header) takeUnits(cells [][]byte) bool {
	found := false
	for r, c := range h.columns {
		if c == nil || c.index >= len(cells) || unitsOf[r] == nil {
			continue
		}
		text := normalise(string(cells[c.index]))
		if text != "" && isDigit(text[0]) {
			return false
		}
		_, known := unitsOf[r][text]
		found = found || known || text == "" && bytes.IndexByte(cells[c.index], '-') >= 0 // a dash for "none"
	}
	for r, c := range h.columns {
		if found && c != nil && c.index < len(cells) && unitsOf[r] != nil {
			if text := normalise(string(cells[c.index])); text != "" && text != c.unit {
				c.unit += text // two different units make an unknown one
				c.title += " " + string(cells[c.index])
			}
		}
	}
	return found
}

// unit returns the unit of a column, and refuses a column that is not clear.
func (h *header) unit(r role) (unit, error) {
	c := h.columns[r]
	if c != nil && c.duplicate != "" {
		return unit{}, refusef(h.line, "the columns %s and %s may both hold the %s; rename one", excerpt(c.title), excerpt(c.duplicate), roleNames[r])
	}
	if c == nil || c.unit == "" || unitsOf[r] == nil {
		return unit{scale: 1}, nil
	}
	u, ok := unitsOf[r][c.unit]
	if !ok {
		examples := [roles]string{roleTime: "s, ms, min, h", roleX: "m, km, ft", roleY: "m, km, ft", roleLon: "deg", roleLat: "deg", roleSpeed: "m/s, km/h, mph"}
		return u, refusef(h.line, "the column %s has an unknown unit; convert it, and name one like %s", excerpt(c.title), examples[r])
	}
	return u, nil
}
