package study

import (
	"testing"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func TestPlannedStateHonoursTheOffset(t *testing.T) {
	p := &scenarios.Program{Offset: 10, Phases: []scenarios.Phase{{Duration: 32, State: "G"}, {Duration: 3, State: "y"}, {Duration: 25, State: "r"}}}
	for time, want := range map[float64]string{0: "r", 9.9: "r", 10: "G", 41.9: "G", 42: "y", 45: "r", 70: "G"} {
		if got := planned(p, time); got != want {
			t.Errorf("at %g s the light is %s, want %s", time, got, want)
		}
	}
}
