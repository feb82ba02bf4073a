package settings

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/station"
)

func TestStationsKeepAnyName(t *testing.T) {
	s := mustLoad(t, "[stations.\"bus 1.long\"]\npayload_bytes = 500\n[stations.'a\"b']\nsize_m = [12, 2.5, 3]\n",
		"stations.bus 1.long.power_dbm=30", `stations."x.y".gain_db=-2`, "stations.Öl.rates_hz=0,1,2,3", "stations.7.payload_bytes=1,2,3,4")
	var kinds []string
	for _, st := range s.Stations {
		kinds = append(kinds, st.Kind)
	}
	if want := []string{"7", `a"b`, "bus 1.long", "x.y", "Öl"}; !slices.Equal(kinds, want) {
		t.Fatalf("the kinds are %q, want %q", kinds, want)
	}
	if stored := mustLoad(t, s.TOML()); !reflect.DeepEqual(stored.Stations, s.Stations) {
		t.Errorf("the stored settings differ in %v", stored.Differences(s))
	}
	var sets []string
	for _, d := range s.Overrides() {
		sets = append(sets, d.Key+"="+d.To)
	}
	if again := mustLoad(t, "", sets...); !reflect.DeepEqual(again.Stations, s.Stations) {
		t.Errorf("%q gives other stations", sets)
	}
}

func TestATypeWinsOverItsClassKeyByKey(t *testing.T) {
	s := mustLoad(t, "", "hearing.power_dbm=20", "stations.bus.antenna_m=3", "stations.bus.gain_db=1", "stations.long.gain_db=4")
	if got, want := *s.Profile("bus", "long"), (station.Profile{Antenna: 3, Power: 20, Gain: 4}); got != want {
		t.Errorf("the profile is %+v, want %+v", got, want)
	}
	changed, err := s.With(Assignment{Key: "stations.bus.gain_db", Value: "9"}, Assignment{Key: "stations.car.gain_db", Value: "2"})
	want := []Difference{{"stations.bus.gain_db", "9", "1"}, {"stations.car.gain_db", "2", notGiven}}
	if got := s.Differences(changed); err != nil || !slices.Equal(got, want) {
		t.Errorf("the differences are %v, %v; want %v", got, err, want)
	}
}

func TestBadStationsAreRefused(t *testing.T) {
	for set, want := range map[string]string{
		"stations.power_dbm=3":             "names its kind",
		"stations.bus.power=3":             `did you mean "stations.bus.power_dbm"`,
		"stations.bus.antenna_m=0":         "stations.bus.antenna_m must be from 0.1 to 100",
		"stations.bus.rates_hz=10":         "needs 4 values",
		"stations.bus.rates_hz=0,-1,0,0":   "stations.bus.rates_hz must be from 0",
		"stations.bus.payload_bytes=65000": "stations.bus.payload_bytes and the data rate",
		"stations.bus.size_m=1,-2,3":       "stations.bus.size_m must be from 0",
	} {
		if _, _, err := load(t, "", set); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", set, err, want)
		}
	}
}
