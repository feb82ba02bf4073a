package traci

// LaneDomain is the type of [Lane].
type LaneDomain struct {
	Domain
	TrafficVars
	Edge       Getter[string]
	Shape      Getter[[]Point]
	Width      Getter[float64] // m
	Length     Var[float64]    // m
	MaxSpeed   Var[float64]    // m/s
	Allowed    Var[[]string]   // vehicle classes
	Disallowed Var[[]string]
	Links      Getter[[]Link]
}

// Lane holds the variables of lanes.
var Lane = LaneDomain{
	Domain:      DomainLane,
	TrafficVars: trafficVars(DomainLane),
	Edge:        getter(DomainLane, 0x31, String),
	Shape:       getter(DomainLane, 0x4e, Shape),
	Width:       getter(DomainLane, 0x4d, Double),
	Length:      NewVar(DomainLane, 0x44, Double),
	MaxSpeed:    NewVar(DomainLane, 0x41, Double),
	Allowed:     NewVar(DomainLane, 0x34, StringList),
	Disallowed:  NewVar(DomainLane, 0x35, StringList),
	Links:       query(DomainLane, 0x33, records(readLink)),
}

// Link leads from the end of a lane across a junction.
type Link struct {
	To, Via   string // the lane beyond the junction, and the one inside it
	Priority  bool
	Open      bool
	HasFoe    bool    // a vehicle approaches on a conflicting link
	State     string  // such as "G" or "m"
	Direction string  // such as "s", "l" or "r"
	Length    float64 // m
}

func readLink(d *decoder) Link {
	return Link{
		To: String.read(d), Via: String.read(d),
		Priority: UByte.read(d) != 0, Open: UByte.read(d) != 0, HasFoe: UByte.read(d) != 0,
		State: String.read(d), Direction: String.read(d), Length: Double.read(d),
	}
}
