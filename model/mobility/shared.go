package mobility

import "slices"

// stretch is road that a path has in common with another.
type stretch struct {
	from, to float64 // along the other path
	shift    float64 // added to a distance on the other path, gives it on this one
}

// sharedStretches finds the road that p has in common with other. Where they
// part, it runs on to the end of the shorter branch lane, because branches
// begin on top of each other.
func sharedStretches(p, other *Path) []stretch {
	var found []stretch
	for j := 0; j < len(other.Lanes); j++ {
		i := slices.IndexFunc(p.Lanes, func(l Lane) bool { return l.ID == other.Lanes[j].ID })
		if i < 0 {
			continue
		}
		s := stretch{from: other.starts[j], shift: p.starts[i] - other.starts[j]}
		for i < len(p.Lanes) && j < len(other.Lanes) && p.Lanes[i].ID == other.Lanes[j].ID {
			i, j = i+1, j+1
		}
		s.to = other.starts[j]
		if i < len(p.Lanes) && j < len(other.Lanes) {
			s.to += min(p.Lanes[i].Curve.length, other.Lanes[j].Curve.length)
		}
		found = append(found, s)
		j--
	}
	return found
}

// road is a path with its platoons and its ties to the other paths.
type road struct {
	*Path
	platoons []*platoon // front to back
	overlaps []overlap
	gates    []gate
}

type overlap struct {
	stretch
	other *road
}

// gate is a crossing at which a leader may have to stop.
type gate struct {
	line, exit float64 // m along the path
	signal     Signal
	rivals     []rival
}

// rival is a crossing of another path that cuts or joins a gate's own.
type rival struct {
	road       *road
	line, exit float64 // m along the rival's path
	signal     Signal
	first      bool // it has the right of way
	merges     bool // it ends on the same lane
}

// link works out once which roads can meet, so that a step searches nothing.
func link(roads []*road) {
	for _, r := range roads {
		for _, other := range roads {
			if other == r {
				continue
			}
			for _, s := range sharedStretches(r.Path, other.Path) {
				r.overlaps = append(r.overlaps, overlap{s, other})
			}
		}
		for _, c := range r.Crossings {
			g := gate{r.starts[c.First], r.starts[c.Last+1], c.Signal, rivalsOf(r, c, roads)}
			if len(g.signal.Phases) > 0 || len(g.rivals) > 0 {
				r.gates = append(r.gates, g)
			}
		}
	}
}

func rivalsOf(r *road, c Crossing, roads []*road) []rival {
	var rivals []rival
	for _, other := range roads {
		for _, o := range other.Crossings {
			if other == r || other.Lanes[o.First-1].ID == r.Lanes[c.First-1].ID {
				continue // in one queue, the order is settled
			}
			merges := other.Lanes[o.Last+1].ID == r.Lanes[c.Last+1].ID
			first := slices.Contains(c.YieldsTo, other.Lanes[o.First].ID)
			if merges || first || slices.Contains(o.YieldsTo, r.Lanes[c.First].ID) {
				rivals = append(rivals, rival{other, other.starts[o.First], other.starts[o.Last+1], o.Signal, first, merges})
			}
		}
	}
	return rivals
}
