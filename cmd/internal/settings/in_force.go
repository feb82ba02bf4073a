package settings

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// Situation is what decides, besides the settings, which keys a run uses.
type Situation struct {
	Platoons, Trace bool
	Network         bool // The input is a SUMO network.
	SUMO, Buildings bool // whether any took part
}

// conditions says when keys are in force. An entry lists keys, or tables with their dot. A key
// is in force unless an entry that names it is false, here or in channelConditions.
func (s Settings) conditions(in Situation) map[string]bool {
	c, r, model := s.Control, s.Radio, models.Named(s.Model)
	junction, ownVehicles := in.Platoons && !s.Straight(), !in.Platoons || s.Platoon.Background
	law := control.Law(c.Law)
	if c.Share == 0 && (!in.Platoons || s.Mobility == "sumo") {
		law = control.IDM
	}
	fallsBack := law.Cooperative() && (c.Timeout > 0 || c.Share > 0)
	driven, radar := law != control.IDM || s.Straight(), law == control.ACC || fallsBack
	return map[string]bool{
		// These decide what is written or checked, fill in other keys, or are given by the run's summary.
		"output. report. compare. require. radio.preset hearing.channel duration_s seed": false,
		"sumo.binary sumo.timeout_s sumo.load_timeout_s sumo.client_order":               false,
		"area.at_origin control.class":                                                   false,

		"warmup_s":                       s.Warmup > 0,
		"mobility platoon. vehicle.":     in.Platoons,
		"junction platoon.background":    junction && in.Network,
		"intersection. platoon.per_lane": junction,
		"platoon.start_spread_m":         junction,
		"intersection.area_depth_m":      !driven && s.Mobility != "sumo",
		"follow.":                        s.Mobility == "follow" && s.Follow != Follow{},

		"intersection.first_green intersection.green_s intersection.drive_on": !in.Network,
		"intersection.lane_width_m intersection.half_width_m":                 !in.Network,
		"vehicle.headway_s vehicle.min_gap_m vehicle.max_speed_mps":           junction || law == control.IDM,
		"vehicle.accel_mps2 vehicle.decel_mps2":                               junction || law == control.IDM,

		"control.":     driven,
		"control.road": in.Platoons,
		"control.share control.vehicles control.max_platoon": c.Share > 0,
		"control.event":                                  s.Straight(),
		"control.event_s control.event_end_s":            c.Event != string(control.NoEvent),
		"control.brake_mps2":                             c.Event == "brake",
		"control.amplitude_mps control.frequency_hz":     c.Event == "sinusoid",
		"control.beacons control.loss control.timeout_s": law.Cooperative(),
		"control.blackout_s control.safe_time_s":         law.Cooperative(),
		"control.fallback_headway_s":                     fallsBack,
		"control.standstill_m":                           law != control.IDM,
		"control.headway_s":                              law == control.ACC || law == control.Ploeg,
		"control.follower_cruise_mps control.acc_lambda": radar,
		"control.c1 control.xi control.omega_n":          law == control.PATH,
		"control.prediction":                             law == control.PATH,
		"control.kp control.kd":                          law == control.Ploeg,

		"radio.parked":                                ownVehicles && in.SUMO,
		"radio.persons_rate":                          ownVehicles && r.PersonsRate > 0,
		"radio.airtime_us":                            r.Airtime > 0,
		"radio.phy radio.payload_bytes":               r.Airtime == 0 || s.OnSidelink(),
		"radio.data_rate_mbps":                        r.Airtime == 0 || s.Hearing.BySINR() && len(s.Hearing.ErrorCurve) == 0,
		"radio.basic_rate_mbps radio.propagation_us":  r.Airtime == 0 && r.PHY == "paper",
		"radio.phy_header_bits radio.mac_header_bits": r.Airtime == 0 && r.PHY == "paper",
		"radio.extra_retries":                         model.Name == models.Default.Name,
		"packet.":                                     model.Packets,
		"packet.jitter":                               slices.Contains(s.Packet.Traffic[:], string(packet.Periodic)),

		"hearing.wall_db hearing.inside_db_per_m":                 in.Buildings,
		"hearing.fading hearing.fading_db hearing.nakagami_m":     model.OnPhysicalChannel == "",
		"hearing.noise_dbm hearing.sense_dbm hearing.error_curve": model.OnPhysicalChannel == "",

		"hearing.calibrated_m": s.Hearing.Calibrated != [2]float64{},

		"sidelink.packet_subchannels": s.Sidelink.Subchannels > 0,
		"sidelink.reevaluation":       r.Technology == nrV2X,
		"sidelink.keep":               s.Sidelink.Period > 0,
		"sidelink.sinr_db":            !math.IsInf(s.Sidelink.SINR, 1),

		"area.":  s.Area.Radius > 0,
		"trace.": in.Trace,
		"sumo.":  in.SUMO && !in.Platoons || len(s.SUMO.Args) > 0,
	}
}

// Entry is a key that is in force.
type Entry struct{ Key, Value, Meaning string }

