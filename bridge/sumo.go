package bridge

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/stepper"
	"github.com/crosstalk-sim/crosstalk/bridge/internal/sumoproc"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// SUMO is a running simulation: a child from [StartSUMO], or someone else's
// from [ConnectSUMO]. Except for Paint, it is for one goroutine at a time.
type SUMO struct {
	steps          *stepper.Stepper
	process        *sumoproc.Process // nil if joined
	note, warn     func(string)
	failed, closed bool
}

func newSUMO(note, warn func(string), window bool) *SUMO {
	s := &SUMO{steps: new(stepper.Stepper), note: note, warn: warn}
	if note == nil {
		s.note = func(string) {}
	}
	if warn == nil {
		s.warn = s.note
	}
	if window {
		s.steps.Painter = stepper.NewPainter()
	}
	return s
}

func (s *SUMO) init(ctx context.Context) error {
	if v := s.Client().Version(); v.API > traci.NewestAPI {
		s.note(fmt.Sprintf("%s speaks TraCI %d, which is newer than the %d that crosstalk knows", v.Software, v.API, traci.NewestAPI))
	}
	if err := s.steps.Init(ctx); err != nil {
		return err
	}
	return s.warnOfMesoscopic(ctx)
}

// Client returns the connection. Pass its errors through [SUMO.Explain].
func (s *SUMO) Client() *traci.Client { return s.steps.Client }

// Version returns SUMO's version, such as "1.15.0".
func (s *SUMO) Version() string { return strings.TrimPrefix(s.Client().Version().Software, "SUMO ") }

// Step returns SUMO's step length in seconds.
func (s *SUMO) Step() float64 { return float64(s.steps.Step) / 1000 }

// Paint colours a vehicle in sumo-gui by its PDR: yellow at 1, through green, to
// blue at 0.5 or less, and grey for NaN. It may be called from any
// goroutine, and for a vehicle that has gone. The colour travels with the next
// step. Without a window, Paint does nothing.
func (s *SUMO) Paint(id string, pdr float64) {
	if p := s.steps.Painter; p != nil {
		p.Paint(id, pdr)
	}
}

// Explain turns an error of the client into one that gives the simulated time
// and SUMO's own words, and stops a child that is frozen. Other errors, and
// nil, pass unchanged.
func (s *SUMO) Explain(err error) error {
	if _, done := errors.AsType[*sumoproc.Error](err); done || err == nil || s.closed {
		return err
	}
	at := fmt.Sprintf("at %g s", float64(s.steps.Clock)/1000)
	if refusal, ok := errors.AsType[*traci.RefusedError](err); ok {
		return s.process.Errorf(err, "SUMO refused a command %s: %s", at, refusal.Reason)
	}
	frozen := errors.Is(err, traci.ErrTimeout) && !errors.Is(err, context.DeadlineExceeded)
	if !frozen && !errors.Is(err, traci.ErrBroken) {
		return err
	}
	s.failed = true
	if s.process == nil {
		return s.process.Errorf(err, "lost SUMO %s: %v", at, err)
	}
	return s.process.Diagnose(err, frozen, at)
}

// Close leaves the simulation. A child finishes its output files and ends, or
// is killed if it will not; a joined SUMO goes on with its other clients. Close
// may be called again, and does not repeat a failure that Explain has reported.
func (s *SUMO) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	s.warnOfPersons()
	if s.process == nil {
		return s.leave()
	}
	return s.process.Close(s.failed)
}
