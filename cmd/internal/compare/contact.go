package compare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// carWidth is that of SUMO's passenger car, in m.
const carWidth = 1.8

// lanePosition is a car's front on a piece of road.
type lanePosition struct {
	piece int     // as in layout.pieces
	into  float64 // m
	car   int
	lane  int // in its path's lanes
}

// measureGaps finds, for each car, the nearest one ahead on its own road,
// whichever platoon or path that one belongs to.
func (d *driving) measureGaps(time float64) {
	d.lanePositions = d.lanePositions[:0]
	for i := range d.cars {
		if c := &d.cars[i]; c.present && c.onPath {
			lane, into := c.Path.LaneAt(c.Path.StopLine + c.past)
			d.lanePositions = append(d.lanePositions, lanePosition{d.pieces[c.Path][lane], into, i, lane})
		}
	}
	slices.SortFunc(d.lanePositions, func(a, b lanePosition) int {
		if a.piece != b.piece {
			return a.piece - b.piece
		}
		return cmp.Or(cmp.Compare(a.into, b.into), a.car-b.car)
	})
	for k, s := range d.lanePositions {
		c := &d.cars[s.car]
		c.gap.keepLowest(d.toNextFront(k)-d.Params.Length, c.ID, time)
	}
}

// toNextFront is the distance from lanePosition k to the next car's front, or NaN.
func (d *driving) toNextFront(k int) float64 {
	s := d.lanePositions[k]
	if k+1 < len(d.lanePositions) && d.lanePositions[k+1].piece == s.piece {
		return d.lanePositions[k+1].into - s.into
	}
	path, distance := d.cars[s.car].Path, -s.into
	for lane, piece := range d.pieces[path][s.lane+1:] {
		distance += path.Lanes[s.lane+lane].Curve.Length()
		if first, ok := slices.BinarySearchFunc(d.lanePositions, piece, func(s lanePosition, piece int) int { return s.piece - piece }); ok {
			return distance + d.lanePositions[first].into
		}
	}
	return math.NaN()
}

// contactStep is the longest time in s between two looks for vehicles that touch.
// In a longer one, a car could pass right through another.
const contactStep = 0.1

// findMeetings notes the cars that touch in this step, anywhere.
func (d *driving) findMeetings(time float64) {
	looks, reach := math.Ceil(d.step/contactStep-1e-9), math.Hypot(d.Params.Length, carWidth)
	for look := 1.0; look <= looks; look++ {
		d.bodies = d.bodies[:0]
		for i := range d.cars {
			if d.cars[i].present {
				d.bodies = append(d.bodies, d.body(i, 1-look/looks))
			}
		}
		slices.SortFunc(d.bodies, func(a, b body) int { return cmp.Or(cmp.Compare(a.centre.X, b.centre.X), a.car-b.car) })
		for n, a := range d.bodies {
			for _, b := range d.bodies[n+1:] {
				if b.centre.X-a.centre.X > reach {
					break
				}
				if pair := [2]int{min(a.car, b.car), max(a.car, b.car)}; a.touches(b) && !d.met[pair] {
					d.met[pair] = true
					at := r2.Scale(0.5, r2.Add(a.centre, b.centre))
					d.meetings = append(d.meetings, Meeting{[2]string{d.cars[pair[0]].ID, d.cars[pair[1]].ID}, time, Number(at.X), Number(at.Y), time <= startSeconds})
				}
			}
		}
	}
}

// body is a car's outline: a rectangle, by its centre and two half sides.
type body struct {
	centre, ahead, left r2.Vec
	car                 int
}

// body is the outline of car i, a share of the last step ago.
func (d *driving) body(i int, ago float64) body {
	c, length := &d.cars[i], d.Params.Length
	back := ago * (c.past - c.before)
	front := c.along(-back)
	heading := r2.Unit(r2.Sub(front, c.along(-back-length)))
	ahead, aside := r2.Scale(length/2, heading), r2.Sub(c.at, c.along(0))
	return body{r2.Sub(r2.Add(front, aside), ahead), ahead, r2.Scale(carWidth/2, r2.Vec{X: -heading.Y, Y: heading.X}), i}
}

// touches applies the separating axis theorem: two rectangles are apart exactly
// if their projections on the direction of one of their sides are.
func (a body) touches(b body) bool {
	sides := [...]r2.Vec{a.ahead, a.left, b.ahead, b.left}
	for _, axis := range sides {
		reach := 0.0
		for _, side := range sides {
			reach += math.Abs(r2.Dot(side, axis))
		}
		if !(math.Abs(r2.Dot(r2.Sub(a.centre, b.centre), axis)) <= reach) {
			return false
		}
	}
	return true
}
