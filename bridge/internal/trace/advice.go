package trace

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// advice works out the settings to propose for a file whose columns were not recognised.
// They are guesses, so they are only shown to the user and never applied.
type advice struct {
	header *header  // the line that is most like a header; nil if none is
	row    [][]byte // the first line that is like a row of numbers
	line   int      // the number of that line
	above  []byte   // the line before it
	split  byte     // its separator
}

func (a *advice) see(line []byte, number int) {
	if a.row != nil {
		return
	}
	for _, separator := range []byte(separators) {
		cells := tabular.Split(line, separator)
		if numbers := slices.DeleteFunc(slices.Clone(cells), func(c []byte) bool { return !tabular.IsNumber(c) }); len(cells) > 2 && len(numbers) >= 2 {
			a.row, a.line, a.split = cells, number, separator
			return
		}
	}
	a.above = bytes.Clone(line)
}

// refusal is the error that names the missing columns, and proposes settings.
func (a *advice) refusal(o Options) error {
	h := a.header
	above := readHeader(a.above, a.line-1, a.split, o)
	if a.row != nil && len(above.Titles) >= len(a.row)-1 && len(h.Missing()) == 4 {
		h = above
	}
	problem := fmt.Sprintf("no column for %s in the header %s", h.missingNames(), tabular.Excerpt(strings.Join(h.Titles, string(h.Separator))))
	if len(h.Missing()) == 4 && h != above {
		problem = "no header found, so no column for time, id, x and y"
		line := max(a.line, h.Line)
		h = newHeader()
		h.Line = line
	}
	names := a.guess(h)
	if names == nil {
		return tabular.Refusef(h.Line, `%s; a trace needs time, id, x and y (or lon and lat), and --set 'trace.columns=["time","id","","x","y"]' `+
			`gives each column's role by position, with "" for one to skip`, problem)
	}
	flags := fmt.Sprintf(`--set 'trace.columns=["%s"]'`, strings.Join(names, `","`))
	if i := slices.Index(names, "time"); i >= 0 && o.TimeUnit == auto && (i >= len(h.Titles) || fields[roleTime].UnitIn(h.Titles[i]) == "") {
		flags += unixUnitFlag(a.row[i])
	}
	if slices.Contains(names, "frame") && o.FrameRate == 0 {
		flags += ", and --set trace.frame_hz=25 if it has 25 frames a second"
	}
	if slices.Contains(names, "x") && o.LengthUnit == auto {
		flags += ", and --set trace.length_unit=ft if its lengths are in feet"
	}
	return tabular.Refusef(h.Line, "%s; give each column's role by position, which may be %s", problem, flags)
}

// unixUnitFlag proposes a unit for a number that is too large to be Unix time in seconds.
func unixUnitFlag(cell []byte) string {
	v, _ := strconv.ParseFloat(string(cell), 64)
	for _, unit := range []string{"ms", "us", "ns"} {
		if v > tabular.MaxTime && v*tabular.SecondsPer[unit] <= tabular.MaxTime {
			return " --set trace.time_unit=" + unit
		}
	}
	return ""
}

// guess returns a value for trace.columns, or nil. It goes by the titles that were
// recognised, then by single words in the others, and then by the cells of the row.
func (a *advice) guess(h *header) []string {
	const widest = 100 // the most columns that a message lists
	names := make([]string, min(len(a.row), widest))
	for r, c := range h.Columns {
		if c != nil && c.Index < len(names) {
			names[c.Index] = roleWords[r]
		}
	}
	has := func(name string) bool { return slices.Contains(names, name) }
	// give assigns a role that is missing to the first free column that fits.
	give := func(name string, fits func(i int) bool) {
		for i := range names {
			if names[i] == "" && !has(name) && fits(i) {
				names[i] = name
			}
		}
	}
	if i := slices.Index(names, "frame"); i >= 0 && slices.ContainsFunc(h.Titles, func(t string) bool { return slices.Contains(tabular.Words(t), "time") }) {
		names[i] = "-" // A time needs no trace.frame_hz.
	}
	placed := func() bool { return has("x") && has("y") || has("lon") && has("lat") }
	for _, r := range []tabular.Role{roleX, roleY, roleLon, roleLat, roleTime, roleID} {
		if r == roleTime && !has("frame") || r == roleID || r != roleTime && !placed() {
			give(roleWords[r], func(i int) bool {
				return i < len(h.Titles) && slices.ContainsFunc(tabular.Words(h.Titles[i]), func(w string) bool { return slices.Contains(fields[r].Titles, w) })
			})
		}
	}
	if !has("frame") {
		give("time", func(i int) bool { return bytes.IndexByte(a.row[i], ':') > 0 })
		give("time", func(i int) bool { return tabular.IsNumber(a.row[i]) })
	}
	give("id", func(i int) bool { return !tabular.IsNumber(a.row[i]) || !bytes.ContainsAny(a.row[i], ".,") })
	if !placed() {
		give("x", func(i int) bool { return tabular.IsNumber(a.row[i]) })
		give("y", func(i int) bool { return tabular.IsNumber(a.row[i]) })
		a.guessDegrees(names)
	}
	if !placed() || !has("id") || !has("time") && !has("frame") {
		return nil
	}
	for i := range names {
		names[i] = strings.TrimPrefix(names[i], "-")
	}
	for names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}

// guessDegrees renames x and y to lon and lat if both are small and have four decimals or more.
func (a *advice) guessDegrees(names []string) {
	x, y := slices.Index(names, "x"), slices.Index(names, "y")
	if x < 0 || y < 0 {
		return
	}
	size := func(cell []byte) float64 {
		v, _ := new(tabular.Numbers).Parse(cell, 1)
		if mark := bytes.LastIndexAny(cell, ".,"); mark < 0 || len(cell)-mark <= 4 {
			return math.Inf(1)
		}
		return math.Abs(v)
	}
	switch first, second := size(a.row[x]), size(a.row[y]); {
	case first <= 180 && second <= 90:
		names[x], names[y] = "lon", "lat"
	case first <= 90 && second <= 180:
		names[x], names[y] = "lat", "lon"
	}
}
