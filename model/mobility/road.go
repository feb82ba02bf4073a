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

// road is a path, its platoons, and the places where it meets other paths.
type road struct {
	*Path
	platoons []*platoon // front to back
	overlaps []overlap
	entries  []entry
}

type overlap struct {
	stretch
	other *road
}

// entry is the stop line of a junction, at which a leader may have to stop.
type entry struct {
	line, exit float64 // m along the path
	signal     Signal
	foes       []foe
}

// foe is, as in SUMO, another path's way through a junction that crosses or joins this one's.
type foe struct {
	road       *road
	line, exit float64 // m along the foe's path
	signal     Signal
	first      bool // it has the right of way
	merges     bool // it ends on the same lane
}

// relate works out once which roads can meet, so that a step searches nothing.
func relate(roads []*road) {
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
			e := entry{r.starts[c.First], r.starts[c.Last+1], c.Signal, foesOf(r, c, roads)}
			if len(e.signal.Phases) > 0 || len(e.foes) > 0 {
				r.entries = append(r.entries, e)
			}
		}
	}
}

func foesOf(r *road, c Crossing, roads []*road) []foe {
	var foes []foe
	for _, other := range roads {
		for _, o := range other.Crossings {
			if other == r || other.Lanes[o.First-1].ID == r.Lanes[c.First-1].ID {
				continue // Platoons from one lane keep their order.
			}
			merges := other.Lanes[o.Last+1].ID == r.Lanes[c.Last+1].ID
			first := slices.Contains(c.YieldsTo, other.Lanes[o.First].ID)
			if merges || first || slices.Contains(o.YieldsTo, r.Lanes[c.First].ID) {
				foes = append(foes, foe{other, other.starts[o.First], other.starts[o.Last+1], o.Signal, first, merges})
			}
		}
	}
	return foes
}
