package calibrate

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// settingsOf returns the packet model on ITS-G5, with further settings as words like "seed=2".
func settingsOf(t testing.TB, words string) settings.Settings {
	t.Helper()
	var assignments []settings.Assignment
	for word := range strings.FieldsSeq("model=packet radio.preset=its-g5 " + words) {
		assignments = append(assignments, must(settings.ParseAssignment("--set", word)))
	}
	return must(settings.Defaults().With(assignments...))
}

// passes drives a car at 25 m/s past each of some units, which stand 10 m beside its road.
func passes(units int, reach, rate float64) (drive drivelog.Drive) {
	const speed = 25
	for link := range units {
		s := drivelog.Series{Link: link}
		for k := range int(2 * reach / speed * rate) {
			time := float64(k) / rate
			s.Packets = append(s.Packets, drivelog.Packet{Time: time, From: r2.Vec{Y: 10}, To: r2.Vec{X: speed*time - reach}})
		}
		drive = append(drive, s)
	}
	return drive
}

// logOf has crosstalk drive under the settings, and returns the path of its log.
func logOf(t testing.TB, drive drivelog.Drive, s settings.Settings, withRSSI bool) string {
	t.Helper()
	c := calibration{base: s, log: &drivelog.Log{HasEnds: true}}
	if err := c.readBuildings(); err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	text.WriteString("link,time_s,tx_x_m,tx_y_m,rx_x_m,rx_y_m,received,rssi_dbm\n")
	err := replayDrive(t.Context(), drive, s, c.buildings, func(series drivelog.Series) {
		for _, p := range series.Packets {
			rssi := ""
			if withRSSI && !math.IsNaN(p.RSSI) {
				rssi = fmt.Sprintf("%.0f", p.RSSI)
			}
			fmt.Fprintf(&text, "unit%d,%.2f,%.1f,%.1f,%.1f,%.1f,%t,%s\n", series.Link+1, p.Time, p.From.X, p.From.Y, p.To.X, p.To.Y, p.Received, rssi)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return write(t, "log.csv", text.String())
}

func write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// fitted returns the settings that fit the whole log, without judging them.
func fitted(t testing.TB, path string, given settings.Settings) settings.Settings {
	t.Helper()
	c := must(open(t.Context(), path, given))
	s, _, err := c.fit(c.log.Drive)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// worstGap is the largest difference in points between two channels' PDR in sight, out to a distance.
func worstGap(a, b settings.Settings, reach float64) (worst float64) {
	one, other := must(propagation.New(a.Propagation(), nil)), must(propagation.New(b.Propagation(), nil))
	for d := 10.0; d <= reach; d += 10 {
		to, airtime := r2.Vec{X: d}, a.Radio.EDCA().Airtime
		worst = max(worst, 100*math.Abs(one.Chance(r2.Vec{}, to, airtime)-other.Chance(r2.Vec{}, to, airtime)))
	}
	return worst
}
