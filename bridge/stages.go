package bridge

import (
	"cmp"
	"context"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// A step is read from the source, prepared with who hears whom, evaluated by the
// model, and written to the sinks.
type (
	reader func(context.Context, *Step) error
	stage  func(*Step) error
)

// then returns a reader that also does the given stages.
func (read reader) then(stages ...stage) reader {
	return func(ctx context.Context, s *Step) error {
		err := read(ctx, s)
		for k := 0; err == nil && k < len(stages); k++ {
			err = stages[k](s)
		}
		return err
	}
}

func serial(ctx context.Context, read reader, prepare, evaluate, write stage) (err error) {
	for s, all := new(Step), read.then(prepare, evaluate, write); err == nil; {
		err = all(ctx, s)
	}
	return err
}

// closedLoop evaluates each frame before it reads the next, while the sinks write beside that.
func closedLoop(ctx context.Context, read reader, prepare, evaluate, write stage) error {
	return pipelined(ctx, read.then(prepare, evaluate), nil, nil, write, nil)
}

// pipelineDepth gives each stage a step of its own, so that SUMO computes the next
// step while earlier ones are prepared, evaluated and written.
const pipelineDepth = 4

// pipelined runs the stages side by side, and reuses a few steps in turn. prepare,
// which uses the builder, and evaluate may both be nil.
func pipelined(ctx context.Context, read reader, prepare, evaluate, write stage, builder *radio.Builder) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	free, moved, evaluated := make(chan *Step, pipelineDepth), make(chan *Step, pipelineDepth), make(chan *Step, pipelineDepth)
	for range pipelineDepth {
		free <- new(Step)
	}
	var readErr, prepareErr, evaluateErr error
	var stages sync.WaitGroup
	stages.Go(func() { readErr = pass(free, moved, func(s *Step) error { return read(ctx, s) }) })
	if evaluate == nil {
		evaluated = moved
	} else {
		// Without a buffer, prepare is at most one step ahead, and a send ends only
		// when the model has finished all earlier steps.
		prepared := make(chan *Step)
		builder.Wait = func() { prepared <- nil }
		stages.Go(func() { prepareErr = pass(moved, prepared, prepare) })
		stages.Go(func() {
			evaluateErr = pass(prepared, evaluated, evaluate)
			for open := true; open; { // After a failure, prepare must not wait for ever.
				_, open = <-prepared
			}
		})
	}
	writeErr := pass(evaluated, free, write)
	stop()
	stages.Wait()
	// A later stage failed at an earlier step, and its failure stopped the others.
	return cmp.Or(writeErr, evaluateErr, prepareErr, readErr)
}

// pass does one stage for each step that comes in, and passes over nil.
func pass(in <-chan *Step, out chan<- *Step, do stage) error {
	defer close(out)
	for s := range in {
		if s == nil {
			continue
		}
		if err := do(s); err != nil {
			return err
		}
		out <- s
	}
	return nil
}
