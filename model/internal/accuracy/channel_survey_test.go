package accuracy

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

const (
	channelFile = "testdata/channels.csv"
	// The cases below firstChannel were in view while the refined model was built.
	firstChannel, channelCases = 1000, 160
	// channelSpotCheck is prime to the number of layouts and of variants.
	channelSpotCheck = 33
)

var channelTarget = reference.Deviation{MeanPDR: 2, WorstPDR: 6, Delay: 15, Busy: 0.03}

// channelTrial is how far the analytical models are from the packet model in one case.
type channelTrial struct {
	busy, airtime float64 // The busy ratio is the refined model's.
	sensesLate    bool
	refined       reference.Deviation
	paperPDR      float64 // This is the mean over the rings, in points.
}

func runChannel(t *testing.T, n int) channelTrial {
	c := newChannelCase(t, uint64(firstChannel+n))
	simulated, err1 := packet.New(c.params, packet.DefaultOptions())
	fine, err2 := refined.New(c.params)
	plain, err3 := paper.New(c.params)
	if err := cmp.Or(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	truth, got := reference.Drive{NS3: c.run(simulated, 7, c.stepsFor(20_000))}, c.run(fine, 0, 1)
	return channelTrial{got.Busy, c.params.Airtime, c.sensesLate, truth.Deviation(got), truth.Deviation(c.run(plain, 0, 1)).MeanPDR}
}

// channelSurvey returns the stored trials, of which it runs a sample again.
func channelSurvey(t *testing.T) (trials []channelTrial) {
	if *update && *simulate {
		var b strings.Builder
		b.WriteString("case,busy,airtime_us,senses_late,pdr_mean,pdr_worst,delay,busy_error,paper_pdr_mean\n")
		for n := range channelCases {
			tr := runChannel(t, n)
			fmt.Fprintf(&b, "%d,%.4f,%.0f,%t,%.2f,%.2f,%.1f,%.4f,%.2f\n", firstChannel+n, tr.busy, tr.airtime*1e6, tr.sensesLate,
				tr.refined.MeanPDR, tr.refined.WorstPDR, tr.refined.Delay, tr.refined.Busy, tr.paperPDR)
		}
		if err := os.WriteFile(channelFile, []byte(b.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for n, row := range reference.Read(t, channelFile) {
		tr := channelTrial{
			busy: row.Number("busy"), airtime: row.Number("airtime_us") / 1e6, sensesLate: row.Text("senses_late") == "true",
			refined:  reference.Deviation{MeanPDR: row.Number("pdr_mean"), WorstPDR: row.Number("pdr_worst"), Delay: row.Number("delay"), Busy: row.Number("busy_error")},
			paperPDR: row.Number("paper_pdr_mean"),
		}
		trials = append(trials, tr)
		if n%channelSpotCheck == 0 {
			now := runChannel(t, n)
			if tr.refined.Within(channelTarget) && !now.refined.Within(channelTarget) {
				t.Errorf("case %d no longer meets the aims: %v", firstChannel+n, now.refined)
			}
			// The margin in PDR leaves room for other random draws in the packet model.
			if !(math.Abs(now.busy-tr.busy) < 1e-3 && math.Abs(now.refined.MeanPDR-tr.refined.MeanPDR) < 0.4) {
				t.Errorf("case %d gives %+v, not what %s has; run this test with -update -survey", firstChannel+n, now, channelFile)
			}
		}
	}
	return trials
}

// checkChannelLimits holds the refined model to its aims in every case that gets no
// warning. A limit must also lie near the first miss, or runs would warn without need.
func checkChannelLimits(t *testing.T, trials []channelTrial) {
	const slack = 0.15
	firstMiss := map[float64]float64{refined.ValidBusy: 1, refined.ValidBusyLow: 1} // by limit
	for n, tr := range trials {
		limit := refined.ValidBusy
		if tr.sensesLate || tr.airtime < refined.ShortFrame {
			limit = refined.ValidBusyLow
		}
		if tr.refined.Within(channelTarget) {
			continue
		}
		firstMiss[limit] = min(firstMiss[limit], tr.busy)
		if tr.busy <= limit {
			t.Errorf("case %d misses an aim at a busy ratio of %.2f, under the limit of %g: %v", firstChannel+n, tr.busy, limit, tr.refined)
		}
	}
	for limit, busy := range firstMiss {
		if busy > limit+slack {
			t.Errorf("the limit of %g is too low: its cases meet every aim up to a busy ratio of %.2f", limit, busy)
		}
	}
}

func TestRandomChannels(t *testing.T) {
	trials := channelSurvey(t)
	checkChannelLimits(t, trials)
	rows := table{{"Sensing level", "Busy ratio", "Meet every aim", "PDR, mean", "PDR, worst ring", "Delay, worst", "Busy ratio, worst", "`paper`'s PDR, mean"}}
	addRow := func(sensing string, late bool, from, to float64) {
		var cases, met, mean, ring, delay, busy, paperMean float64
		for _, tr := range trials {
			off := tr.refined
			if tr.sensesLate == late && tr.busy > from && tr.busy <= to {
				cases, mean, paperMean = cases+1, mean+off.MeanPDR, paperMean+tr.paperPDR
				ring, delay, busy = max(ring, math.Abs(off.WorstPDR)), max(delay, math.Abs(off.Delay)), max(busy, math.Abs(off.Busy))
				if off.Within(channelTarget) {
					met++
				}
			}
		}
		rows = append(rows, []string{
			sensing, fmt.Sprintf("%g to %g", from, to), fmt.Sprintf("%g of %g", met, cases), fmt.Sprintf("%.2f", mean/cases),
			fmt.Sprintf("%.1f", ring), fmt.Sprintf("%.0f%%", delay), fmt.Sprintf("%.3f", busy), fmt.Sprintf("%.1f", paperMean/cases),
		})
	}
	for _, band := range bands(0, 0.2, 0.4, 0.5, 0.6, 0.7, 1) {
		addRow("At or below the threshold", false, band[0], band[1])
	}
	for _, band := range bands(0, 0.4, 1) {
		addRow("Above it", true, band[0], band[1])
	}
	checkPage(t, map[string]table{"channels": rows})
}
