package compare

import (
	"math"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

var cruising = script{"W.left.1.1": {{-50, 10}, {-40, 10}}, "W.straight.1.1": {{-50, 10}, {-40, 10}}}

func TestEveryKeyIsTheLimitOfItsCheck(t *testing.T) {
	all := append(append([]check{}, movementChecks...), modelChecks()...)
	for _, c := range all {
		s, err := settings.Defaults().With(settings.Assignment{Key: "compare." + c.name, Value: "7"})
		if err != nil || s.Limit(c.name) != 7 {
			t.Errorf("%s has the limit %g, %v", c.name, s.Limit(c.name), err)
		}
	}
	zero := settings.Defaults()
	zero.Compare = settings.Compare{}
	if keys := len(zero.Differences(settings.Defaults())); keys != len(all) {
		t.Errorf("%d keys and %d checks", keys, len(all))
	}
}

func TestReplayAndFollowChecks(t *testing.T) {
	last := func(left, straight state) script {
		return script{"W.left.1.1": {{-50, 10}, left}, "W.straight.1.1": {{-50, 10}, straight}}
	}
	start := script{"W.straight.1.1": {{-50, 10}}}
	turn := func(at float64) script { return script{"W.left.1.1": {{-50, 10}, {at, 10}}} }
	for _, c := range []struct {
		name           string
		own, other     script
		replay, follow bool
	}{
		{"equal", cruising, cruising, true, true},
		{"at the limit", cruising, last(state{-40, 10}, state{-40.01, 10}), true, true},
		{"over it", cruising, last(state{-40, 10}, state{-40.011, 10}), false, false},
		{"over it on a turning lane", cruising, last(state{-41, 10}, state{-40, 10}), false, true},
		{"a vehicle is missing", cruising, last(gone, state{-40, 10}), false, false},
		{"a vehicle is left over", last(state{-40, 10}, gone), cruising, false, false},
		{"both runs let it leave", last(gone, gone), last(gone, gone), true, true},
		{"only the start", start, start, false, false},
		{"no straight lane, equal", turn(-40), turn(-40), true, true},
		{"no straight lane, apart", turn(-40), turn(-41), false, false},
	} {
		_, f := analyse(t, c.own, c.other)
		f.Checks = f.checks()
		replayed, followed := checkNamed(t, f.Checks, "replay_position_m"), checkNamed(t, f.Checks, "follow_position_m")
		if replayed.Pass != c.replay || followed.Pass != c.follow || (fault.Status(f.Err()) == fault.StatusExceeded) == (c.replay && c.follow) {
			t.Errorf("%s: %+v, %+v, %v", c.name, replayed, followed, f.Err())
		}
	}
}

func TestOnlyReplayAndFollowHaveLimitsByDefault(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	for _, c := range f.checks() {
		if c.Limit.Defined() != (c.Name == "replay_position_m" || c.Name == "follow_position_m") || !c.Pass || !c.Value.Defined() {
			t.Errorf("%+v", c)
		}
	}
}

func TestALimitIsNotMetByWhatWasNotMeasured(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	f.settings.Compare.SUMOStopLine, f.settings.Compare.Models[0].PTD, f.settings.Compare.Models[1].PDR = 100, 100, 100
	f.Models[0].PTD[3], f.Models[1].PDR[1] = undefined, 0.85
	checks := f.checks()
	if c := checkNamed(t, checks, "sumo_stop_line_s"); c.Pass || c.Value.Defined() {
		t.Errorf("nobody crossed: %+v", c)
	}
	if c := checkNamed(t, checks, "paper_model_ptd_percent"); c.Pass || !strings.Contains(c.Why, "AC3") {
		t.Errorf("a class was starved: %+v", c)
	}
	if c := checkNamed(t, checks, "refined_model_pdr_points"); !c.Pass || c.Value != 5 {
		t.Errorf("0.85 against 0.9: %+v", c)
	}
	f.sameMovement = false
	if checkNamed(t, f.checks(), "refined_model_pdr_points").Pass {
		t.Error("models pass on different movements")
	}
}

func TestBrakingFinding(t *testing.T) {
	for _, c := range []struct {
		leader, follower float64 // the speed after a second, from 20 m/s
		want             string
	}{
		{10, 20, "The paper's leaders brake harder than a car can. They reach 10.0 m/s² (N.left.1.1 at 1 s)"},
		{17, 8, "The paper's followers brake harder than a car can. They reach 12.0 m/s² (N.left.1.2 at 1 s)"},
		{11, 20, "within a car's 9 m/s². The hardest is 9.0 m/s²"},
		{20, 20, "Nobody brakes"},
	} {
		s := script{"N.left.1.1": {{-50, 20}, {-35, c.leader}}, "N.left.1.2": {{-90, 20}, {-75, c.follower}}}
		if _, f := analyse(t, s, s); !says(f, c.want) || says(f, "harder") != strings.Contains(c.want, "harder") {
			t.Errorf("findings are %v, want %q", f.findings(), c.want)
		}
	}
}

func TestWhetherMovementMattersToTheRadio(t *testing.T) {
	for _, c := range []struct {
		pdr, ptd    Number // differences, from 0.9 and 1 ms
		sameVerdict bool
		want        string
	}{
		{-0.009, 40e-6, true, "does not matter to the radio, on a disk channel of 100 m. On a physical channel it may"},
		{-0.011, 0, true, "movement matters to the radio, on a disk channel of 100 m. With SUMO driving, and by the paper's model, the largest change of a class's PDR is -1.10 points (AC2)"},
		{0, 60e-6, true, "movement matters to the radio"},
		{0, 0, false, "It changes the verdict"},
	} {
		_, f := analyse(t, cruising, cruising)
		d := f.Mobilities[sumo].RadioDifference
		d.PDR[2], d.PTD[1], f.sameVerdict = c.pdr, c.ptd, c.sameVerdict
		if !says(f, c.want) {
			t.Errorf("findings are %v, want %q", f.findings(), c.want)
		}
	}
}

func TestFindingsGoByThePDROverAllRadios(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	f.Models[0].PDRAll, f.reference().PDRAll = &PerClass{0.5, 0.5, 0.5, 0.5}, &PerClass{0.5, 0.4, 0.5, 0.5}
	f.Models[0].Difference.Radio = f.Models[0].minus(f.reference().Radio)
	if c := checkNamed(t, f.checks(), "paper_model_pdr_points"); c.Value != 10 {
		t.Errorf("0.5 against 0.4: %+v", c)
	}
	for _, want := range []string{"0.400 in AC1, against 0.900 among the radios that hear", "AC1 has a PDR of 0.500 against 0.400"} {
		if !says(f, want) {
			t.Errorf("findings are %v, want %q", f.findings(), want)
		}
	}
}

func TestFurthestVehicles(t *testing.T) {
	nan := Number(math.NaN())
	ptd, pdr := furthestVehicles(
		map[string]Radio{"a": {PTD: PerClass{1, 1, nan, nan}, PDR: PerClass{1}}, "b": {PTD: PerClass{5, 1, 1, nan}}, "only here": {PDR: PerClass{9}}},
		map[string]Radio{"a": {PTD: PerClass{2, 4, 1, 1}, PDR: PerClass{0.75}}, "b": {PTD: PerClass{3, 1, 1, 1}}},
	)
	if ptd[0] != 2 || ptd[1] != 3 || ptd[2] != 0 || ptd[3].Defined() || pdr[0] != 0.25 {
		t.Errorf("got %v and %v", ptd, pdr)
	}
}
