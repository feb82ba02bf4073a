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
)

const (
	oneSlope  = "hearing.rule=sinr hearing.exponent=2.3 hearing.shadowing_db=3,3 hearing.fading=nakagami hearing.nakagami_m=1.5"
	twoSlopes = "hearing.rule=sinr hearing.path_loss=two-slope hearing.exponent=2.1 hearing.break_m=200 hearing.far_exponent=3.8 " +
		"hearing.shadowing_db=4,4 hearing.shadowing_m=40,40 hearing.fading=lognormal hearing.fading_db=2 hearing.threshold_dbm=-94 hearing.noise_dbm=-104"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4g, want %g ± %g", what, got, want, tolerance)
	}
}

func TestKnownSettingsAreFoundAgain(t *testing.T) {
	for name, words := range map[string]string{"one slope": oneSlope, "two slopes": twoSlopes} {
		for _, withRSSI := range []bool{true, false} {
			t.Run(fmt.Sprint(name, ", RSSI ", withRSSI), func(t *testing.T) {
				t.Parallel()
				truth := settingsOf(t, words)
				found := fitted(t, logOf(t, passes(64, 1000, 5), truth, withRSSI), settingsOf(t, ""))
				got, want := found.Hearing, truth.Hearing
				near(t, "the worst error of the PDR in points", worstGap(truth, found, 1000), 0, 3)
				if unused := found.UnusedKeys(); len(unused) > 0 {
					t.Errorf("the settings have keys without effect: %v", unused)
				}
				if !withRSSI {
					return
				}
				if got.PathLoss != want.PathLoss || got.Fading != want.Fading {
					t.Errorf("the laws are %s and %s", got.PathLoss, got.Fading)
				}
				near(t, "the exponent", got.Exponent, want.Exponent, 0.2)
				near(t, "the far exponent", got.FarExponent, want.FarExponent, 0.2)
				near(t, "the threshold", got.Threshold, want.Threshold, 0.5)
				near(t, "the shadowing", got.Shadowing[0], want.Shadowing[0], 0.5)
				near(t, "lg of its distance", math.Log10(got.Decorrelation[0]), math.Log10(want.Decorrelation[0]), 0.2)
			})
		}
	}
}

func TestLinksOutOfSightAreFittedApart(t *testing.T) {
	// The units stand 60 m from the road, behind a row of houses of several depths.
	polygons := "<additional>"
	for k := range 8 {
		x, y := 45*k-170, 40-4*k
		polygons += fmt.Sprintf(`<poly id="%d" type="building" shape="%d,%d %d,%d %d,45 %d,45"/>`, k, x, y, x+15, y, x+15, x)
	}
	buildings := " hearing.buildings=" + write(t, "houses.poly.xml", polygons+"</additional>")
	drive := passes(60, 400, 10)
	for _, s := range drive {
		for i := range s.Packets {
			s.Packets[i].From = r2.Vec{X: float64(9*s.Link - 270), Y: 60 - 55*float64(s.Link%3/2)}
		}
	}
	truth := settingsOf(t, "hearing.rule=sinr hearing.exponent=2.2 hearing.wall_db=3 hearing.inside_db_per_m=0.2 "+
		"hearing.shadowing_db=2,6 hearing.shadowing_m=10,30 hearing.fading=lognormal hearing.fading_db=2"+buildings)
	got := fitted(t, logOf(t, drive, truth, true), settingsOf(t, buildings)).Hearing
	near(t, "the exponent", got.Exponent, 2.2, 0.1)
	near(t, "the loss at a wall", got.WallLoss, 3, 0.6)
	near(t, "the loss indoors", got.DepthLoss, 0.2, 0.06)
	near(t, "the shadowing in sight", got.Shadowing[0], 2, 0.5)
	near(t, "the shadowing out of sight", got.Shadowing[1], 6, 0.7)
	near(t, "its distance in sight", got.Decorrelation[0], 10, 4)
	near(t, "its distance out of sight", got.Decorrelation[1], 30, 10)
}

