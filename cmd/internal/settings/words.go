package settings

import (
	"cmp"
	"slices"
	"strings"
)

// units has the unit that each ending of a key stands for. Longer endings come first.
var units = [][2]string{
	{"_db_per_m", "dB/m"}, {"_mps2", "m/s²"}, {"_mps", "m/s"}, {"_mbps", "Mbit/s"}, {"_dbm", "dBm"}, {"_db", "dB"},
	{"_ghz", "GHz"}, {"_mhz", "MHz"}, {"_khz", "kHz"}, {"_hz", "Hz"}, {"_us", "µs"}, {"_ms", "ms"}, {"_s", "s"}, {"_m", "m"}, {"_bytes", "bytes"}, {"_bits", "bits"},
}

// keyWords names the keys whose own names would not tell a reader enough.
var keyWords = map[string]string{
	"step_s": "time step", "warmup_s": "warm-up",

	"intersection.green_s": "green time", "platoon.per_lane": "platoons on a lane", "platoon.size": "platoon size",
	"vehicle.accel_mps2": "highest acceleration", "vehicle.decel_mps2": "comfortable braking", "vehicle.max_speed_mps": "top speed",
	"vehicle.headway_s": "time gap", "vehicle.min_gap_m": "standstill gap", "vehicle.length_m": "vehicle length",

	"control.law": "control law", "control.share": "share of controlled vehicles", "control.max_platoon": "longest string",
	"control.standstill_m": "standstill gap", "control.headway_s": "time gap", "control.fallback_headway_s": "time gap in fallback",
	"control.loss": "added beacon loss", "control.timeout_s": "beacon timeout", "control.class": "beacons' access category",
	"control.event_s": "start of the event", "control.brake_mps2": "leader's braking", "control.lag_s": "engine lag",
	"control.max_accel_mps2": "highest acceleration", "control.max_decel_mps2": "hardest braking",

	"radio.range_m": "radio range", "radio.equipment_rate": "share of vehicles with a radio", "radio.persons_rate": "share of persons with a radio",
	"radio.rates_hz": "message rates", "radio.roadside_m": "roadside units at", "radio.roadside": "roadside units at",
	"messages.roadside": "roadside messages", "radio.sifs_us": "SIFS", "radio.aifsn": "AIFSN",
	"radio.cw_min": "least contention window", "radio.cw_max": "largest contention window", "radio.phy": "PHY",

	"sidelink.mcs": "MCS", "sidelink.sinr_db": "SINR threshold", "sidelink.rsrp_dbm": "RSRP threshold", "sidelink.keep": "keep probability",
	"sidelink.period_ms": "reservation period", "sidelink.sensing_ms": "sensing window", "sidelink.spacing_khz": "subcarrier spacing",
	"sidelink.subchannel_rb": "resource blocks in a subchannel", "sidelink.emission": "in-band emission",

	"hearing.rule": "hearing rule", "hearing.power_dbm": "transmit power", "hearing.threshold_dbm": "reception threshold",
	"hearing.sense_dbm": "sensing level", "hearing.exponent": "path loss exponent", "hearing.break_m": "break distance",
	"hearing.wall_db": "loss at a wall", "hearing.inside_db_per_m": "loss inside buildings", "hearing.shadowing_m": "shadowing distance",
	"hearing.nakagami_m": "Nakagami m", "hearing.vehicles": "blocking by vehicles",

	"messages.generation": "message generation", "messages.dcc": "congestion control", "messages.cam_sizes_bytes": "CAM sizes",
	"packet.queue_packets": "queue length in packets", "packet.lifetime_ms": "packet lifetime", "packet.sense_us": "sensing delay",
	"area.radius_m": "area's radius", "output.format": "output format", "report.vehicle": "watched vehicle",
}

// stationWords names the keys of a station, after its kind.
var stationWords = map[string]string{
	"antenna_m": "antenna height", "power_dbm": "transmit power", "gain_db": "antenna gain",
	"rates_hz": "message rates", "payload_bytes": "payload", "size_m": "size",
}

// Words returns what a figure calls a key, and its unit if it has one. The name
// is empty if there is no such key.
func Words(name string) (words, unit string) {
	if _, err := new(Settings).find(name); err != nil {
		return "", ""
	}
	stem := name
	ending := slices.IndexFunc(units, func(u [2]string) bool { return strings.HasSuffix(name, u[0]) })
	if ending >= 0 && name != "hearing.nakagami_m" { // That m is a symbol.
		stem, unit = strings.TrimSuffix(name, units[ending][0]), units[ending][1]
	}
	if strings.HasPrefix(name, stationsPrefix) {
		kind, leaf := splitStationKey(name)
		return kind + " " + stationWords[leaf], unit
	}
	withoutTable := stem[strings.Index(stem, ".")+1:]
	return cmp.Or(keyWords[name], strings.NewReplacer("_", " ", ".", " ").Replace(withoutTable)), unit
}
