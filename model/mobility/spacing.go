package mobility

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Spacing is the gaps, in m, with which [PlaceSpaced] starts platoons.
type Spacing struct {
	Leader   float64 // the least, to the stop line or the platoon ahead
	Follower float64
}

// PlaceSpaced is [Place] with other gaps than s_e. It starts no platoon with a
// signal between its members.
func PlaceSpaced(p Params, paths []*Path, seed uint64, gaps Spacing) (vehicles []Vehicle, unplaced []string) {
	p.Headway, p.MaxSpeed, p.MinGap = 0, math.Inf(1), gaps.Follower // this makes s_e the followers' gap
	rng := rand.New(rand.NewPCG(seed, 0))
	lanes := byLane(paths)
	var platoons []placed
	fronts := map[*road][]float64{}
	for number := 1; number <= p.PlatoonsPerLane; number++ {
		for _, lane := range lanes {
			r := lane[(number-1)%len(lane)]
			gap := gaps.Leader + rng.Float64()*p.StartSpread
			front := findRoom(p, r, fronts, gap)
			for slices.ContainsFunc(r.entries, func(e entry) bool {
				return len(e.signal.Phases) > 0 && front > e.line-1 && front-p.platoonLength() < e.line
			}) {
				gap++
				front = findRoom(p, r, fronts, gap)
			}
			if front < p.platoonLength() {
				unplaced = append(unplaced, fmt.Sprintf("%s.%s.%d", r.Arm, r.Lane, number))
				continue
			}
			fronts[r] = append(fronts[r], front)
			platoons = append(platoons, placed{r.Path, number, front})
		}
	}
	slices.Sort(unplaced)
	return members(p, platoons), unplaced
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
	p.Headway, p.MaxSpeed, p.MinGap = 0, math.Inf(1), gap
	return path, members(p, []placed{{path, 1, behind}})
}
