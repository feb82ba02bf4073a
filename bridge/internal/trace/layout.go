package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// separators are tried in this order. Those that often stand inside a cell come last, so
// that a decimal comma is not taken for a separator.
const separators = "\t;|, "

// roleNamed returns the role of a word in trace.columns.
func roleNamed(name string) (role, bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	i := max(slices.Index(roleWords[:], name), slices.Index(roleNames[:], name))
	return role(i), i >= 0
}

// listedHeader makes a header from trace.columns alone.
func listedHeader(o Options) (*header, error) {
	h := new(header)
	for i, name := range o.Columns {
		switch r, known := roleNamed(name); {
		case strings.TrimSpace(name) == "":
		case !known:
			return nil, refusef(0, `trace.columns has %s; each must be one of %s, or "" to skip a column`, excerpt(name), strings.Join(roleWords[:], ", "))
		case h.columns[r] != nil:
			return nil, refusef(0, `trace.columns has %q twice; write "" to skip a column`, name)
		default:
			h.columns[r] = &column{index: i, title: roleNames[r]}
		}
	}
	h.choose(o)
	if len(h.missing()) > 0 {
		return nil, refusef(0, "trace.columns has no %s; a trace needs time (or frame), id, x and y (or lon and lat)", h.missingNames())
	}
	return h, nil
}

// findListedRows passes over the lines above the first row of a file whose columns
// trace.columns lists. If those lines are a header, its units are used.
func findListedRows(in *textfile.Window, o Options) (*header, error) {
	h, err := listedHeader(o)
	if err != nil {
		return nil, err
	}
	var above [2][]byte // the last two lines, of which the second may hold units
	for seen := 0; seen < maxTitleLines; {
		line, err := in.PeekLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if cells := h.splitRow(line); cells != nil {
			h.line = in.Line
			h.takeTitles(above, cells)
			return h, nil
		}
		if len(bytes.Trim(line, separators)) > 0 {
			above, seen = [2][]byte{above[1], bytes.Clone(line)}, seen+1
		}
		in.SkipLine(line)
	}
	east, north := h.position()
	return nil, refusef(0, "no row near the top has numbers in columns %d and %d, where trace.columns puts %s and %s; check the file, and count its columns again",
		h.columns[east].index+1, h.columns[north].index+1, roleNames[east], roleNames[north])
}

// splitRow returns the cells of a line that has a position, and sets the separator.
// One coordinate is enough, so that a damaged first row is refused and not passed over.
func (h *header) splitRow(line []byte) [][]byte {
	if bytes.HasPrefix(line, []byte("# ")) {
		return nil
	}
	east, north := h.position()
	x, y := h.columns[east].index, h.columns[north].index
	for _, both := range []bool{true, false} {
		for _, h.separator = range []byte(separators) {
			cells := splitLine(line, h.separator)
			if len(cells) <= max(x, y) {
				continue
			}
			if hasX, hasY := isNumber(cells[x]), isNumber(cells[y]); hasX && hasY || !both && h.separator != ' ' && (hasX || hasY) {
				return cells
			}
		}
	}
	return nil
}

func splitLine(line []byte, separator byte) [][]byte {
	s := splitter{separator: separator}
	s.split(line)
	return s.cells
}

func isNumber(cell []byte) bool {
	_, ok := new(numberReader).parse(cell, 1)
	return ok
}

// takeTitles gives the columns the titles and units in the lines above the first row.
func (h *header) takeTitles(above [2][]byte, firstRow [][]byte) {
	width := len(firstRow)
	for len(firstRow[len(firstRow)-1]) == 0 {
		firstRow = firstRow[:len(firstRow)-1]
	}
	titles, units := splitLine(above[1], h.separator), [][]byte(nil)
	if earlier := splitLine(above[0], h.separator); len(earlier) >= len(firstRow) && h.isUnits(titles) {
		titles, units = earlier, titles
	}
	h.setTitles(titles)
	if h.untitled = len(h.titles) < len(firstRow) || h.separator == ' ' && len(h.titles) > len(firstRow); h.untitled {
		titles = nil
		for i := range width {
			titles = append(titles, fmt.Append(nil, i+1))
		}
		h.setTitles(titles)
	}
	for r, c := range h.columns {
		if c != nil && c.index < len(h.titles) && !h.untitled {
			c.title, c.unit = h.titles[c.index], unitIn(h.titles[c.index], role(r))
		}
	}
	h.takeUnits(units)
}

// unitIn finds the unit in any title: in brackets, or else as its last words.
func unitIn(title string, r role) string {
	if inBrackets := normalise(bracketed.FindString(title)); inBrackets != "" {
		return inBrackets
	}
	parts := words(title)
	for n := 1; n < len(parts); n++ {
		if _, known := unitsOf[r][strings.Join(parts[n:], "")]; known {
			return strings.Join(parts[n:], "")
		}
	}
	return ""
}
