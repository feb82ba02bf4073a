package scenarios

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/fault"
)

// Network is a SUMO road network. Its lists are in the order of the file.
type Network struct {
	Path      string
	Lefthand  bool
	Edges     []*Edge // those inside junctions too
	Junctions []*Junction
	// Programs holds, by signal id, the program that each signal starts with.
	Programs map[string]*Program

	projParameter string
	netOffset     r2.Vec
	edges         map[string]*Edge
	lanes         map[string]*Lane
	junctions     map[string]*Junction
	loaded        map[programKey]*Program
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

	allow, disallow string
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

	// responses has, for each link, a 0 or 1 for every link that it may yield to.
	// The LAST character is that of link 0.
	responses []string
}

// Edge returns the edge with the given id, or nil.
func (n *Network) Edge(id string) *Edge { return n.edges[id] }

// Lane returns the lane with the given id, or nil.
func (n *Network) Lane(id string) *Lane { return n.lanes[id] }

// Junction returns the junction with the given id, or nil.
func (n *Network) Junction(id string) *Junction { return n.junctions[id] }

// Projection ties the network's positions to the globe. If nothing does, the
// error matches geo.ErrNoProjection.
func (n *Network) Projection() (*geo.Projection, error) {
	p, err := geo.Parse(n.projParameter, n.netOffset)
	if err != nil {
		return nil, fault.Inputf("%s: %w", n.Path, err)
	}
	return p, nil
}

// Allows reports whether a SUMO vehicle class, such as "passenger", may use the lane.
func (l *Lane) Allows(class string) bool {
	lists := func(classes string) bool {
		for c := range strings.FieldsSeq(classes) {
			if c == class || c == "all" {
				return true
			}
		}
		return false
	}
	if l.allow != "" {
		return lists(l.allow)
	}
	return !lists(l.disallow)
}

// Allows reports whether a vehicle class may use any lane of the edge.
func (e *Edge) Allows(class string) bool {
	return slices.ContainsFunc(e.Lanes, func(l *Lane) bool { return l.Allows(class) })
}

// Allows reports whether a vehicle class may use the connection and both its lanes.
func (c *Connection) Allows(class string) bool {
	return c.From.Allows(class) && c.To.Allows(class) && (c.Via == nil || c.Via.Allows(class))
}
