package coverage

import (
	"context"
	"io"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// Unit is a roadside unit, and the approaches of its junction. Two units may share an Approach.
type Unit struct {
	ID         string
	At         r2.Vec
	Approaches []*Approach
}

// Plan says what a Survey measures.
type Plan struct {
	Units   []Unit
	Classes []int   // whose packets count
	Warmup  float64 // s
	// Model is a fresh model of single packets, and Options are the run's own, with a Profile.
	Model   bridge.Radio
	Options bridge.Options
}

// Survey is the sink that measures coverage. It repeats the run's radio with probes on the
// approaches, which so meet the same links and the same load, yet change none of the run's results.
type Survey struct {
	*counter
	units    []bridge.Vehicle
	within   []circle // Vehicles elsewhere are left out.
	probes   []*probe
	incoming chan bridge.Frame
	ended    chan struct{}
	err      error // of the repeated run, once it has ended
}

type circle struct {
	centre r2.Vec
	hearing.Disk
}

// Start starts a survey, which the caller must Finish.
func Start(ctx context.Context, plan Plan) *Survey {
	o := plan.Options
	s := &Survey{counter: newCounter(plan), units: o.Roadside, incoming: make(chan bridge.Frame, 1), ended: make(chan struct{})}
	o.Links = nil
	probes := map[*Approach][]*probe{}
	for _, unit := range plan.Units {
		longest := 0
		for _, a := range unit.Approaches {
			if probes[a] == nil {
				probes[a] = probesOn(a)
				s.probes = append(s.probes, probes[a]...)
			}
			o.Links = append(o.Links, s.follow(unit, a, probes[a])...)
			longest = max(longest, a.Stretches)
		}
		// That takes in those whom a probe hears, and those for whom they wait.
		radius := UnitReach + Stretch*float64(longest) + 2*o.Hearing.Reach()
		s.within = append(s.within, circle{unit.At, hearing.Disk{Range: radius}})
	}
	addProbeProfile(&o)
	o.Area = func(at r2.Vec) bool { // Only the units' own packets need to be followed.
		return slices.ContainsFunc(plan.Units, func(u Unit) bool { return u.At == at })
	}
	go func() {
		defer close(s.ended)
		s.err = bridge.Run(ctx, frames(s.incoming), plan.Model, o, s.counter)
	}()
	return s
}

// Write implements bridge.Sink. A survey that fails does not end the run.
func (s *Survey) Write(step *bridge.Step) error {
	f := bridge.Frame{Time: step.Time}
	for _, v := range step.Vehicles() {
		near := slices.ContainsFunc(s.within, func(c circle) bool { return c.Hears(c.centre, r2.Vec{X: v.X, Y: v.Y}) })
		if near && !slices.ContainsFunc(s.units, func(unit bridge.Vehicle) bool { return unit.ID == v.ID }) {
			f.Vehicles = append(f.Vehicles, v)
		}
	}
	for _, p := range s.probes {
		f.Vehicles = append(f.Vehicles, p.vehicle(float64(step.Index)*step.Radio.Step))
	}
	select {
	case s.incoming <- f:
	case <-s.ended:
	}
	return nil
}

// Finish waits for the last step. Results may then be asked for, unless there is an error.
func (s *Survey) Finish(ctx context.Context) error {
	close(s.incoming)
	select {
	case <-s.ended:
		return s.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// frames is the source of the repeated run.
type frames <-chan bridge.Frame

func (from frames) Next(ctx context.Context, f *bridge.Frame) error {
	select {
	case next, more := <-from:
		if !more {
			return io.EOF
		}
		*f = next
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (frames) Close() error { return nil }
