package control

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Step is the time between two commands of a controller, in s.
const Step = 0.01

// Law is how a follower chooses its acceleration.
type Law string

// The followers' laws.
const (
	IDM   Law = "idm"   // the paper's intelligent driver model, which has no engine
	ACC   Law = "acc"   // a time gap, by radar alone
	PATH  Law = "path"  // a constant gap, by the beacons of the leader and of the car in front
	Ploeg Law = "ploeg" // a short time gap, by radar and the beacons of the car in front
)

// Cooperative tells whether the law needs beacons.
func (l Law) Cooperative() bool { return l == PATH || l == Ploeg }

// Event is what disturbs a leader on an open road.
type Event string

// The events.
const (
	NoEvent  Event = "none"
	Brake    Event = "brake"    // it brakes to a stop
	Sinusoid Event = "sinusoid" // the speed that it wants swings
)

// Params describes the controllers, the engine and the fate of beacons.
type Params struct {
	Law Law
	// Standstill, s0 in m, and Headway, h in s, make the desired gap s0 + h·v.
	// At 0 each takes the law's usual value. PATH has no headway.
	Standstill, Headway float64

	Lag                float64 // τ of the engine, s
	MaxAccel, MaxDecel float64 // of the engine, m/s²

	CruiseGain  float64 // k, 1/s
	CruiseLimit float64 // m/s², in both directions
	// FollowerCruise is the speed in m/s that ACC wants on a free road.
	FollowerCruise float64
	Lambda         float64 // λ of ACC, 1/s
	C1             float64 // PATH's weight of the leader
	Xi             float64 // ξ, PATH's damping ratio
	Omega          float64 // ω, PATH's bandwidth, 1/s
	Prediction     bool    // PATH extrapolates a beacon's speed by its acceleration
	Kp, Kd         float64 // Ploeg's gains, 1/s² and 1/s

	// Ideal sends every car's beacon at each multiple of 0.1 s, to arrive at
	// once. Otherwise beacons come through [Sim.Receive].
	Ideal bool
	Loss  float64 // the chance that a receiver loses a beacon that reached it
	Seed  uint64  // of that loss
	// Every beacon sent from BlackoutFrom to BlackoutTo inclusive, in s, is
	// lost. There is no blackout if BlackoutTo is 0.
	BlackoutFrom, BlackoutTo float64
	// Timeout is the time in s without a beacon after which a follower falls
	// back to ACC at FallbackHeadway, until beacons return. At 0 it never does.
	Timeout, FallbackHeadway float64
	// SafeTime is the longest time between two beacons that counts as safe, s.
	SafeTime float64

	Event                Event
	EventStart, EventEnd float64 // s; an end of 0 is never
	Braking              float64 // m/s²
	Amplitude            float64 // m/s
	Frequency            float64 // Hz
}

// Defaults returns Plexe's values, with the given law.
func Defaults(law Law) Params {
	return Params{
		Law: law, Lag: 0.5, MaxAccel: 2.5, MaxDecel: 9,
		CruiseGain: 1, CruiseLimit: 1.5, FollowerCruise: 40, Lambda: 0.1,
		C1: 0.5, Xi: 1, Omega: 0.2, Prediction: true, Kp: 0.2, Kd: 0.7,
		FallbackHeadway: 1.2, SafeTime: 0.3,
		Event: NoEvent, EventStart: 5, Braking: 8, Amplitude: 10 / 3.6, Frequency: 0.2,
	}
}

// Spacing returns s0 in m and h in s, with the law's usual values filled in.
func (p Params) Spacing() (standstill, headway float64) {
	switch p.Law {
	case PATH:
		return cmp.Or(p.Standstill, 5), 0
	case Ploeg:
		return cmp.Or(p.Standstill, 2), cmp.Or(p.Headway, 0.5)
	}
	return cmp.Or(p.Standstill, 2), cmp.Or(p.Headway, 1.2)
}

// steadyGap is the gap that a follower keeps at a constant speed v.
func (p Params) steadyGap(m mobility.Params, v float64) float64 {
	if p.Law == IDM {
		m.CruiseSpeed = v
		return m.EquilibriumGap()
	}
	standstill, headway := p.Spacing()
	return standstill + headway*v
}

// Validate returns one [*mobility.ParamError] for each impossible value, joined.
func (p Params) Validate() error {
	var errs []error
	require := func(ok bool, field, problem string) {
		if !ok {
			errs = append(errs, &mobility.ParamError{Field: field, Problem: problem})
		}
	}
	between := bounds.Checker(require)
	between("Standstill", p.Standstill, 0, 200)
	between("Headway", p.Headway, 0, 10)
	between("Lag", p.Lag, 0, 10)
	between("MaxAccel", p.MaxAccel, 0.1, 100)
	between("MaxDecel", p.MaxDecel, 0.1, 100)
	between("CruiseGain", p.CruiseGain, 0.01, 10)
	between("CruiseLimit", p.CruiseLimit, 0.1, 100)
	between("FollowerCruise", p.FollowerCruise, 0.1, 200)
	between("Lambda", p.Lambda, 0, 100)
	between("C1", p.C1, 0, 1)
	between("Xi", p.Xi, 1, 100)
	between("Omega", p.Omega, 0, 100)
	between("Kp", p.Kp, 0, 100)
	between("Kd", p.Kd, 0, 100)
	between("Loss", p.Loss, 0, 1)
	between("BlackoutFrom", p.BlackoutFrom, 0, 1e9)
	between("Timeout", p.Timeout, 0, 1e6)
	between("FallbackHeadway", p.FallbackHeadway, 0.1, 10)
	between("SafeTime", p.SafeTime, Step, 1e6)
	between("EventStart", p.EventStart, 0, 1e9)
	between("Braking", p.Braking, 0.01, 100)
	between("Amplitude", p.Amplitude, 0, 100)
	between("Frequency", p.Frequency, 0.001, 5)
	require(slices.Contains([]Law{IDM, ACC, PATH, Ploeg}, p.Law), "Law", "must be idm, acc, path or ploeg")
	require(slices.Contains([]Event{NoEvent, Brake, Sinusoid}, p.Event), "Event", "must be none, brake or sinusoid")
	require(!(p.Headway > 0 && p.Headway < Step), "Headway", "must be 0 or at least the control step of 0.01 s")
	require(p.BlackoutTo >= p.BlackoutFrom, "BlackoutTo", "must not end before it begins")
	require(p.EventEnd == 0 || p.EventEnd > p.EventStart, "EventEnd", "must be 0 or later than the event's start")
	return errors.Join(errs...)
}

// timeSlack makes a time that is due at a control step count at that step,
// however it was rounded.
const timeSlack = 1e-7

// seconds is the time of a control step. Dividing gives the nearest number to
// the decimal, which multiplying by Step does not.
func seconds(steps int) float64 { return float64(steps) / (1 / Step) }

// Steps returns how many control steps make the given time, and whether that is
// a whole number above 0.
func Steps(time float64) (steps int, whole bool) {
	steps = int(math.Round(time / Step))
	return steps, steps > 0 && math.Abs(seconds(steps)-time) < timeSlack
}
