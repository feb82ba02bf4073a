package mobility

import "slices"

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

// Entry is a place at which a leader may have to stop.
type Entry struct {
	Line   float64 // m along the path
	Hold   float64 // where it waits: at the line, or before it if other traffic sweeps over that
	Signal Signal
}

// Rear is the last vehicle of a platoon ahead.
type Rear struct {
	Vehicle  int
	Distance float64 // of its rear bumper, in m along the path of the one who asks
}

// NewRules starts with the vehicles where they are placed.
func NewRules(p Params, vehicles []Vehicle) (*Rules, error) {
	sim, err := NewSim(p, vehicles, 1) // It never takes a step.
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

// NewStrictRules is [NewRules] under which the paper's intersection has conflicts
// like any other. Its phases follow each other with no time to clear it.
func NewStrictRules(p Params, vehicles []Vehicle) (*Rules, error) {
	vehicles, strict := slices.Clone(vehicles), map[*Path]*Path{}
	for i, v := range vehicles {
		if v.Path != nil && strict[v.Path] == nil {
			strict[v.Path] = newPath(v.Path.Route)
		}
		vehicles[i].Path = strict[v.Path]
	}
	return NewRules(p, vehicles)
}

// Move tells where vehicle i is now, in m along its path, and its speed in m/s.
func (r *Rules) Move(i int, distance, speed float64) {
	r.sim.now[i] = motion{d: distance, v: speed, gone: distance >= r.sim.paths[i].length}
}

// Entries returns those of vehicle i's path, in driving order.
func (r *Rules) Entries(i int) []Entry {
	var entries []Entry
	for _, e := range r.places[i].road.entries {
		entries = append(entries, Entry{e.line, e.hold, e.signal})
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

// Claim asks at time t for the road of vehicle i's platoon beyond its entries
// first to last. It fails if the platoon must give way. Otherwise the platoon
// must pass them all, and others wait until it has.
func (r *Rules) Claim(i, first, last int, t float64) bool {
	road := r.places[i].road
	pl := road.platoons[r.places[i].k]
	for k := first; k <= last; k++ {
		if e := &road.entries[k]; e.signal.At(t) == Yield && r.sim.foeArrives(pl, e, t) {
			return false
		}
	}
	return r.sim.claim(pl, road.entries[last].until)
}

// SetHeld tells whether vehicle i's platoon stands and cannot go, so that nobody
// should wait for it to use its right of way.
func (r *Rules) SetHeld(i int, held bool) { r.places[i].road.platoons[r.places[i].k].blocked = held }

// IDM returns the acceleration of the paper's followers in m/s², at speed v and
// the given gap behind a vehicle at speed vAhead.
func (r *Rules) IDM(v, vAhead, gap float64) float64 {
	return (r.sim.idm(v, vAhead, gap) - v) / r.sim.dt
}
