package page

import (
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Moment is who had an extreme, and when. It is written as a link that shows it on the map.
type Moment struct {
	What    string // with its value, as in "Least gap, 3.00 m"
	OnMap   bool   // false if the map lacks its run
	Run     string // its name in the map's list
	Vehicle string // empty if the extreme is of all vehicles
	Time    float64
}

func (m *Moment) String() string {
	return strings.TrimSpace(m.Vehicle + " at " + format.Rounded(m.Time, 3) + " s")
}

// AddAt appends a row whose last cell is a moment. Without one, that cell is empty.
func (t *Table) AddAt(at *Moment, cells ...string) {
	if at == nil {
		t.Add(append(cells, "")...)
		return
	}
	if t.moments == nil {
		t.moments = map[int]*Moment{}
	}
	t.moments[len(t.Rows)] = at
	t.Add(append(cells, at.String())...)
}

// Moment is the one in a cell, or nil.
func (t *Table) Moment(row, column int) *Moment {
	if column < len(t.Rows[row])-1 {
		return nil
	}
	return t.moments[row]
}
