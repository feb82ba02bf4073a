package bridge

import (
	"context"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/trace"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// ErrBadTrace is matched, with errors.Is, by every error that a trace file or
// its options are to blame for. The message names the file, the line and the remedy.
var ErrBadTrace = trace.ErrBad

// TraceOptions says how to read and play a trace. Only Step is required. For
// the strings, empty means "auto", which follows the file and refuses it where
// it is ambiguous. Messages call the options by the names of crosstalk's settings.
type TraceOptions struct {
	// Step is the time between frames in seconds (step_s).
	Step float64
	// Duration is the time from the first frame to the last in seconds, or 0
	// for the file's own length. Frames past the file's end are empty.
	Duration float64

	// MaxGap is the longest time between two rows of a vehicle that is
	// interpolated, in seconds (trace.max_gap_s). 0 derives it from the file's
	// sampling interval.
	MaxGap float64
	// MaxSpeed is the speed in m/s above which a move is a teleport
	// (trace.max_speed_mps). 0 means 100 m/s, or less where the file's own
	// speeds show that the vehicle was slower.
	MaxSpeed float64

	// Coordinates is what x and y hold: "metres", or "degrees" with the
	// longitude in x (trace.coordinates).
	Coordinates string
	// TimeUnit is the unit of times that are plain numbers: "s", "ms", "us",
	// "ns", "min", "h" or "days" (trace.time_unit).
	TimeUnit string
	// DateOrder reads 01/02/2024 as "dmy" or "mdy" (trace.date_order).
	DateOrder string
	// Decimal is the decimal mark, "point" or "comma", which decides numbers
	// like 1,234 (trace.decimal).
	Decimal string
	// Encoding is that of a file without a byte-order mark, such as
	// "windows-1251" or "gbk" (trace.encoding).
	Encoding string

	// ScratchDir takes the temporary files of a large trace, and is made when
	// the first is needed. Empty means the system's temporary folder.
	ScratchDir string
	// Note, if set, is told during OpenTrace how the file is read, such as what time 0 is.
	Note func(message string)

	// Columns gives the role of each column of a CSV file by position, in place
	// of its header: "time", "frame", "id", "x", "y", "lon", "lat", "speed", "type",
	// "date", or "" for a column to skip (trace.columns).
	Columns []string
	// FrameRate is the number of frames in a second, for a CSV file that counts
	// frames (trace.frame_hz).
	FrameRate float64
	// LengthUnit is the unit of a CSV file's x and y, and per second of its
	// speeds, where the header names none: "m", "km", "cm", "mm", "ft" or "mi"
	// (trace.length_unit).
	LengthUnit string
	// Persons, if set, picks the persons of SUMO's output that take part. It gets
	// each id with PersonPrefix before it. Without it, all are left out.
	Persons func(id string) bool
	// Warn is told what was guessed, changed or left out. If it is nil, Note is.
	Warn func(message string)
}

// Trace is a Source that plays recorded positions, interpolated to the step.
// The vehicles of a frame are in ascending order of their ids.
type Trace struct {
	player *trace.Player
}

// OpenTrace opens a CSV, SUMO FCD XML or ns-2 mobility file, plain or gzipped,
// whatever its name. It reads and checks the whole file, so Next meets no bad input. Memory
// grows with the number of vehicles, but not with the number of rows.
func OpenTrace(ctx context.Context, path string, options TraceOptions) (*Trace, error) {
	player, err := trace.Open(ctx, path, trace.Options(options))
	if err != nil {
		return nil, err
	}
	return &Trace{player}, nil
}

// Frames returns the number of frames that Next gives in all.
func (t *Trace) Frames() int { return t.player.Frames() }

// Vehicles returns the number of different vehicles in the file.
func (t *Trace) Vehicles() int { return t.player.Vehicles() }

// Parked returns the number of vehicles that are parked in some frame. Only SUMO's files
// show that, by a vehicle's move off its lane.
func (t *Trace) Parked() int { return t.player.Parked() }

// Projection returns the map on which the positions of a trace in degrees
// lie, or nil for a trace in metres.
func (t *Trace) Projection() *geo.Projection { return t.player.Projection() }

// Next implements Source.
func (t *Trace) Next(ctx context.Context, f *Frame) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := t.player.Advance(); err != nil {
		return err
	}
	n := t.player.Len()
	f.Time, f.Vehicles = t.player.Time(), slices.Grow(f.Vehicles[:0], n)[:n]
	f.SpeedHold = t.player.SpeedHold()
	for i := range f.Vehicles {
		id, x, y, speed := t.player.Vehicle(i)
		v := &f.Vehicles[i]
		*v = Vehicle{ID: id, X: x, Y: y, Speed: speed}
		if v.Type, v.Parked = t.player.Kind(i); v.Type != "" {
			v.Class = defaultClass(v.Type)
		}
		if strings.HasPrefix(id, PersonPrefix) {
			v.Person, v.Class = true, "pedestrian"
		}
	}
	return nil
}

// defaultClass returns the class of one of SUMO's default types, or "". A trace names no classes.
func defaultClass(vehicleType string) string {
	switch vehicleType {
	case "DEFAULT_VEHTYPE":
		return "passenger"
	case "DEFAULT_BIKETYPE":
		return "bicycle"
	case "DEFAULT_TAXITYPE":
		return "taxi"
	case "DEFAULT_RAILTYPE":
		return "rail"
	}
	return ""
}

// Close implements Source.
func (t *Trace) Close() error {
	t.player.Close()
	return nil
}
