package scenarios

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// Network is a SUMO road network. Its lists are in the order of the file.
type Network struct {
	Path      string
	Lefthand  bool
	Edges     []*Edge // those inside junctions too
	Junctions []*Junction
	// Programs holds, by signal id, the program that each signal starts with.
	Programs map[string]*Program

	source    *network.Network
	edges     map[string]*Edge
	lanes     map[string]*Lane
	junctions map[string]*Junction
}

// Edge is one direction of a road between two junctions, or a way through a junction.
type Edge struct {
	ID       string
	Name     string    // of the street; may be empty
	Type     string    // such as "highway.primary"; may be empty
	Function string    // "" for a road, else "internal", "crossing", "walkingarea" or "connector"
	From, To *Junction // nil for the first three of those
	Priority int
	Lanes    []*Lane // never empty; the kerb's lane first
}

// Lane is one lane of an edge.
type Lane struct {
	ID    string
	Edge  *Edge
	Index int      // in Edge.Lanes
	Shape []r2.Vec // the centre line, two points or more, which may coincide
	// Length is what SUMO counts, which may differ from the length of Shape.
	Length  float64
	Speed   float64 // the limit
	Width   float64
	In, Out []*Connection

	permissions network.Permissions
}

// Connection leads from the end of one lane to the start of another.
//
// Between two roads it passes over the internal lane Via. That lane has a
// connection of its own to To, with a further Via where vehicles can wait
// inside the junction.
type Connection struct {
	From, To  *Lane
	Via       *Lane  // may be nil
	Signal    string // the id of the signal in control, or ""
	LinkIndex int    // the place in that signal's states, or -1
	Dir       string // "s" straight, "l" left, "r" right, "L" and "R" partly so, "t" and "T" turning round
}

// Junction is a node of the network, or a waiting place inside one.
type Junction struct {
	ID       string
	Type     string // such as "traffic_light", "priority", "dead_end", or "internal" for a waiting place
	Pos      r2.Vec
	Shape    []r2.Vec
	Incoming []*Lane
}

// SignalledJunction describes a junction that has traffic lights.
type SignalledJunction struct {
	*Junction
	Signal     string     // the id of its signal, which other junctions may share
	Place      *geo.Point // nil without a usable projection
	Streets    []string   // the names of the roads that meet there, sorted
	Arms       int        // those roads; the two carriageways of a divided one count once
	Approaches int        // the edges from which cars enter under the signal
}

// Program is the plan of one signal, which may control several junctions.
type Program struct {
	Signal string
	ID     string // SUMO's programID
	Type   string // "static", "actuated", "delay_based", "NEMA" or "off"
	// Offset delays the plan: phase 0 starts at Offset, and whole cycles before and after.
	Offset float64
	Phases []Phase // empty only if Type is "off"
}

// Phase is one step of a Program.
type Phase network.Phase

// ReadNetwork reads a .net.xml file. Every reference in the result is resolved,
// and every signalled connection has its place in each phase of its program.
func ReadNetwork(path string) (*Network, error) {
	n, err := network.Read(path)
	if err != nil {
		return nil, err
	}
	return publish(n), nil
}

// Edge returns the edge with the given id, or nil.
func (n *Network) Edge(id string) *Edge { return n.edges[id] }

// Lane returns the lane with the given id, or nil.
func (n *Network) Lane(id string) *Lane { return n.lanes[id] }

// Junction returns the junction with the given id, or nil.
func (n *Network) Junction(id string) *Junction { return n.junctions[id] }

// Projection ties the network's positions to the globe. If nothing does, the
// error matches geo.ErrNoProjection.
func (n *Network) Projection() (*geo.Projection, error) { return n.source.Projection() }

// SignalledJunctions returns the junctions where traffic lights control cars or
// buses, in the order of the file. Signals for rails or paths alone and level
// crossings are not among them.
func (n *Network) SignalledJunctions() []SignalledJunction {
	return convert(n.source.SignalledJunctions(), n.signalled)
}

// FindSignalled returns the signalled junction with the given id. Given a
// signal's id, it returns the junction with the most approaches under that signal.
func (n *Network) FindSignalled(id string) (SignalledJunction, error) {
	j, err := n.source.FindSignalled(id)
	return n.signalled(j), err
}

// SignalPlan returns a function that gives the state of a signal of Programs at a
// time of the scenario's clock. It follows offsets, next phases and the switches
// of WAUT elements. Phases that depend on the traffic get their nominal duration.
func (n *Network) SignalPlan(signal string) func(time float64) string {
	return n.source.Plan(signal).StateAt
}

// KeepsProgram reports whether a signal is among Programs, and repeats one list of
// phases from the begin time on.
func (n *Network) KeepsProgram(signal string) bool {
	return n.Programs[signal] != nil && len(n.source.Plan(signal).Cycles) == 1
}

// Allows reports whether a SUMO vehicle class, such as "passenger", may use the lane.
func (l *Lane) Allows(class string) bool { return l.permissions.Allows(class) }

// Allows reports whether a vehicle class may use any lane of the edge.
func (e *Edge) Allows(class string) bool {
	return slices.ContainsFunc(e.Lanes, func(l *Lane) bool { return l.Allows(class) })
}

// Allows reports whether a vehicle class may use the connection and both its lanes.
func (c *Connection) Allows(class string) bool {
	return c.From.Allows(class) && c.To.Allows(class) && (c.Via == nil || c.Via.Allows(class))
}
