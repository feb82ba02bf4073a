package settings

import (
	"fmt"
	"math"
	"reflect"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Control is the [control] table.
type Control struct {
	Law   string  `toml:"law" control:"Law" oneof:"idm acc path ploeg" doc:"The followers' law: the paper's, radar alone, or one of two that need beacons."`
	Road  string  `toml:"road" oneof:"junction straight" doc:"straight is one platoon of platoon.size at vehicle.cruise_speed_mps on an open road."`
	Event string  `toml:"event" control:"Event" oneof:"none brake sinusoid" doc:"What the leader does on the straight road."`
	Start float64 `toml:"event_s" control:"EventStart" doc:"When the event begins."`
	End   float64 `toml:"event_end_s" control:"EventEnd" doc:"When the leader returns to its cruise speed; 0 is never."`
	Brake float64 `toml:"brake_mps2" control:"Braking" doc:"The leader's command in the event brake."`
	Swing float64 `toml:"amplitude_mps" control:"Amplitude" doc:"How far its wanted speed swings in the sinusoid: 10 km/h."`
	Rate  float64 `toml:"frequency_hz" control:"Frequency" doc:"How fast it swings."`

	Share      float64  `toml:"share" range:"0..1" doc:"The share of a scenario's own vehicles that drive by the law, among its other traffic; 0 is their baseline."`
	Vehicles   []string `toml:"vehicles" doc:"The vehicle classes or types that the share is taken of."`
	MaxPlatoon int      `toml:"max_platoon" range:"0..1000000" doc:"The most cars in one of their strings; 0 sets no limit."`
	// ShareGiven tells that a file or the command line set the share, if only to 0. It is no key.
	ShareGiven bool `toml:"-"`

	Beacons  string    `toml:"beacons" oneof:"radio ideal" doc:"ideal beacons leave at each multiple of 0.1 s and arrive at once."`
	Class    int       `toml:"class" range:"-1..3" doc:"The access category of the beacons, whose packets then come periodically. -1 takes that of the CAMs, else the one nearest 10 Hz."`
	Loss     float64   `toml:"loss" control:"Loss" doc:"A further chance that a receiver loses a beacon, independently of all others."`
	Blackout []float64 `toml:"blackout_s" doc:"[from, to]: every beacon sent in that time is lost."`
	Timeout  float64   `toml:"timeout_s" control:"Timeout" doc:"Without a beacon for this long, a follower falls back to acc. 0 is never, or 0.5 with a share."`
	Fallback float64   `toml:"fallback_headway_s" control:"FallbackHeadway" doc:"The time gap that it then opens."`
	SafeTime float64   `toml:"safe_time_s" control:"SafeTime" doc:"The longest time between beacons that the safe-time ratio counts as safe."`

	Standstill     float64 `toml:"standstill_m" control:"Standstill" doc:"s_0 of the desired gap s_0 + h v, and so all of path's gap. 0 is 5 for path, else 2."`
	Headway        float64 `toml:"headway_s" control:"Headway" doc:"h. 0 is 1.2 for acc and 0.5 for ploeg; path has none."`
	Lag            float64 `toml:"lag_s" control:"Lag" doc:"τ: the engine's lag."`
	MaxAccel       float64 `toml:"max_accel_mps2" control:"MaxAccel" doc:"The engine's limit."`
	MaxDecel       float64 `toml:"max_decel_mps2" control:"MaxDecel" doc:"The brakes' limit."`
	CruiseGain     float64 `toml:"cruise_gain" control:"CruiseGain" doc:"k of cruise control, in 1/s."`
	CruiseLimit    float64 `toml:"cruise_limit_mps2" control:"CruiseLimit" doc:"The most that cruise control asks for."`
	FollowerCruise float64 `toml:"follower_cruise_mps" control:"FollowerCruise" doc:"The speed that acc wants on a free road."`
	Lambda         float64 `toml:"acc_lambda" control:"Lambda" doc:"λ of acc, in 1/s."`
	C1             float64 `toml:"c1" control:"C1" doc:"C_1 of path: the leader's weight."`
	Xi             float64 `toml:"xi" control:"Xi" doc:"ξ of path: the damping ratio."`
	Omega          float64 `toml:"omega_n" control:"Omega" doc:"ω_n of path, in 1/s."`
	Prediction     bool    `toml:"prediction" control:"Prediction" doc:"Whether path extrapolates a beacon's speed by its acceleration."`
	Kp             float64 `toml:"kp" control:"Kp" doc:"k_p of ploeg, in 1/s²."`
	Kd             float64 `toml:"kd" control:"Kd" doc:"k_d of ploeg, in 1/s."`
}

func defaultControl() Control {
	c, p := Control{Road: "junction", Vehicles: []string{"passenger"}, MaxPlatoon: 8, Beacons: "radio", Class: -1}, control.Defaults(control.IDM)
	p.Amplitude = math.Round(p.Amplitude*1e4) / 1e4
	for key, param := range fieldsOf(c.keys(), "control", &p) {
		key.value.Set(param.Convert(key.value.Type()))
	}
	return c
}

func (c *Control) keys() []key { return keysOf("control.", reflect.ValueOf(c).Elem()) }

// ControlParams returns the parameters of the platoons' control.
func (s Settings) ControlParams() control.Params {
	p := control.Params{Ideal: s.Control.Beacons == "ideal", Seed: uint64(s.Seed)}
	for key, param := range fieldsOf(s.Control.keys(), "control", &p) {
		param.Set(key.value.Convert(param.Type()))
	}
	if span := s.Control.Blackout; len(span) == 2 {
		p.BlackoutFrom, p.BlackoutTo = span[0], span[1]
	}
	return p
}

// Straight tells whether one platoon drives on an open road.
func (s Settings) Straight() bool { return s.Control.Road == "straight" }

// Controlled tells whether the platoons drive by other rules than the paper's.
func (s Settings) Controlled() bool { return s.Control.Law != string(control.IDM) || s.Straight() }

const shareKey = "control.share"

// omits tells whether a key must not be written out. A share that is given asks for mixed traffic, even if it is 0.
func (s Settings) omits(name string) bool { return name == shareKey && !s.WantsShare() }

// WantsShare tells whether the user asked for a share of controlled cars, or for its baseline.
func (s Settings) WantsShare() bool { return s.Control.Share > 0 || s.Control.ShareGiven }

// Steered tells whether the radio's results change how the vehicles move.
func (s Settings) Steered() bool {
	return control.Law(s.Control.Law).Cooperative() && s.Control.Beacons == "radio" && (s.Mobility != "sumo" || s.Control.Share > 0)
}

// ofPlatoons returns the settings as if all radios had the rates of a platoon's cars.
func (s Settings) ofPlatoons() Settings {
	if rates := s.Station(PlatoonKind).Rates; rates != nil {
		s.Radio.Rates, s.Messages.Generation = *rates, "fixed"
	}
	return s
}

// SendsBeacons reports whether a platoon's cars have any traffic in the beacons' class.
func (s Settings) SendsBeacons() bool { return s.ofPlatoons().AllSend(s.BeaconClass()) }

// BeaconClass returns the access category that carries the beacons.
func (s Settings) BeaconClass() int {
	const usualRate = 10 // Hz
	s = s.ofPlatoons()
	if s.Control.Class >= 0 {
		return s.Control.Class
	} else if s.Messages.Generation == "cam" {
		return messages.CAMClass
	}
	best := 0
	for class, rate := range s.Radio.Rates {
		if rate > 0 && (s.Radio.Rates[best] == 0 || math.Abs(rate-usualRate) < math.Abs(s.Radio.Rates[best]-usualRate)) {
			best = class
		}
	}
	return best
}

// DescribeBeacons says in a few words how the beacons travel.
func (s Settings) DescribeBeacons() string {
	s = s.ofPlatoons()
	c := &s.Control
	text := fmt.Sprintf("%s, periodic at %g Hz", s.ClassName(s.BeaconClass()), s.Radio.Rates[s.BeaconClass()])
	if s.FollowsCAMRules(s.BeaconClass()) {
		text = s.ClassName(messages.CAMClass) + ", by the CAM rules"
	}
	switch {
	case s.Messages.DCC == string(messages.Off):
	case s.OnSidelink():
		text += ", under congestion control"
	default:
		text += ", under " + s.Messages.DCC + " congestion control"
	}
	if c.Beacons == "ideal" {
		text = "ideal, at 10 Hz"
	}
	if c.Loss > 0 {
		text += fmt.Sprintf(", with a further loss of %.4g%%", 100*c.Loss)
	}
	if len(c.Blackout) == 2 {
		text += fmt.Sprintf(", blacked out from %g to %g s", c.Blackout[0], c.Blackout[1])
	}
	return text
}

// topSpeed is v_0. The paper's value suits a town. If the straight road's cruise
// speed is above it, the speed that followers want takes its place.
func (s Settings) topSpeed() float64 {
	if v := s.Vehicle; s.Straight() && v.MaxSpeed == mobility.Defaults().MaxSpeed && v.MaxSpeed <= v.CruiseSpeed {
		return s.Control.FollowerCruise
	}
	return s.Vehicle.MaxSpeed
}

// controlConflict is conflict for the [control] table.
func (s *Settings) controlConflict() (keys []string, problem string) {
	c := &s.Control
	_, wholeSteps := control.Steps(s.Step)
	switch {
	case len(c.Blackout) > 0 && (len(c.Blackout) != 2 || c.Blackout[0] < 0 || c.Blackout[1] < c.Blackout[0] || c.Blackout[1] == 0):
		return []string{"control.blackout_s"}, "control.blackout_s must be [from, to], as in [5, 7.5], or [] for none"
	case s.Controlled() && !wholeSteps:
		return []string{"step_s", "control.law", "control.road"}, fmt.Sprintf("step_s must be a multiple of the control step of %g s, not %g", control.Step, s.Step)
	case s.Controlled() && (c.Law != string(control.IDM) || s.topSpeed() != s.Vehicle.MaxSpeed) && c.FollowerCruise <= s.Vehicle.CruiseSpeed:
		return []string{"control.follower_cruise_mps", "vehicle.cruise_speed_mps"},
			fmt.Sprintf("control.follower_cruise_mps must be above vehicle.cruise_speed_mps (%g), or followers cannot catch up", s.Vehicle.CruiseSpeed)
	}
	return nil, ""
}
