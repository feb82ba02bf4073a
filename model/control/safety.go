package control

import "github.com/crosstalk-sim/crosstalk/model/mobility"

// Safety is how safely the platoons drove, and how many got through. A measure
// that nothing gave a value is NaN.
type Safety struct {
	MinGap  float64 // the least gap of anyone to the car in front, m; 0 in a crash
	Crashes []Crash // in order of time
	// MinTTC is the least time to collision, gap/(v − v_f) while closing in, s.
	MinTTC float64
	// StringStability is the response of a platoon's last car over its leader's,
	// in the worst platoon. Above 1, disturbances grow along it. The response is
	// the swing of the speed in the last four periods of a sinusoid, and the RMS
	// acceleration in any other run.
	StringStability float64
	// SafeTimeRatio is the share of the time that lies between two receptions no
	// further apart than [Params.SafeTime], over all links that the law needs.
	SafeTimeRatio float64
	FallbackShare float64    // of the followers' time, spent in ACC for want of beacons
	MaxBraking    float64    // m/s², of cars that had not crashed
	RedLights     int        // passings of any stop line on red
	OnRed         []RedLight // those passings, in order of time
	// These say who first had MinGap, MinTTC and MaxBraking, where those have a value.
	MinGapAt, MinTTCAt, MaxBrakingAt Moment

	Through int     // vehicles that passed the stop line of the junction under study
	Greens  []Green // those in which any did, by lane and time
	// Discharge is the flow, in vehicles a second, over a lane's stop line from
	// the first vehicle of a green to its last.
	Discharge float64
	// Blocked lists the leaders that have stood at a stop line for more than a
	// whole cycle of its light, and still do. Only a [Sim] knows them.
	Blocked []int
}

// Moment is a vehicle at a time.
type Moment struct {
	Time    float64 // s
	Vehicle int
}

// Crash is a car that ran into the one in front.
type Crash struct {
	Time          float64 // s
	Vehicle, Into int     // indexes of the vehicles
	At            mobility.Point
	ClosingSpeed  float64 // m/s
}

// RedLight is a car that passed a stop line on red.
type RedLight struct {
	Time    float64 // s
	Vehicle int
	Line    float64 // m along its path
}

// Green is the traffic of one lane from the start of one green to the next.
type Green struct {
	Arm, Lane   string
	Start       float64 // s; 0 if it began earlier
	Vehicles    int
	First, Last float64 // when they passed, s
}
