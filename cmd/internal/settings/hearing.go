package settings

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Hearing is the [hearing] table. A "hearing" tag names the parameter whose range propagation.Params checks.
type Hearing struct {
	Channel string `toml:"channel" oneof:"none street motorway urban highway" doc:"Fills in the next six keys, except for those that are given beside it."`
	ChannelKind
	Decorrelation   [2]float64 `toml:"shadowing_m" range:"0.1..1e5" doc:"The distance over which shadowing is forgotten, in sight and out of sight."`
	FadingDeviation float64    `toml:"fading_db" hearing:"Sigma" doc:"The standard deviation of lognormal fading."`
	Buildings       string     `toml:"buildings" doc:"A SUMO polygon file, in place of the scenario's buildings."`

	Power       float64 `toml:"power_dbm" range:"-50..60" doc:"Radiated power."`
	Threshold   float64 `toml:"threshold_dbm" range:"-130..0" doc:"The weakest signal that is heard, or locked on."`
	Frequency   float64 `toml:"frequency_ghz" hearing:"Frequency" doc:"The carrier."`
	Exponent    float64 `toml:"exponent" hearing:"Exponent" doc:"Of the log-distance path loss, and of two-slope up to its break; 2 is free space."`
	Break       float64 `toml:"break_m" hearing:"Break" doc:"Where two-slope changes its exponent; 0 follows the antennas' heights."`
	FarExponent float64 `toml:"far_exponent" hearing:"FarExponent" doc:"Of two-slope beyond its break."`
	WallLoss    float64 `toml:"wall_db" hearing:"WallLoss" doc:"Lost at each wall (log-distance, two-slope)."`
	DepthLoss   float64 `toml:"inside_db_per_m" hearing:"DepthLoss" doc:"Lost in each metre inside a building (log-distance, two-slope)."`
	Height      float64 `toml:"effective_height_m" hearing:"Height" doc:"The antennas' height less that of the surroundings (winner-b1)."`

	Noise      float64      `toml:"noise_dbm" range:"-130..0" doc:"The receiver's noise (sinr)."`
	Sense      float64      `toml:"sense_dbm" range:"-130..0" doc:"The summed power that makes the medium busy (sinr)."`
	ErrorCurve [][2]float64 `toml:"error_curve" doc:"Pairs [SINR in dB, frame loss]. Without them, the NIST model of radio.data_rate_mbps (sinr)."`

	Calibrated [2]float64 `toml:"calibrated_m" range:"0..1e5" doc:"The distances over which the channel was fitted, unless both are 0. A run far beyond them says so."`
}

// ChannelKind is the part of [hearing] that a channel fills in.
type ChannelKind struct {
	Rule      string     `toml:"rule" oneof:"disk budget sinr" doc:"A disk of radio.range_m, a link budget, or reception by signal to interference and noise."`
	PathLoss  string     `toml:"path_loss" oneof:"log-distance two-slope 3gpp-urban 3gpp-highway winner-b1" doc:"The law of the mean loss."`
	Shadowing [2]float64 `toml:"shadowing_db" hearing:"Shadowing" doc:"The standard deviation of a link's slow shadowing, in sight and out of sight."`
	Fading    string     `toml:"fading" oneof:"none nakagami lognormal" doc:"Drawn for each frame and receiver (sinr)."`
	NakagamiM float64    `toml:"nakagami_m" hearing:"Nakagami m" doc:"The shape of nakagami fading; 1 is Rayleigh fading."`
	Vehicles  string     `toml:"vehicles" oneof:"none 3gpp knife-edge" doc:"The loss behind vehicles in the way, with or without a radio."`
}

// hearingRules says what decides a reception under each choice of hearing.rule.
var hearingRules = map[string]struct{ distance, meanPower, sinr bool }{
	"disk":   {distance: true},
	"budget": {meanPower: true},
	"sinr":   {sinr: true},
}

// OnDisk tells whether distance alone decides who hears whom.
func (k ChannelKind) OnDisk() bool { return hearingRules[k.Rule].distance }

// ByBudget tells whether radios hear each other while their mean power reaches the threshold.
func (k ChannelKind) ByBudget() bool { return hearingRules[k.Rule].meanPower }

// BySINR tells whether each frame is received by its ratio of signal to interference and noise.
func (k ChannelKind) BySINR() bool { return hearingRules[k.Rule].sinr }

// Blocks tells whether vehicles weaken the links that pass them.
func (k ChannelKind) Blocks() bool {
	return !k.OnDisk() && propagation.VehicleLoss(k.Vehicles).Blocks()
}

func defaultHearing() Hearing {
	p := propagation.Defaults()
	return Hearing{
		Channel: "none", ChannelKind: channelKind("none"), FadingDeviation: p.Fading.Sigma,
		Power: p.Power, Threshold: p.Threshold, Frequency: p.Frequency / 1e9, Exponent: p.Exponent,
		WallLoss: p.WallLoss, DepthLoss: p.DepthLoss, Height: p.Height, Noise: p.Noise, Sense: p.Sense,
		Break: p.Break, FarExponent: p.FarExponent, Decorrelation: p.Decorrelation,
	}
}

// Propagation returns the parameters of the channel, for any rule but the disk.
func (s Settings) Propagation() propagation.Params {
	h := s.Hearing
	p := propagation.Params{
		Budget: hearing.Budget{
			Power: h.Power, Threshold: h.Threshold, Frequency: h.Frequency * 1e9,
			Exponent: h.Exponent, WallLoss: h.WallLoss, DepthLoss: h.DepthLoss,
		},
		PathLoss: propagation.PathLoss(h.PathLoss), Break: h.Break, FarExponent: h.FarExponent, Height: h.Height,
		Shadowing: h.Shadowing, Decorrelation: h.Decorrelation, Vehicles: propagation.VehicleLoss(h.Vehicles), Seed: uint64(s.Seed),
		SINR: h.BySINR(), Fading: propagation.Fading{Law: propagation.FadingLaw(h.Fading), M: h.NakagamiM, Sigma: h.FadingDeviation},
		Noise: h.Noise, Sense: h.Sense, DataRate: s.Radio.DataRate * 1e6,
	}
	for _, point := range h.ErrorCurve {
		p.ErrorCurve = append(p.ErrorCurve, propagation.ErrorPoint{SINR: point[0], Loss: point[1]})
	}
	return s.withSidelinkReceiver(p)
}

// HearingRule returns who hears whom among the given buildings. It is a
// *propagation.Channel, unless a disk or a plain link budget does.
func (s Settings) HearingRule(buildings []hearing.Building) (hearing.Rule, error) {
	switch p := s.Propagation(); {
	case s.Hearing.OnDisk():
		return hearing.Disk{Range: s.Radio.Range}, nil
	case !p.SINR && p.PathLoss == propagation.LogDistance && p.Shadowing == [2]float64{} && !s.HasStations():
		return hearing.NewLinkBudget(p.Budget, buildings)
	default:
		return propagation.New(p, buildings)
	}
}

// RingReach is how far in m the rings of distance.csv reach under the rule.
func (s Settings) RingReach(rule hearing.Rule, buildings int) float64 {
	switch {
	case s.Output.Distance > 0:
		return s.Output.Distance
	case !s.Hearing.BySINR():
		return s.Reach(rule)
	}
	// Fading carries frames beyond the reach. A long reach is cut short, above all
	// among buildings, so that the rings stay narrow where most links are.
	widest := 50.0
	if buildings > 0 {
		widest = 25
	}
	return radio.DistanceBins * min(5*math.Ceil(1.5*s.Reach(rule)/radio.DistanceBins/5), widest)
}
