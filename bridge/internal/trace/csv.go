package trace

import (
	"cmp"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// csvReader turns the rows below a header into positions.
type csvReader struct {
	*tabular.Rows
	table  *table
	header *header
	sumo   *sumoColumns // nil unless SUMO may have written the file

	time, id, x, y, speed, date, kind int // column indexes, -1 if missing
	xScale, yScale, speedScale        float64
}

func readCSV(in *textfile.Window, t *table, o Options) error {
	h, err := findHeader(in, o)
	if err != nil {
		return err
	}
	rows, err := tabular.NewRows(in, &h.Header, len(o.Columns) == 0)
	if err != nil {
		return err
	}
	c := &csvReader{Rows: rows, table: t, header: h}
	if err := c.configure(o); err != nil {
		return err
	}
	if err := c.Each(c.addRow); err != nil {
		return err
	}
	if err := t.numbers.Finish(h.Separator); err != nil {
		return err
	}
	if c.sumo != nil {
		c.sumo.report(o.Warn)
	}
	return nil
}

func (c *csvReader) configure(o Options) error {
	h, t := c.header, c.table
	t.origin = h.origin()
	t.ids.compose = t.origin == fromOther
	t.ids.escaped = tabular.Normalise(h.Columns[roleID].Title) == "vehicle" && tabular.Normalise(h.Columns[roleTime].Title) == "times"

	east, north := h.position()
	var units [roles]tabular.Unit
	for _, r := range []tabular.Role{roleTime, roleID, east, north, roleSpeed} {
		var err error
		if units[r], err = h.Unit(r); err != nil {
			return err
		}
		c.Needed = max(c.Needed, h.Index(r)+1)
	}
	if c.Needed > len(h.Titles) {
		return tabular.Refusef(h.Line, "trace.columns needs %d columns, but the file has %d; count them again", c.Needed, len(h.Titles))
	}
	c.time, c.id, c.x, c.y = h.Index(roleTime), h.Index(roleID), h.Index(east), h.Index(north)
	c.speed, c.date, c.kind = h.Index(roleSpeed), h.Index(roleDate), h.Index(roleType)
	if t.origin == fromSumoCSV {
		c.sumo = newSumoColumns(h)
	} else if len(o.Columns) > 0 { // Only SUMO's default types can mark its persons.
		c.sumo = newSumoColumns(newHeader())
	}
	if err := cmp.Or(c.setTimeUnit(o), h.applyLengthUnit(&units, o)); err != nil {
		return err
	}
	c.xScale, c.yScale, c.speedScale = units[east].Scale, units[north].Scale, units[roleSpeed].Scale
	xUnit, yUnit := units[east].Name, units[north].Name
	if east == roleLon {
		xUnit, yUnit = "degrees", "degrees"
	}
	titles := tabular.Excerpt(h.Columns[east].Title) + " and " + tabular.Excerpt(h.Columns[north].Title)
	if xUnit != yUnit && (xUnit != "" && yUnit != "" || c.xScale != c.yScale) {
		return tabular.Refusef(h.Line, "the columns %s do not have the same kind of unit; name it in both", titles)
	}
	t.coordinates = cmp.Or(xUnit, yUnit, auto)
	if t.coordinates != auto && o.Coordinates != auto && t.coordinates != o.Coordinates {
		return tabular.Refusef(h.Line, "the columns %s hold %s, but trace.coordinates is %s", titles, t.coordinates, o.Coordinates)
	}
	return nil
}

func (c *csvReader) setTimeUnit(o Options) (err error) {
	h, times := c.header, &c.table.times
	switch title := tabular.Excerpt(h.Columns[roleTime].Title); {
	case h.frames && o.FrameRate == 0:
		return tabular.Refusef(h.Line, "no column for time, but %s counts frames; say how many there are in a second, as in --set trace.frame_hz=25", title)
	case h.frames && o.TimeUnit != auto:
		return tabular.Refusef(h.Line, "trace.frame_hz makes times of the frames in %s; leave out trace.time_unit", title)
	case h.frames:
		times.Unit, times.FrameRate = "s", o.FrameRate
	case o.FrameRate > 0:
		return tabular.Refusef(h.Line, `trace.frame_hz is set, but no column counts frames; leave it out, or give one the role "frame" in trace.columns`)
	default:
		times.Unit, err = h.TimeUnit(roleTime, times.Unit)
	}
	return err
}

// applyLengthUnit gives trace.length_unit to the positions and speeds whose titles name no unit.
func (h *header) applyLengthUnit(units *[roles]tabular.Unit, o Options) error {
	if o.LengthUnit == auto {
		return nil
	}
	given := tabular.LengthUnits[o.LengthUnit]
	for _, r := range []tabular.Role{roleX, roleY, roleSpeed} {
		switch c := h.Columns[r]; {
		case c == nil:
		case c.Unit == "":
			units[r] = given
		case r != roleSpeed && units[r] != given:
			return tabular.Refusef(h.Line, "the column %s names another unit than trace.length_unit, which is %s", tabular.Excerpt(c.Title), o.LengthUnit)
		}
	}
	return nil
}

func (c *csvReader) addRow(line int) error {
	var extraType []byte
	if width := len(c.header.Titles); len(c.Cells) != width {
		// One release of SUMO leaves a person's type empty, and adds it at the row's end.
		if c.table.origin == fromSumoCSV && len(c.Cells) == width+1 && len(c.Cell(c.kind))+len(c.Cell(c.sumo.lane)) == 0 {
			extraType, c.Cells = c.Cells[width], c.Cells[:width]
		}
		if err := c.checkWidth(line); err != nil {
			return err
		}
	}
	at, err := c.table.times.Parse(c.TimeCell(c.time, c.date), line)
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
	return c.table.add(r, c.Cells[c.id], c.Cell(c.kind), line)
}

// isEmptyStep reports whether the row only says that its time was recorded.
func (c *csvReader) isEmptyStep() bool {
	return len(c.Cells[c.id]) == 0 && len(c.Cells[c.x]) == 0 && len(c.Cells[c.y]) == 0
}

// position reads the cells at the given indexes into a row.
func (c *csvReader) position(at micros, xAt, yAt, speedAt, line int) (row, error) {
	numbers := &c.table.numbers
	x, okX := numbers.Parse(c.Cell(xAt), line)
	y, okY := numbers.Parse(c.Cell(yAt), line)
	r := row{t: at, x: x * c.xScale, y: y * c.yScale, speed: math.NaN()}
	switch {
	case !okX:
		return r, c.NotANumber(xAt)
	case !okY:
		return r, c.NotANumber(yAt)
	case speedAt < 0:
		return r, nil
	}
	if v, ok := numbers.Parse(c.Cell(speedAt), line); ok {
		r.speed = v * c.speedScale
	} else if !tabular.IsMissing(c.Cell(speedAt)) {
		return r, c.NotANumber(speedAt)
	}
	return r, nil
}

// checkWidth is CheckWidth, in other words for a file that has no header.
func (c *csvReader) checkWidth(line int) error {
	have, want := len(c.Cells), len(c.header.Titles)
	switch {
	case c.header.untitled && have < c.Needed:
		return tabular.Refusef(line, "the row has %d cells, but trace.columns needs %d; the file may be cut off", have, c.Needed)
	case c.header.untitled && have > want && tabular.AnyFilled(c.Cells[want:]):
		return tabular.Refusef(line, "the row has %d cells, but the first has %d; put quotes around a cell that contains %q", have, want, c.header.Separator)
	}
	return c.CheckWidth()
}
