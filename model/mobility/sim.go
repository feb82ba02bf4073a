package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// State is one vehicle at one step.
type State struct {
	Path     *Path
	Distance float64 // m along the path, of the front bumper
	Pose
	Speed float64 // m/s
	Accel float64 // m/s², the mean over the step that led here
	Rule  Rule    // what acted in that step
	Zone  Zone
	Gone  bool // it has reached the path's end and left; the rest no longer changes
}

// Sim moves platoons one step at a time. It is deterministic, and a step
// allocates nothing.
type Sim struct {
	p              Params
	dt             float64
	equilibriumGap float64 // s_e
	twoRootAB      float64 // 2√(ab)
	steps          int
	roads          []*road
	searches       int      // counts the calls of claim
	paths          []*Path  // per vehicle
	now, next      []motion // per vehicle
}

// motion is the part of a vehicle's state that a step computes.
type motion struct {
	d, v, a float64
	rule    Rule
	gone    bool
}

type platoon struct {
	road     *road
	members  []int   // front to back
	claimed  float64 // m along the path: how far the leader may go without asking
	blocked  bool    // the leader stands because of another platoon
	searched int     // the last search that came by
}

func (p *platoon) leader() int { return p.members[0] }
func (p *platoon) tail() int   { return p.members[len(p.members)-1] }

// NewSim starts at time 0 with vehicles from [Place], and keeps their order.
// The step is in seconds.
func NewSim(p Params, vehicles []Vehicle, step float64) (*Sim, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if !(step >= 1e-6 && step <= 3600) {
		return nil, fmt.Errorf("the step must be between a microsecond and an hour, not %g s", step)
	}
	s := &Sim{p: p, dt: step, equilibriumGap: p.EquilibriumGap(), twoRootAB: 2 * math.Sqrt(p.Accel*p.Decel)}
	order := make([]int, len(vehicles))
	for i, v := range vehicles {
		if v.Path == nil {
			return nil, fmt.Errorf("vehicle %q has no path", v.ID)
		}
		order[i] = i
		s.paths = append(s.paths, v.Path)
		s.now = append(s.now, motion{d: v.Distance, v: v.Speed})
	}
	s.next = slices.Clone(s.now)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.now[j].d, s.now[i].d) })
	for _, i := range order {
		r := s.roadOf(vehicles[i].Path)
		if vehicles[i].Predecessor < 0 || len(r.platoons) == 0 {
			r.platoons = append(r.platoons, &platoon{road: r})
		}
		pl := r.platoons[len(r.platoons)-1]
		pl.members = append(pl.members, i)
	}
	relate(p, s.roads)
	for _, r := range s.roads {
		for _, pl := range r.platoons {
			pl.claimed = r.nextStop(s.now[pl.leader()].d)
		}
	}
	return s, nil
}

func (s *Sim) roadOf(p *Path) *road {
	for _, r := range s.roads {
		if r.Path == p {
			return r
		}
	}
	s.roads = append(s.roads, &road{Path: p})
	return s.roads[len(s.roads)-1]
}

// Time returns the time of the current state, rounded to the nanosecond so
// that the third step of 0.1 s is 0.3.
func (s *Sim) Time() float64 { return math.Round(float64(s.steps)*s.dt*1e9) / 1e9 }

// State returns vehicle i as it is now.
func (s *Sim) State(i int) State {
	m, p := &s.now[i], s.paths[i]
	return State{
		Path: p, Distance: m.d, Pose: p.At(m.d), Speed: m.v, Accel: m.a,
		Rule: m.rule, Zone: p.Zone(m.d, s.p.AreaDepth), Gone: m.gone,
	}
}

// Step advances by one step. Every vehicle reacts to the state before it.
func (s *Sim) Step() {
	t := s.Time()
	for _, r := range s.roads {
		for k, pl := range r.platoons {
			for place, i := range pl.members {
				switch {
				case s.now[i].gone:
					s.next[i] = s.now[i]
					continue
				case place == 0:
					s.next[i] = s.lead(r, k, t)
				default:
					s.next[i] = s.follow(r, i, pl.members[place-1])
				}
				s.next[i].gone = s.next[i].d >= r.length
			}
		}
	}
	s.now, s.next = s.next, s.now
	s.steps++
}

// follow moves follower i, which heeds its predecessor and no light.
func (s *Sim) follow(r *road, i, predecessor int) motion {
	m, ahead := s.now[i], &s.now[predecessor]
	if ahead.gone {
		return s.move(r, m, s.idm(m.v, 0, math.Inf(1)), RuleFollow)
	}
	next := s.move(r, m, s.idm(m.v, ahead.v, ahead.d-s.p.Length-m.d), RuleFollow)
	return s.notBeyond(m, next, s.next[predecessor].d-s.p.Length-guardGap, RuleGuard)
}

// guardGap is what the collision guard leaves between bumpers, in metres. IDM
// alone keeps more unless the step is long against the headway.
const guardGap = 0.001

// idm returns the speed after one step at the acceleration
//
//	a·(1 − (v/v0)⁴ − (S*/gap)²),  S* = s0 + max(0, v·T0 + v·Δv / 2√(ab))
func (s *Sim) idm(v, vAhead, gap float64) float64 {
	want := (s.p.MinGap + max(0, v*s.p.Headway+v*(v-vAhead)/s.twoRootAB)) / max(gap, guardGap)
	return v + s.dt*s.p.Accel*(1-pow4(v/s.p.MaxSpeed)-want*want)
}

// move accelerates uniformly to speed v, kept between 0 and the road's limits.
func (s *Sim) move(r *road, m motion, v float64, rule Rule) motion {
	if allowed := r.SpeedCap(m.d, m.v, s.p.Decel, s.dt); allowed < v {
		v, rule = allowed, RuleLimit
	}
	v = max(v, 0)
	return motion{d: m.d + (m.v+v)/2*s.dt, v: v, a: (v - m.v) / s.dt, rule: rule}
}

// notBeyond ends a step that would pass the distance end standing there instead.
func (s *Sim) notBeyond(m, next motion, end float64, rule Rule) motion {
	if next.d <= end {
		return next
	}
	return motion{d: max(end, m.d), a: -m.v / s.dt, rule: rule}
}
