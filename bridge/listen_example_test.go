package bridge_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// warnedCar drives at 20 m/s towards a wreck at x = 300 m, and brakes at 4 m/s²
// from the first message that it gets from the wreck.
type warnedCar struct {
	steps    int
	x, speed float64
	warned   bool
}

func (c *warnedCar) Next(_ context.Context, f *bridge.Frame) error {
	const step = 0.1
	if c.speed == 0 || c.x >= 300 {
		return io.EOF
	}
	if c.steps > 0 {
		if c.warned {
			c.speed = max(0, c.speed-4*step)
		}
		c.x += c.speed * step
	}
	f.Time = float64(c.steps) * step
	f.Vehicles = append(f.Vehicles[:0], bridge.Vehicle{ID: "car", X: c.x, Speed: c.speed}, bridge.Vehicle{ID: "wreck", X: 300})
	c.steps++
	return nil
}

// Listen makes the source a bridge.Listener.
func (c *warnedCar) Listen(s *bridge.Step) error {
	for _, r := range s.Result.Receptions {
		if s.Radio.Nodes[r.From].ID == "wreck" && s.Radio.Nodes[r.To].ID == "car" {
			c.warned = true
		}
	}
	return nil
}

func (c *warnedCar) Close() error { return nil }

// A source that listens gets each step's receptions before it moves again.
func ExampleListener() {
	for _, reach := range []float64{100, 40} {
		model, err := refined.New(edca.ITSG5())
		if err != nil {
			log.Fatal(err)
		}
		car := &warnedCar{speed: 20}
		if err := bridge.Run(context.Background(), car, model, bridge.Options{Step: 0.1, Hearing: hearing.Disk{Range: reach}, Seed: 1}); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("range %3.0f m: %2.0f m left, at %.0f m/s\n", reach, max(0, 300-car.x), car.speed)
	}
	// Output:
	// range 100 m: 51 m left, at 0 m/s
	// range  40 m:  0 m left, at 8 m/s
}
