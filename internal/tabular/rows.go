package tabular

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// MaxComments is the most consecutive lines that are comments or totals.
const MaxComments = 100_000

// Rows reads the rows below a header.
type Rows struct {
	// Cells is the current row, and lasts until the next.
	Cells [][]byte
	// Needed is the number of cells that a row must have.
	Needed int

	header   *Header
	in       *textfile.Window
	splitter splitter
	line     int // of the current row
	dated    []byte
}

// NewRows moves to the first row below the header. If withUnits is set, a row of units
// may come before it, which then completes the header.
func NewRows(in *textfile.Window, h *Header, withUnits bool) (*Rows, error) {
	r := &Rows{header: h, in: in, splitter: splitter{separator: h.Separator}}
	err := r.next()
	if err == nil && withUnits && h.TakeUnits(r.Cells) {
		err = r.next()
	}
	if errors.Is(err, io.EOF) {
		return nil, Refusef(h.Line, "there are no rows below the header")
	}
	return r, err
}

// Each calls add for each row. It passes over one that add refuses if that is a comment.
func (r *Rows) Each(add func(line int) error) (err error) {
	for comments := 0; err == nil; err = r.next() {
		switch err := add(r.line); {
		case err == nil:
			comments = 0
		case errors.Is(err, ErrRefused) && r.isComment() && comments < MaxComments:
			comments++
		default:
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// next reads the next row that is not empty.
func (r *Rows) next() error {
	for {
		r.line = r.in.Line
		if err := r.splitter.next(r.in); err != nil {
			return err
		}
		r.Cells = r.splitter.cells
		if AnyFilled(r.Cells) {
			return nil
		}
	}
}

// AnyFilled reports whether some cell is not empty.
func AnyFilled(cells [][]byte) bool {
	for _, cell := range cells {
		if len(cell) > 0 {
			return true
		}
	}
	return false
}

// Cell returns a cell of the current row, or nothing if there is none at that index.
func (r *Rows) Cell(index int) []byte {
	if index < 0 || index >= len(r.Cells) {
		return nil
	}
	return r.Cells[index]
}

// CheckWidth lets a row differ from the header only where nothing can be lost.
func (r *Rows) CheckWidth() error {
	switch have, want := len(r.Cells), len(r.header.Titles); {
	case have > want && AnyFilled(r.Cells[want:]):
		return Refusef(r.line, "the row has %d cells, but the header has %d; put quotes around a cell that contains %q", have, want, r.header.Separator)
	case have < r.Needed, have < want && r.in.EOF && len(r.in.Rest) == 0:
		return Refusef(r.line, "the row has %d cells, but the header has %d; the file may be cut off", have, want)
	}
	return nil
}

// TimeCell returns the time. If the date has a column of its own, it is put in front.
func (r *Rows) TimeCell(timeAt, dateAt int) []byte {
	cell := r.Cells[timeAt]
	if dateAt < 0 || dateAt >= len(r.Cells) {
		return cell
	}
	if _, _, rest := leadingInt(cell); len(rest) == 0 || rest[0] != ':' || bytes.IndexByte(r.Cells[dateAt], ':') >= 0 {
		return cell
	}
	r.dated = append(append(append(r.dated[:0], r.Cells[dateAt]...), ' '), cell...)
	return r.dated
}

// isComment reports whether a row that could not be read is harmless: a
// comment, a line of totals, or the header again where files were joined.
func (r *Rows) isComment() bool {
	first := strings.ToLower(strings.TrimPrefix(string(r.Cells[0]), "\ufeff"))
	switch {
	case first == "total" || first == "totals" || first == "sum":
		return true
	case strings.HasPrefix(first, "```") || first == "\x1a":
		return len(r.Cells) == 1
	case strings.HasPrefix(first, "#"):
		return len(r.Cells) < r.Needed || strings.HasPrefix(first, "# ")
	}
	titles := r.header.Titles
	return slices.EqualFunc(r.Cells[:min(len(r.Cells), len(titles))], titles, func(cell []byte, title string) bool {
		return strings.TrimPrefix(string(cell), "\ufeff") == title
	})
}

// NotANumber refuses a cell of the current row.
func (r *Rows) NotANumber(index int) error {
	return Refusef(r.line, "%s in the column %s is not a finite number; correct or remove the row", Excerpt(r.Cell(index)), Excerpt(r.header.Titles[index]))
}
