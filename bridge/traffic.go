package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// joinedPatience is how long, in simulated ms, a joined SUMO may be empty and
// expect nobody before the run ends. SUMO cannot know what a script will add.
const joinedPatience = 300_000

// Traffic is the [Source] in which SUMO drives its own vehicles.
type Traffic struct {
	sumo   *SUMO
	reader *sumoReader
	last   int64 // the last label in ms; math.MaxInt64 if the traffic decides

	started, finished bool
	idle              int64 // ms for which SUMO has expected no vehicle
	next              int64 // the label of the frame to give next
	ahead             Frame // read, but not yet given
}

// NewTraffic returns the source of a started or a joined SUMO, which it closes
// when it is closed itself.
//
// A duration of 30 s gives the frames from the begin time to 30 s later, both
// included. With a duration of 0 the frames are those of SUMO's FCD output: up to
// the step before the scenario's end time, or else until no vehicle is expected.
// Only in that last case may a joined SUMO end without an error.
func NewTraffic(s *SUMO, duration float64) *Traffic {
	t := &Traffic{sumo: s, reader: s.newReader(), last: math.MaxInt64, next: s.begin}
	if duration > 0 {
		const longest = 1e12 // s; keeps the sum within an int64
		t.last = s.begin + millis(min(duration, longest))/s.step*s.step
	} else if s.end >= 0 {
		t.last = s.begin + max(s.end-s.begin-1, 0)/s.step*s.step
	}
	return t
}

// WatchSignals adds the states of the given traffic lights to every frame,
// leaving out those that SUMO does not know. Call it once, before Next.
func (t *Traffic) WatchSignals(ctx context.Context, ids []string) error {
	known, err := traci.DomainTrafficLight.IDs().Get(ctx, t.sumo.client, "")
	if err != nil {
		return t.sumo.Explain(err)
	}
	slices.Sort(known)
	r := t.reader
	for _, id := range ids {
		if _, found := slices.BinarySearch(known, id); found {
			r.signals = append(r.signals, Signal{ID: id})
		}
	}
	for k, signal := range r.signals {
		traci.TrafficLight.State.QueueGet(&r.step, signal.ID, &r.signals[k].State)
	}
	return nil
}

// Frames returns how many frames to expect, or 0 if the traffic decides.
func (t *Traffic) Frames() int {
	if t.last == math.MaxInt64 {
		return 0
	}
	return int((t.last-t.sumo.begin)/t.sumo.step) + 1
}

// Next implements [Source]. SUMO computes the following step in the meantime.
func (t *Traffic) Next(ctx context.Context, f *Frame) error {
	if !t.started || t.next > t.reader.label() {
		if err := t.readAhead(ctx); err != nil {
			return err
		}
	}
	if t.next < t.reader.label() {
		f.Time, f.Vehicles = float64(t.next)/1000, f.Vehicles[:0]
	} else {
		f.Time, f.Vehicles = t.ahead.Time, append(f.Vehicles[:0], t.ahead.Vehicles...)
	}
	f.Signals = append(f.Signals[:0], t.ahead.Signals...)
	t.next += t.sumo.step
	return nil
}

// readAhead reads one frame. While a joined SUMO idles it reads on, so that the
// empty frames count only if a vehicle follows them.
func (t *Traffic) readAhead(ctx context.Context) error {
	if !t.started {
		t.started = true
		if err := t.reader.advance(ctx, nil); err != nil {
			return t.stop(err)
		}
	}
	for !t.finished {
		if err := t.reader.read(ctx, &t.ahead, nil, t.goesOn); err != nil {
			return t.stop(err)
		}
		if t.idle <= t.sumo.step {
			return nil
		}
	}
	t.next = math.MaxInt64
	return io.EOF
}

// goesOn decides whether another step follows the one that is being read.
func (t *Traffic) goesOn() bool {
	if t.last != math.MaxInt64 {
		t.finished = t.reader.label() >= t.last
		return !t.finished
	}
	if t.reader.expected > 0 || len(t.reader.ids) > 0 {
		t.idle = 0
		return true
	}
	t.idle += t.sumo.step
	t.finished = t.sumo.child != nil || t.idle > joinedPatience
	return !t.finished
}

func (t *Traffic) stop(err error) error {
	s := t.sumo
	given := t.next > s.begin
	t.finished, t.next = true, math.MaxInt64
	if s.child == nil && given && t.last == math.MaxInt64 && errors.Is(err, traci.ErrBroken) && !errors.Is(err, traci.ErrProtocol) {
		s.note(fmt.Sprintf("the joined SUMO ended at %g s", float64(s.clock)/1000))
		return io.EOF
	}
	return s.Explain(err)
}

// Close implements [Source].
func (t *Traffic) Close() error { return t.sumo.Close() }
