package traci

// VehicleDomain is the type of [Vehicle].
type VehicleDomain struct {
	Domain
	TypeVars
	Emissions
	Position        Getter[Point] // of the middle of the front bumper
	Position3       Getter[Point3]
	Angle           Getter[float64] // degrees clockwise from north
	Slope           Getter[float64] // degrees
	Speed           Var[float64]    // m/s; a speed that is set holds until -1 is set
	Acceleration    Getter[float64] // m/s²
	AllowedSpeed    Getter[float64] // m/s
	SpeedMode       Var[int]        // bits: 31 is the default, 32 obeys Speed whatever happens
	LaneChangeMode  Var[int]        // bits: 0 makes no change of its own
	Edge            Getter[string]
	Lane            Getter[string] // "" while parked
	LaneIndex       Getter[int]
	LanePosition    Getter[float64] // m from the lane's start
	LateralPosition Getter[float64] // m left of the lane's middle
	Distance        Getter[float64] // m driven
	WaitingTime     Getter[float64] // s at a standstill
	TimeLoss        Getter[float64] // s
	StopState       Getter[int]     // bits: 1 stopped, 2 parked
	Signals         Var[int]        // bits: 1 right, 2 left, 8 brake
	Type            Var[string]
	Line            Var[string]
	Persons         Getter[[]string] // on board
	RouteID         Var[string]
	RouteIndex      Getter[int]   // of the present edge
	Route           Var[[]string] // edges
	NextLights      Getter[[]UpcomingLight]
	Add             Setter[Departure] // takes effect in the next step
	Remove          Setter[Removal]
	MoveToXY        Setter[Placement] // takes effect in the next step
	MoveTo          Setter[LanePlace]
	SlowDown        Setter[SpeedChange]
	ChangeLane      Setter[LaneChange]
	ChangeTarget    Setter[string] // to an edge
	Stop            Setter[Stop]
	Resume          Setter[struct{}] // from a stop
	Reroute         Setter[struct{}] // by travel time
}

// Vehicle holds the variables and commands of vehicles.
var Vehicle = VehicleDomain{
	Domain:          DomainVehicle,
	TypeVars:        typeVars(DomainVehicle),
	Emissions:       emissions(DomainVehicle),
	Position:        getter(DomainVehicle, 0x42, Position),
	Position3:       getter(DomainVehicle, 0x39, Position3),
	Angle:           getter(DomainVehicle, 0x43, Double),
	Slope:           getter(DomainVehicle, 0x36, Double),
	Speed:           NewVar(DomainVehicle, 0x40, Double),
	Acceleration:    getter(DomainVehicle, 0x72, Double),
	AllowedSpeed:    getter(DomainVehicle, 0xb7, Double),
	SpeedMode:       NewVar(DomainVehicle, 0xb3, Int),
	LaneChangeMode:  NewVar(DomainVehicle, 0xb6, Int),
	Edge:            getter(DomainVehicle, 0x50, String),
	Lane:            getter(DomainVehicle, 0x51, String),
	LaneIndex:       getter(DomainVehicle, 0x52, Int),
	LanePosition:    getter(DomainVehicle, 0x56, Double),
	LateralPosition: getter(DomainVehicle, 0xb8, Double),
	Distance:        getter(DomainVehicle, 0x84, Double),
	WaitingTime:     getter(DomainVehicle, 0x7a, Double),
	TimeLoss:        getter(DomainVehicle, 0x8c, Double),
	StopState:       getter(DomainVehicle, 0xb5, Int),
	Signals:         NewVar(DomainVehicle, 0x5b, Int),
	Type:            NewVar(DomainVehicle, 0x4f, String),
	Line:            NewVar(DomainVehicle, 0xbd, String),
	Persons:         getter(DomainVehicle, 0x1a, StringList),
	RouteID:         NewVar(DomainVehicle, 0x53, String),
	RouteIndex:      getter(DomainVehicle, 0x69, Int),
	Route:           Var[[]string]{getter(DomainVehicle, 0x54, StringList), action(DomainVehicle, 0x57, StringList.put)},
	NextLights:      query(DomainVehicle, 0x70, records(readUpcomingLight)),
	Add:             action(DomainVehicle, varAddFull, writeDeparture),
	Remove:          action(DomainVehicle, varRemove, func(e *encoder, r Removal) { Byte.put(e, int(r)) }),
	MoveToXY:        action(DomainVehicle, 0xb4, writePlacement),
	MoveTo:          action(DomainVehicle, 0x5c, writeLanePlace),
	SlowDown:        action(DomainVehicle, 0x14, writeSpeedChange),
	ChangeLane:      action(DomainVehicle, 0x13, writeLaneChange),
	ChangeTarget:    action(DomainVehicle, 0x31, String.put),
	Stop:            action(DomainVehicle, 0x12, writeStop),
	Resume:          action(DomainVehicle, 0x19, writeNothing),
	Reroute:         action(DomainVehicle, 0x90, writeNothing),
}

const (
	varLeader    = 0x68
	varNextStops = 0x73
	varStops     = 0x74
	varFollower  = 0x78
	varAdd       = 0x80
	varRemove    = 0x81
	varAddFull   = 0x85
)

// Neighbor is the vehicle ahead or behind.
type Neighbor struct {
	ID  string  // "" if there is none
	Gap float64 // m between the bumpers, less the follower's MinGap
}

// Leader is the vehicle ahead, within at least the given distance in metres.
func (v VehicleDomain) Leader(distance float64) Getter[Neighbor] {
	return query(v.Domain, varLeader, readNeighbor).With(Double.Encode(distance))
}

// Follower is the vehicle behind, within at least the given distance in metres.
func (v VehicleDomain) Follower(distance float64) Getter[Neighbor] {
	return query(v.Domain, varFollower, readNeighbor).With(Double.Encode(distance))
}

func readNeighbor(d *decoder) Neighbor {
	d.compound()
	return Neighbor{String.read(d), Double.read(d)}
}

// UpcomingLight is a traffic light on a vehicle's route.
type UpcomingLight struct {
	ID       string
	Link     int     // the index into the light's state
	Distance float64 // m
	State    byte    // such as 'r' or 'G'
}

func readUpcomingLight(d *decoder) UpcomingLight {
	return UpcomingLight{String.read(d), Int.read(d), Double.read(d), byte(Byte.read(d))}
}
