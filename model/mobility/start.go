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

// Place draws the starting vehicles, sorted by ID. On each lane the first
// leader is s_e + U(0, StartSpread) before the stop line, followers keep s_e,
// and the next leader s_e + U(0, StartSpread). Paths with the same Arm and Lane
// share that lane's platoons in turn.
//
// A platoon is placed whole or not at all; unplaced names those that the road
// is too short for, as ARM.LANE.PLATOON. The parameters must be valid.
func Place(p Params, paths []*Path, seed uint64) (vehicles []Vehicle, unplaced []string) {
	return placeAll(p, paths, seed, p.EquilibriumGap(), false)
}

// placeAll is Place with a given least gap before each leader. If it is strict, no
// platoon starts with a light between its members, however far back that takes it.
func placeAll(p Params, paths []*Path, seed uint64, leaderGap float64, strict bool) (vehicles []Vehicle, unplaced []string) {
	rng := rand.New(rand.NewPCG(seed, 0))
	s := &Sim{p: p} // It holds the platoons placed so far.
	lanes := s.byLane(paths)
	// Round by round, so that lanes fed by one road each get a first platoon.
	for number := 1; number <= p.PlatoonsPerLane; number++ {
		for _, lane := range lanes {
			r := lane[(number-1)%len(lane)]
			name := fmt.Sprintf("%s.%s.%d", r.Arm, r.Lane, number)
			pl := s.place(r, leaderGap+rng.Float64()*p.StartSpread, strict)
			if pl == nil {
				unplaced = append(unplaced, name)
				continue
			}
			s.setStartSpeeds(pl)
			for place, i := range pl.members {
				vehicles = append(vehicles, Vehicle{
					ID: fmt.Sprint(name, ".", place+1), Path: r.Path, Platoon: number, Place: place + 1,
					Distance: s.now[i].d, Speed: s.now[i].v,
				})
			}
		}
	}
	slices.Sort(unplaced)
	sortAndIndex(vehicles)
	return vehicles, unplaced
}

// platoonLength runs from the leader's front to the last vehicle's rear.
func (p Params) platoonLength() float64 {
	return float64(p.PlatoonSize)*p.Length + float64(p.PlatoonSize-1)*p.EquilibriumGap()
}

// byLane makes the paths the roads of s, and groups those of one lane.
func (s *Sim) byLane(paths []*Path) [][]*road {
	var lanes [][]*road
	for _, p := range paths {
		i := slices.IndexFunc(lanes, func(l []*road) bool { return l[0].Arm == p.Arm && l[0].Lane == p.Lane })
		if i < 0 {
			i, lanes = len(lanes), append(lanes, nil)
		}
		lanes[i] = append(lanes[i], s.roadOf(p))
	}
	relate(s.p, s.roads)
	return lanes
}

// place adds a platoon to a road, or returns nil if there is no room. Followers
// ignore lights, so the platoon starts wholly on one side of each light, unless
// that would take it off the road or over two of its lengths further back.
func (s *Sim) place(r *road, gap float64, strict bool) *platoon {
	pl, length := &platoon{road: r}, s.p.platoonLength()
	for range s.p.PlatoonSize {
		pl.members, s.now = append(pl.members, len(s.now)), append(s.now, motion{})
	}
	front := r.StopLine - gap
	if k := len(r.platoons); k > 0 {
		front = s.now[r.platoons[k-1].leader()].d - length - gap
	}
	r.platoons = append(r.platoons, pl)
	if front = s.findRoom(pl, front, gap, strict); front < length {
		r.platoons = r.platoons[:len(r.platoons)-1]
		return nil
	}
	if s.findRoom(pl, front, gap, true) < max(length, front-2*length) {
		s.findRoom(pl, front, gap, false)
	}
	return pl
}

// findRoom moves a platoon back from front until it may start there, and returns
// where its leader then is. It keeps the gap behind every platoon on a lane that
// it will use, and stands in no conflict that another platoon holds.
func (s *Sim) findRoom(pl *platoon, front, gap float64, clearOfLights bool) float64 {
	p, r, length := s.p, pl.road, s.p.platoonLength()
	for before := front + 1; front < before && front >= length; {
		before = front
		for _, o := range r.overlaps {
			if theirs := o.other.platoons; len(theirs) > 0 && o.from < o.other.StopLine {
				if rear := s.now[theirs[len(theirs)-1].leader()].d - length; rear < o.to && front-length < o.to+o.shift {
					front = min(front, rear+o.shift-gap)
				}
			}
		}
		// Before any other place where it may have to stop, a leader needs the whole of D.
		for _, e := range r.entries {
			straddles := clearOfLights && len(e.signal.Phases) > 0 && p.memberAt(front, p.PlatoonSize-1) <= e.line
			if e.hold < r.StopLine && (front <= e.line || straddles) {
				front = min(front, e.hold-p.AreaDepth)
			}
		}
		front -= shiftToStart(p, r.Path, front)
		if front == before && !s.mayStart(pl, front) {
			front -= max(1, front/1000)
		}
	}
	return front
}

// mayStart puts a platoon's leader at front, and tries to claim the road that it stands on.
func (s *Sim) mayStart(pl *platoon, front float64) bool {
	for place, i := range pl.members {
		s.now[i].d = s.p.memberAt(front, place)
	}
	pl.claimed = math.Inf(-1)
	return s.claim(pl, pl.road.nextStop(front))
}

// shiftToStart is how far back a platoon must go because one of its members stands
// in a crossing marked NoStart; 0 if none does.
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

// sortAndIndex sorts vehicles by ID, and fills in their leaders and predecessors.
func sortAndIndex(vehicles []Vehicle) {
	slices.SortFunc(vehicles, func(a, b Vehicle) int { return strings.Compare(a.ID, b.ID) })
	index := make(map[string]int, len(vehicles))
	for i, v := range vehicles {
		index[v.ID] = i
	}
	for i := range vehicles {
		v := &vehicles[i]
		member := func(place int) int { return index[fmt.Sprint(v.ID[:strings.LastIndexByte(v.ID, '.')+1], place)] }
		v.Leader, v.Predecessor = member(1), -1
		if v.Place > 1 {
			v.Predecessor = member(v.Place - 1)
		}
	}
}
