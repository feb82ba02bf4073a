package trace

import (
	"context"
	"hash/maphash"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

type micros = tabular.Micros

const (
	second = tabular.Second
	minute = 60 * second
	hour   = tabular.Hour
	day    = tabular.Day
)

// row is one position as the file gives it.
type row struct {
	t       micros
	x, y    float64
	speed   float64 // m/s, NaN if not given
	vehicle uint32  // index into the ids, or noVehicle
	line    uint32
}

// noVehicle is the vehicle of a row that only says that its time was recorded.
const noVehicle = math.MaxUint32

// origin is the program that wrote a file, as far as its form tells.
type origin int

const (
	fromOther origin = iota
	fromSumoXML
	fromSumoCSV
	fromCrosstalk
	fromNS2
)

// table is a file's rows, and what its form says about them.
type table struct {
	rows    *spillList[row]
	ids     idSet
	times   tabular.Times
	numbers tabular.Numbers
	sumo    sumoRows

	types     []string // each vehicle's first type; the list ends with the last vehicle that has one
	typeNames map[string]string
	parked    map[uint32][]period // by vehicle
	hasLanes  *bool               // some row of SUMO's CSV names a lane; a second reading knows it from the first

	origin      origin
	coordinates string // metres or degrees if the file says so, else auto
	geoOption   string // the same, going by the SUMO options quoted in an FCD file

	unsorted   bool
	lastTime   micros
	sameTime   int // consecutive rows at lastTime
	mostAtOnce int // the most that sameTime has been
}

func newTable(o Options, hasLanes *bool) *table {
	t := &table{
		typeNames:   map[string]string{},
		parked:      map[uint32][]period{},
		rows:        newSpillList[row](o.ScratchDir),
		times:       tabular.Times{Unit: o.TimeUnit, Order: o.DateOrder},
		numbers:     tabular.Numbers{Decimal: o.Decimal},
		hasLanes:    hasLanes,
		coordinates: auto,
		geoOption:   auto,
		lastTime:    math.MinInt64,
	}
	t.sumo = sumoRows{table: t, hasRadio: o.Persons, laneSeed: maphash.MakeSeed(), lastVehicle: row{t: math.MinInt64}}
	return t
}

func (t *table) read(ctx context.Context, r io.Reader, o Options) error {
	in, err := tabular.OpenText(ctx, r, o.Encoding, "a trace is CSV, SUMO FCD XML or an ns-2 mobility file", func() int { return t.rows.len })
	if err != nil {
		return err
	}
	t.times.Numbers = &t.numbers
	switch {
	case in.IsXML:
		if err = o.refuseUnused("SUMO's FCD XML", false); err == nil {
			err = readFCD(in, t)
		}
	case isNS2(in.Rest):
		if err = o.refuseUnused("an ns-2 mobility file", true); err == nil {
			err = readNS2(ctx, in, t, o)
		}
	default:
		err = readCSV(in, t, o)
	}
	if err != nil {
		return err
	}
	if err := t.times.Finish(); err != nil {
		return err
	}
	if t.rows.len == 0 {
		return tabular.Refusef(0, "the file holds no positions")
	}
	t.ids.finish(o.Warn)
	t.sumo.report(o.Warn)
	t.sumo = sumoRows{}
	return nil
}

// add appends a position, whose vehicle it looks up by id.
func (t *table) add(r row, id, vehicleType []byte, line int) error {
	if !(math.Abs(r.x) <= maxCoordinate && math.Abs(r.y) <= maxCoordinate) {
		return tabular.Refusef(line, "the position %g, %g of vehicle %s is beyond the limit of %g m", r.x, r.y, tabular.Excerpt(id), maxCoordinate)
	}
	if r.speed > maxCoordinate {
		return tabular.Refusef(line, "the speed %g of vehicle %s is beyond the limit of %g m/s", r.speed, tabular.Excerpt(id), maxCoordinate)
	}
	if r.speed < 0 { // GPS receivers write -1 for an unknown speed.
		r.speed = math.NaN()
	}
	var err error
	if r.vehicle, err = t.ids.lookUp(id, line); err != nil {
		return err
	}
	if len(vehicleType) > 0 && (int(r.vehicle) >= len(t.types) || t.types[r.vehicle] == "") {
		t.setType(r.vehicle, vehicleType)
	}
	return t.push(r, line)
}

func (t *table) setType(vehicle uint32, text []byte) {
	text = text[:min(len(text), maxIDBytes)]
	name, known := t.typeNames[string(text)]
	if !known {
		name = strings.ToValidUTF8(string(text), "\ufffd")
		if mended, ok := fromWindows1252(nil, text); ok && !utf8.Valid(text) {
			name = string(mended)
		}
		t.typeNames[string(text)] = name
		t.ids.bytes += len(text) // Types count towards the limit on the ids' bytes.
	}
	t.types = append(t.types, make([]string, max(0, int(vehicle)+1-len(t.types)))...)
	t.types[vehicle] = name
}

// addTime records a time at which there may be no vehicle.
func (t *table) addTime(at micros, line int) error {
	if at == t.lastTime {
		return nil
	}
	return t.push(row{t: at, vehicle: noVehicle}, line)
}

func (t *table) push(r row, line int) error {
	if r.t != t.lastTime {
		t.unsorted = t.unsorted || r.t < t.lastTime
		t.lastTime, t.sameTime = r.t, 0
	}
	if r.vehicle != noVehicle {
		if t.sameTime++; t.sameTime > maxAtOnce {
			return tabular.Refusef(line, "more than the limit of %d vehicles at once", maxAtOnce)
		}
		t.mostAtOnce = max(t.mostAtOnce, t.sameTime)
	}
	r.line = uint32(min(int64(line), math.MaxUint32))
	return t.rows.push(r)
}
