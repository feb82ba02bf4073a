package sweep

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestCrashIntervalIsClopperAndPearsons(t *testing.T) {
	// With no crash, (1 − high)ⁿ = 0.025. The middle case is that of the usual tables.
	for _, c := range []struct{ crashes, low, high float64 }{{0, 0, 1 - math.Pow(0.025, 0.05)}, {5, 0.0866, 0.4910}, {20, math.Pow(0.025, 0.05), 1}} {
		if low, high := crashInterval(estimate{mean: c.crashes / 20, seeds: 20}); math.Abs(low-c.low) > 1e-4 || math.Abs(high-c.high) > 1e-4 {
			t.Errorf("%g of 20 give %g to %g, want %g to %g", c.crashes, low, high, c.low, c.high)
		}
	}
}

func TestControlledRunsShareNoMovement(t *testing.T) {
	var got [][]int
	for _, m := range planned(t, 1, "control.law=idm,path", "radio.range_m=50,100").movements([]int{0, 1, 2, 3}) {
		got = append(got, m.points)
		if m.own != (m.points[0] >= 2) {
			t.Errorf("own is %t for %v", m.own, m.points)
		}
	}
	if diff := cmp.Diff([][]int{{0, 1}, {2}, {3}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestSafeGapHasNoCrashAtAnyLargerGap(t *testing.T) {
	r := &Results{Sweep: planned(t, 2, "control.loss=0,0.1,0.2,0.3", "control.standstill_m=9,2,5")}
	// For each loss, two seeds at each gap: a dot is safe, x crashed, and f failed.
	for _, outcome := range strings.Join([]string{"......", "....x.", "..xx.f", ".x...."}, "") {
		p := result{Safety: &safety{Law: "path"}}
		switch outcome {
		case 'x':
			p.Safety.Crashes = 3
		case 'f':
			p = result{Error: "failed"}
		}
		r.points = append(r.points, p)
	}
	var got []string
	for _, row := range r.safeGaps().table()[1:] {
		got = append(got, row[2]+", "+row[4])
	}
	if want := []string{"2, not tried", "9, 1 of 2 crashed at 5 m", "9, 1 of 2 did not end at 5 m", "none, 1 of 2 crashed at 9 m"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := r.safetyVerdict().String(); !strings.Contains(got, "in 4 of 23 runs") || !strings.Contains(got, "in 1 seed may still have a chance of up to 97.5%") {
		t.Error(got)
	}
}