// Each half is like the other but for 6 dB, which a pooled or a seen error would hide.
func TestUnlikeHalvesShowInTheHeldOutError(t *testing.T) {
	drive := passes(8, 500, 1)
	rows := func(power string) []string {
		return strings.SplitAfter(string(must(os.ReadFile(logOf(t, drive, settingsOf(t, oneSlope+" hearing.power_dbm="+power), true)))), "\n")
	}
	var text string
	for unit, logs := 0, [2][]string{rows("20"), rows("26")}; unit < len(drive); unit++ {
		for _, row := range logs[unit%2] {
			if strings.HasPrefix(row, fmt.Sprintf("unit%d,", unit+1)) || text == "" {
				text += row
			}
		}
	}
	_, s, err := Run(t.Context(), write(t, "log.csv", text), settingsOf(t, ""), 0)
	if err != nil {
		t.Fatal(err)
	}
	if s.HeldOut.Calibrated.PDR < 15 || !strings.Contains(strings.Join(s.Notes, "\n"), "over 10 points off") {
		t.Errorf("the held-out error is %.1f points, with the notes %q", s.HeldOut.Calibrated.PDR, s.Notes)
	}
}

func TestTwoDistancesLeaveTheRangeBetweenOpen(t *testing.T) {
	text := "link,time_s,distance_m,received\n"
	for k := range 100 {
		text += fmt.Sprintf("near,%d,100,1\nfar,%[1]d,400,0\n", k)
	}
	_, s, err := Run(t.Context(), write(t, "log.csv", text), settingsOf(t, ""), 0)
	if err != nil {
		t.Fatal(err)
	}
	said := strings.Join(append(s.Notes, s.Undetermined...), "\n")
	for _, want := range []string{"no packet between 100 and 400 m", "without RSSI", "hearing.shadowing_m keeps its setting"} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is not among:\n%s", want, said)
		}
	}
}

func TestAwarenessFollowsRunsOfLoss(t *testing.T) {
	// Half of the packets are lost: every second one, or 3 s of every 6 s.
	for run, want := range map[int]float64{1: 1, 30: 0.65} {
		s := drivelog.Series{Packets: make([]drivelog.Packet, 611)}
		for k := range s.Packets {
			s.Packets[k] = drivelog.Packet{Time: float64(k) / 10, Received: k/run%2 == 0, RSSI: math.NaN()}
		}
		c := curve{100, make([]sums, 1)}
		c.add(s)
		near(t, "the awareness", float64(c.rings[0].measures().Awareness), want, 0.005)
	}
}

// The field logs may not be shipped. They were in view while the fit was designed.
func TestFieldLogs(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED is not set, so there are no field logs")
	}
	for _, c := range []struct {
		file           string
		to, pdr, aware float64
	}{{"a58-a.csv", 1200, 8, 10}, {"a58-b.csv", 2000, 8, 10}, {"modena-bicycle.csv.gz", 600, 10, 10}} {
		_, s, err := Run(t.Context(), filepath.Join(shared, "reference", "field", c.file), settingsOf(t, ""), 0)
		if err != nil {
			t.Fatal(err)
		}
		errors := s.errorsTo(c.to)
		t.Logf("%s to %g m: %.1f", c.file, c.to, errors)
		for _, half := range s.Halves {
			alone := Summary{Rings: s.Rings, Halves: [2]Half{half, half}}
			near(t, c.file+": one half's error of the PDR", float64(alone.errorsTo(c.to).Calibrated.PDR), 0, c.pdr)
		}
		near(t, c.file+": the error of awareness", float64(errors.Calibrated.Awareness), 0, c.aware)
	}
}

func BenchmarkMillionRows(b *testing.B) {
	path := logOf(b, passes(1250, 1000, 10), settingsOf(b, twoSlopes), true)
	for b.Loop() {
		if _, _, err := Run(b.Context(), path, settingsOf(b, ""), 0); err != nil {
			b.Fatal(err)
		}
	}
}
