package platoon

import (
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// paperJunction is the id of the paper's junction, and of its signal.
const paperJunction = "C"

// Paper returns the paper's scenario, centred on 0,0.
func Paper(params mobility.Params, seed uint64) (*Layout, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	w := params.HalfWidth
	p := &Layout{
		Params: params, Junction: paperJunction, Paths: mobility.Intersection(params),
		ConflictArea: []mobility.Point{{X: -w, Y: w}, {X: w, Y: w}, {X: w, Y: -w}, {X: -w, Y: -w}},
		class:        network.Car, lanes: map[string]sumoLane{}, lefthand: !params.RightHand,
	}
	p.extent = 2 * (p.Paths[0].StopLine + w)
	for i, path := range p.Paths {
		in, out := &path.Lanes[0], &path.Lanes[2]
		p.lanes[in.ID] = sumoLane{path.Arm + ".in", i % 3, in.Curve.Length(), params.MaxSpeed}
		p.lanes[out.ID] = sumoLane{exitArm(path) + ".out", i % 3, out.Curve.Length(), params.MaxSpeed}
	}
	p.place(seed)
	return p, nil
}

// exitArm names the arm by which a path leaves the paper's intersection.
func exitArm(path *mobility.Path) string {
	end := path.At(path.Length())
	return compassPoint(bearingOf(end.X, end.Y), 4)
}
