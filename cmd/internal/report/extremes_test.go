package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func TestExtremesAreThoseOfTheSummary(t *testing.T) {
	r := digest(t, makeRun(t, "", slices.Concat(braking, []string{"model=packet", "radio.rates_hz=[0,0,10,0]", "warmup_s=2", "output.interval_s=1"})...))
	s, class := r.Summary, r.Summary.Classes[2]
	for measure, want := range map[string]runfolder.Number{
		runfolder.MostNeighbors: runfolder.Number(s.MaxNeighbors), runfolder.BusiestStep: s.PeakBusy,
		runfolder.LongestDelay: class.WorstPTD, runfolder.LongestSilence: class.Packets.MaxGap,
		runfolder.LeastGap: s.Safety.MinGap, runfolder.LeastTTC: s.Safety.MinTTC, runfolder.HardestBraking: s.Safety.MaxBraking,
	} {
		if e := r.extreme(measure); e == nil || math.Abs(e.Value/float64(want)-1) > 1e-5 {
			t.Errorf("%s is %+v, want %v", measure, e, want)
		}
	}
	if e := r.extreme(runfolder.LongestDelay); e.Vehicle != class.WorstVehicle || e.Time != class.WorstTime {
		t.Errorf("the longest delay is %+v, want %s at %v s", e, class.WorstVehicle, class.WorstTime)
	}
}

// The releases so far wrote no extremes.csv.
func TestFolderWithoutExtremes(t *testing.T) {
	follower, leader := makeRun(t, "", braking...), makeRun(t, "", queueing...)
	least := digest(t, follower).extreme(runfolder.LeastGap)
	for _, dir := range []string{follower, leader} {
		must(t, os.Remove(filepath.Join(dir, "extremes.csv")))
	}
	expect(t, shownText(t, follower), fmt.Sprint(least.Vehicle, ", had the least gap"), "|longest delay|", "does not record who")
	expect(t, shownText(t, leader), "is not among their rows", "!had the least gap")
}
