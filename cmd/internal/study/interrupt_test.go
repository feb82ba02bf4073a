package study

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

type emptyRoad struct{}

func (emptyRoad) Next(context.Context, *bridge.Frame) error { return nil }
func (emptyRoad) Close() error                              { return nil }

// slowModel takes a minute for each step.
type slowModel struct{}

func (slowModel) Step(*radio.Frame, *radio.Result) { time.Sleep(time.Minute) }

// The clock is synctest's, so the test takes no time.
func TestInterruptionDoesNotWaitForALongStep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const interruptAt = 150 * time.Second
		ctx, cancel := context.WithTimeout(t.Context(), interruptAt)
		defer cancel()
		began, written := time.Now(), 0
		count := bridge.SinkFunc(func(*bridge.Step) error { written++; return nil })
		err := runInterruptibly(ctx, emptyRoad{}, slowModel{}, bridge.Options{Step: 0.1, Hearing: hearing.Disk{Range: 1}}, count)
		if waited := time.Since(began) - interruptAt; !errors.Is(err, context.DeadlineExceeded) || waited > time.Second {
			t.Errorf("the run ended after a further %v with %v", waited, err)
		}
		time.Sleep(time.Hour)
		if written != 2 {
			t.Errorf("%d steps were written, want the two before the interruption", written)
		}
	})
}
