package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// scriptedSource plays its frames and then fails with end.
type scriptedSource struct {
	frames [][]Vehicle
	end    error
	next   int
}

func (s *scriptedSource) Next(_ context.Context, f *Frame) error {
	if s.next == len(s.frames) {
		return s.end
	}
	f.Time, f.Vehicles = float64(s.next)/10, append(f.Vehicles[:0], s.frames[s.next]...)
	s.next++
	return nil
}

func (*scriptedSource) Close() error { return nil }

func runScript(t *testing.T, source Source, o Options, sink SinkFunc) error {
	t.Helper()
	model, err := paper.New(edca.Paper())
	if err != nil {
		t.Fatal(err)
	}
	o.Step, o.Hearing = 0.1, hearing.Disk{Range: 100}
	return Run(t.Context(), source, model, o, sink)
}

func TestVehiclesComeAndGo(t *testing.T) {
	a, b, c := Vehicle{ID: "a"}, Vehicle{ID: "b", X: 50}, Vehicle{ID: "c", X: 140}
	for _, workers := range []int{1, 0} {
		var got []string
		source := &scriptedSource{frames: [][]Vehicle{{b, a}, {c, b}, {}, {a, b, c}, {a, b, c}}, end: io.EOF}
		err := runScript(t, source, Options{Workers: workers, Links: []Link{{From: "b", To: "c"}}}, func(s *Step) error {
			line := fmt.Sprint(s.Index, " links:", len(s.Links))
			for _, row := range s.Rows {
				line += fmt.Sprintf(" %s/%d/%t", row.ID, row.Neighbors, s.Radio.Nodes[row.Node].Fresh)
			}
			got = append(got, line)
			return nil
		})
		want := []string{
			"0 links:0 a/1/true b/1/true",
			"1 links:1 b/1/false c/1/true",
			"2 links:0",
			"3 links:1 a/1/true b/2/true c/1/true",
			"4 links:1 a/1/false b/2/false c/1/false",
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%d workers: %v\n%s", workers, err, diff)
		}
	}
}

