package bridge

import "context"

// Vehicle is where one vehicle is at one step.
type Vehicle struct {
	ID    string
	X, Y  float64 // m; the middle of the front bumper, where the antenna is
	Speed float64 // m/s

	// Type is the id of its type, and Class its vehicle class in SUMO, such as
	// "passenger" or "bicycle". Either is empty if the source does not tell.
	Type, Class string
	Parked      bool // off the road, unlike one that only stands
	Person      bool // on foot; a source lists only the persons that have a radio

	// Its body lies behind X and Y. All four are 0 if the source does not tell.
	Length, Width, Height float64 // m
	Heading               float64 // radians, anticlockwise from the x axis
}

// PersonPrefix comes before a person's own id in Vehicle.ID, since SUMO lets a
// person and a vehicle have the same id.
const PersonPrefix = "person:"

// Frame is every vehicle at one step.
type Frame struct {
	Time     float64 // s, labelled as SUMO's FCD output labels it
	Vehicles []Vehicle
	Signals  []Signal // empty unless the source was asked to watch some
	// Links count like Options.Links, in this frame only.
	Links []Link

	// SpeedHold, if above 0, says that the speeds are means between samples this many seconds apart.
	SpeedHold float64
}

// Signal is what a traffic light shows: a letter for each of its links, as in SUMO.
type Signal struct{ ID, State string }

// Source moves the vehicles. Its first frame is the starting state, and each
// later one follows one step after the last, even if it is empty.
type Source interface {
	// Next overwrites f with the next frame, reusing f.Vehicles, or returns
	// io.EOF after the last. Any order of vehicles serves; ascending ids are
	// the fastest.
	Next(ctx context.Context, f *Frame) error
	// Close releases the source's files and processes.
	Close() error
}
