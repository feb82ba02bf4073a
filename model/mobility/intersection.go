package mobility

import "math"

// arms lists the paper's arms clockwise, each with its direction of travel.
var arms = [4]struct {
	name string
	dir  Point
}{{"N", Point{0, -1}}, {"E", Point{-1, 0}}, {"S", Point{0, 1}}, {"W", Point{1, 0}}}

// Intersection returns the twelve paths of the paper's crossing, centred on
// 0,0: the arms N, E, S and W, each from its kerb lane inwards. Every path has
// three lanes: the approach, the way across and the exit. Arms are RoadLength
// long, or longer if the platoons need it. The parameters must be valid.
func Intersection(p Params) []*Path {
	reach := p.HalfWidth + max(p.RoadLength, math.Ceil(p.QueueLength())+1)
	turns, side := [3]Turn{Left, Straight, Right}, 1.0
	if p.RightHand {
		turns, side = [3]Turn{Right, Straight, Left}, -1
	}
	var paths []*Path
	for _, arm := range arms {
		for lane, turn := range turns {
			offset := side * (2.5 - float64(lane)) * p.LaneWidth
			across, out := wayAcross(arm.dir, turn, offset, p.HalfWidth)
			id := arm.name + "." + turn.String()
			paths = append(paths, newPath(Route{
				Arm: arm.name, Lane: turn.String(), Turn: turn,
				Lanes: []Lane{
					{ID: id + ".in", Curve: Polyline(beside(arm.dir, -reach, offset), beside(arm.dir, -p.HalfWidth, offset))},
					{ID: id + ".across", Curve: across},
					{ID: id + ".out", Curve: Polyline(beside(out, p.HalfWidth, offset), beside(out, reach, offset))},
				},
				Crossings: []Crossing{{First: 1, Last: 1, Signal: paperSignal(p, turn, arm.dir.X == 0)}},
			}))
			paths[len(paths)-1].paper = true
		}
	}
	return paths
}

// beside is the point that lies ahead of the centre in direction dir, and left of that.
func beside(dir Point, ahead, left float64) Point {
	return Point{ahead*dir.X - left*dir.Y, ahead*dir.Y + left*dir.X}
}

// wayAcross returns the curve from the stop line and the direction after it.
// Turns are centred on a corner of the centre area, which gives the paper's
// radii of 7.75 m and 18.25 m.
func wayAcross(dir Point, turn Turn, offset, halfWidth float64) (Curve, Point) {
	from := beside(dir, -halfWidth, offset)
	switch turn {
	case Left:
		return quarterCircle(from, dir, halfWidth-offset), Point{-dir.Y, dir.X}
	case Right:
		return quarterCircle(from, dir, -halfWidth-offset), Point{dir.Y, -dir.X}
	}
	return Polyline(from, beside(dir, halfWidth, offset)), dir
}

// paperSignal is one light of the cycle east-west left, straight, right, then
// north-south the same, entered at FirstGreen.
func paperSignal(p Params, turn Turn, northSouth bool) Signal {
	phase := int(turn) - int(p.FirstGreen)
	if northSouth {
		phase += 3
	}
	return Signal{
		Phases: []Phase{{p.GreenTime, Green}, {5 * p.GreenTime, Red}},
		Offset: float64(phase) * p.GreenTime,
	}
}
