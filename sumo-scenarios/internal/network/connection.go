package network

import "slices"

// Connection leads from the end of one lane to the start of another.
type Connection struct {
	From, To, Via *Lane
	Signal, Dir   string
	LinkIndex     int
	Minor         bool // it has no priority when no signal is in control
}

// Allows reports whether a vehicle class may use the connection and both its lanes.
func (c *Connection) Allows(class string) bool {
	return c.From.Allows(class) && c.To.Allows(class) && (c.Via == nil || c.Via.Allows(class))
}

// Drivable reports whether the connection joins two roads that are open to a class.
func (c *Connection) Drivable(class string) bool {
	return c.From.Edge.Function == "" && c.To.Edge.Function == "" && c.Allows(class) && c.From.Speed > 0 && c.To.Speed > 0
}

// InternalLanes returns the connection's lanes inside the junction, in driving order.
func (c *Connection) InternalLanes() (lanes []*Lane) {
	for via := c.Via; via != nil && !slices.Contains(lanes, via); via = via.Out[0].Via {
		lanes = append(lanes, via)
		if len(via.Out) == 0 {
			break
		}
	}
	return lanes
}

// YieldsTo reads the right of way between two connections that leave roads.
func (c *Connection) YieldsTo(other *Connection) bool {
	j, own, foe := c.From.Edge.To, c.RequestIndex(), other.RequestIndex()
	if j != other.From.Edge.To || own >= len(j.responses) { // An unregulated junction has no requests.
		return false
	}
	response := j.responses[own]
	return foe < len(response) && response[len(response)-1-foe] == '1'
}

// RequestIndex numbers a connection that leaves a road as its junction's requests do.
func (c *Connection) RequestIndex() int {
	index := 0
	for _, l := range c.From.Edge.To.Incoming {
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
