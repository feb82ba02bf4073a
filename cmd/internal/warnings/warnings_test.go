package warnings

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// These are the words of the first releases, which stored folders keep.
const (
	busy  = "at 61.9% of the vehicle-steps the channel is over 20% busy, where the paper's model overstates ns-3's PDR; use --model refined or --model packet"
	delay = "at 100% of the vehicle-steps the paper's model can miss ns-3's delay (PTD) by over 20%: it gives up to twice as much at light load"
)

func TestSort(t *testing.T) {
	grave := []string{
		"radios were inside a building for 10.4% of their time, first 'a'",
		"netconvert reported 1 error: No edges",
		"under mobility replay, SUMO reported 1 collision: Vehicle 'a'",
		"SUMO reported 2 teleports, the first being: Teleporting vehicle 'a'",
		"SUMO reported 1 warning: something that nobody has seen yet",
	}
	minor := []string{
		"the signal plan is guessed, since OpenStreetMap has no timings",
		"netconvert reported 4 warnings, the first being: Discarding unknown compound",
		"netconvert reported 1 warning: Intersecting left turns",
		"in 2 of 2 runs, as at seed=1: under mobility replay, SUMO reported 10 emergency braking events, the first being: Vehicle 'a'",
		"left out as underground or raised above the antennas: 2 buildings",
		"radios were inside a building for 0.4% of their time, first 'a'",
		busy, delay,
	}
	shown, d := Sort(append(append(minor, grave...), grave[0], busy, ""))
	want := append(grave, "the paper's model overstates PDR where the channel is busy (61.9% of the run), and can miss the delay by over 20%; use --model refined or --model packet")
	const line = "minor notes: the signal plan is guessed; netconvert remarked on the map; SUMO saw emergency braking; " +
		"2 buildings left out as underground or raised; radios were inside a building for 0.4% of their time"
	if diff := cmp.Diff(want, shown) + cmp.Diff(minor, d.Folded) + cmp.Diff(line, d.Minor()); diff != "" {
		t.Error(diff)
	}
	if shown, d := Sort(nil); shown != nil || d.Minor() != "" {
		t.Errorf("no notes give %q and %q", shown, d.Minor())
	}
}

func TestASweepSaysHowManyRuns(t *testing.T) {
	shown, _ := Sort([]string{"2 of 6 runs have a warning; with seed=1, " + delay})
	if len(shown) != 1 || !strings.Contains(shown[0], "by over 20% (in 2 of 6 runs);") {
		t.Errorf("got %q", shown)
	}
}

func TestEveryLimitOfThePapersModelIsMerged(t *testing.T) {
	paper := models.Named("paper")
	notes := []string{paper.Title + " " + paper.OnPhysicalChannel}
	for _, r := range paper.Ranges {
		notes = append(notes, "at 5% of the vehicle-steps "+r.Warning)
	}
	if shown, _ := Sort(notes); len(shown) != 1 {
		t.Errorf("got %q", shown)
	}
}