// InForce lists the keys that played a part in a run, whose settings hold no "auto". It leaves
// out those that are empty, and the values of the classes that do not use them.
func (s Settings) InForce(in Situation) (entries []Entry) {
	conditions, channel := s.conditions(in), s.channelConditions()
	gap, headway := s.ControlParams().Spacing()
	s.Control.Standstill, s.Control.Headway = gap, headway // The law's own take the place of 0.
	s.Sidelink = s.ownSidelink()
	for _, k := range s.keys() {
		value := s.valueInForce(k)
		if holds(conditions, k.name) && holds(channel, k.name) && !slices.Contains([]string{"", "[]", "auto"}, value) {
			entries = append(entries, Entry{k.name, value, k.tag.Get("doc")})
		}
	}
	return entries
}

func holds(conditions map[string]bool, key string) bool {
	table, _, _ := strings.Cut(key, ".")
	if strings.HasPrefix(key, stationsPrefix) {
		_, leaf := splitStationKey(key)
		key = stationsPrefix + "KIND." + leaf
	}
	for names, met := range conditions {
		if !met && slices.ContainsFunc(strings.Fields(names), func(name string) bool { return name == key || name == table+"." }) {
			return false
		}
	}
	return true
}

// valueInForce names the classes where a key has a value for each.
func (s Settings) valueInForce(k key) string {
	if k.value.Kind() != reflect.Array || k.value.Len() != len(s.Radio.Rates) {
		return strings.Trim(literal(k.value), `"`)
	}
	var values []string
	for m := range s.Radio.Rates {
		byCAMRules := s.FollowsCAMRules(m) && (k.name == "radio.rates_hz" || k.name == "packet.traffic")
		if s.Sends(m) && !byCAMRules {
			values = append(values, fmt.Sprintf("%s: %s", s.ClassName(m), strings.Trim(literal(k.value.Index(m)), `"`)))
		}
	}
	return strings.Join(values, ", ")
}

// channelConditions is conditions for the channel and the messages. A run warns if one of
// these keys was changed and is not in force.
func (s Settings) channelConditions() map[string]bool {
	h, rates := s.Hearing, s.Radio.Rates
	physical, sinr, cam := !h.OnDisk(), h.BySINR(), s.Messages.Generation == "cam"
	twoSlope := physical && h.PathLoss == string(propagation.TwoSlope)
	logDistance := twoSlope || physical && h.PathLoss == string(propagation.LogDistance)
	dot11p := !s.OnSidelink()
	return map[string]bool{
		"sidelink.": !dot11p,

		"radio.cw_min radio.cw_max radio.aifsn radio.slot_us radio.sifs_us radio.extra_retries": dot11p,
		"radio.airtime_us radio.phy radio.data_rate_mbps radio.basic_rate_mbps":                 dot11p,
		"radio.phy_header_bits radio.mac_header_bits radio.propagation_us":                      dot11p,
		"packet.queue_packets packet.lifetime_ms packet.sense_us":                               dot11p,
		"hearing.threshold_dbm hearing.sense_dbm hearing.error_curve":                           dot11p,
		"hearing.fading hearing.nakagami_m hearing.fading_db":                                   dot11p,

		"hearing.vehicles": physical,
		"hearing.path_loss hearing.shadowing_db hearing.buildings":      physical,
		"hearing.power_dbm hearing.threshold_dbm hearing.frequency_ghz": physical,
		"hearing.exponent hearing.wall_db hearing.inside_db_per_m":      logDistance,
		"hearing.fading hearing.noise_dbm hearing.sense_dbm":            sinr,

		"stations.KIND.antenna_m stations.KIND.power_dbm stations.KIND.gain_db": physical,

		"stations.KIND.payload_bytes":          s.Radio.Airtime == 0 || !dot11p,
		"messages.roadside":                    s.Radio.Units() > 0,
		"hearing.break_m hearing.far_exponent": twoSlope,
		"hearing.shadowing_m":                  physical && h.Shadowing != [2]float64{},
		"hearing.effective_height_m":           physical && h.PathLoss == string(propagation.WinnerB1),
		"hearing.error_curve":                  sinr,
		"hearing.nakagami_m":                   sinr && h.Fading == string(propagation.Nakagami),
		"hearing.fading_db":                    sinr && h.Fading == string(propagation.LogNormal),
		"messages.cam_sizes_bytes":             cam && (s.Radio.Airtime == 0 || !dot11p),
		"radio.payload_bytes":                  !cam || max(rates[0], rates[1], rates[3]) > 0,
	}
}

// UnusedKeys lists the keys of the channel and the messages that differ from their
// defaults and have no effect beside the other settings.
func (s Settings) UnusedKeys() (unused []string) {
	base, conditions := Defaults(), s.channelConditions()
	base.Hearing.ChannelKind = channelKind(s.Hearing.Channel)
	base.Radio.Access = preset(s.Radio.Preset)
	for _, d := range s.Differences(base) {
		if !holds(conditions, d.Key) {
			unused = append(unused, d.Key)
		}
	}
	return unused
}
