package mobility

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/body"
)

// clearance is added on each side of a vehicle, in metres.
const clearance = 0.1

// bodyAt is a vehicle with its front at the distance d, and its clearance.
func bodyAt(p *Path, d, length float64) body.Body {
	front, rear := p.At(d), p.At(d-length)
	b := body.Behind(r2.Vec{X: front.X, Y: front.Y}, r2.Vec{X: rear.X, Y: rear.Y}, length, body.CarWidth)
	b.Length, b.Width = b.Length+2*clearance, b.Width+2*clearance
	return b
}

// outline is the ground that a vehicle covers while its front is within a short
// interval of its path: its bodies at both ends of that.
type outline struct {
	interval
	bodies [2]body.Body
}

func (a *outline) touches(b *outline) bool {
	return slices.ContainsFunc(a.bodies[:], b.bodies[0].Touches) || slices.ContainsFunc(a.bodies[:], b.bodies[1].Touches)
}

// outlinesOf covers a path in steps of up to a third of a vehicle's length, which end at its corners.
func outlinesOf(p *Path, length float64) []outline {
	const maxSteps = 20_000 // A longer path gets longer steps.
	var outlines []outline
	from, before := 0.0, bodyAt(p, 0, length)
	for _, s := range p.spans {
		steps := math.Ceil(s.length / max(length/3, p.length/maxSteps))
		for k := 1.0; k <= steps; k++ {
			to := s.start + s.length*k/steps
			after := bodyAt(p, to, length)
			outlines = append(outlines, outline{interval{from, to}, [2]body.Body{before, after}})
			from, before = to, after
		}
	}
	return outlines
}

// addContacts adds a conflict to both roads wherever their vehicles could touch.
// The network's own rules miss many such places: junctions that overlap, turns
// that sweep over a stop line, and roads drawn on top of each other.
func (r *road) addContacts(p Params, other *road, own, theirs []outline) {
	queues := []overlap{r.whole()}
	if other != r {
		queues = slices.DeleteFunc(slices.Clone(r.overlaps), func(o overlap) bool { return o.other != other })
	}
	var found []conflict
	nearPairs(own, theirs, 1.5*p.Length+body.CarWidth, func(a, b *outline) {
		follows := func(o overlap) bool {
			ahead := max(a.to-o.shift, b.to)
			return ahead > o.from && ahead <= o.to+p.Length && math.Abs(a.to-o.shift-b.to) <= 4.0/3*p.Length+body.CarWidth
		}
		if other == r && b.from > a.from || slices.ContainsFunc(queues, follows) || !a.touches(b) {
			return
		}
		i := slices.IndexFunc(found, func(c conflict) bool { return c.own.near(a.interval, p.Length) && c.theirs.near(b.interval, p.Length) })
		if i < 0 {
			i, found = len(found), append(found, conflict{own: a.interval, theirs: b.interval})
		}
		found[i].own, found[i].theirs = found[i].own.union(a.interval), found[i].theirs.union(b.interval)
	})
	for _, c := range found {
		r.conflicts = append(r.conflicts, conflict{other: other, own: c.own, theirs: c.theirs})
		other.conflicts = append(other.conflicts, conflict{other: r, own: c.theirs, theirs: c.own})
	}
}

// nearPairs visits every two outlines whose middles can be within reach, in
// metres. It halves the lists, and drops two halves that are further apart than
// their lengths could bridge.
func nearPairs(a, b []outline, reach float64, visit func(a, b *outline)) {
	if len(a) == 0 || len(b) == 0 {
		return
	}
	radius := func(list []outline) float64 {
		middle := list[len(list)/2].from
		return max(middle-list[0].from, list[len(list)-1].to-middle)
	}
	limit := reach + radius(a) + radius(b)
	switch {
	case r2.Norm2(r2.Sub(a[len(a)/2].bodies[0].Centre, b[len(b)/2].bodies[0].Centre)) > limit*limit:
	case len(a) == 1 && len(b) == 1:
		visit(&a[0], &b[0])
	case len(a) >= len(b):
		nearPairs(a[:len(a)/2], b, reach, visit)
		nearPairs(a[len(a)/2:], b, reach, visit)
	default:
		nearPairs(a, b[:len(b)/2], reach, visit)
		nearPairs(a, b[len(b)/2:], reach, visit)
	}
}

func (a interval) near(b interval, gap float64) bool { return b.from <= a.to+gap && a.from <= b.to+gap }

func (a interval) union(b interval) interval { return interval{min(a.from, b.from), max(a.to, b.to)} }
