package sumoversion

import "testing"

func TestTooOldForPlatoons(t *testing.T) {
	for text, want := range map[string]bool{
		"SUMO 1.12.0": true, "Eclipse SUMO sumo Version 1.9.2": true, "SUMO v1_6_0+0421-abc": true, "0.32": true,
		"1.13.0": false, "Eclipse SUMO sumo 1.24.0": false, "2.0": false, "SUMO UNKNOWN": false,
	} {
		if got := Parse(text).Before(Platoons); got != want {
			t.Errorf("%q: got %t", text, got)
		}
	}
}
