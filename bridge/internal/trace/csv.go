package trace

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// csvReader turns the rows below a header into positions.
type csvReader struct {
	splitter
	in     *textfile.Window
	table  *table
	header *header

	time, id, x, y, speed, date, kind int // column indexes, -1 if missing
	needed                            int // cells that a row must have
	xScale, yScale, speedScale        float64
	dated                             []byte
}

func readCSV(in *textfile.Window, t *table, o Options) error {
	h, err := findHeader(in, o)
	if err != nil {
		return err
	}
	c := &csvReader{splitter: splitter{separator: h.separator}, in: in, table: t, header: h}
	line, err := c.nextRow()
	if err == nil && h.takeUnits(c.cells) {
		line, err = c.nextRow()
	}
	if errors.Is(err, io.EOF) {
		return refusef(h.line, "there are no rows below the header")
	}
	if err := c.configure(o); err != nil {
		return err
	}
	for comments := 0; err == nil; line, err = c.nextRow() {
		switch err := c.addRow(line); {
		case err == nil:
			comments = 0
		case errors.Is(err, ErrBad) && c.isComment() && comments < maxComments:
			comments++
		default:
			return err
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	return t.numbers.finish(h.separator)
}

// nextRow reads the next row that is not empty.
func (c *csvReader) nextRow() (line int, err error) {
	for {
		line = c.in.Line
		if err := c.next(c.in); err != nil {
			return line, err
		}
		if anyFilled(c.cells) {
			return line, nil
		}
	}
}

func anyFilled(cells [][]byte) bool {
	for _, cell := range cells {
		if len(cell) > 0 {
			return true
		}
	}
	return false
}

func (c *csvReader) configure(o Options) error {
	h, t := c.header, c.table
	t.origin = h.origin()
	t.ids.compose = t.origin == fromOther
	t.ids.escaped = normalise(h.columns[roleID].title) == "vehicle" && normalise(h.columns[roleTime].title) == "times"

	east, north := h.position()
	var units [roles]unit
	for _, r := range []role{roleTime, roleID, east, north, roleSpeed} {
		var err error
		if units[r], err = h.unit(r); err != nil {
			return err
		}
		c.needed = max(c.needed, c.index(r)+1)
	}
	c.time, c.id, c.x, c.y = c.index(roleTime), c.index(roleID), c.index(east), c.index(north)
	c.speed, c.date, c.kind = c.index(roleSpeed), c.index(roleDate), -1
	if t.origin == fromSumoCSV {
		c.kind = c.index(roleType)
	}
	c.xScale, c.yScale, c.speedScale = units[east].scale, units[north].scale, units[roleSpeed].scale

	if u := units[roleTime].name; u != "" {
		if o.TimeUnit != auto && o.TimeUnit != u {
			return refusef(h.line, "the column %s is in %s, but trace.time_unit is %s", excerpt(h.columns[roleTime].title), u, o.TimeUnit)
		}
		t.times.unit = u
	}
	xUnit, yUnit := units[east].name, units[north].name
	if east == roleLon {
		xUnit, yUnit = "degrees", "degrees"
	}
	titles := excerpt(h.columns[east].title) + " and " + excerpt(h.columns[north].title)
	if xUnit != yUnit && (xUnit != "" && yUnit != "" || c.xScale != c.yScale) {
		return refusef(h.line, "the columns %s do not have the same kind of unit; name it in both", titles)
	}
	t.coordinates = cmp.Or(xUnit, yUnit, auto)
	if t.coordinates != auto && o.Coordinates != auto && t.coordinates != o.Coordinates {
		return refusef(h.line, "the columns %s hold %s, but trace.coordinates is %s", titles, t.coordinates, o.Coordinates)
	}
	return nil
}

func (c *csvReader) index(r role) int {
	if col := c.header.columns[r]; col != nil {
		return col.index
	}
	return -1
}

func (c *csvReader) addRow(line int) error {
	if len(c.cells) != len(c.header.titles) {
		if err := c.checkWidth(line); err != nil {
			return err
		}
	}
	t, cells := c.table, c.cells
	at, err := t.times.parse(c.timeCell(), line)
	if err != nil {
		return err
	}
	// SUMO's rows for empty time steps, persons and containers.
	if len(cells[c.id]) == 0 && len(cells[c.x]) == 0 && len(cells[c.y]) == 0 || c.kind >= 0 && c.isPerson() {
		return t.addTime(at, line)
	}
	x, okX := t.numbers.parse(cells[c.x], line)
	y, okY := t.numbers.parse(cells[c.y], line)
	switch {
	case !okX:
		return c.notANumber(c.x, line)
	case !okY:
		return c.notANumber(c.y, line)
	}
	r := row{t: at, x: x * c.xScale, y: y * c.yScale, speed: math.NaN()}
	if c.speed >= 0 {
		if v, ok := t.numbers.parse(cells[c.speed], line); ok {
			r.speed = v * c.speedScale
		} else if !isMissing(cells[c.speed]) {
			return c.notANumber(c.speed, line)
		}
	}
	return t.add(r, cells[c.id], line)
}

// checkWidth lets a row differ from the header only where nothing can be lost.
func (c *csvReader) checkWidth(line int) error {
	have, want := len(c.cells), len(c.header.titles)
	switch {
	case have > want && anyFilled(c.cells[want:]):
		return refusef(line, "the row has %d cells, but the header has %d; put quotes around a cell that contains %q", have, want, c.separator)
	case have < c.needed, have < want && c.in.EOF && len(c.in.Rest) == 0:
		return refusef(line, "the row has %d cells, but the header has %d; the file may be cut off", have, want)
	}
	return nil
}

// timeCell returns the time, behind the date if that has a column of its own.
func (c *csvReader) timeCell() []byte {
	cell := c.cells[c.time]
	if c.date < 0 || c.date >= len(c.cells) {
		return cell
	}
	if _, _, rest := leadingInt(cell); len(rest) == 0 || rest[0] != ':' || bytes.IndexByte(c.cells[c.date], ':') >= 0 {
		return cell
	}
	c.dated = append(append(append(c.dated[:0], c.cells[c.date]...), ' '), cell...)
	return c.dated
}

// isPerson spots persons and containers in SUMO's own CSV, which puts them in
// the vehicles' columns.
func (c *csvReader) isPerson() bool {
	return c.kind < len(c.cells) && (string(c.cells[c.kind]) == "DEFAULT_PEDTYPE" || string(c.cells[c.kind]) == "DEFAULT_CONTAINERTYPE")
}

// isMissing knows the ways in which programs write that they have no value.
func isMissing(cell []byte) bool {
	return slices.ContainsFunc([]string{"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}, func(s string) bool {
		return bytes.EqualFold(cell, []byte(s))
	})
}

// isComment reports whether a row that holds no position was not meant to: a
// comment, a line of totals, or the header again where files were joined.
func (c *csvReader) isComment() bool {
	first := strings.ToLower(strings.TrimPrefix(string(c.cells[0]), "\ufeff"))
	switch {
	case first == "total" || first == "totals" || first == "sum":
		return true
	case strings.HasPrefix(first, "```") || first == "\x1a":
		return len(c.cells) == 1
	case strings.HasPrefix(first, "#"):
		return len(c.cells) < c.needed || strings.HasPrefix(first, "# ")
	}
	return slices.EqualFunc(c.cells[:min(len(c.cells), len(c.header.titles))], c.header.titles, func(cell []byte, title string) bool {
		return strings.TrimPrefix(string(cell), "\ufeff") == title
	})
}

func (c *csvReader) notANumber(index, line int) error {
	return refusef(line, "%s in the column %s is not a finite number; correct or remove the row", excerpt(c.cells[index]), excerpt(c.header.titles[index]))
}
