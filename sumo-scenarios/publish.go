package scenarios

import "github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"

// publish copies a network into this package's types. They are not aliases,
// because apidiff counts a released type that moves as an incompatible change.
func publish(source *network.Network) *Network {
	n := &Network{
		Path: source.Path, Lefthand: source.Lefthand, Programs: map[string]*Program{}, source: source,
		edges: map[string]*Edge{}, lanes: map[string]*Lane{}, junctions: map[string]*Junction{},
	}
	lanes, connections := map[*network.Lane]*Lane{}, map[*network.Connection]*Connection{}
	n.Edges = convert(source.Edges, func(e *network.Edge) *Edge {
		edge := &Edge{ID: e.ID, Name: e.Name, Type: e.Type, Function: e.Function, Priority: e.Priority}
		for _, l := range e.Lanes {
			lanes[l] = &Lane{l.ID, edge, l.Index, l.Shape, l.Length, l.Speed, l.Width, nil, nil, l.Permissions}
			n.lanes[l.ID], edge.Lanes = lanes[l], append(edge.Lanes, lanes[l])
		}
		n.edges[e.ID] = edge
		return edge
	})
	n.Junctions = convert(source.Junctions, func(j *network.Junction) *Junction {
		n.junctions[j.ID] = &Junction{j.ID, j.Type, j.Pos, j.Shape, convert(j.Incoming, func(l *network.Lane) *Lane { return lanes[l] })}
		return n.junctions[j.ID]
	})
	connection := func(c *network.Connection) *Connection {
		if connections[c] == nil {
			connections[c] = &Connection{lanes[c.From], lanes[c.To], lanes[c.Via], c.Signal, c.LinkIndex, c.Dir}
		}
		return connections[c]
	}
	for l, lane := range lanes {
		lane.In, lane.Out = convert(l.In, connection), convert(l.Out, connection)
		lane.Edge.From, lane.Edge.To = n.junction(l.Edge.From), n.junction(l.Edge.To)
	}
	for id, p := range source.Programs {
		n.Programs[id] = &Program{p.Signal, p.ID, p.Type, p.Offset, convert(p.Phases, func(p network.Phase) Phase { return Phase(p) })}
	}
	return n
}

func (n *Network) junction(j *network.Junction) *Junction {
	if j == nil {
		return nil
	}
	return n.junctions[j.ID]
}

func (n *Network) signalled(j network.SignalledJunction) SignalledJunction {
	return SignalledJunction{n.junction(j.Junction), j.Signal, j.Place, j.Streets, j.Arms, j.Approaches}
}

func convert[From, To any](list []From, one func(From) To) (converted []To) {
	for _, v := range list {
		converted = append(converted, one(v))
	}
	return converted
}
