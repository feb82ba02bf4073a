package methods

import (
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

func TestParagraphTellsOfStationsAndCalibrationOnlyWhereTheyCount(t *testing.T) {
	for channel, counts := range map[string]bool{"highway": true, "none": false} {
		s, _, err := settings.Load("", settings.Assignment{Key: "hearing.channel", Value: channel},
			settings.Assignment{Key: "radio.roadside", Value: "centre"}, settings.Assignment{Key: "stations.roadside.power_dbm", Value: "30"})
		if err != nil {
			t.Fatal(err)
		}
		if counts {
			s.Hearing.Calibrated = [2]float64{10, 700}
		}
		r := Run{Settings: s}
		text := r.units() + r.stations() + r.calibration()
		for _, part := range []string{"height of 5 m, with 30 dBm", "`stations` keys", "from 10 to 700 m"} {
			if strings.Contains(text, part) != counts || !strings.HasPrefix(text, "1 roadside unit") {
				t.Errorf("on the channel %s the paragraph has %q", channel, text)
			}
		}
	}
}
