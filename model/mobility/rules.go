package mobility

import (
	"math"
	"slices"
)

// Rules answers the traffic questions of a [Sim] for a caller that moves the
// vehicles itself, as package control does: where a leader may have to stop,
// who is ahead of it, and whom it must let go first. Vehicles are known by
// their index, and any member stands for its platoon.
type Rules struct {
	sim    *Sim
	places []platoonPlace // per vehicle
}

type platoonPlace struct {
	road *road
	k    int
}

// Entry is the stop line of a junction, at which a leader may have to stop.
type Entry struct {
	Line, Exit float64 // m along the path
	Signal     Signal
	Contested  bool // other paths cut or join it, so nobody should stand inside
}

// Rear is the last vehicle of a platoon ahead.
type Rear struct {
	Vehicle  int
	Distance float64 // of its rear bumper, in m along the path of the one who asks
}

// NewRules starts with the vehicles where they are placed.
func NewRules(p Params, vehicles []Vehicle) (*Rules, error) {
	sim, err := NewSim(p, vehicles, 1) // it never takes a step
	if err != nil {
		return nil, err
	}
	r := &Rules{sim, make([]platoonPlace, len(vehicles))}
	for _, road := range sim.roads {
		for k, pl := range road.platoons {
			for _, i := range pl.members {
				r.places[i] = platoonPlace{road, k}
			}
		}
	}
	return r, nil
}

// FindCrossingFoes makes foes of all ways that cut each other in the main
// junction. The paper's intersection names none, and its phases follow each
// other with no time to clear it.
func (r *Rules) FindCrossingFoes() {
	for _, road := range r.sim.roads {
		addCrossingFoes(road, r.sim.roads)
	}
}

func addCrossingFoes(r *road, roads []*road) {
	e := slices.IndexFunc(r.entries, func(e entry) bool { return e.line == r.StopLine })
	if e < 0 {
		return
	}
	own := &r.entries[e]
	for _, other := range roads {
		known := slices.ContainsFunc(own.foes, func(v foe) bool { return v.road == other && v.line == other.StopLine })
		if !known && (other.Arm != r.Arm || other.Lane != r.Lane) && cuts(r.Path, other.Path) {
			own.foes = append(own.foes, foe{road: other, line: other.StopLine, exit: other.Exit, signal: other.Crossings[other.Main].Signal})
		}
	}
}

// cuts tells whether two paths meet between their stop lines and exits.
func cuts(p, q *Path) bool {
	const spacing = 1 // m between the points that are compared
	for d := p.StopLine; d < p.Exit; d += spacing {
		a := p.At(d)
		for e := q.StopLine; e < q.Exit; {
			b := q.At(e)
			apart := math.Hypot(a.X-b.X, a.Y-b.Y)
			if apart < spacing {
				return true
			}
			e += math.Floor(apart/spacing) * spacing
		}
	}
	return false
}

// Move tells where vehicle i is now, in m along its path, and its speed in m/s.
func (r *Rules) Move(i int, distance, speed float64) {
	r.sim.now[i] = motion{d: distance, v: speed, gone: distance >= r.sim.paths[i].length}
}

// Entries returns those of vehicle i's path, in driving order.
func (r *Rules) Entries(i int) []Entry {
	var entries []Entry
	for _, e := range r.places[i].road.entries {
		entries = append(entries, Entry{e.line, e.exit, e.signal, len(e.foes) > 0})
	}
	return entries
}

// AppendAhead appends the platoons ahead of vehicle i's, the nearest first. It
// lists up to three, because the nearest may turn off and reveal a queue.
func (r *Rules) AppendAhead(dst []Rear, i int) []Rear {
	start, place := len(dst), r.places[i]
	for range 3 {
		pl, rear := r.sim.ahead(place.road, place.k)
		if pl == nil {
			break
		}
		dst = append(dst, Rear{pl.tail(), rear})
		r.sim.now[pl.tail()].gone = true // so that the next search looks past it
	}
	for _, rear := range dst[start:] {
		r.sim.now[rear.Vehicle].gone = false
	}
	return dst
}

// MustGiveWay tells whether vehicle i's platoon has to wait for another at the
// given one of its entries, at time t.
func (r *Rules) MustGiveWay(i, entry int, t float64) bool {
	place := r.places[i]
	return r.sim.givesWayTo(place.road.platoons[place.k], &place.road.entries[entry], t) != nil
}

// Enter records that vehicle i's platoon has decided to pass its entries up to
// the given one, which keeps their other users out until it is through.
func (r *Rules) Enter(i, entry int) {
	place := r.places[i]
	place.road.platoons[place.k].committed = place.road.entries[entry].line
}

// GreenLeft returns for how long after t the light lets vehicles pass, in s: 0
// on red and yellow, and infinity if it never stops anyone.
func (s Signal) GreenLeft(t float64) float64 { return s.greenLeft(t) }

// IDM returns the acceleration of the paper's followers in m/s², at speed v and
// the given gap behind a vehicle at speed vAhead.
func (r *Rules) IDM(v, vAhead, gap float64) float64 {
	return (r.sim.idm(v, vAhead, gap) - v) / r.sim.dt
}
