package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
)

func planned(t *testing.T, seeds int, vary ...string) *Sweep {
	t.Helper()
	s := &Sweep{Plan: Plan{Seeds: seeds, Base: settings.Defaults()}, input: new(study.Input)}
	for _, text := range vary {
		axis, err := ParseAxis(text)
		if err != nil {
			t.Fatal(err)
		}
		s.Axes = append(s.Axes, axis)
	}
	return s
}

func TestParseAxis(t *testing.T) {
	for text, want := range map[string][]string{
		"k=1, 2.5,x":         {"1", "2.5", "x"},
		"k=[1,2],[3,4]":      {"[1,2]", "[3,4]"},
		`k="a,b",[[0,0]],[]`: {`"a,b"`, "[[0,0]]", "[]"},
		"k=1,,2":             nil, "k=1,1": nil, "k=[1,2": nil, "k=": nil, "k": nil,
	} {
		if axis, err := ParseAxis(text); (err != nil) != (want == nil) || err == nil && !slices.Equal(axis.Values, want) {
			t.Errorf("%s gives %q, %v; want %q", text, axis.Values, err, want)
		}
	}
}

func TestOnlyRadioKeysShareAMovement(t *testing.T) {
	s := planned(t, 2, "radio.range_m=50,100", "platoon.size=2,3")
	var got [][]int
	for _, m := range s.movements([]int{0, 1, 2, 4, 5, 6, 7}) {
		got = append(got, m.points)
	}
	if diff := cmp.Diff([][]int{{0, 4}, {1, 5}, {2, 6}, {7}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestDivideKeepsWithinTheArrayLimit(t *testing.T) {
	whole := divide(planned(t, 5, "model=paper,packet").movements([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}), 3)
	if diff := cmp.Diff([]array{{Tasks: [][]int{{0, 5, 3, 8}, {1, 6, 4, 9}, {2, 7}}}}, whole); diff != "" {
		t.Error(diff)
	}
	shared := divide(planned(t, 1, "radio.range_m=1,2,3,4").movements([]int{0, 1, 2, 3}), 3)
	want := []array{{Record: true, Shared: true, Tasks: [][]int{{0}}}, {Shared: true, Tasks: [][]int{{0, 3}, {1}, {2}}}}
	if diff := cmp.Diff(want, shared); diff != "" {
		t.Error(diff)
	}
}

func TestEstimateTakesOneSamplePerSeed(t *testing.T) {
	r := &Results{Sweep: planned(t, 4, "radio.range_m=50,100")}
	for _, v := range []number{0.1, 0.2, 0.3, 0.9, 0.3, 0.4, 0.5, 0} {
		var p result
		p.Totals.Classes[0].PDR = v
		r.points = append(r.points, p)
	}
	r.points[7].Error = "failed"
	// The samples are 0.2, 0.3 and 0.4, with s = 0.1; t(0.975, 2) is 4.3027.
	got := r.estimate([]int{0, 4}, pdr, 0)
	if got.seeds != 3 || math.Abs(got.mean-0.3) > 1e-12 || math.Abs(got.margin-4.3027*0.1/math.Sqrt(3)) > 1e-5 {
		t.Errorf("got %+v", got)
	}
}
