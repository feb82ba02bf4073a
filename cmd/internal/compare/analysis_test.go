package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func TestErrorsByVehicleLaneAndZone(t *testing.T) {
	a, f := analyse(t, script{
		"N.left.1.1":     {{-50, 0}, {-50, 0}, {-50, 0}, {-50, 0}},
		"W.straight.1.1": {{-22, 10}, {-12, 10}, {-2, 10}, {8, 10}},
	}, script{
		"N.left.1.1":     {{-50, 0}, {-50, 0}, {-50, 0}, {-50.005, 0}},
		"W.straight.1.1": {{-22, 10}, {-12, 10}, {-5, 4}, {4, 12}},
	})
	m := f.Mobilities[sumo]
	d := m.Deviation
	if d.Samples != 8 || d.Missing != 0 || d.Position.Vehicle != "W.straight.1.1" || d.Position.Time != 3 || d.Speed.Time != 2 {
		t.Errorf("errors are %+v", d.Errors)
	}
	near(t, "the largest error", d.Position.Value, 4)
	near(t, "the straight lane's RMS", d.Straight.PositionRMS, 2.5) // √((9 + 16) / 4)
	near(t, "the turning lane's error", d.Turning.Position.Value, 0.005)
	near(t, "the speed's RMS", d.SpeedRMS, math.Sqrt((36+4)/8.))
	near(t, "the error in the intersection area", d.Zones[mobility.ZoneArea].Position.Value, 3)
	near(t, "the error in the centre", d.Zones[mobility.ZoneCentre].Position.Value, 4)
	if exit := d.Zones[mobility.ZoneExit]; exit.Samples != 0 || exit.Position.Value.Defined() {
		t.Errorf("nobody reached the exit, which has %+v", exit)
	}
	if lane := m.Lanes[1]; lane.Name != "W.straight" || lane.Samples != 4 || lane.Crossed != 1 || m.Lanes[0].Crossed != 0 {
		t.Errorf("lanes are %+v", m.Lanes)
	}

	// Paper passes the line after 2 of the last step's 10 m, the other after 5 of 9.
	row := a.tracks[sumo].deviation.row("sumo", 1)
	near(t, "the stop-line time", row.StopLine, 2+5./9)
	near(t, "its difference", d.StopLineMean, 5./9-0.2)
	if p := d.Parting; p == nil || p.Time != 2 || p.Vehicle != "W.straight.1.1" || !p.Leader || p.Zone != "intersection area" || p.PaperAccel != 0 || p.Accel != -6 {
		t.Fatalf("the parting is %+v", p)
	}
	if within := a.tracks[sumo].deviation.row("sumo", 0); !math.IsNaN(within.Parted) || row.Parted != 2 || row.Light != "green" {
		t.Errorf("rows are %+v and %+v", within, row)
	}
}

func TestPartingNamesThePapersRule(t *testing.T) {
	// A leader 3 m before a red light is within D, so the paper stops it.
	_, f := analyse(t, script{"N.left.1.1": {{-3, 2}, {-1.5, 1}}}, script{"N.left.1.1": {{-3, 2}, {-1, 2}}})
	want := `at 1 s. N.left.1.1, a leader 1.5 m before its stop line with the light on red, brakes at 1.00 m/s² under the paper's rule "stop at the line", while in SUMO it holds its speed.`
	if !says(f, want) {
		t.Errorf("findings are %v, want %q", f.findings(), want)
	}
}

func TestQueuesBrakingGapsAndRedLights(t *testing.T) {
	s := script{
		"N.left.1.1":     {{-5, 10}, {0, 0}, {0, 0}},
		"N.left.1.2":     {{-15, 8}, {-9, 4}, {-7, 0.05}},
		"N.left.2.1":     {{-30, 12}, {-18, 12}, {-11.5, 1}}, // 1.5 m behind another platoon
		"S.right.1.1":    {{-1, 2}, {1, 2}, {2, 0}},          // over the line on red; no queue there
		"W.straight.1.1": {{-1, 2}, {1, 2}, {3, 2}},
	}
	_, f := analyse(t, s, s)
	m := f.Mobilities[paper]
	d := m.Driving
	if d.Braking != (Extreme{11, "N.left.2.1", 2}) || d.HardBrakers != 2 || d.Queue != 2 || d.Crossed != 2 || !slices.Equal(d.OnRed, []string{"S.right.1.1"}) {
		t.Errorf("driving is %+v", d)
	}
	near(t, "the smallest gap", d.Gap.Value, 1.5)
	if d.Gap.Vehicle != "N.left.2.1" {
		t.Errorf("the gap is %+v", d.Gap)
	}
	near(t, "the queue's length", m.Lanes[0].QueueLength, 10)
	if f.Mobilities[sumo].Deviation.Parting != nil {
		t.Error("equal runs part")
	}
}

