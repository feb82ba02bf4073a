package mobility

import (
	"fmt"
	"math"
)

// Spacing is the gaps, in m, with which [PlaceSpaced] starts platoons.
type Spacing struct {
	Leader   float64 // the least, to the stop line or the platoon ahead
	Follower float64
}

// PlaceSpaced is [Place] with other gaps than s_e. It starts no platoon with a
// signal between its members.
func PlaceSpaced(p Params, paths []*Path, seed uint64, gaps Spacing) (vehicles []Vehicle, unplaced []string) {
	p.Headway, p.MaxSpeed, p.MinGap = 0, math.Inf(1), gaps.Follower // This makes s_e the followers' gap.
	return placeAll(p, paths, seed, gaps.Leader, true)
}

// OpenRoad returns a straight path from x = −behind to x = ahead, with no light
// and no limit, and one platoon on it at the cruise speed with the given gaps.
// The leader starts at 0,0, which counts as the path's stop line.
func OpenRoad(p Params, behind, ahead, gap float64) (*Path, []Vehicle) {
	lane := func(id string, from, to float64) Lane {
		return Lane{ID: id, Curve: Polyline(Point{X: from}, Point{X: to})}
	}
	path := newPath(Route{
		Arm: "W", Lane: Straight.String(), Turn: Straight, Crossings: []Crossing{{First: 1, Last: 1}},
		Lanes: []Lane{lane("behind", -behind, 0), lane("start", 0, 1), lane("ahead", 1, ahead)},
	})
	vehicles := make([]Vehicle, p.PlatoonSize)
	for i := range vehicles {
		vehicles[i] = Vehicle{
			ID: fmt.Sprintf("%s.%s.1.%d", path.Arm, path.Lane, i+1), Path: path, Platoon: 1, Place: i + 1,
			Distance: behind - float64(i)*(p.Length+gap), Speed: p.CruiseSpeed,
		}
	}
	sortAndIndex(vehicles)
	return path, vehicles
}
