package playback

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// newRecorder records a run that left no totals, so nothing tells it how much will come.
func newRecorder(t *testing.T, rule string, scene *runfolder.Scene, sharing int) *Recorder {
	s, _, err := settings.Load("", settings.Assignment{Key: "hearing.rule", Value: rule})
	if err != nil {
		t.Fatal(err)
	}
	c, err := NewRecorder(&runfolder.Run{Dir: t.TempDir(), Settings: s}, scene, [2]float64{}, sharing)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func record(t *testing.T, c *Recorder, steps, vehicles int, row func(step, k int) runfolder.Metric) *Recording {
	for step := range steps {
		for k := 0; k < vehicles && c.Wants(0.1*float64(step)); k++ {
			m := row(step, k)
			m.Time, m.Vehicle = 0.1*float64(step), fmt.Sprintf("car%06d", k)
			if c.Add(&m) != nil {
				t.Fatal("a row was refused")
			}
		}
	}
	recording, err := c.Finish("", "", nil)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

// Three vehicles stand round the corner of a block, and a fourth has no radio.
func TestLinksFollowTheHearingRule(t *testing.T) {
	scene := &runfolder.Scene{Buildings: [][]runfolder.Line{{{{5, 5}, {60, 5}, {60, 60}, {5, 60}}}}}
	rows := []runfolder.Metric{{X: 65}, {X: 1, Neighbors: math.NaN()}, {}, {Y: 65}}
	for rule, want := range map[string][]int32{
		"disk":   {1, 2, 2, 0, 1, 3, 1, 0}, // 0 hears 2 and 3, and 2 hears 3
		"budget": {1, 2, 1, 0, 1, 3, 1, 0}, // the block parts 0 and 3
	} {
		c := newRecorder(t, rule, scene, 1)
		record(t, c, 1, len(rows), func(_, k int) runfolder.Metric { return rows[k] })
		if got := c.frames[0].links; !slices.Equal(got, want) {
			t.Errorf("%s: links %v, want %v", rule, got, want)
		}
	}
}

// Random numbers, which do not pack, are the worst case for the page's size.
func TestCityStaysWithinItsShareOfThePage(t *testing.T) {
	const sharing = 6
	random, scene := rand.New(rand.NewPCG(1, 2)), new(runfolder.Scene)
	place := func(side float64) [2]float64 {
		return [2]float64{side * (random.Float64() - 0.5), side * (random.Float64() - 0.5)}
	}
	for range 50_000 {
		at := place(20_000)
		scene.Lanes = append(scene.Lanes, runfolder.Lane{Width: 3.2, Line: runfolder.Line{at, {at[0] + 99*random.Float64(), at[1] + 99*random.Float64()}}})
	}
	for _, side := range []float64{7000, 500} {
		c := newRecorder(t, "disk", scene, sharing)
		recording := record(t, c, 2000, 3000, func(int, int) runfolder.Metric {
			at, pdr := place(side), runfolder.PerClass{random.Float64(), random.Float64(), random.Float64(), random.Float64()}
			return runfolder.Metric{X: at[0], Y: at[1], Speed: 30 * random.Float64(), Figures: runfolder.Figures{PDR: pdr}}
		})
		if size := sharing * (len(recording.samples) + len(recording.background)); size > 7e6 {
			t.Errorf("side %g m: %d bytes", side, size)
		}
		if last := c.frames[len(c.frames)-1]; last.row+c.stride < 2000 || last.row != c.stride*(len(c.frames)-1) {
			t.Errorf("side %g m: %d frames, %d apart, do not span the run", side, len(c.frames), c.stride)
		}
		for _, want := range []string{"one moment in every", "2000 vehicles nearest", "roads and buildings end"} {
			if !strings.Contains(strings.Join(recording.Notes, " "), want) {
				t.Errorf("no %q in %q", want, recording.Notes)
			}
		}
	}
}

func TestAspectIsTheMostPermissive(t *testing.T) {
	for state, want := range map[string]byte{"Grr": 'r', "rrG": 'g', "ryr": 'y', "Guu": 'r', "GOO": 'o', "": 'o'} {
		if got := Aspect(state, []int{1, 2}); got != want {
			t.Errorf("%q shows %c, want %c", state, got, want)
		}
	}
}

func TestThinnedMapKeepsTheStepOfAnExtreme(t *testing.T) {
	c := newRecorder(t, "disk", new(runfolder.Scene), 1)
	c.Moments = []float64{123.25}
	record(t, c, 8*maxFrames, 1, func(int, int) runfolder.Metric { return runfolder.Metric{} })
	if c.stride < 8 || !slices.ContainsFunc(c.frames, func(f *frame) bool { return f.row == 1233 }) {
		t.Errorf("every %dth step is kept, and not the first after 123.25 s", c.stride)
	}
}
