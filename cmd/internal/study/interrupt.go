package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// interruptGrace is how long an interrupted run may take to finish the steps that it has read.
const interruptGrace = 500 * time.Millisecond

// errAbandoned marks a run whose model is still at work, so that nothing of it may be read.
var errAbandoned = errors.New("its last step was left unfinished")

// runInterruptibly is bridge.Run, except that it does not wait long once ctx has ended,
// since one step of a large run can take a minute. Such a step goes on in the
// background, and never reaches the sinks.
func runInterruptibly(ctx context.Context, source bridge.Source, model bridge.Radio, o bridge.Options, sinks ...bridge.Sink) error {
	// Whoever holds the one place in writing may use the sinks.
	writing, abandoned, ended := make(chan struct{}, 1), make(chan struct{}), make(chan error, 1)
	defer close(abandoned)
	lock := bridge.SinkFunc(func(*bridge.Step) error {
		select {
		case writing <- struct{}{}:
			return nil
		case <-abandoned:
			return errAbandoned
		}
	})
	unlock := bridge.SinkFunc(func(*bridge.Step) error {
		<-writing
		return nil
	})
	go func() {
		ended <- bridge.Run(ctx, source, model, o, slices.Concat([]bridge.Sink{lock}, sinks, []bridge.Sink{unlock})...)
	}()
	var deadline <-chan time.Time
	var abandon chan<- struct{}
	for interrupted := ctx.Done(); ; {
		select {
		case err := <-ended:
			return err
		case <-interrupted:
			interrupted, deadline = nil, time.After(interruptGrace)
		case <-deadline:
			abandon = writing
		case abandon <- struct{}{}:
			return fmt.Errorf("%w; %w", context.Cause(ctx), errAbandoned)
		}
	}
}
