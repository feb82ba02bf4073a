package methods

import (
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// units gives their height too, since the table has no row for one that was left to its default.
func (r *Run) units() string {
	count := r.Settings.Radio.Units()
	if count == 0 {
		return ""
	}
	text := format.Count(count, "roadside unit") + " took part"
	if !r.Settings.Hearing.OnDisk() {
		unit := r.Settings.Profile(settings.RoadsideKind)
		text += fmt.Sprintf(", at a height of %g m, with %g dBm and an antenna gain of %g dB", unit.Antenna, unit.Power, unit.Gain)
	}
	return text
}

func (r *Run) stations() string {
	for _, e := range r.Settings.InForce(r.situation()) {
		if strings.HasPrefix(e.Key, "stations.") {
			return "for the radios of a kind, its `stations` keys took the place of the common values"
		}
	}
	return ""
}

func (r *Run) calibration() string {
	if !r.uses("hearing.calibrated_m") {
		return ""
	}
	span := r.Settings.Hearing.Calibrated
	return fmt.Sprintf("the channel was based on a fit to measurements from %g to %g m", span[0], span[1])
}
