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

// maxJoinedIdle is how long, in simulated ms, a joined SUMO may expect nobody
// before the run ends. SUMO cannot know what a script will add.
const maxJoinedIdle = 300_000

// Traffic is the [Source] in which SUMO drives its own vehicles.
type Traffic struct {
	sumo  *SUMO
	steps *stepper.Stepper
	last  int64 // the last label in ms; math.MaxInt64 if the traffic decides

	started, finished bool
	given             bool    // some frame has been read
	lockStep          bool    // SUMO steps only when the next frame is asked for
	steered           bool    // NextSteered sends each step after the first
	idle, maxIdle     int64   // ms for which SUMO has expected nothing, and may do so
	held              []Frame // read, but not yet given
}

// NewTraffic returns the source of a started or a joined SUMO, which it closes
// when it is closed itself.
//
// A duration of 30 s gives the frames from the begin time to 30 s later, both
// included. With a duration of 0 the frames are those of SUMO's FCD output: up to
// the step before the scenario's end time, or else until nothing is left but
// vehicles and persons that wait for each other in vain. Only in that last case
// may a joined SUMO end without an error.
func NewTraffic(sumo *SUMO, duration float64) *Traffic {
	s := sumo.steps
	t := &Traffic{sumo: sumo, steps: s, last: math.MaxInt64, maxIdle: maxJoinedIdle}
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
	known, err := t.sumo.signalIDs(ctx)
	t.steps.WatchSignals(slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		_, found := slices.BinarySearch(known, id)
		return !found
	}), func(string) bool { return true })
	return err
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
	// The frames after the first idle one are held back, and count only if the
	// traffic goes on after them.
	for len(t.held) == 0 || t.idle > t.steps.Step {
		if err := t.read(ctx, f); err != nil {
			t.finished, t.held = true, nil
			return err
		}
		if len(t.held) == 0 && t.idle <= t.steps.Step {
			return nil
		}
		t.hold(f)
	}
	next := t.held[0]
	f.Time, f.Vehicles, f.Signals = next.Time, append(f.Vehicles[:0], next.Vehicles...), append(f.Signals[:0], next.Signals...)
	t.held = t.held[1:]
	return nil
}

// hold keeps a copy of f, which shares what has not changed with the frame before.
func (t *Traffic) hold(f *Frame) {
	var kept Frame
	if n := len(t.held); n > 0 {
		kept = t.held[n-1]
	}
	if !slices.Equal(kept.Vehicles, f.Vehicles) {
		kept.Vehicles = slices.Clone(f.Vehicles)
	}
	if !slices.Equal(kept.Signals, f.Signals) {
		kept.Signals = slices.Clone(f.Signals)
	}
	kept.Time = f.Time
	t.held = append(t.held, kept)
}

func (t *Traffic) read(ctx context.Context, f *Frame) (err error) {
	if t.finished {
		return io.EOF
	}
	if !t.started || t.lockStep && !t.steered {
		t.started, err = true, t.steps.Advance(ctx, nil)
	}
	if err == nil {
		var asking error
		err = t.steps.Read(ctx, nil, func() bool {
			t.finished, asking = t.ends(ctx)
			return !t.finished && asking == nil && !t.lockStep
		})
		if asking != nil {
			err = asking
		}
	}
	if err != nil {
		return t.explain(err)
	}
	t.given, f.Time = true, float64(t.steps.Label())/1000
	t.sumo.fill(f)
	if t.finished {
		t.sumo.warnOfWaiting(ctx)
	}
	return nil
}

// explain turns an error of the client into io.EOF if a joined SUMO was free to end.
func (t *Traffic) explain(err error) error {
	if t.sumo.process == nil && t.given && t.last == math.MaxInt64 && errors.Is(err, traci.ErrBroken) && !errors.Is(err, traci.ErrProtocol) {
		t.sumo.note(fmt.Sprintf("the joined SUMO ended at %g s", float64(t.steps.Clock)/1000))
		return io.EOF
	}
	return t.sumo.Explain(err)
}

// ends decides whether the step that is being read is the last.
func (t *Traffic) ends(ctx context.Context) (bool, error) {
	if t.last != math.MaxInt64 {
		return t.steps.Label() >= t.last, nil
	}
	idle, err := t.steps.Idle(ctx)
	if !idle || err != nil {
		t.idle = 0
		return false, err
	}
	if t.idle == 0 && t.sumo.process != nil {
		t.maxIdle, err = t.steps.MaxIdle(ctx)
	}
	t.idle += t.steps.Step
	return t.idle > t.maxIdle, err
}

// Close implements [Source].
func (t *Traffic) Close() error { return t.sumo.Close() }
