package bridge

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func paperPlatoons(t *testing.T, params mobility.Params, seed uint64) *scenarios.Platoons {
	t.Helper()
	p, err := scenarios.PaperPlatoons(params, seed)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// platoonFrames runs a scenario to its end, at steps of 0.1 s unless told otherwise.
func platoonFrames(t *testing.T, p *scenarios.Platoons, o PlatoonOptions) []Frame {
	t.Helper()
	if o.Mobility != MobilityPaper {
		sumoBinary(t)
	}
	if o.Step == 0 {
		o.Step = 0.1
	}
	s, err := StartPlatoons(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	}()
	var frames []Frame
	for {
		var f Frame
		if err := s.Next(t.Context(), &f); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(o.Mobility, err)
		}
		frames = append(frames, f)
	}
	if len(frames) != s.Frames() {
		t.Fatalf("%d frames, not the %d announced", len(frames), s.Frames())
	}
	return frames
}

// platoonError returns the largest difference in position (m) or speed (m/s)
// between two runs, which must have the same vehicles at the same times.
func platoonError(t *testing.T, want, got []Frame) (worst float64) {
	t.Helper()
	for k, w := range want {
		g := got[k]
		if g.Time != w.Time || !slices.EqualFunc(g.Vehicles, w.Vehicles, func(a, b Vehicle) bool { return a.ID == b.ID }) {
			t.Fatalf("%d vehicles at %g s, want %d at %g s", len(g.Vehicles), g.Time, len(w.Vehicles), w.Time)
		}
		for i, a := range w.Vehicles {
			b := g.Vehicles[i]
			worst = max(worst, math.Hypot(a.X-b.X, a.Y-b.Y), math.Abs(a.Speed-b.Speed))
		}
	}
	return worst
}

// checkAgainstPaper holds replay and follow to 1 cm, for every vehicle.
func checkAgainstPaper(t *testing.T, p *scenarios.Platoons, step, duration float64) {
	t.Helper()
	want := platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper, Step: step, Duration: duration})
	for _, mode := range []Mobility{MobilityReplay, MobilityFollow} {
		worst := platoonError(t, want, platoonFrames(t, p, PlatoonOptions{Mobility: mode, Step: step, Duration: duration}))
		t.Logf("%s: at most %.2g off", mode, worst)
		if !(worst <= 0.01) {
			t.Errorf("%s is more than 1 cm off", mode)
		}
	}
}

func TestPaperFrames(t *testing.T) {
	p := paperPlatoons(t, mobility.Defaults(), 1)
	frames := platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper, Duration: 30})
	if len(frames) != 301 {
		t.Fatalf("%d frames", len(frames))
	}
	for k, f := range frames {
		ascending := slices.IsSortedFunc(f.Vehicles, func(a, b Vehicle) int { return strings.Compare(a.ID, b.ID) })
		if f.Time != float64(k)/10 || len(f.Vehicles) != 72 || !ascending {
			t.Fatalf("frame %d: time %v, %d vehicles, ascending %v", k, f.Time, len(f.Vehicles), ascending)
		}
	}
	for duration, want := range map[float64]int{0: 1, 0.3: 4, 0.39: 4} {
		if got := len(platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper, Duration: duration})); got != want {
			t.Errorf("%g s: %d frames, want %d", duration, got, want)
		}
	}
}

func TestPlatoonOptionsAreChecked(t *testing.T) {
	p := paperPlatoons(t, mobility.Defaults(), 1)
	for want, o := range map[string]PlatoonOptions{
		"unknown mobility": {Mobility: "fly", Step: 0.1},
		"step":             {Mobility: MobilityPaper},
		"duration":         {Mobility: MobilityPaper, Step: 0.1, Duration: math.NaN()},
		"needs SUMO":       {Mobility: MobilityPaper, Step: 0.1, Background: true},
	} {
		if _, err := StartPlatoons(context.Background(), p, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}

func TestReplayAndFollowEqualPaper(t *testing.T) {
	t.Run("a whole cycle", func(t *testing.T) {
		checkAgainstPaper(t, paperPlatoons(t, mobility.Defaults(), 1), 0.1, 180)
	})
	for name, step := range map[string]float64{"short steps": 0.05, "long steps": 1} {
		t.Run(name, func(t *testing.T) {
			params := mobility.Defaults()
			params.RightHand, params.FirstGreen, params.GreenTime, params.RoadLength = true, mobility.Left, 7, 60
			params.AreaDepth, params.PlatoonsPerLane, params.PlatoonSize, params.Accel, params.Headway = 21, 1, 4, 2.5, 1.2
			checkAgainstPaper(t, paperPlatoons(t, params, 2), step, 60)
		})
	}
}

func TestAWrongFollowerParameterShows(t *testing.T) {
	p := paperPlatoons(t, mobility.Defaults(), 1)
	want := platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper, Duration: 8})
	for _, wrong := range []scenarios.FollowerParams{
		{Accel: 2.1}, {Decel: 3.1}, {MaxSpeed: 10}, {Headway: 1.45}, {MinGap: 2.9}, {Length: 3.1},
	} {
		got := platoonFrames(t, p, PlatoonOptions{Mobility: MobilityFollow, Duration: 8, Followers: wrong})
		if worst := platoonError(t, want, got); worst <= 0.01 {
			t.Errorf("%+v is only %g off", wrong, worst)
		}
	}
}

func TestSUMODrivesThePlatoonsAndObeysTheLights(t *testing.T) {
	p := paperPlatoons(t, mobility.Defaults(), 1)
	frames := platoonFrames(t, p, PlatoonOptions{Mobility: MobilitySUMO, Duration: 45})
	if e := platoonError(t, platoonFrames(t, p, PlatoonOptions{Mobility: MobilityPaper}), frames); e > 1e-3 {
		t.Errorf("the start is %g off", e)
	}
	for k, turns := range map[int][]mobility.Turn{295: {mobility.Straight}, 450: {mobility.Straight, mobility.Right}} {
		if len(frames[k].Vehicles) != 72 {
			t.Fatalf("%d vehicles in frame %d", len(frames[k].Vehicles), k)
		}
		for i, v := range frames[k].Vehicles {
			path := p.Vehicles[i].Path
			hadGreen := strings.Contains("EW", path.Arm) && slices.Contains(turns, path.Turn)
			past, _ := p.Locate(i, v.X, v.Y)
			if _, off := path.Project(v.X, v.Y); off > 0.01 || past > 0 && !hadGreen || past <= 0 && hadGreen && p.Vehicles[i].Platoon == 1 {
				t.Errorf("%s at %g s: %g m past its line, %g m off its path", v.ID, frames[k].Time, past, off)
			}
		}
	}
}
