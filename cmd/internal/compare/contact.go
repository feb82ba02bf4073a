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

// findMeetings notes the cars from different lanes that touch in the junction.
func (d *driving) findMeetings(time float64) {
	d.inside = d.inside[:0]
	for i := range d.cars {
		if c := &d.cars[i]; c.present && c.past > 0 && c.past-d.Params.Length < c.Path.Exit-c.Path.StopLine {
			d.inside = append(d.inside, i)
		}
	}
	for n, i := range d.inside {
		for _, j := range d.inside[n+1:] {
			if pair := [2]int{i, j}; d.laneOf[i] != d.laneOf[j] && d.body(i).touches(d.body(j)) && !d.met[pair] {
				d.met[pair] = true
				d.meetings = append(d.meetings, Meeting{[2]string{d.cars[i].ID, d.cars[j].ID}, time})
			}
		}
	}
}

// body is a car's outline: a rectangle, by its centre and two half sides.
type body struct{ centre, ahead, left r2.Vec }

func (d *driving) body(i int) body {
	c, length := &d.cars[i], d.Params.Length
	heading := r2.Unit(r2.Sub(c.along(0), c.along(-length)))
	ahead := r2.Scale(length/2, heading)
	return body{r2.Sub(c.at, ahead), ahead, r2.Scale(carWidth/2, r2.Vec{X: -heading.Y, Y: heading.X})}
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
