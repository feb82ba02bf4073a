package figure

import (
	"math"
	"slices"
	"testing"
)

func byDistance(axis string, ys ...float64) Figure {
	curve := Series{Label: "a", Style: Nth(0), X: []float64{10, 30, 50, 70}, Y: ys}
	f := Figure{X: Axis{Label: "Distance (m)"}, Y: Axis{Label: axis}, Series: []Series{curve}}
	f.MarkReach()
	return f
}

func TestCaptionSaysWhereACurveCrossesTheLine(t *testing.T) {
	for want, ys := range map[string][]float64{
		" Under 90% from 35 m on.":                                  {1, 0.95, 0.75, 0.5},
		" Under 90% from 20 m on.":                                  {1, math.NaN(), 0.6, 0.5},
		" At least 90% at all distances drawn.":                     {1, 0.95, 0.9, math.NaN()},
		" Under 90% throughout.":                                    {0.8, 0.7, 0.6, 0},
		" Under 90% already at 10 m.":                               {0.8, 0.95, 0.6, 0},
		" Under 90% first at 20 m (and above it again further on).": {1, 0.8, 0.95, 0},
	} {
		if got := byDistance("Delivery (PDR)", ys...).Caption; got != want {
			t.Errorf("%v: the caption is %q, want %q", ys, got, want)
		}
	}
}

func TestCrossingsAreInTheOrderOfTheCurves(t *testing.T) {
	xs := []float64{0, 100}
	f := Figure{X: Axis{Label: "Distance (m)"}, Series: []Series{{Label: "a", X: xs, Y: []float64{1, 0.8}}, {Label: "b", X: xs, Y: []float64{1, 0}}}}
	f.MarkReach()
	if f.Key[1].Label != "first under it at 50, 10 m" || f.Caption != " Under 90% from 50 m on for a. Under 90% from 10 m on for b." {
		t.Errorf("the legend says %q, and the caption %q", f.Key[1].Label, f.Caption)
	}
}

func TestOnlySharesGetTheLine(t *testing.T) {
	for axis, want := range map[string]bool{"PDR": true, "Delay (s)": false} {
		f := byDistance(axis, 1, 0.95, 0.75, 0.5)
		svg, _, err := f.Draw()
		if got := texts(t, svg); err != nil || slices.Contains(got, "90%") != want || slices.Contains(got, "first under it at 35 m") != want {
			t.Errorf("%s: the file says %q; %v", axis, got, err)
		}
	}
}

func TestDataAreThoseBehindThePicture(t *testing.T) {
	f := Figure{X: Axis{Label: "Class", Names: []string{"AC0", "AC1"}}, Y: Axis{Label: "Lost (%)"}, Series: []Series{
		{Label: "=a", Kind: Bars, X: []float64{0, 1}, Y: []float64{5, math.NaN()}, Low: []float64{3, 0}, High: []float64{5, 0}},
		{Label: "shared", Name: "b", Kind: Points, Shift: 0.6, X: []float64{0}, Y: []float64{2}, Low: []float64{1.5}, High: []float64{2.5}},
	}}
	const want = "series,Class,\"Lost (%)\",low,high\n'=a,AC0,2,,\nb,AC0,2,1.5,2.5\n"
	if _, _, err := f.Draw(); err != nil || string(f.CSV()) != want {
		t.Errorf("the data are\n%swant\n%s%v", f.CSV(), want, err)
	}
}
