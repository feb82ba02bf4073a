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
	maxColumns    = 4096 // the header's later columns are ignored
)

// header is a line read as column titles.
type header struct {
	line      int
	separator byte
	titles    []string
	names     []string       // the titles as SUMO would write them, like vehicle_id
	columns   [roles]*column // nil for a role that no column has
	frames    bool           // the time column counts frames
	untitled  bool           // the file has no header, and the titles are the columns' numbers
}

// findHeader passes over titles and notes, up to and including the header.
func findHeader(in *textfile.Window, o Options) (*header, error) {
	if len(o.Columns) > 0 {
		return findListedRows(in, o)
	}
	var best *header
	var advice advice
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
			advice.see(line, in.Line)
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
	advice.header = best
	return nil, advice.refusal(o)
}

func readHeader(line []byte, number int, separator byte, o Options) *header {
	s := splitter{separator: separator}
	if separator == ' ' {
		line = []byte(strings.TrimLeft(string(line), "#% ")) // a comment sign is no column
	}
	s.split(line)
	h := &header{line: number, separator: separator}
	h.setTitles(s.cells[:min(len(s.cells), maxColumns)])
	prefix := sharedPrefix(h.names)
	for i, title := range h.titles {
		if name, shared := strings.CutPrefix(h.names[i], prefix); shared && prefix != "" {
			title = name
		}
		r, c, ok := recognise(title)
		c.index, c.title = i, h.titles[i]
		switch old := h.columns[r]; {
		case !ok:
		case old == nil || c.rank < old.rank:
			h.columns[r] = &c
		case c.rank == old.rank && (c.unit == old.unit || r == roleID):
			old.duplicate = c.title
		}
	}
	h.choose(o)
	return h
}

func (h *header) setTitles(cells [][]byte) {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	h.titles, h.names = make([]string, len(cells)), make([]string, len(cells))
	for i, cell := range cells {
		h.titles[i], h.names[i] = string(cell), strings.ToLower(strings.ReplaceAll(string(cell), " ", "_"))
	}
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
	if h.frames = c[roleFrame] != nil && (o.FrameRate > 0 || c[roleTime] == nil && c[roleDate] == nil); h.frames {
		c[roleTime], c[roleDate] = c[roleFrame], nil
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

// missingNames lists the missing columns for a message: "time, x and y".
func (h *header) missingNames() string {
	names := h.missing()
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

func (h *header) origin() origin {
	has := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(h.names, name) })
	}
	switch {
	case has("timestep_time", "vehicle_id"), sharedPrefix(h.names) != "", has("time", "id", "angle", "type", "pos", "slope"):
		return fromSumoCSV
	case has("time_s", "vehicle", "x_m", "y_m", "neighbors"):
		return fromCrosstalk
	}
	return fromOther
}

// isUnits reports whether cells is a row of units.
func (h *header) isUnits(cells [][]byte) bool {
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
	return found
}

// takeUnits reads a row of units below the header, if cells is one.
func (h *header) takeUnits(cells [][]byte) bool {
	found := h.isUnits(cells)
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

// unit returns the unit of a column, and refuses a duplicate column or an unknown unit.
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
