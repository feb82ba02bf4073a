package runfolder

import (
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

func TestVehiclesThatTouchCountAsCrashes(t *testing.T) {
	for found, c := range map[string]struct {
		touches *int
		met     bool
	}{
		"is 2, counting 2 pairs of vehicles that touched": {new(2), false},
		"is 0":                                 {new(0), true},
		"did not look for vehicles that touch": {nil, true},
	} {
		s := Summary{Safety: &Safety{Touches: c.touches}}
		if got := s.Check(settings.Require{Crashes: 1})[0]; got.Met != c.met || !strings.HasSuffix(got.Found, found) {
			t.Errorf("got %+v, want %q", got, found)
		}
	}
}
