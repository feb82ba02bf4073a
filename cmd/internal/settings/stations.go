package settings

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/suggest"
)

// This file is the [stations.KIND] tables. Their names are the user's, so unlike all
// other keys, theirs exist only once they are set.

const stationsPrefix = "stations."

// The kinds that are neither a vehicle class nor a type.
const (
	RoadsideKind = "roadside"
	PersonKind   = "person"
)

// PlatoonKind is the vehicle class of a platoon's cars.
const PlatoonKind = "passenger"

// Station is one [stations.KIND] table. A key that is not given is nil. Copies of
// Settings share these values, so they are replaced and never changed.
type Station struct {
	Kind    string
	Antenna *float64    `toml:"antenna_m" station:"Antenna" doc:"The antenna's height above the road."`
	Power   *float64    `toml:"power_dbm" station:"Power" doc:"In place of hearing.power_dbm."`
	Gain    *float64    `toml:"gain_db" station:"Gain" doc:"The antenna's gain, in sending and in receiving."`
	Rates   *[4]float64 `toml:"rates_hz" station:"Rate" doc:"In place of radio.rates_hz and of the CAM rules."`
	Payload *[4]int     `toml:"payload_bytes" range:"0..65535" repeat:"true" doc:"In place of radio.payload_bytes: one number, or one for each class."`
	Size    *[3]float64 `toml:"size_m" station:"Size" doc:"The length, width and height of the body behind the position."`
}

// Station returns the keys that are given for any of the kinds. A later kind wins.
func (s Settings) Station(kinds ...string) (merged Station) {
	for _, kind := range kinds {
		if k, found := s.findKind(kind); found {
			own := s.Stations[k]
			merged = Station{
				kind, cmp.Or(own.Antenna, merged.Antenna), cmp.Or(own.Power, merged.Power), cmp.Or(own.Gain, merged.Gain),
				cmp.Or(own.Rates, merged.Rates), cmp.Or(own.Payload, merged.Payload), cmp.Or(own.Size, merged.Size),
			}
		}
	}
	return merged
}

func (s *Settings) findKind(kind string) (int, bool) {
	return slices.BinarySearchFunc(s.Stations, kind, func(st Station, kind string) int { return strings.Compare(st.Kind, kind) })
}

// keys lists those that are given.
func (st Station) keys() (keys []key) {
	for field, value := range reflect.ValueOf(st).Fields() {
		if value.Kind() == reflect.Pointer && !value.IsNil() {
			keys = append(keys, key{stationsPrefix + st.Kind + "." + field.Tag.Get("toml"), value.Elem(), field.Tag})
		}
	}
	return keys
}

func stationKeys(stations []Station) (keys []key) {
	for _, st := range stations {
		keys = append(keys, st.keys()...)
	}
	return keys
}

// splitStationKey parts stations.KIND.LEAF. The kind may hold dots, and may be in quotes.
func splitStationKey(name string) (kind, leaf string) {
	name = strings.TrimPrefix(name, stationsPrefix)
	dot := strings.LastIndexByte(name, '.')
	kind, leaf = name[:max(dot, 0)], name[dot+1:]
	if last := len(kind) - 1; last > 0 && kind[0] == '\'' && kind[last] == '\'' {
		return kind[1:last], leaf
	}
	if bare, err := strconv.Unquote(kind); err == nil && kind[0] == '"' {
		return bare, leaf
	}
	return kind, leaf
}

// newStationKey returns a key with a value of its own, for keepStation to take.
func newStationKey(name string) (key, error) {
	kind, leaf := splitStationKey(name)
	if kind == "" {
		return key{}, errors.New("a station's key names its kind, as in stations.bus.power_dbm; the kind is roadside, person, a vehicle class or a type")
	}
	var leaves []string
	for field := range reflect.TypeFor[Station]().Fields() {
		if own := field.Tag.Get("toml"); own != "" && own == leaf {
			return key{stationsPrefix + kind + "." + leaf, reflect.New(field.Type.Elem()).Elem(), field.Tag}, nil
		} else if own != "" {
			leaves = append(leaves, own)
		}
	}
	if nearest := suggest.Key(leaf, leaves); nearest != "" {
		return key{}, fmt.Errorf("unknown key %q; did you mean %q?", name, stationsPrefix+kind+"."+nearest)
	}
	return key{}, fmt.Errorf("unknown key %q; a station has %s", name, strings.Join(leaves, ", "))
}

// keepStation puts a key from newStationKey into its table.
func (s *Settings) keepStation(k key) {
	name := strings.TrimPrefix(k.name, stationsPrefix)
	kind := name[:strings.LastIndexByte(name, '.')]
	at, found := s.findKind(kind)
	s.Stations = slices.Clone(s.Stations)
	if !found {
		s.Stations = slices.Insert(s.Stations, at, Station{Kind: kind})
	}
	for field, value := range reflect.ValueOf(&s.Stations[at]).Elem().Fields() {
		if field.Tag == k.tag {
			value.Set(k.value.Addr())
		}
	}
}

// stationConflict finds a value of a station that the models refuse, and the keys that may be to blame.
func (s *Settings) stationConflict() (keys []string, problem string) {
	for _, kind := range s.kinds() {
		err := s.Profile(kind).Validate()
		if err == nil {
			continue
		}
		for _, k := range s.Station(kind).keys() {
			if problem := k.problemIn(err, k.tag.Get("station")); problem != "" {
				return []string{k.name}, k.name + " " + problem
			}
		}
		payload := stationsPrefix + kind + ".payload_bytes"
		return []string{payload, "radio.data_rate_mbps"}, payload + " and the data rate give a frame whose airtime in µs " + key{name: "_us"}.problemIn(err, "Airtime")
	}
	return nil, ""
}

// stationsExample stands for the tables in a file that has none.
const stationsExample = `
# Radios that differ from the rest, a table for each kind: roadside, person, a vehicle class, or a type, which wins over its class.
# [stations.bus]
# antenna_m = 1.5                # The antenna's height above the road.
# power_dbm = 23                 # Left out, it is hearing.power_dbm.
# gain_db = 0                    # The antenna's gain, in sending and in receiving.
# rates_hz = [0, 0, 10, 0]       # In place of radio.rates_hz and of the CAM rules.
# payload_bytes = 300            # In place of radio.payload_bytes: one number, or one for each class.
# size_m = [12, 2.5, 3.4]        # The length, width and height of the body behind the position.
`
