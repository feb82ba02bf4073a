package mobility

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Vehicle is one member of a platoon, as it starts.
type Vehicle struct {
	ID             string // ARM.LANE.PLATOON.PLACE
	Path           *Path
	Platoon, Place int     // from 1; place 1 leads
	Leader         int     // index of its platoon's leader, which may be itself
	Predecessor    int     // index of the platoon member ahead; −1 for a leader
	Distance       float64 // m along the path
	Speed          float64 // m/s
}

// placed is a platoon that has found its room.
type placed struct {
	path   *Path
	number int
	front  float64
}

// Place draws the starting vehicles, sorted by ID. On each lane the first
// leader is s_e + U(0, StartSpread) before the stop line, followers keep s_e,
// and the next leader s_e + U(0, StartSpread). Paths with the same Arm and Lane
// share that lane's platoons in turn.
//
// A platoon is placed whole or not at all; unplaced names those that the road
// is too short for, as ARM.LANE.PLATOON. The parameters must be valid.
func Place(p Params, paths []*Path, seed uint64) (vehicles []Vehicle, unplaced []string) {
	rng := rand.New(rand.NewPCG(seed, 0))
	lanes := byLane(paths)
	var platoons []placed
	last := map[*Path]placed{}
	// Round by round, so that lanes fed by one road each get a first platoon.
	for number := 1; number <= p.PlatoonsPerLane; number++ {
		for _, lane := range lanes {
			path := lane[(number-1)%len(lane)]
			front := findRoom(p, path, paths, last, p.EquilibriumGap()+rng.Float64()*p.StartSpread)
			if front < p.platoonLength() {
				unplaced = append(unplaced, fmt.Sprintf("%s.%s.%d", path.Arm, path.Lane, number))
				continue
			}
			last[path] = placed{path, number, front}
			platoons = append(platoons, last[path])
		}
	}
	slices.Sort(unplaced)
	return members(p, platoons), unplaced
}

// platoonLength runs from the leader's front to the last vehicle's rear.
func (p Params) platoonLength() float64 {
	return float64(p.PlatoonSize)*p.Length + float64(p.PlatoonSize-1)*p.EquilibriumGap()
}

func byLane(paths []*Path) [][]*Path {
	var lanes [][]*Path
	for _, p := range paths {
		i := slices.IndexFunc(lanes, func(l []*Path) bool { return l[0].Arm == p.Arm && l[0].Lane == p.Lane })
		if i < 0 {
			i, lanes = len(lanes), append(lanes, nil)
		}
		lanes[i] = append(lanes[i], p)
	}
	return lanes
}

// findRoom returns where a leader starts: gap behind the stop line, and behind
// every platoon that stands on road which its own platoon needs.
func findRoom(p Params, path *Path, paths []*Path, last map[*Path]placed, gap float64) float64 {
	front, length := path.StopLine-gap, p.platoonLength()
	for before := front + 1; front < before; {
		before = front
		for _, other := range paths {
			ahead, ok := last[other]
			if !ok {
				continue
			}
			for _, s := range sharedStretches(path, other) {
				rear := ahead.front - length
				if s.from < other.StopLine && rear < s.to && front-length < s.to+s.shift {
					front = min(front, rear+s.shift-gap)
				}
			}
		}
		// A leader needs the whole of D to stop at a junction further upstream.
		for _, c := range path.Crossings[:path.Main] {
			if line := path.starts[c.First]; front <= line {
				front = min(front, line-p.AreaDepth)
			}
		}
	}
	return front
}

func members(p Params, platoons []placed) []Vehicle {
	var vehicles []Vehicle
	id := func(path *Path, platoon, place int) string {
		return fmt.Sprintf("%s.%s.%d.%d", path.Arm, path.Lane, platoon, place)
	}
	for _, pl := range platoons {
		for i := range p.PlatoonSize {
			d := pl.front - float64(i)*(p.EquilibriumGap()+p.Length)
			vehicles = append(vehicles, Vehicle{
				ID: id(pl.path, pl.number, i+1), Path: pl.path, Platoon: pl.number, Place: i + 1,
				Distance: d, Speed: min(p.CruiseSpeed, pl.path.SpeedCap(d, 0, p.Decel, 0)),
			})
		}
	}
	slices.SortFunc(vehicles, func(a, b Vehicle) int { return strings.Compare(a.ID, b.ID) })
	index := make(map[string]int, len(vehicles))
	for i, v := range vehicles {
		index[v.ID] = i
	}
	for i := range vehicles {
		v := &vehicles[i]
		v.Leader, v.Predecessor = index[id(v.Path, v.Platoon, 1)], -1
		if v.Place > 1 {
			v.Predecessor = index[id(v.Path, v.Platoon, v.Place-1)]
		}
	}
	return vehicles
}
