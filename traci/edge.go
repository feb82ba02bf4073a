package traci

// EdgeDomain is the type of [Edge].
type EdgeDomain struct {
	Domain
	TrafficVars
	StreetName        Getter[string]
	LaneCount         Getter[int]
	Persons           Getter[[]string]
	MaxSpeed          Setter[float64] // m/s, of all lanes
	AssumedTravelTime Setter[float64] // s, for routing
}

// Edge holds the variables of edges.
var Edge = EdgeDomain{
	Domain:            DomainEdge,
	TrafficVars:       trafficVars(DomainEdge),
	StreetName:        getter(DomainEdge, 0x1b, String),
	LaneCount:         getter(DomainEdge, 0x52, Int),
	Persons:           getter(DomainEdge, 0x1a, StringList),
	MaxSpeed:          action(DomainEdge, 0x41, Double.put),
	AssumedTravelTime: action(DomainEdge, 0x58, func(e *encoder, t float64) { e.compound(1); Double.put(e, t) }),
}

// TrafficVars describe the traffic on an edge or a lane in the last step.
type TrafficVars struct {
	Emissions
	Vehicles     Getter[[]string]
	VehicleCount Getter[int]
	HaltingCount Getter[int]     // slower than 0.1 m/s
	MeanSpeed    Getter[float64] // m/s
	MeanLength   Getter[float64] // m, of the vehicles
	Occupancy    Getter[float64]
	WaitingTime  Getter[float64] // s, summed over the vehicles
	TravelTime   Getter[float64] // s at the mean speed
}

func trafficVars(d Domain) TrafficVars {
	return TrafficVars{
		Emissions:    emissions(d),
		Vehicles:     getter(d, 0x12, StringList),
		VehicleCount: getter(d, 0x10, Int),
		HaltingCount: getter(d, 0x14, Int),
		MeanSpeed:    getter(d, 0x11, Double),
		MeanLength:   getter(d, 0x15, Double),
		Occupancy:    getter(d, 0x13, Double),
		WaitingTime:  getter(d, 0x7a, Double),
		TravelTime:   getter(d, 0x5a, Double),
	}
}

// Emissions are those of a vehicle, a lane or an edge in the last step.
type Emissions struct {
	CO2         Getter[float64] // mg/s
	CO          Getter[float64] // mg/s
	HC          Getter[float64] // mg/s
	PMx         Getter[float64] // mg/s
	NOx         Getter[float64] // mg/s
	Fuel        Getter[float64] // mg/s; ml/s before SUMO 1.14
	Noise       Getter[float64] // dB(A)
	Electricity Getter[float64] // Wh/s
}

func emissions(d Domain) Emissions {
	return Emissions{
		CO2:         getter(d, 0x60, Double),
		CO:          getter(d, 0x61, Double),
		HC:          getter(d, 0x62, Double),
		PMx:         getter(d, 0x63, Double),
		NOx:         getter(d, 0x64, Double),
		Fuel:        getter(d, 0x65, Double),
		Noise:       getter(d, 0x66, Double),
		Electricity: getter(d, 0x71, Double),
	}
}
