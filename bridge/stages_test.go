package bridge

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// changingRoad has the given number of vehicles at each step, 40 m apart.
type changingRoad struct {
	sizes []int
	step  int
}

func (r *changingRoad) Next(_ context.Context, f *Frame) error {
	if r.step == len(r.sizes) {
		return io.EOF
	}
	f.Time, f.Vehicles = 0.1*float64(r.step), f.Vehicles[:0]
	for k := range r.sizes[r.step] {
		f.Vehicles = append(f.Vehicles, Vehicle{ID: fmt.Sprintf("v%03d", k), X: float64(40*k + k%7*r.step)})
	}
	r.step++
	return nil
}

func (*changingRoad) Close() error { return nil }

func TestPhysicalChannelDoesNotDependOnThreads(t *testing.T) {
	p := propagation.Defaults()
	p.Exponent, p.Shadowing[0], p.Fading.Law = 3, 3, propagation.Nakagami
	channel, err := propagation.New(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	run := func(workers int) (results []radio.NodeResult) {
		model, err := packet.New(edca.ITSG5(), packet.DefaultOptions())
		if err == nil {
			source := &changingRoad{sizes: []int{100, 300, 200, 400, 600, 700, 100, 600, 0, 50, 500}}
			err = Run(t.Context(), source, model, Options{Step: 0.1, Hearing: channel, Workers: workers}, SinkFunc(func(s *Step) error {
				results = append(results, s.Result.Nodes...)
				return nil
			}))
		}
		if err != nil {
			t.Fatal(err)
		}
		return results
	}
	if one := run(1); len(one) != 3550 || !slices.Equal(one, run(4)) {
		t.Errorf("the %d results differ between one thread and four", len(one))
	}
}

// Each stage fails at a step of its own. The earliest step counts, and in it the first stage.
func TestPipelineEndsAtTheFirstFailure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for run := range 500 {
		ctx, stop := context.WithCancel(t.Context())
		var failAt, done [4]int
		var do [4]stage
		for k := range do {
			failAt[k] = random.IntN(12)
			do[k] = func(*Step) error {
				if done[k] == failAt[k] {
					return fmt.Errorf("stage %d", k)
				}
				done[k]++
				return ctx.Err()
			}
		}
		stages := do[:]
		if run%2 == 0 {
			stages = []stage{inTurn(do[:3]...), do[3]}
		}
		err := sideBySide(stop, stages...)
		first := slices.Index(failAt[:], slices.Min(failAt[:]))
		if fmt.Sprint(err) != fmt.Sprint("stage ", first) || done[3] != failAt[first] {
			t.Fatalf("with failures at %v, the run wrote %d steps and ended with %v", failAt, done[3], err)
		}
	}
}
