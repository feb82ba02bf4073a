package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// parked runs a reference case's vehicles, and so many more that are each alone.
func parked(t *testing.T, name string, distant int, seconds float64, sets ...string) runfolder.Totals {
	t.Helper()
	positions, err := os.ReadFile("../../../model/testdata/ns3/" + name + ".positions.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Fields(string(positions))[1:]
	for k := range distant {
		rows = append(rows, fmt.Sprintf("far%d,%d,9000", k, 500*k))
	}
	text := "time,id,x,y\n"
	for _, time := range []float64{0, seconds} {
		for _, row := range rows {
			text += fmt.Sprintf("%g,%s\n", time, row)
		}
	}
	trace := filepath.Join(t.TempDir(), "parked.csv")
	if err := os.WriteFile(trace, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	assignments := []settings.Assignment{{Key: "radio.airtime_us", Value: "152"}, {Key: "trace.max_gap_s", Value: "1000"}}
	for _, set := range sets {
		key, value, _ := strings.Cut(set, "=")
		assignments = append(assignments, settings.Assignment{Key: key, Value: value})
	}
	s, _, err := settings.Load("", assignments...)
	if err != nil {
		t.Fatal(err)
	}
	st, err := Open(trace, s, Env{Log: zerolog.Nop()})
	if err != nil {
		t.Fatal(err)
	}
	summary, err := st.Run(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for _, out := range summary.OutOfRange {
		if !slices.Contains(summary.Notes, out.Warning) {
			t.Errorf("the notes lack %q", out.Warning)
		}
	}
	return summary.Totals
}

var hiddenOverload = []string{"radio.rates_hz=20,40,80,80", "radio.cw_min=3,7,15,15", "radio.cw_max=7,15,1023,1023", "radio.airtime_us=764"}

func TestDistantVehiclesDoNotHideACrowd(t *testing.T) {
	totals := parked(t, "all-in-range-72", 130, 1)
	if share := float64(totals.ShareOutOfRange("pdr")); math.Abs(share-72./202) > 1e-9 || totals.PeakBusy > 0.2 {
		t.Errorf("a share of %g is out of range at a mean busy ratio of %g, want 72 of 202", share, totals.PeakBusy)
	}
	if verdict := totals.Verdict(); !strings.Contains(verdict.Headline, "out of its range") {
		t.Error(verdict)
	}
	totals = parked(t, "stress/hidden-overload", 130, 1, append(hiddenOverload, "model=refined")...)
	if share := float64(totals.ShareOutOfRange("pdr")); share < 0.1 || share > 24./154+1e-9 {
		t.Errorf("a share of %g is out of the refined model's range, want most of the 24 in 154", share)
	}
}

// At this load ns-3's AC3 takes 216 µs, and the paper's model gives 431.
func TestThePapersDelayIsOutOfRangeAtLightLoad(t *testing.T) {
	if totals := parked(t, "all-in-range-15", 0, 1); totals.ShareOutOfRange("ptd") != 1 || totals.ShareOutOfRange("pdr") != 0 {
		t.Errorf("out of range: %v", totals.OutOfRange)
	}
	for _, sets := range [][]string{{"model=refined"}, {"model=packet"}, {"radio.airtime_us=2000", "radio.rates_hz=1,0,0,0"}} {
		if totals := parked(t, "all-in-range-15", 0, 1, sets...); totals.OutOfRange != nil {
			t.Errorf("%v: out of range: %v", sets, totals.OutOfRange)
		}
	}
}

func TestADroppedPacketHasMissedTheLimit(t *testing.T) {
	totals := parked(t, "all-in-range-31", 0, 2, "model=packet", "packet.lifetime_ms=50", "radio.airtime_us=2000")
	ac3 := totals.Classes[3]
	if totals.WithinLimit || !ac3.Drops || ac3.WorstPTD > totals.Limit || ac3.Packets.Late == 0 {
		t.Errorf("AC3 is %+v, %+v", ac3, ac3.Packets)
	}
	if verdict := totals.Verdict(); verdict.Headline != "PTD exceeds the 100 ms limit." || !strings.Contains(verdict.Detail, "AC3's packets") {
		t.Error(verdict)
	}
	// The refined model's packets wait at most half a second.
	if totals := parked(t, "all-in-range-31", 130, 2, "model=refined", "report.ptd_limit_ms=5000", "radio.airtime_us=2000"); totals.WithinLimit {
		t.Error(totals.Verdict())
	}
}

// ns-3 gives AC3 251.8 ms as a mean over the vehicles. The mean over the packets is
// far lower, since the vehicles that wait longest send fewest.
func TestDelayByTimeIsTheSameKindOfMeanInEveryModel(t *testing.T) {
	simulated := parked(t, "stress/hidden-overload", 0, 20, append(hiddenOverload, "model=packet")...).Classes[3]
	if math.Abs(float64(simulated.PTDByTime)/0.2518-1) > 0.1 || simulated.PTD > 0.6*simulated.PTDByTime {
		t.Errorf("the packet model gives %g s by time and %g s by packets", simulated.PTDByTime, simulated.PTD)
	}
	if c := parked(t, "stress/hidden-overload", 0, 1, append(hiddenOverload, "model=refined")...).Classes[3]; math.Abs(float64(c.PTDByTime/c.PTD)-1) > 1e-9 {
		t.Errorf("the refined model gives %g s by time, and %g s as its own mean", c.PTDByTime, c.PTD)
	}
}
