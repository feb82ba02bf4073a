package mobility

import (
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
)

// Params holds the movement parameters of the paper's table.
type Params struct {
	Accel       float64 // a, m/s²
	Decel       float64 // b, m/s²
	MaxSpeed    float64 // v0, m/s
	CruiseSpeed float64 // ve, m/s
	Headway     float64 // T0, s
	MinGap      float64 // s0, m
	Length      float64 // L0, m
	AreaDepth   float64 // D, m: how far before the stop line a leader heeds its light

	PlatoonsPerLane int
	PlatoonSize     int     // n_k
	StartSpread     float64 // m: a leader starts up to this much further back than s_e
	RoadLength      float64 // m: how far paths run on after the junction

	// The rest shapes the paper's intersection; a real junction brings its own.

	HalfWidth  float64 // Ds, m: from the centre to a stop line
	LaneWidth  float64 // m
	GreenTime  float64 // T_G, s: each of the six phases, so that T_R = 5 T_G
	FirstGreen Turn    // the east-west movement that starts the cycle
	RightHand  bool    // mirrors the paper's left-hand traffic
}

// mph is one mile per hour in m/s, by the international mile of 1609.344 m.
const mph = 0.44704

// Defaults returns the paper's values.
func Defaults() Params {
	return Params{
		Accel: 2, Decel: 3, MaxSpeed: 50 * mph, CruiseSpeed: 25 * mph,
		Headway: 1.5, MinGap: 3, Length: 3, AreaDepth: 4,
		PlatoonsPerLane: 2, PlatoonSize: 3, StartSpread: 10,
		RoadLength: 700, // more than 30 s at v0, so nobody leaves a default run
		HalfWidth:  16.5, LaneWidth: 3.5, GreenTime: 30, FirstGreen: Straight,
	}
}

// EquilibriumGap is the gap at which IDM holds the cruise speed:
//
//	s_e = (s0 + ve·T0) / √(1 − (ve/v0)⁴)
func (p Params) EquilibriumGap() float64 {
	return (p.MinGap + p.CruiseSpeed*p.Headway) / math.Sqrt(1-pow4(p.CruiseSpeed/p.MaxSpeed))
}

// QueueLength is the most road that one lane's platoons take at the start.
func (p Params) QueueLength() float64 {
	platoon := float64(p.PlatoonSize)*(p.EquilibriumGap()+p.Length) + p.StartSpread
	return float64(p.PlatoonsPerLane) * platoon
}

// ParamError says that one field of [Params] has an impossible value.
type ParamError struct {
	Field   string // the field's Go name
	Problem string // a phrase that follows the name, such as "must be ..."
}

func (e *ParamError) Error() string { return e.Field + " " + e.Problem }

// maxPerLane keeps the twelve lanes of the paper's intersection under 250,000 vehicles.
const maxPerLane = 20_000

// Validate returns one [*ParamError] for each impossible value, joined. The
// upper bounds lie far beyond road traffic; they keep the arithmetic finite.
func (p Params) Validate() error {
	var errs []error
	require := func(ok bool, field, problem string) {
		if !ok {
			errs = append(errs, &ParamError{field, problem})
		}
	}
	between := bounds.Checker(require)
	between("Accel", p.Accel, 0.01, 100)
	between("Decel", p.Decel, 0.01, 100)
	between("MaxSpeed", p.MaxSpeed, 0.1, 200)
	between("CruiseSpeed", p.CruiseSpeed, 0.1, 200)
	between("Headway", p.Headway, 0.01, 100)
	between("MinGap", p.MinGap, 0.01, 1000)
	between("Length", p.Length, 0.1, 1000)
	between("AreaDepth", p.AreaDepth, 0.1, 10_000)
	between("PlatoonsPerLane", float64(p.PlatoonsPerLane), 1, 1000)
	between("PlatoonSize", float64(p.PlatoonSize), 1, 1000)
	between("StartSpread", p.StartSpread, 0, 10_000)
	between("RoadLength", p.RoadLength, 10, 1e6)
	between("HalfWidth", p.HalfWidth, 1, 1000)
	between("LaneWidth", p.LaneWidth, 0.5, 100)
	between("GreenTime", p.GreenTime, 1, 1e6)
	require(p.FirstGreen <= Right, "FirstGreen", "must be left, straight or right")
	if len(errs) > 0 {
		return errors.Join(errs...)
	}
	require(p.CruiseSpeed < p.MaxSpeed, "CruiseSpeed",
		fmt.Sprintf("must be below the maximum speed of %g m/s, or no gap holds a platoon together", p.MaxSpeed))
	require(p.HalfWidth >= 3*p.LaneWidth, "HalfWidth",
		fmt.Sprintf("must be at least %g m, to span three lanes", 3*p.LaneWidth))
	require(p.PlatoonsPerLane*p.PlatoonSize <= maxPerLane, "PlatoonsPerLane",
		fmt.Sprintf("times the platoon size must be at most %d", maxPerLane))
	return errors.Join(errs...)
}

func pow4(x float64) float64 { x *= x; return x * x }
