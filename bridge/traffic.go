package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/stepper"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// maxJoinedIdle is how long, in simulated ms, a joined SUMO may be empty and
// expect nobody before the run ends. SUMO cannot know what a script will add.
const maxJoinedIdle = 300_000

// Traffic is the [Source] in which SUMO drives its own vehicles.
type Traffic struct {
	sumo    *SUMO
	steps   *stepper.Stepper
	signals []string // the ids of the watched traffic lights
	last    int64    // the last label in ms; math.MaxInt64 if the traffic decides

	started, finished bool
	idle              int64 // ms for which SUMO has expected no vehicle
	next              int64 // the label of the frame to give next
}

// NewTraffic returns the source of a started or a joined SUMO, which it closes
// when it is closed itself.
//
// A duration of 30 s gives the frames from the begin time to 30 s later, both
// included. With a duration of 0 the frames are those of SUMO's FCD output: up to
// the step before the scenario's end time, or else until no vehicle is expected.
// Only in that last case may a joined SUMO end without an error.
func NewTraffic(sumo *SUMO, duration float64) *Traffic {
	s := sumo.steps
	t := &Traffic{sumo: sumo, steps: s, last: math.MaxInt64, next: s.Begin}
	if duration > 0 {
		const longest = 1e12 // s; keeps the sum within an int64
		t.last = s.Begin + stepper.Millis(min(duration, longest))/s.Step*s.Step
	} else if s.End >= 0 {
		t.last = s.Begin + max(s.End-s.Begin-1, 0)/s.Step*s.Step
	}
	return t
}

// WatchSignals adds the states of the given traffic lights to every frame,
// leaving out those that SUMO does not know. Call it once, before Next.
func (t *Traffic) WatchSignals(ctx context.Context, ids []string) error {
	known, err := traci.DomainTrafficLight.IDs().Get(ctx, t.steps.Client, "")
	if err != nil {
		return t.sumo.Explain(err)
	}
	slices.Sort(known)
	for _, id := range ids {
		if _, found := slices.BinarySearch(known, id); found {
			t.signals = append(t.signals, id)
		}
	}
	t.steps.WatchSignals(t.signals)
	return nil
}

// Frames returns how many frames to expect, or 0 if the traffic decides.
func (t *Traffic) Frames() int {
	if t.last == math.MaxInt64 {
		return 0
	}
	return int((t.last-t.steps.Begin)/t.steps.Step) + 1
}

// Next implements [Source]. SUMO computes the following step in the meantime.
func (t *Traffic) Next(ctx context.Context, f *Frame) error {
	if !t.started || t.next > t.steps.Label() {
		if err := t.readAhead(ctx); err != nil {
			return err
		}
	}
	f.Time, f.Vehicles, f.Signals = float64(t.next)/1000, f.Vehicles[:0], f.Signals[:0]
	if t.next == t.steps.Label() {
		f.Vehicles = t.sumo.vehicles(f.Vehicles)
	}
	for k, id := range t.signals {
		f.Signals = append(f.Signals, Signal{id, t.steps.SignalStates[k]})
	}
	t.next += t.steps.Step
	return nil
}

// readAhead reads one frame. While a joined SUMO idles it reads on, so that the
// empty frames count only if a vehicle follows them.
func (t *Traffic) readAhead(ctx context.Context) error {
	if !t.started {
		t.started = true
		if err := t.steps.Advance(ctx, nil); err != nil {
			return t.stop(err)
		}
	}
	for !t.finished {
		if err := t.steps.Read(ctx, nil, t.goesOn); err != nil {
			return t.stop(err)
		}
		if t.idle <= t.steps.Step {
			return nil
		}
	}
	t.next = math.MaxInt64
	return io.EOF
}

// goesOn decides whether another step follows the one that is being read.
func (t *Traffic) goesOn() bool {
	if t.last != math.MaxInt64 {
		t.finished = t.steps.Label() >= t.last
		return !t.finished
	}
	if t.steps.Expected > 0 || len(t.steps.IDs) > 0 {
		t.idle = 0
		return true
	}
	t.idle += t.steps.Step
	t.finished = t.sumo.process != nil || t.idle > maxJoinedIdle
	return !t.finished
}

func (t *Traffic) stop(err error) error {
	s := t.sumo
	given := t.next > t.steps.Begin
	t.finished, t.next = true, math.MaxInt64
	if s.process == nil && given && t.last == math.MaxInt64 && errors.Is(err, traci.ErrBroken) && !errors.Is(err, traci.ErrProtocol) {
		s.note(fmt.Sprintf("the joined SUMO ended at %g s", float64(t.steps.Clock)/1000))
		return io.EOF
	}
	return s.Explain(err)
}

// Close implements [Source].
func (t *Traffic) Close() error { return t.sumo.Close() }
