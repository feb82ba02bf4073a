package traci

import "cmp"

// Departure describes a vehicle to add. The texts are those of a route file's
// attributes. The defaults are spelled out to SUMO, whose own have changed
// between versions.
type Departure struct {
	Route           string
	Type            string // "" means "DEFAULT_VEHTYPE"
	Time            string // "" means "now"
	Lane            string // "" means "first"
	Position        string // "" means "base"
	Speed           string // "" means "0"
	ArrivalLane     string // "" means "current"
	ArrivalPosition string // "" means "max"
	ArrivalSpeed    string // "" means "current"
	FromTAZ, ToTAZ  string
	Line            string
	PersonCapacity  int
	PersonCount     int
}

func writeDeparture(e *encoder, v Departure) {
	e.compound(14)
	for _, s := range [...]string{
		v.Route, cmp.Or(v.Type, "DEFAULT_VEHTYPE"),
		cmp.Or(v.Time, "now"), cmp.Or(v.Lane, "first"), cmp.Or(v.Position, "base"), cmp.Or(v.Speed, "0"),
		cmp.Or(v.ArrivalLane, "current"), cmp.Or(v.ArrivalPosition, "max"), cmp.Or(v.ArrivalSpeed, "current"),
		v.FromTAZ, v.ToTAZ, v.Line,
	} {
		String.put(e, s)
	}
	Int.put(e, v.PersonCapacity)
	Int.put(e, v.PersonCount)
}

// Removal is the reason that SUMO's outputs give for a vehicle's removal.
type Removal int

// The usual reasons for a removal.
const (
	RemoveArrived   Removal = 2
	RemoveVaporized Removal = 3
)

// Placement puts a vehicle at a position.
type Placement struct {
	X, Y  float64
	Angle float64 // degrees clockwise from north; NoValue takes the lane's
	Edge  string  // with Lane, a hint for where lanes overlap; may be ""
	Lane  int
	// KeepRoute has three bits: 1 considers the vehicle's route only, 2 keeps X
	// and Y exactly instead of moving to a lane's middle, and 4 ignores what
	// vehicle classes a lane allows.
	KeepRoute int
}

func writePlacement(e *encoder, p Placement) {
	e.compound(6)
	String.put(e, p.Edge)
	Int.put(e, p.Lane)
	Double.put(e, p.X)
	Double.put(e, p.Y)
	Double.put(e, p.Angle)
	Byte.put(e, p.KeepRoute)
}

// LanePlace puts a vehicle on a lane of its route.
type LanePlace struct {
	Lane   string
	Offset float64 // m from the lane's start
}

func writeLanePlace(e *encoder, p LanePlace) {
	e.compound(2)
	String.put(e, p.Lane)
	Double.put(e, p.Offset)
}

// SpeedChange brings a vehicle evenly to a speed.
type SpeedChange struct {
	Speed    float64 // m/s
	Duration float64 // s
}

func writeSpeedChange(e *encoder, c SpeedChange) {
	e.compound(2)
	Double.put(e, c.Speed)
	Double.put(e, c.Duration)
}

// LaneChange has a vehicle go to a lane and keep to it for a while.
type LaneChange struct {
	Lane     int
	Duration float64 // s
}

func writeLaneChange(e *encoder, c LaneChange) {
	e.compound(2)
	Byte.put(e, c.Lane)
	Double.put(e, c.Duration)
}

// Stop has a vehicle halt on its route.
type Stop struct {
	At       RoadPosition
	Duration float64 // s; 0 cancels the stop at that place
	Parking  bool    // beside the road
}

func writeStop(e *encoder, s Stop) {
	e.compound(5)
	String.put(e, s.At.Edge)
	Double.put(e, s.At.Offset)
	Byte.put(e, s.At.Lane)
	Double.put(e, s.Duration)
	Byte.put(e, bit(s.Parking))
}

func writeNothing(e *encoder, _ struct{}) { e.compound(0) }
