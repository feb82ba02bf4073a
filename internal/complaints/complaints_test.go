package complaints

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestCountByKind(t *testing.T) {
	const output = `Loading net-file from 'a.net.xml' ... done (3ms).
Warning: Missing yellow phase in tlLogic 'A', program '0' for tl-index 1 when switching to phase 2.
Warning: Missing yellow phase in tlLogic 'B', program 'day' for tl-index 11 when switching to phase 0.
Warning: Teleporting vehicle 'a'; waited too long (jam), lane='x_0', time=301.00.
Warning: Vehicle 'a' ends teleporting on edge 'y', time=302.00.
Warning: Teleporting vehicle 'b'; collision with vehicle 'c', lane='x_0', gap=-1.00, time=5.00 stage=move.
[2026-01-01 10:00:00] Warning: Vehicle 'd'; junction collision with vehicle 'e', lane=':J_0_0', gap=-1.00, time=9.00 stage=move.
Warning: Route file should be sorted by departure time, ignoring 'f'!
Error: Answered with error to command 0xab: no such variable
Error: Invalid departLane.
Warning: Speed of straight connection 'a_0->b_0' reduced by 3.1.
Warning: Speed of left connection 'a_0->c_0' reduced by 4.
Warning: 57 total messages of type: Speed of % connection '%' reduced by %.
Warning: 12 total messages of type: Teleporting vehicle '%'; waited too long, lane='%', time=%.
sumo: MSLane.cpp:42: f(): Assertion ` + "`x == 1' failed.\n"
	want := []string{
		"SUMO reported 1 failed assertion: sumo: MSLane.cpp:42: f(): Assertion `x == 1' failed",
		"SUMO reported 1 error: Invalid departLane",
		"SUMO reported 1 ignored vehicle: Route file should be sorted by departure time, ignoring 'f'!",
		"SUMO reported 2 collisions, the first being: Teleporting vehicle 'b'; collision with vehicle 'c', lane='x_0', gap=-1.00, time=5.00 stage=move",
		"SUMO reported 12 teleports, the first being: Teleporting vehicle 'a'; waited too long (jam), lane='x_0', time=301.00",
		"SUMO reported 57 warnings, the first being: Speed of straight connection 'a_0->b_0' reduced by 3.1",
		"SUMO reported 2 warnings, the first being: Missing yellow phase in tlLogic 'A', program '0' for tl-index 1 when switching to phase 2",
	}
	if diff := cmp.Diff(want, Sentences("SUMO", Count(strings.NewReader(output)))); diff != "" {
		t.Error(diff)
	}
}

func TestManyTypesAndLongLinesStayShort(t *testing.T) {
	var output strings.Builder
	for k := range 2000 {
		fmt.Fprintf(&output, "Warning: %c%s\n", 0x4e00+k, strings.Repeat("x", k%500/499*5000))
	}
	kinds, sum := Count(strings.NewReader(output.String())), 0
	for _, k := range kinds {
		sum += k.Count
		if len(k.First) > maxLine+3 {
			t.Errorf("a line of %d bytes is kept", len(k.First))
		}
	}
	if len(kinds) != maxWarnings+1 || sum != 2000 {
		t.Errorf("%d kinds with %d warnings", len(kinds), sum)
	}
}
