package bridge

import (
	"cmp"
	"slices"
	"sync"
)

// stage is part of what happens to each step: it is read from the source, prepared
// with who hears whom, evaluated by the model, and written to the sinks.
type stage func(*Step) error

// inTurn joins stages into one, which ends at the first failure.
func inTurn(stages ...stage) stage {
	return func(s *Step) (err error) {
		for k := 0; err == nil && k < len(stages); k++ {
			err = stages[k](s)
		}
		return err
	}
}

// sideBySide runs each stage on a goroutine and a step of its own until one fails, so that
// SUMO computes the next step while earlier ones are prepared, evaluated and written.
// It calls stopFirst once the last stage has ended.
func sideBySide(stopFirst func(), stages ...stage) error {
	// Stage k takes its steps from queues[k], and the last returns them to the first.
	queues := make([]chan *Step, len(stages))
	for k := range queues {
		queues[k] = make(chan *Step, len(stages)) // It can hold every step, so no send waits.
		queues[0] <- new(Step)
	}
	var running sync.WaitGroup
	errs, last := make([]error, len(stages)), len(stages)-1
	for k, do := range stages[:last] {
		running.Go(func() { errs[k] = pass(queues[k], queues[k+1], do) })
	}
	errs[last] = pass(queues[last], queues[0], stages[last])
	stopFirst()
	running.Wait()
	// A later stage failed at an earlier step, and its failure stopped the others.
	slices.Reverse(errs)
	return cmp.Or(errs...)
}

// pass does one stage for each step that comes in.
func pass(in <-chan *Step, out chan<- *Step, do stage) error {
	defer close(out)
	for s := range in {
		if err := do(s); err != nil {
			return err
		}
		out <- s
	}
	return nil
}
