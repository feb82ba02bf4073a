package traci

// SimulationDomain is the type of [Simulation]. Its variables take the object id "".
type SimulationDomain struct {
	Domain
	Time              Getter[float64]  // s
	EndTime           Getter[float64]  // s, or -1. SUMO steps past it: stopping is up to the client.
	StepLength        Getter[float64]  // s
	Expected          Getter[int]      // vehicles and persons that are under way or known to be coming
	Loaded            Getter[[]string] // this and the following lists cover the last step
	Departed          Getter[[]string]
	Arrived           Getter[[]string] // without the vehicles that a client removed
	TeleportStarted   Getter[[]string]
	TeleportEnded     Getter[[]string]
	StopStarted       Getter[[]string]
	StopEnded         Getter[[]string]
	ParkingStarted    Getter[[]string]
	ParkingEnded      Getter[[]string]
	Colliding         Getter[[]string]
	EmergencyStopping Getter[[]string]
	Pending           Getter[[]string] // vehicles that wait for room to depart
	Bounds            Getter[[]Point]  // the network's lower left and upper right corner
	Option            Getter[string]   // the option that the object id names, such as "net-file"
	Scale             Var[float64]     // of the demand
	SaveState         Setter[string]   // to a file
	LoadState         Setter[string]   // from a file
	ClearPending      Setter[string]   // of one route, or "" for all
	Message           Setter[string]   // for SUMO's log
}

// Simulation holds the variables of the simulation as a whole.
var Simulation = SimulationDomain{
	Domain:            DomainSimulation,
	Time:              getter(DomainSimulation, 0x66, Double),
	EndTime:           getter(DomainSimulation, 0x1d, Double),
	StepLength:        getter(DomainSimulation, 0x7b, Double),
	Expected:          getter(DomainSimulation, 0x7d, Int),
	Loaded:            getter(DomainSimulation, 0x72, StringList),
	Departed:          getter(DomainSimulation, 0x74, StringList),
	Arrived:           getter(DomainSimulation, 0x7a, StringList),
	TeleportStarted:   getter(DomainSimulation, 0x76, StringList),
	TeleportEnded:     getter(DomainSimulation, 0x78, StringList),
	StopStarted:       getter(DomainSimulation, 0x69, StringList),
	StopEnded:         getter(DomainSimulation, 0x6b, StringList),
	ParkingStarted:    getter(DomainSimulation, 0x6d, StringList),
	ParkingEnded:      getter(DomainSimulation, 0x6f, StringList),
	Colliding:         getter(DomainSimulation, 0x81, StringList),
	EmergencyStopping: getter(DomainSimulation, 0x8a, StringList),
	Pending:           getter(DomainSimulation, 0x94, StringList),
	Bounds:            getter(DomainSimulation, 0x7c, Shape),
	Option:            getter(DomainSimulation, 0x32, String),
	Scale:             NewVar(DomainSimulation, 0x8e, Double),
	SaveState:         action(DomainSimulation, 0x95, String.put),
	LoadState:         action(DomainSimulation, 0x96, String.put),
	ClearPending:      action(DomainSimulation, 0x94, String.put),
	Message:           action(DomainSimulation, 0x65, String.put),
}

// ToLonLat converts a position to degrees. A network without a projection
// answers in metres instead.
func (s SimulationDomain) ToLonLat(p Point) Getter[LonLat] {
	return convert(s.Domain, Position.Encode(p), tagLonLat, GeoPosition)
}

// FromLonLat converts degrees to a position.
func (s SimulationDomain) FromLonLat(p LonLat) Getter[Point] {
	return convert(s.Domain, GeoPosition.Encode(p), tagPoint, Position)
}

// ToRoad finds the place on a lane that is nearest to a position.
func (s SimulationDomain) ToRoad(p Point) Getter[RoadPosition] {
	return convert(s.Domain, Position.Encode(p), tagRoad, Road)
}

// FromRoad converts a place on a lane to a position.
func (s SimulationDomain) FromRoad(p RoadPosition) Getter[Point] {
	return convert(s.Domain, Road.Encode(p), tagPoint, Position)
}

func convert[T any](d Domain, from Value, tag int, to *Type[T]) Getter[T] {
	return getter(d, 0x82, to).With(Compound.Encode([]Value{from, UByte.Encode(tag)}))
}

// DrivingDistance is the length of the route between two places, in metres.
func (s SimulationDomain) DrivingDistance(from, to RoadPosition) Getter[float64] {
	byRoad := Value{[]byte{0x01}} // untagged
	return getter(s.Domain, 0x83, Double).With(Compound.Encode([]Value{Road.Encode(from), Road.Encode(to), byRoad}))
}

// Itinerary is a route through the network.
type Itinerary struct {
	Edges      []string // empty if there is no route
	TravelTime float64  // s
	Length     float64  // m
}

// FindRoute is the fastest route between two edges for a vehicle of the given
// type ("" for the default) that leaves now.
func (s SimulationDomain) FindRoute(from, to, vehicleType string) Getter[Itinerary] {
	return query(s.Domain, 0x86, readItinerary).With(Compound.Encode([]Value{
		String.Encode(from), String.Encode(to), String.Encode(vehicleType), Double.Encode(-1), Int.Encode(0),
	}))
}

func readItinerary(d *decoder) Itinerary {
	d.compound()
	for range 4 { // the stage's kind, vehicle type, line and destination stop
		d.value()
	}
	it := Itinerary{Edges: StringList.read(d), TravelTime: Double.read(d)}
	d.value() // cost
	it.Length = Double.read(d)
	return it
}
