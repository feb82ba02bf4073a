package settings

import (
	"slices"
	"strings"
	"testing"
)

func TestConditionsNameKeysThatExist(t *testing.T) {
	s := Defaults()
	for _, conditions := range []map[string]bool{s.conditions(Situation{}), s.channelConditions()} {
		for names := range conditions {
			for name := range strings.FieldsSeq(names) {
				matches := func(k key) bool {
					return k.name == name || strings.HasSuffix(name, ".") && strings.HasPrefix(k.name, name)
				}
				if _, err := s.find(name); err != nil && !slices.ContainsFunc(s.keys(), matches) {
					t.Errorf("a condition names %s, which is no key or table", name)
				}
			}
		}
	}
}

func TestOnlyWhatPlayedAPartIsInForce(t *testing.T) {
	for _, c := range []struct {
		sets        string
		in          Situation
		has, hasNot string
	}{
		{
			"radio.preset=etsi hearing.channel=urban model=packet", Situation{Network: true, SUMO: true, Buildings: true},
			"hearing.nakagami_m=1.5 radio.cw_min=AC2:_15 packet.lifetime_ms=500 messages.dcc=adaptive",
			"radio.payload_bytes hearing.exponent hearing.wall_db radio.rates_hz platoon.size control.law radio.basic_rate_mbps output.cell_m",
		},
		{"mobility=paper", Situation{Platoons: true}, "radio.payload_bytes=25 intersection.green_s=30 radio.extra_retries=1", "hearing.power_dbm packet.jitter control.lag_s junction"},
		{"control.law=path control.road=straight", Situation{Platoons: true}, "control.standstill_m=5 control.c1=0.5", "control.headway_s control.kp control.brake_mps2 intersection.green_s"},
		{"hearing.channel=urban", Situation{Trace: true}, "hearing.power_dbm=23", "hearing.fading hearing.noise_dbm mobility"},
	} {
		values := map[string]string{}
		for _, e := range mustLoad(t, "", strings.Fields(c.sets)...).InForce(c.in) {
			values[e.Key] = strings.ReplaceAll(e.Value, " ", "_")
		}
		for pair := range strings.FieldsSeq(c.has) {
			if name, want, _ := strings.Cut(pair, "="); values[name] != want {
				t.Errorf("%s: %s is %q, want %s", c.sets, name, values[name], want)
			}
		}
		for name := range strings.FieldsSeq(c.hasNot) {
			if values[name] != "" {
				t.Errorf("%s: %s is in force", c.sets, name)
			}
		}
	}
}
