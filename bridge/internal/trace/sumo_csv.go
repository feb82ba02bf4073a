package trace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// element is what a row of SUMO's CSV stands for.
type element int

const (
	aVehicle element = iota
	aPerson
	aContainer
)

// sumoColumns is what tells vehicles, persons and containers apart in SUMO's CSV files.
// xml2csv.py gives each its own columns. SUMO itself puts all into the same ones, which it
// names after the first row; there only a vehicle has a lane.
type sumoColumns struct {
	lane, lanePosition, edge, tag int // indexes, -1 if missing
	container                     int // xml2csv.py's id column
	person                        struct{ id, x, y, speed, kind int }

	first     element // as the header says
	firstType string
	guessed   bool // a row without a lane was taken for a vehicle
}

// sharedPrefix returns "person_" or "container_" if the columns' names start with that.
func sharedPrefix(titles []string) string {
	if !slices.Contains(titles, "timestep_time") || slices.Contains(titles, "vehicle_id") {
		return ""
	}
	for _, prefix := range []string{"person_", "container_"} {
		if slices.Contains(titles, prefix+"id") {
			return prefix
		}
	}
	return ""
}

func newSumoColumns(h *header) *sumoColumns {
	prefix := sharedPrefix(h.names)
	shared := func(name string) int {
		return slices.IndexFunc(h.names, func(title string) bool { return title == name || title == cmp.Or(prefix, "vehicle_")+name })
	}
	own := func(title string) int {
		if prefix != "" && strings.HasPrefix(title, prefix) {
			return -1
		}
		return slices.Index(h.names, title)
	}
	s := &sumoColumns{lane: shared("lane"), lanePosition: shared("pos"), edge: shared("edge"), tag: shared("tag"), container: own("container_id")}
	p := &s.person
	p.id, p.x, p.y, p.speed, p.kind = own("person_id"), own("person_x"), own("person_y"), own("person_speed"), own("person_type")
	s.first = map[string]element{"person_": aPerson, "container_": aContainer}[prefix]
	// One release of SUMO writes a person's type once more at the row's end, and so in the header too.
	if last := len(h.names) - 1; prefix != "" && h.names[last] == prefix+"type" && shared("type") < last {
		h.Titles = h.Titles[:last]
	}
	return s
}

// addSumoRow adds a row of one of SUMO's CSV files.
func (c *csvReader) addSumoRow(at micros, extraType []byte, line int) error {
	s, rows := c.sumo, &c.table.sumo
	id, x, y, speed, kind := c.id, c.x, c.y, c.speed, c.Cell(c.kind)
	var what element
	switch p := s.person; {
	case len(c.Cell(p.id)) > 0 && p.x >= 0 && p.y >= 0:
		what, id, x, y, speed, kind = aPerson, p.id, p.x, p.y, p.speed, c.Cell(p.kind)
	case len(c.Cell(s.container)) > 0 && c.isEmptyStep():
		what = aContainer
	case c.isEmptyStep():
		return c.table.addTime(at, line)
	default:
		if len(extraType) > 0 {
			kind = extraType
		}
		what = c.element(kind, len(extraType) > 0)
	}
	if s.guessed && *c.table.hasLanes {
		f := tabular.Refusef(line, "rows without a lane come before the first vehicle, so the file must be read twice; give it as a file, not through a pipe")
		f.Amend = func(*tabular.Format) {} // The next table shares hasLanes.
		return f
	}

	if what != aVehicle {
		rows.containers = rows.containers || what == aContainer
		wanted, err := false, error(nil)
		if what == aPerson {
			wanted, err = rows.wantsPerson(c.Cell(id), line)
		}
		if !wanted {
			return cmp.Or(err, c.table.addTime(at, line))
		}
	}
	r, err := c.position(at, x, y, speed, line)
	if err != nil {
		return err
	}
	if what == aPerson {
		return rows.addPerson(r, kind, line)
	}
	return rows.addVehicle(r, c.Cell(id), kind, c.Cell(s.lane), c.Cell(s.lanePosition), line)
}

// element tells what a row in the shared columns stands for.
func (c *csvReader) element(kind []byte, typeAtEnd bool) element {
	s := c.sumo
	if s.first != aVehicle && s.firstType == "" {
		s.firstType = string(kind)
	}
	tag := c.Cell(s.tag)
	switch {
	case string(tag) == "container" || string(kind) == "DEFAULT_CONTAINERTYPE":
		return aContainer
	case string(tag) == "person" || string(kind) == "DEFAULT_PEDTYPE" || typeAtEnd:
		return aPerson
	case len(c.Cell(s.lane)) > 0:
		*c.table.hasLanes = true
		return aVehicle
	case len(tag) > 0 || string(kind) == "DEFAULT_VEHTYPE":
		return aVehicle
	case s.first != aVehicle && (s.lane < 0 || string(kind) == s.firstType):
		return s.first
	case s.lane < 0 || len(c.Cell(s.edge)) == 0:
		return aVehicle
	case *c.table.hasLanes:
		return aPerson
	}
	s.guessed = true // The vehicles of a mesoscopic simulation have no lane either.
	return aVehicle
}

func (s *sumoColumns) report(warn func(string)) {
	if s.guessed {
		warn("no row of the trace has a lane, so persons of a type of their own pass for vehicles; SUMO's XML output tells them apart")
	} else if s.first != aVehicle && s.lane < 0 {
		warn("the trace's columns are named after a person or a container and there is no lane, so only rows of DEFAULT_VEHTYPE count as vehicles")
	}
}
