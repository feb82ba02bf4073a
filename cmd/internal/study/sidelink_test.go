package study

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// record is a row of a reference's table, by column.
type record map[string]string

func (r record) number(column string) float64 {
	v, _ := strconv.ParseFloat(r[column], 64)
	return v
}

func readRecords(t *testing.T, path string) (records []record) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		r := record{}
		for k, cell := range row {
			r[rows[0][k]] = cell
		}
		records = append(records, r)
	}
	return records
}

// sidelinkFigures is what is compared. The gaps are those within gapRange that are over 0.15 s.
type sidelinkFigures struct {
	rings                 [radio.DistanceBins]radio.Delivery
	busy, delay, longGaps float64
}

const gapRange = 150 // m

// The cases are WiLabV2Xsim's results on traces of ours. They are run by settings alone.
func TestSidelinkAgreesWithWiLabV2Xsim(t *testing.T) {
	folder, seeds := filepath.Join("testdata", "sidelink"), 2
	if shared := os.Getenv("CROSSTALK_SHARED"); shared != "" {
		folder, seeds = filepath.Join(shared, "reference", "sidelink"), 6
	}
	for _, c := range readRecords(t, filepath.Join(folder, "cases.csv")) {
		t.Run(c["case"], func(t *testing.T) {
			t.Parallel()
			want := sumReference(readRecords(t, filepath.Join(folder, c["case"]+".ref.csv")), c.number("ring_m"))
			got := runSidelinkCase(t, filepath.Join(folder, c["trace"]), c, seeds)
			var sum, rings, worst float64
			for k, ring := range want.rings {
				if ring.Addressed > 0 {
					points := math.Abs(100 * (got.rings[k].PDR() - ring.PDR()))
					sum, rings, worst = sum+points, rings+1, max(worst, points)
				}
			}
			t.Logf("| `%s` | %.2f | %.2f | %.3f, %.3f | %.1f, %.1f | %.2f, %.2f |",
				c["case"], sum/rings, worst, got.busy, want.busy, 1e3*got.delay, 1e3*want.delay, 100*got.longGaps, 100*want.longGaps)
			agrees := sum/rings <= 1 && worst <= 3 && math.Abs(got.busy-want.busy) <= 0.02 &&
				math.Abs(got.delay-want.delay) <= 0.004 && math.Abs(got.longGaps/want.longGaps-1) <= 0.2
			if !agrees {
				t.Error("want 1 point on average and 3 in any ring, 0.02 in the busy ratio, 4 ms in the delay, and 20% in the long gaps")
			}
		})
	}
}

func sumReference(rows []record, ringWidth float64) (f sidelinkFigures) {
	var received, gaps float64
	for _, r := range rows {
		f.rings[int(r.number("from_m")/ringWidth)].Add(radio.Delivery{Addressed: r.number("addressed"), Delivered: r.number("received")})
		f.busy += r.number("cbr") / float64(len(rows))
		f.delay, received = f.delay+r.number("delay_s")*r.number("received"), received+r.number("received")
		if r.number("to_m") <= gapRange {
			f.longGaps, gaps = f.longGaps+r.number("gaps_over_150ms"), gaps+r.number("gaps")
		}
	}
	f.delay, f.longGaps = f.delay/received, f.longGaps/gaps
	return f
}

func sidelinkSettings(t *testing.T, c record, seed int) settings.Settings {
	t.Helper()
	values := map[string]string{
		"radio.technology": c["technology"] + "-v2x", "seed": strconv.Itoa(seed), "hearing.rule": "sinr",
		"radio.rates_hz": fmt.Sprint(1000/c.number("interval_ms"), ",0,0,0"), "packet.traffic": "periodic",
		"radio.range_m": strconv.Itoa(gapRange), "output.distance_m": fmt.Sprint(radio.DistanceBins * c.number("ring_m")),
		"sidelink.emission": strconv.FormatBool(c["inband_emission"] == "1"), "sidelink.reevaluation": strconv.FormatBool(c["reevaluation"] == "1"),
	}
	for key, column := range map[string]string{
		"warmup_s": "from_s", "duration_s": "to_s", "step_s": "step_s", "radio.payload_bytes": "payload_bytes",
		"hearing.exponent": "exponent", "hearing.frequency_ghz": "frequency_ghz", "hearing.power_dbm": "power_dbm",
		"sidelink.bandwidth_mhz": "bandwidth_mhz", "sidelink.spacing_khz": "spacing_khz", "sidelink.subchannel_rb": "subchannel_rb",
		"sidelink.mcs": "mcs", "sidelink.copies": "copies", "sidelink.packet_subchannels": "packet_subchannels", "sidelink.sinr_db": "data_sinr_db",
		"sidelink.period_ms": "reservation_ms", "sidelink.deadline_ms": "t2_ms", "sidelink.sensing_ms": "sensing_ms",
		"sidelink.keep": "keep_probability", "sidelink.rsrp_dbm": "rsrp_threshold_dbm",
	} {
		values[key] = c[column]
	}
	var assignments []settings.Assignment
	for key, value := range values {
		assignments = append(assignments, settings.Assignment{Key: key, Value: value, Source: key})
	}
	s, _, err := settings.Load("", assignments...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// runSidelinkCase returns the mean over the seeds.
func runSidelinkCase(t *testing.T, trace string, c record, seeds int) (f sidelinkFigures) {
	t.Helper()
	const over150ms = 2 // the row of gaps.csv
	for seed := 1; seed <= seeds; seed++ {
		st, err := Open(trace, sidelinkSettings(t, c, seed), Env{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		moving, err := st.Start(t.Context(), t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		sums := runfolder.NewTotaller(st.Settings)
		if err := st.Evaluate(t.Context(), moving, sums); err != nil {
			t.Fatal(err)
		}
		moving.Close()
		for k, ring := range sums.Rings(st.About())[:radio.DistanceBins] {
			f.rings[k].Add(radio.Delivery{Addressed: 1, Delivered: ring.PDRAll})
		}
		totals := sums.Totals()
		f.busy += float64(totals.Busy) / float64(seeds)
		f.delay += float64(totals.Classes[0].PTD) / float64(seeds)
		f.longGaps += sums.Gaps()[over150ms].GapAbove / float64(seeds)
	}
	return f
}
