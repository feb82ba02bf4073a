package platoon

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// link leads from one road's lane across a junction to another's. Where a lane
// begins or ends without a connection, such as a turn pocket, the link borrows
// that of the lane beside it, and from or to is not the connection's own.
type link struct {
	from, to *network.Lane
	conn     *network.Connection
}

// laneShift is how many lanes away the link's connection is; 0 for its own.
func (k link) laneShift() int {
	d := k.from.Index - k.conn.From.Index + k.to.Index - k.conn.To.Index
	return max(d, -d)
}

// internal returns the network's lanes inside the junction, if the link follows any.
func (k link) internal() []*network.Lane {
	if k.laneShift() > 0 {
		return nil
	}
	return k.conn.InternalLanes()
}

// name is the ID of the link's first lane.
func (k link) name() string {
	if internal := k.internal(); len(internal) > 0 {
		return internal[0].ID
	}
	return k.from.ID + " to " + k.to.ID // SUMO's ids have no spaces
}

// lanes returns the way across, with no gap at either end.
func (k link) lanes() []mobility.Lane {
	shape, shortened := drivenShape(k.from)
	from, to, internal := shape[len(shape)-1], k.to.Shape[0], k.internal()
	if shortened && overshoot(k.conn) > 0 {
		return []mobility.Lane{{ID: k.name(), Curve: curveThrough(from, to), Limit: k.interpolated(from, to).Limit}}
	}
	if len(internal) == 0 {
		return []mobility.Lane{k.interpolated(from, to)}
	}
	var lanes []mobility.Lane
	for i, l := range internal {
		points := append([]r2.Vec{from}, l.Shape...)
		if i == len(internal)-1 {
			points = append(points, to)
		}
		lanes = append(lanes, mobility.Lane{ID: l.ID, Curve: curveThrough(points...), Limit: l.Speed})
		from = points[len(points)-1]
	}
	return lanes
}

// interpolated makes an internal lane where the network has none. It has the bends
// and the speed limit of the connection, and is shifted sideways to meet both ends.
func (k link) interpolated(from, to r2.Vec) mobility.Lane {
	limit, shape := min(k.from.Speed, k.to.Speed), []r2.Vec{k.conn.From.Shape[len(k.conn.From.Shape)-1]}
	for _, l := range k.conn.InternalLanes() {
		limit, shape = min(limit, l.Speed), append(shape, l.Shape...)
	}
	shape = append(shape, k.conn.To.Shape[0])
	first, last := r2.Sub(from, shape[0]), r2.Sub(to, shape[len(shape)-1])
	points, length := []r2.Vec{from}, shapeLength(shape)
	for i := 1; i < len(shape)-1; i++ {
		if share := shapeLength(shape[:i+1]) / length; share > 0 && share < 1 {
			points = append(points, r2.Add(shape[i], r2.Add(r2.Scale(1-share, first), r2.Scale(share, last))))
		}
	}
	return mobility.Lane{ID: k.name(), Curve: curveThrough(append(points, to)...), Limit: limit}
}

// meets tells whether two links from different lanes cross or merge.
func (k link) meets(other link) bool {
	return k.from != other.from && (k.to == other.to || k.conn.YieldsTo(other.conn) || other.conn.YieldsTo(k.conn))
}

func curveThrough(shape ...r2.Vec) mobility.Curve { return mobility.Polyline(mobilityPoints(shape)...) }

func mobilityPoints(shape []r2.Vec) []mobility.Point {
	points := make([]mobility.Point, len(shape))
	for i, v := range shape {
		points[i] = mobility.Point(v)
	}
	return points
}

// bounds returns the corners of the box around one or more points.
func bounds(points []mobility.Point) (low, high mobility.Point) {
	low, high = points[0], points[0]
	for _, q := range points {
		low.X, low.Y, high.X, high.Y = min(low.X, q.X), min(low.Y, q.Y), max(high.X, q.X), max(high.Y, q.Y)
	}
	return low, high
}

// shapeLength is a lane's length on the ground, which is what vehicles cover.
func shapeLength(shape []r2.Vec) float64 {
	c := curveThrough(shape...)
	return c.Length()
}
