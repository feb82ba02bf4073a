package mobility

import (
	"fmt"
	"math"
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

// placed is a platoon whose starting position is settled.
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
	fronts := map[*road][]float64{}
	// Round by round, so that lanes fed by one road each get a first platoon.
	for number := 1; number <= p.PlatoonsPerLane; number++ {
		for _, lane := range lanes {
			r := lane[(number-1)%len(lane)]
			front := findRoom(p, r, fronts, p.EquilibriumGap()+rng.Float64()*p.StartSpread)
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

// platoonLength runs from the leader's front to the last vehicle's rear.
func (p Params) platoonLength() float64 {
	return float64(p.PlatoonSize)*p.Length + float64(p.PlatoonSize-1)*p.EquilibriumGap()
}

// byLane links the paths as roads, and groups those of one lane.
func byLane(paths []*Path) [][]*road {
	var lanes [][]*road
	for _, p := range paths {
		i := slices.IndexFunc(lanes, func(l []*road) bool { return l[0].Arm == p.Arm && l[0].Lane == p.Lane })
		if i < 0 {
			i, lanes = len(lanes), append(lanes, nil)
		}
		lanes[i] = append(lanes[i], &road{Path: p})
	}
	relate(slices.Concat(lanes...))
	return lanes
}

// findRoom returns where a leader starts: gap behind the stop line, and behind
// every platoon that stands on road which its own platoon needs. The fronts are
// those of the leaders placed so far.
func findRoom(p Params, r *road, fronts map[*road][]float64, gap float64) float64 {
	front, length := r.StopLine-gap, p.platoonLength()
	if own := fronts[r]; len(own) > 0 {
		front = own[len(own)-1] - length - gap
	}
	for before := front + 1; front < before; {
		before = front
		for _, o := range r.overlaps {
			if theirs := fronts[o.other]; len(theirs) > 0 && o.from < o.other.StopLine {
				if rear := theirs[len(theirs)-1] - length; rear < o.to && front-length < o.to+o.shift {
					front = min(front, rear+o.shift-gap)
				}
			}
		}
		// At a junction further upstream, a leader needs the whole of D to stop,
		// and no two foes start inside it.
		for _, e := range r.entries {
			taken := slices.ContainsFunc(e.foes, func(v foe) bool {
				return slices.ContainsFunc(fronts[v.road], func(f float64) bool { return f > v.line && f-length < v.exit })
			})
			if e.line < r.StopLine && (front <= e.line || taken && front-length < e.exit) {
				front = min(front, e.line-p.AreaDepth)
			}
		}
		front -= shiftToStart(p, r.Path, front)
	}
	return front
}

// shiftToStart is how far back a platoon must go to take one of its members out
// of a crossing where nobody starts; 0 if none is in one.
func shiftToStart(p Params, path *Path, front float64) float64 {
	for _, c := range path.Crossings[:path.Main] {
		if !c.NoStart {
			continue
		}
		for i := range p.PlatoonSize {
			if d, line := p.memberAt(front, i), path.starts[c.First]; d > line && d <= path.starts[c.Last+1] {
				return d - line + p.MinGap + guardGap
			}
		}
	}
	return 0
}

// memberAt is where the i-th vehicle behind a leader starts.
func (p Params) memberAt(front float64, i int) float64 {
	return front - float64(i)*(p.EquilibriumGap()+p.Length)
}

// startSpeed is ve, or what the limits allow. Inside a junction that includes
// the limit of the road just left. A vehicle that will not pass a light further
// upstream on green must be able to stop there at b: v² ≤ 2b·gap.
func startSpeed(p Params, path *Path, d float64) float64 {
	v := min(p.CruiseSpeed, path.SpeedCap(d, 0, p.Decel, 0))
	for _, c := range path.Crossings {
		if limit := path.Lanes[c.First-1].Limit; limit > 0 && d > path.starts[c.First] && d <= path.starts[c.Last+1] {
			v = min(v, limit)
		}
	}
	for _, c := range path.Crossings[:path.Main] {
		if gap := path.starts[c.First] - d; gap >= 0 && gap >= v*c.Signal.greenLeft(0) {
			v = min(v, math.Sqrt(2*p.Decel*gap))
		}
	}
	return v
}

func members(p Params, platoons []placed) []Vehicle {
	var vehicles []Vehicle
	id := func(path *Path, platoon, place int) string {
		return fmt.Sprintf("%s.%s.%d.%d", path.Arm, path.Lane, platoon, place)
	}
	for _, pl := range platoons {
		for i := range p.PlatoonSize {
			d := p.memberAt(pl.front, i)
			vehicles = append(vehicles, Vehicle{
				ID: id(pl.path, pl.number, i+1), Path: pl.path, Platoon: pl.number, Place: i + 1,
				Distance: d, Speed: startSpeed(p, pl.path, d),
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
