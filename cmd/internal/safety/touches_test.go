package safety

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func TestTouchesWithVehiclesOutsideThePlatoons(t *testing.T) {
	params, law := mobility.Defaults(), control.Defaults(control.IDM)
	params.PlatoonSize = 1
	p, err := scenarios.StraightPlatoon(params, law, 10)
	if err != nil {
		t.Fatal(err)
	}
	// The platoon's one car stands from x = -3 to 0 on y = 0. The others head north.
	car := func(id string, x, y float64) bridge.Vehicle {
		return bridge.Vehicle{ID: id, X: x, Y: y, Length: 5, Width: 1.8, Heading: math.Pi / 2}
	}
	lorry, parked := car("lorry", -1, 15), car("parked", -1, 1)
	lorry.Length, parked.Parked = 16, true
	for name, c := range map[string]struct {
		frames [][]bridge.Vehicle
		want   int
	}{
		"through it between two frames": {[][]bridge.Vehicle{{car("a", -1, -5)}, {car("a", -1, 12)}}, 1},
		"past its front":                {[][]bridge.Vehicle{{car("a", 1, -5)}, {car("a", 1, 12)}}, 0},
		"away and back":                 {[][]bridge.Vehicle{{car("a", -1, -5)}, {}, {car("a", -1, 12)}}, 0},
		"a lorry's tail, counted once":  {[][]bridge.Vehicle{{lorry}, {lorry}}, 1},
		"a car in the lorry's place":    {[][]bridge.Vehicle{{car("a", -1, 15)}}, 0},
		"two of the others":             {[][]bridge.Vehicle{{car("a", 50, 50), car("b", 51, 54)}}, 1},
		"parked, or without a body":     {[][]bridge.Vehicle{{parked, {ID: "RSU.1", X: -1}}}, 0},
	} {
		m := New(p, law, 1)
		for second, others := range c.frames {
			for _, v := range append(others, bridge.Vehicle{ID: p.Vehicles[0].ID}) {
				m.Move(&v)
			}
			m.Observe(float64(second))
			m.FindTouches(float64(second))
		}
		if len(m.Touches) != c.want {
			t.Errorf("%s: the touches are %v, want %d", name, m.Touches, c.want)
		}
	}
}
