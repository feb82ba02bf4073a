package bridge

import (
	"context"
	"fmt"
	"io"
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

// The links of a small frame are worked out while the model steps the frame before,
// and those of a large one are not. The sizes go through every change between the two.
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
