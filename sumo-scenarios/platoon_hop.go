package scenarios

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// hop leads from one road's lane across a junction to another's. Where a lane
// begins or ends without a connection, such as a turn pocket, the hop borrows
// that of the lane beside it, and from or to is not the connection's own.
type hop struct {
	from, to *Lane
	conn     *Connection
}

// lanesOff is how many lanes away the hop's connection is; 0 for its own.
func (h hop) lanesOff() int {
	d := h.from.Index - h.conn.From.Index + h.to.Index - h.conn.To.Index
	return max(d, -d)
}

// inner returns the network's lanes inside the junction, if the hop follows any.
func (h hop) inner() []*Lane {
	if h.lanesOff() > 0 {
		return nil
	}
	return innerLanes(h.conn)
}

func innerLanes(c *Connection) []*Lane {
	var lanes []*Lane
	for via := c.Via; via != nil && !slices.Contains(lanes, via); via = via.Out[0].Via {
		if lanes = append(lanes, via); len(via.Out) == 0 {
			break
		}
	}
	return lanes
}

// name is the ID of the hop's first lane.
func (h hop) name() string {
	if inner := h.inner(); len(inner) > 0 {
		return inner[0].ID
	}
	return h.from.ID + " to " + h.to.ID // SUMO's ids have no spaces
}

// lanes returns the way across, drawn so as to leave no gap at either end.
func (h hop) lanes() []mobility.Lane {
	from, to := h.from.Shape[len(h.from.Shape)-1], h.to.Shape[0]
	inner := h.inner()
	if len(inner) == 0 {
		return []mobility.Lane{h.drawn(from, to)}
	}
	var lanes []mobility.Lane
	for i, l := range inner {
		points := append([]r2.Vec{from}, l.Shape...)
		if i == len(inner)-1 {
			points = append(points, to)
		}
		lanes = append(lanes, mobility.Lane{ID: l.ID, Curve: curveThrough(points...), Limit: l.Speed})
		from = points[len(points)-1]
	}
	return lanes
}

// drawn is the way across where the network has none. It keeps the bends and
// the limit of the connection's own way, and drifts sideways to meet its ends.
func (h hop) drawn(from, to r2.Vec) mobility.Lane {
	limit, shape := min(h.from.Speed, h.to.Speed), []r2.Vec{h.conn.From.Shape[len(h.conn.From.Shape)-1]}
	for _, l := range innerLanes(h.conn) {
		limit, shape = min(limit, l.Speed), append(shape, l.Shape...)
	}
	shape = append(shape, h.conn.To.Shape[0])
	first, last := r2.Sub(from, shape[0]), r2.Sub(to, shape[len(shape)-1])
	points, length := []r2.Vec{from}, shapeLength(shape)
	for i := 1; i < len(shape)-1; i++ {
		if share := shapeLength(shape[:i+1]) / length; share > 0 && share < 1 {
			points = append(points, r2.Add(shape[i], r2.Add(r2.Scale(1-share, first), r2.Scale(share, last))))
		}
	}
	return mobility.Lane{ID: h.name(), Curve: curveThrough(append(points, to)...), Limit: limit}
}

// meets tells whether two hops from different lanes cross or merge.
func (h hop) meets(other hop) bool {
	return h.from != other.from && (h.to == other.to || h.yieldsTo(other) || other.yieldsTo(h))
}

// givesWayTo is yieldsTo, and also settles two ways that touch although the
// network does not say so, as opposite left turns may: the later link waits.
func (h hop) givesWayTo(other hop) bool {
	if h.yieldsTo(other) {
		return true
	}
	j := h.from.Edge.To
	return h.from != other.from && !other.yieldsTo(h) && requestIndex(j, h.conn) > requestIndex(j, other.conn) && h.touches(other)
}

// carWidth is SUMO's width of a car, in metres.
const carWidth = 1.8

func (h hop) touches(other hop) bool {
	theirs := other.lanes()
	for _, l := range h.lanes() {
		for d := 0.0; d < l.Curve.Length(); d += max(0.5, l.Curve.Length()/200) {
			at := l.Curve.At(d)
			for i := range theirs {
				if _, off := theirs[i].Curve.Project(at.X, at.Y); off < carWidth {
					return true
				}
			}
		}
	}
	return false
}

// yieldsTo reads the junction's right of way between two hops.
func (h hop) yieldsTo(other hop) bool {
	j := h.from.Edge.To
	if j != other.from.Edge.To {
		return false
	}
	own, foe := requestIndex(j, h.conn), requestIndex(j, other.conn)
	if own >= len(j.responses) {
		return false // an unregulated junction has no requests
	}
	response := j.responses[own]
	return foe < len(response) && response[len(response)-1-foe] == '1'
}

// requestIndex numbers a connection as the junction's requests do.
func requestIndex(j *Junction, c *Connection) int {
	index := 0
	for _, l := range j.Incoming {
		for _, o := range l.Out {
			if o == c {
				return index
			}
			if o.From.Edge.Function != "walkingarea" && o.To.Edge.Function != "walkingarea" {
				index++
			}
		}
	}
	return index
}

func curveThrough(shape ...r2.Vec) mobility.Curve { return mobility.Polyline(mobilityPoints(shape)...) }

func mobilityPoints(shape []r2.Vec) []mobility.Point {
	points := make([]mobility.Point, len(shape))
	for i, v := range shape {
		points[i] = mobility.Point(v)
	}
	return points
}

// shapeLength is a lane's length on the ground, which is what vehicles cover.
func shapeLength(shape []r2.Vec) float64 {
	sum := 0.0
	for i := 1; i < len(shape); i++ {
		sum += r2.Norm(r2.Sub(shape[i], shape[i-1]))
	}
	return sum
}
