package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// separators are tried in this order. Those that often stand inside a cell come last, so
// that a decimal comma is not taken for a separator.
const separators = "\t;|, "

// roleNamed returns the role of a word in trace.columns.
func roleNamed(name string) (tabular.Role, bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	i := max(slices.Index(roleWords[:], name), slices.IndexFunc(fields, func(f tabular.Field) bool { return f.Name == name }))
	return tabular.Role(i), i >= 0
}

// listedHeader makes a header from trace.columns alone.
func listedHeader(o Options) (*header, error) {
	h := newHeader()
	for i, name := range o.Columns {
		switch r, known := roleNamed(name); {
		case strings.TrimSpace(name) == "":
		case !known:
			return nil, tabular.Refusef(0, `trace.columns has %s; each must be one of %s, or "" to skip a column`, tabular.Excerpt(name), strings.Join(roleWords[:], ", "))
		case h.Columns[r] != nil:
			return nil, tabular.Refusef(0, `trace.columns has %q twice; write "" to skip a column`, name)
		default:
			h.Columns[r] = &tabular.Column{Index: i, Title: fields[r].Name}
		}
	}
	h.choose(o)
	if len(h.Missing()) > 0 {
		return nil, tabular.Refusef(0, "trace.columns has no %s; a trace needs time (or frame), id, x and y (or lon and lat)", h.missingNames())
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
	for seen := 0; seen < tabular.MaxTitleLines; {
		line, err := in.PeekLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if cells := h.splitRow(line); cells != nil {
			h.Line = in.Line
			h.takeTitles(above, cells)
			return h, nil
		}
		if len(bytes.Trim(line, separators)) > 0 {
			above, seen = [2][]byte{above[1], bytes.Clone(line)}, seen+1
		}
		in.SkipLine(line)
	}
	east, north := h.position()
	return nil, tabular.Refusef(0, "no row near the top has numbers in columns %d and %d, where trace.columns puts %s and %s; check the file, and count its columns again",
		h.Columns[east].Index+1, h.Columns[north].Index+1, fields[east].Name, fields[north].Name)
}

// splitRow returns the cells of a line that has a position, and sets the separator.
// One coordinate is enough, so that a damaged first row is refused and not passed over.
func (h *header) splitRow(line []byte) [][]byte {
	if bytes.HasPrefix(line, []byte("# ")) {
		return nil
	}
	east, north := h.position()
	x, y := h.Columns[east].Index, h.Columns[north].Index
	for _, both := range []bool{true, false} {
		for _, h.Separator = range []byte(separators) {
			cells := tabular.Split(line, h.Separator)
			if len(cells) <= max(x, y) {
				continue
			}
			if hasX, hasY := tabular.IsNumber(cells[x]), tabular.IsNumber(cells[y]); hasX && hasY || !both && h.Separator != ' ' && (hasX || hasY) {
				return cells
			}
		}
	}
	return nil
}

// takeTitles gives the columns the titles and units in the lines above the first row.
func (h *header) takeTitles(above [2][]byte, firstRow [][]byte) {
	width := len(firstRow)
	for len(firstRow[len(firstRow)-1]) == 0 {
		firstRow = firstRow[:len(firstRow)-1]
	}
	titles, units := tabular.Split(above[1], h.Separator), [][]byte(nil)
	if earlier := tabular.Split(above[0], h.Separator); len(earlier) >= len(firstRow) && h.IsUnits(titles) {
		titles, units = earlier, titles
	}
	h.SetTitles(titles)
	if h.untitled = len(h.Titles) < len(firstRow) || h.Separator == ' ' && len(h.Titles) > len(firstRow); h.untitled {
		titles = nil
		for i := range width {
			titles = append(titles, fmt.Append(nil, i+1))
		}
		h.SetTitles(titles)
	}
	h.setNames()
	for r, c := range h.Columns {
		if c != nil && c.Index < len(h.Titles) && !h.untitled {
			c.Title, c.Unit = h.Titles[c.Index], fields[r].UnitIn(h.Titles[c.Index])
		}
	}
	h.TakeUnits(units)
}