func TestALightThatChangesWithinTheStepGetsTheBenefitOfTheDoubt(t *testing.T) {
	// Green passes from straight to right at 30 s.
	crossingAt := func(time int) []state {
		return append(slices.Repeat([]state{{-1, 0}}, time), slices.Repeat([]state{{1, 2}}, 32-time)...)
	}
	s := script{"W.right.1.1": crossingAt(30), "W.straight.1.1": crossingAt(30), "E.right.1.1": crossingAt(29), "E.straight.1.1": crossingAt(31)}
	_, f := analyse(t, s, s)
	for _, m := range f.Mobilities {
		if !slices.Equal(m.Driving.OnRed, []string{"E.right.1.1", "E.straight.1.1"}) {
			t.Errorf("under %s, %v cross on red", m.Name, m.Driving.OnRed)
		}
	}
}

func TestGapReachesOverTheStopLine(t *testing.T) {
	s := script{"W.left.1.1": {{20, 0}}, "W.left.1.2": {{-2, 0}}, "W.straight.1.1": {{0, 0}}}
	_, f := analyse(t, s, s)
	near(t, "the gap along the turn", f.Mobilities[paper].Driving.Gap.Value, 19)
}

func TestAVehicleOnAnotherLaneHasNoGap(t *testing.T) {
	s := script{"W.straight.1.1": {{-10, 0}}, "W.straight.1.2": {{-11, 0}}}
	p := s.platoons()
	rows, d := s.frame(p, 0), newDriving(p, 1, 1)
	rows[1].Y += 3.5
	d.add(0, rows)
	if d.summary().Gap.Value.Defined() {
		t.Errorf("side by side, the gap is %+v", d.summary().Gap)
	}
}

func TestMeetings(t *testing.T) {
	// W.straight runs along y = 5.25 and N.straight along x = 5.25: they cross
	// 21.75 m and 11.25 m past their lines. W.right passes 3.5 m beside the former.
	for _, c := range []struct {
		west float64
		want int
	}{{20.8, 0}, {20.9, 1}, {25.6, 1}, {25.7, 0}} {
		s := script{"W.straight.1.1": {{c.west, 0}, {c.west, 0}}, "N.straight.1.1": {{12, 0}, {12, 0}}, "W.right.1.1": {{1, 0}, {1, 0}}}
		_, f := analyse(t, s, s)
		if met := f.Mobilities[paper].Driving.Meetings; len(met) != c.want || c.want > 0 && met[0].Vehicles != [2]string{"N.straight.1.1", "W.straight.1.1"} {
			t.Errorf("at %g m the meetings are %v, want %d", c.west, met, c.want)
		}
	}
}

func TestRoundingDoesNotPutAWaitingLeaderOverTheLine(t *testing.T) {
	s := script{"N.left.1.1": {{-1, 1}, {0.0005, 0}}}
	if _, f := analyse(t, s, s); f.Mobilities[paper].Driving.Crossed != 0 {
		t.Error("half a millimetre counts as crossing on red")
	}
}

func TestLinksThatDiffer(t *testing.T) {
	radio := func(id string, x, neighbors, pdr float64) runfolder.Metric {
		return runfolder.Metric{Vehicle: id, X: x, Neighbors: neighbors, Figures: runfolder.Figures{PDR: runfolder.PerClass{pdr, math.NaN()}}}
	}
	silent := radio("z", 1, math.NaN(), math.NaN())
	a, err := newAnalysis(&scenarios.Platoons{Params: mobility.Defaults()}, 1, hearing.Disk{Range: 30}, 2, paper)
	if err != nil {
		t.Fatal(err)
	}
	// Paper has a-b and b-c. The other run has a-b, and a-bus and b-bus instead of b-c.
	_, err = a.add([]frame{
		{radio("a", 0, 1, 0.9), radio("b", 20, 2, 0.8), radio("c", 40, 1, 0.7), silent},
		{radio("a", 0, 2, 0.6), radio("b", 20, 2, 0.8), radio("bus", 5, 2, 0.6), radio("c", 60, 0, math.NaN()), silent},
	})
	d := a.tracks[1].change.total
	if err != nil || d.Links != 4 || d.LinksDiffering != 3 || d.NeighborsMax != (Extreme{1, "a", 0}) || d.PDRMax.Vehicle != "a" {
		t.Errorf("the difference is %+v, %v", d, err)
	}
	near(t, "the largest difference in PDR", d.PDRMax.Value, 0.3)
	row := a.moments(0)[1]
	near(t, "the share of links", row.LinksShare, 0.75)
	near(t, "the difference in vehicles in range", row.Neighbors, 6./4-4./3)
	near(t, "the difference in PDR", row.PDR[0], 2./3-0.8)
	if next := a.moments(1)[1]; !math.IsNaN(next.LinksShare) || !math.IsNaN(row.PDR[1]) {
		t.Errorf("undefined values are %+v and %+v", next, row)
	}
}
