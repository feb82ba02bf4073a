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
	sumo   *sumoColumns // nil unless SUMO may have written the file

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
	if err == nil && len(o.Columns) == 0 && h.takeUnits(c.cells) {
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
	if err := t.numbers.finish(h.separator); err != nil {
		return err
	}
	if c.sumo != nil {
		c.sumo.report(o.Warn)
	}
	return nil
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
	if c.needed > len(h.titles) {
		return refusef(h.line, "trace.columns needs %d columns, but the file has %d; count them again", c.needed, len(h.titles))
	}
	c.time, c.id, c.x, c.y = c.index(roleTime), c.index(roleID), c.index(east), c.index(north)
	c.speed, c.date, c.kind = c.index(roleSpeed), c.index(roleDate), c.index(roleType)
	if t.origin == fromSumoCSV {
		c.sumo = newSumoColumns(h)
	} else if len(o.Columns) > 0 { // Only SUMO's default types can mark its persons.
		c.sumo = newSumoColumns(new(header))
	}
	if err := cmp.Or(c.setTimeUnit(units[roleTime].name, o), h.applyLengthUnit(&units, o)); err != nil {
		return err
	}
	c.xScale, c.yScale, c.speedScale = units[east].scale, units[north].scale, units[roleSpeed].scale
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

func (c *csvReader) setTimeUnit(named string, o Options) error {
	h, times := c.header, &c.table.times
	switch title := excerpt(h.columns[roleTime].title); {
	case h.frames && o.FrameRate == 0:
		return refusef(h.line, "no column for time, but %s counts frames; say how many there are in a second, as in --set trace.frame_hz=25", title)
	case h.frames && o.TimeUnit != auto:
		return refusef(h.line, "trace.frame_hz makes times of the frames in %s; leave out trace.time_unit", title)
	case h.frames:
		times.unit, times.frameRate = "s", o.FrameRate
	case o.FrameRate > 0:
		return refusef(h.line, `trace.frame_hz is set, but no column counts frames; leave it out, or give one the role "frame" in trace.columns`)
	case named != "" && o.TimeUnit != auto && o.TimeUnit != named:
		return refusef(h.line, "the column %s is in %s, but trace.time_unit is %s", title, named, o.TimeUnit)
	case named != "":
		times.unit = named
	}
	return nil
}

// applyLengthUnit gives trace.length_unit to the positions and speeds whose titles name no unit.
func (h *header) applyLengthUnit(units *[roles]unit, o Options) error {
	if o.LengthUnit == auto {
		return nil
	}
	given := lengthUnits[o.LengthUnit]
	for _, r := range []role{roleX, roleY, roleSpeed} {
		switch c := h.columns[r]; {
		case c == nil:
		case c.unit == "":
			units[r] = given
		case r != roleSpeed && units[r] != given:
			return refusef(h.line, "the column %s names another unit than trace.length_unit, which is %s", excerpt(c.title), o.LengthUnit)
		}
	}
	return nil
}

func (c *csvReader) index(r role) int {
	if col := c.header.columns[r]; col != nil {
		return col.index
	}
	return -1
}

// cell returns a cell of the current row, or nothing if there is none at that index.
func (c *csvReader) cell(index int) []byte {
	if index < 0 || index >= len(c.cells) {
		return nil
	}
	return c.cells[index]
}

func (c *csvReader) addRow(line int) error {
	var extraType []byte
	if width := len(c.header.titles); len(c.cells) != width {
		// One release of SUMO leaves a person's type empty, and adds it at the row's end.
		if c.table.origin == fromSumoCSV && len(c.cells) == width+1 && len(c.cell(c.kind))+len(c.cell(c.sumo.lane)) == 0 {
			extraType, c.cells = c.cells[width], c.cells[:width]
		}
		if err := c.checkWidth(line); err != nil {
			return err
		}
	}
	at, err := c.table.times.parse(c.timeCell(), line)
	switch {
	case err != nil:
		return err
	case c.sumo != nil:
		return c.addSumoRow(at, extraType, line)
	case c.isEmptyStep():
		return c.table.addTime(at, line)
	}
	r, err := c.position(at, c.x, c.y, c.speed, line)
	if err != nil {
		return err
	}
	return c.table.add(r, c.cells[c.id], c.cell(c.kind), line)
}

// isEmptyStep reports whether the row only says that its time was recorded.
func (c *csvReader) isEmptyStep() bool {
	return len(c.cells[c.id]) == 0 && len(c.cells[c.x]) == 0 && len(c.cells[c.y]) == 0
}

// position reads the cells at the given indexes into a row.
func (c *csvReader) position(at micros, xAt, yAt, speedAt, line int) (row, error) {
	numbers := &c.table.numbers
	x, okX := numbers.parse(c.cell(xAt), line)
	y, okY := numbers.parse(c.cell(yAt), line)
	r := row{t: at, x: x * c.xScale, y: y * c.yScale, speed: math.NaN()}
	switch {
	case !okX:
		return r, c.notANumber(xAt, line)
	case !okY:
		return r, c.notANumber(yAt, line)
	case speedAt < 0:
		return r, nil
	}
	if v, ok := numbers.parse(c.cell(speedAt), line); ok {
		r.speed = v * c.speedScale
	} else if !isMissing(c.cell(speedAt)) {
		return r, c.notANumber(speedAt, line)
	}
	return r, nil
}

// checkWidth lets a row differ from the header only where nothing can be lost.
func (c *csvReader) checkWidth(line int) error {
	have, want := len(c.cells), len(c.header.titles)
	switch {
	case c.header.untitled && have < c.needed:
		return refusef(line, "the row has %d cells, but trace.columns needs %d; the file may be cut off", have, c.needed)
	case c.header.untitled && have > want && anyFilled(c.cells[want:]):
		return refusef(line, "the row has %d cells, but the first has %d; put quotes around a cell that contains %q", have, want, c.separator)
	case have > want && anyFilled(c.cells[want:]):
		return refusef(line, "the row has %d cells, but the header has %d; put quotes around a cell that contains %q", have, want, c.separator)
	case have < c.needed, have < want && c.in.EOF && len(c.in.Rest) == 0:
		return refusef(line, "the row has %d cells, but the header has %d; the file may be cut off", have, want)
	}
	return nil
}

// timeCell returns the time. If the date has a column of its own, it is put in front.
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

// isMissing knows the ways in which programs write that they have no value.
func isMissing(cell []byte) bool {
	return slices.ContainsFunc([]string{"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}, func(s string) bool {
		return bytes.EqualFold(cell, []byte(s))
	})
}

// isComment reports whether a row that could not be read is harmless: a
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
	return refusef(line, "%s in the column %s is not a finite number; correct or remove the row", excerpt(c.cell(index)), excerpt(c.header.titles[index]))
}
