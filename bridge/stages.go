package bridge

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

type stage func(*Step) error

// stages is what happens to each step: it is read from the source, prepared with
// who hears whom, evaluated by the model, and written to the sinks.
type stages struct {
	read, prepare, evaluate, write stage
	stopReading                    context.CancelFunc
}

// inTurn joins stages into one, which ends at the first failure.
func inTurn(stages ...stage) stage {
	return func(s *Step) (err error) {
		for k := 0; err == nil && k < len(stages); k++ {
			err = stages[k](s)
		}
		return err
	}
}

func (st stages) serial() (err error) {
	for s, all := new(Step), inTurn(st.read, st.prepare, st.evaluate, st.write); err == nil; {
		err = all(s)
	}
	return err
}

// closedLoop evaluates each frame before it reads the next, while the sinks write beside that.
func (st stages) closedLoop() error {
	p := newPipeline()
	evaluated := make(chan *Step, pipelineDepth)
	p.start(p.free, evaluated, inTurn(st.read, st.prepare, st.evaluate))
	return p.finish(evaluated, st)
}

// openLoop runs all stages side by side.
func (st stages) openLoop(builder *radio.Builder) error {
	// Without a buffer, prepare is at most one step ahead, and a send ends only
	// when the model has finished all earlier steps.
	p, prepared := newPipeline(), make(chan *Step)
	builder.Wait = func() { prepared <- nil }
	moved, evaluated := make(chan *Step, pipelineDepth), make(chan *Step, pipelineDepth)
	p.start(p.free, moved, st.read)
	p.start(moved, prepared, st.prepare)
	p.start(prepared, evaluated, st.evaluate)
	return p.finish(evaluated, st)
}

// pipelineDepth gives each stage a step of its own, so that SUMO computes the next
// step while earlier ones are prepared, evaluated and written.
const pipelineDepth = 4

// pipeline runs stages side by side, and reuses a few steps in turn.
type pipeline struct {
	free    chan *Step
	running sync.WaitGroup
	errs    []*error // by stage
}

func newPipeline() *pipeline {
	p := &pipeline{free: make(chan *Step, pipelineDepth)}
	for range pipelineDepth {
		p.free <- new(Step)
	}
	return p
}

// start runs the next stage on a goroutine of its own.
func (p *pipeline) start(in <-chan *Step, out chan<- *Step, do stage) {
	err := new(error)
	p.errs = append(p.errs, err)
	p.running.Go(func() {
		*err = pass(in, out, do)
		// After a failure, the stage that feeds this one must not wait for ever. For the
		// first stage that is the last, which closes p.free when it ends.
		for open := true; open; {
			_, open = <-in
		}
	})
}

// finish writes the steps until a stage has ended, and then stops the others.
func (p *pipeline) finish(evaluated <-chan *Step, st stages) error {
	err := pass(evaluated, p.free, st.write)
	st.stopReading()
	p.running.Wait()
	// A later stage failed at an earlier step, and its failure stopped the others.
	for _, earlier := range slices.Backward(p.errs) {
		err = cmp.Or(err, *earlier)
	}
	return err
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
