package bridge

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// ErrSUMOLoad is wrapped by the error of a SUMO that ended while it loaded, as
// it does over a bad file or option.
var ErrSUMOLoad = errors.New("SUMO could not load its scenario")

const (
	// exitGrace is how long a child gets to take our leave, or to end once its
	// link has broken.
	exitGrace = 3 * time.Second
	// finishGrace is the least time that a child gets to finish its files.
	finishGrace = 20 * time.Second
	// leaveGrace is how long we wait for our turn to leave a joined SUMO.
	leaveGrace = time.Minute
)

// SUMO is a running simulation: a child from [StartSUMO], or someone else's
// from [ConnectSUMO]. Except for Paint, it is for one goroutine at a time.
type SUMO struct {
	client  *traci.Client
	child   *sumoChild  // nil if joined
	folder  *sumoFolder // nil if joined
	painter *painter    // nil without a window
	note    func(string)

	// In ms: the clock when we came, the scenario's end (negative if it has
	// none), the step, and the clock when it was last read.
	begin, end, step, clock int64

	failed, closed bool
}

// Client returns the connection. Pass its errors through [SUMO.Explain].
func (s *SUMO) Client() *traci.Client { return s.client }

// Version returns SUMO's version, such as "1.15.0".
func (s *SUMO) Version() string { return strings.TrimPrefix(s.client.Version().Software, "SUMO ") }

// Step returns SUMO's step length in seconds.
func (s *SUMO) Step() float64 { return float64(s.step) / 1000 }

func (s *SUMO) readClock(ctx context.Context) error {
	var b traci.Batch
	var begin, end, step float64
	traci.Simulation.Time.QueueGet(&b, "", &begin)
	traci.Simulation.StepLength.QueueGet(&b, "", &step)
	if err := s.client.Do(ctx, &b); err != nil {
		return err
	}
	end, err := traci.Simulation.EndTime.Get(ctx, s.client, "")
	if _, refused := errors.AsType[*traci.RefusedError](err); refused {
		end, err = -1, nil // an old SUMO cannot tell
	}
	s.begin, s.end, s.step, s.clock = millis(begin), millis(end), millis(step), millis(begin)
	if err == nil && s.step <= 0 {
		return fmt.Errorf("SUMO reports a step of %g s", step)
	}
	return err
}

func (s *SUMO) noteVersion() {
	if v := s.client.Version(); v.API > traci.NewestAPI {
		s.note(fmt.Sprintf("%s speaks TraCI %d, which is newer than the %d that crosstalk knows", v.Software, v.API, traci.NewestAPI))
	}
}

// sumoError is a failure in the user's terms, which still unwraps to its cause.
type sumoError struct {
	text  string
	cause error
}

func (e *sumoError) Error() string { return e.text }
func (e *sumoError) Unwrap() error { return e.cause }

func (s *SUMO) failure(text string, cause error) error {
	if s.folder != nil && s.folder.temporary == "" {
		text += " (whole output: " + s.folder.log.Name() + ")"
	}
	return &sumoError{text, cause}
}

// Explain turns an error of the client into one that gives the simulated time
// and SUMO's own words, and stops a child that is frozen. Other errors, and
// nil, pass unchanged.
func (s *SUMO) Explain(err error) error {
	if _, done := errors.AsType[*sumoError](err); done || err == nil || s.closed {
		return err
	}
	at := fmt.Sprintf("at %g s", float64(s.clock)/1000)
	if refusal, ok := errors.AsType[*traci.RefusedError](err); ok {
		return s.failure(fmt.Sprintf("SUMO refused a command %s: %s", at, refusal.Reason), err)
	}
	frozen := errors.Is(err, traci.ErrTimeout) && !errors.Is(err, context.DeadlineExceeded)
	if !frozen && !errors.Is(err, traci.ErrBroken) {
		return err
	}
	s.failed = true
	switch {
	case s.child == nil:
	case frozen:
		s.child.kill()
		return s.failure(fmt.Sprintf("SUMO froze %s: it gave no answer for %v, and was stopped; if its steps take that long, raise sumo.timeout_s",
			at, s.client.Timeout), err)
	case s.child.ends(exitGrace):
		return s.failure(fmt.Sprintf("SUMO stopped %s: %s", at, s.child.lastWords()), err)
	default:
		s.child.kill()
	}
	return s.failure(fmt.Sprintf("lost SUMO %s: %v", at, err), err)
}

// Close leaves the simulation. A child finishes its output files and ends, or
// is killed if it will not; a joined SUMO goes on with its other clients. Close
// may be called again, and does not repeat a failure that Explain has reported.
func (s *SUMO) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	if s.child == nil {
		return s.leave()
	}
	err := s.stopChild()
	if s.folder.close() {
		s.note("the files that the scenario has SUMO write are in " + SUMOOutputFolder + "/, beside " + SUMOLogFile)
	}
	return err
}

func (s *SUMO) stopChild() error {
	defer s.child.kill()
	ctx, cancel := context.WithTimeout(context.Background(), exitGrace)
	defer cancel()
	if err := s.client.Close(ctx); err != nil || s.failed {
		if !s.failed && s.painter == nil { // a paused GUI is no surprise
			s.note("SUMO did not answer at the end and was stopped, so its own output files may be cut short")
		}
		return nil
	}
	if !s.child.ends(max(s.client.Timeout, finishGrace)) {
		s.note("SUMO did not end by itself and was stopped, so its own output files may be cut short")
	} else if !s.child.cmd.ProcessState.Success() {
		return s.failure("SUMO failed at the end: "+s.child.lastWords(), traci.ErrBroken)
	}
	return nil
}

// leave waits for our turn to say goodbye, because SUMO ends the simulation for
// all its clients if one of them just hangs up.
func (s *SUMO) leave() error {
	ctx, cancel := context.WithTimeout(context.Background(), leaveGrace)
	defer cancel()
	left := make(chan error, 1)
	go func() { left <- s.client.Close(ctx) }()
	select {
	case err := <-left:
		return err
	case <-time.After(exitGrace):
		s.note("waiting for SUMO's other clients to finish their step, so as to leave without ending their simulation")
	}
	if err := <-left; err != nil {
		return fmt.Errorf("left SUMO without notice after %v, which may end its simulation: %w", leaveGrace, err)
	}
	return nil
}