func TestAreaEquipmentAndRoadside(t *testing.T) {
	frames := [][]Vehicle{{{ID: "in"}, {ID: "mute", X: 1}, {ID: "out", X: 160}}}
	o := Options{Roadside: []Vehicle{{ID: "RSU", X: 80}}, Equipped: func(id string) bool { return len(id) < 4 && id != "RSU" }}
	pdr := func(o Options) (rows string, pdr float64) {
		if err := runScript(t, &scriptedSource{frames: frames, end: io.EOF}, o, func(s *Step) error {
			for _, row := range s.Rows {
				rows += fmt.Sprintf("%s/%d ", row.ID, row.Neighbors)
			}
			pdr = s.Rows[1].Result.Class[0].PDR()
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		return rows, pdr
	}
	_, whole := pdr(o)
	o.Area = func(at r2.Vec) bool { return at.X < 100 }
	if rows, limited := pdr(o); rows != "RSU/2 in/1 mute/-1 " || limited != whole || whole > 0.99 {
		t.Errorf("rows %q with PDR %g; the hidden vehicle outside should lower it to %g", rows, limited, whole)
	}
}

func TestRadioGoesOffWhileParked(t *testing.T) {
	a, walker := Vehicle{ID: "a"}, Vehicle{ID: PersonPrefix + "a", Person: true, Parked: true}
	b, parked := Vehicle{ID: "b"}, Vehicle{ID: "b", Parked: true}
	source := &scriptedSource{frames: [][]Vehicle{{a, b}, {a, parked}, {a, b}, {a, b, walker}}, end: io.EOF}
	o := Options{Equipped: func(id string) bool { return len(id) == 1 }, HasRadio: func(v Vehicle) bool { return !v.Parked }, Links: []Link{{From: "a", To: "b"}}}
	var got []string
	err := runScript(t, source, o, func(s *Step) error {
		got = append(got, fmt.Sprintf("%d rows, %d radios, %d links, last fresh %t", len(s.Rows), len(s.Radio.Nodes), len(s.Links), s.Radio.Nodes[len(s.Radio.Nodes)-1].Fresh))
		return nil
	})
	want := []string{
		"2 rows, 2 radios, 1 links, last fresh true",
		"2 rows, 1 radios, 0 links, last fresh false",
		"2 rows, 2 radios, 1 links, last fresh true",
		"3 rows, 3 radios, 1 links, last fresh true",
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestRunEndsAtTheFirstFailure(t *testing.T) {
	broken, good := errors.New("broken"), []Vehicle{{ID: "a"}}
	many := make([][]Vehicle, 100)
	for _, c := range []struct {
		want          string
		source        scriptedSource
		failAt, steps int
	}{
		{"broken", scriptedSource{frames: many, end: broken}, -1, 100},
		{"cut: EOF", scriptedSource{frames: many, end: fmt.Errorf("cut: %w", io.EOF)}, -1, 100},
		{"broken", scriptedSource{frames: many, end: io.EOF}, 3, 3},
		{`at 0.1 s: two vehicles are named "a"`, scriptedSource{frames: append([][]Vehicle{good, {good[0], good[0]}}, many...)}, -1, 1},
		{"not a finite number", scriptedSource{frames: [][]Vehicle{good, {{X: math.NaN()}}}, end: broken}, -1, 1},
	} {
		for _, workers := range []int{1, 0} {
			source, steps := c.source, 0
			err := runScript(t, &source, Options{Workers: workers}, func(s *Step) error {
				if s.Index == c.failAt {
					return broken
				}
				steps++
				return nil
			})
			if err == nil || !strings.Contains(err.Error(), c.want) || steps != c.steps {
				t.Errorf("%d workers: %v after %d steps; want %q after %d", workers, err, steps, c.want, c.steps)
			}
		}
	}
}

// saboteur is a model and a guard, which fails at 0.2 s in the given role.
type saboteur struct {
	role string
	err  error
}

func (s *saboteur) fail(role string, time float64) error {
	if role == s.role && time == 0.2 {
		return errors.New(role)
	}
	return nil
}

func (s *saboteur) CheckVehicles(f *Frame) error         { return s.fail("vehicles", f.Time) }
func (s *saboteur) CheckRadios(f *radio.Frame) error     { return s.fail("radios", f.Time) }
func (s *saboteur) Step(f *radio.Frame, _ *radio.Result) { s.err = s.fail("model", f.Time) }
func (s *saboteur) Err() error                           { return s.err }

func (s *saboteur) CheckLinks(size propagation.Size) error { return fmt.Errorf("%d links", size.Links) }

func TestGuardSeesTheLinksOfAChannel(t *testing.T) {
	channel, err := propagation.New(propagation.Defaults(), nil)
	if err != nil {
		t.Fatal(err)
	}
	failing, frames := new(saboteur), [][]Vehicle{{{ID: "a"}}, {{ID: "a"}}, {{ID: "a"}, {ID: "b"}}}
	err = Run(t.Context(), &scriptedSource{frames: frames, end: io.EOF}, failing, Options{Step: 0.1, Hearing: channel, Guard: failing})
	if err == nil || err.Error() != "at 0.2 s: 2 links" {
		t.Errorf("the run ended with %v", err)
	}
}

func TestModelOrGuardEndsTheRun(t *testing.T) {
	for role, want := range map[string]string{"vehicles": "vehicles", "radios": "radios", "model": "at 0.2 s: model"} {
		for _, workers := range []int{1, 0} {
			failing, steps := &saboteur{role: role}, 0
			o := Options{Step: 0.1, Hearing: hearing.Disk{Range: 100}, Workers: workers, Guard: failing}
			err := Run(t.Context(), &scriptedSource{frames: make([][]Vehicle, 100), end: io.EOF}, failing, o, SinkFunc(func(*Step) error {
				steps++
				return nil
			}))
			if err == nil || err.Error() != want || steps != 2 {
				t.Errorf("%s, %d workers: %v after %d steps", role, workers, err, steps)
			}
		}
	}
}

func TestEquipDrawsNestedShares(t *testing.T) {
	few, more, other := Equip(0.3, 1), Equip(0.6, 1), Equip(0.3, 2)
	count, both := 0, 0
	for i := range 10_000 {
		if id := fmt.Sprint("veh", i); few(id) {
			count++
			if other(id) {
				both++
			}
			if !more(id) {
				t.Fatalf("%s has a radio at 30%% and none at 60%%", id)
			}
		}
	}
	if math.Abs(float64(count)-3000) > 150 || math.Abs(float64(both)-900) > 100 {
		t.Errorf("%d of 10000 equipped, %d under both seeds; want about 3000 and 900", count, both)
	}
}
