// Package network reads SUMO road networks and their signal programs.
//
// Package scenarios publishes a copy of these types, and documents their fields.
package network

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// Network is a SUMO road network.
type Network struct {
	Path      string
	Lefthand  bool
	Edges     []*Edge
	Junctions []*Junction
	Programs  map[string]*Program
	Begin     float64 // the scenario's begin time; set it before loading programs

	projParameter string
	netOffset     r2.Vec
	edges         map[string]*Edge
	lanes         map[string]*Lane
	junctions     map[string]*Junction
	links         map[string][]*Connection // by signal
	tables        map[string]*switchTable
	switches      map[string][]programSwitch // by signal, after Begin
	loaded        map[programKey]*Program
}

// Edge is one direction of a road between two junctions, or a way through a junction.
type Edge struct {
	ID, Name, Type, Function string
	From, To                 *Junction
	Priority                 int
	Lanes                    []*Lane
}

// Lane is one lane of an edge.
type Lane struct {
	ID                   string
	Edge                 *Edge
	Index                int
	Shape                []r2.Vec
	Length, Speed, Width float64
	In, Out              []*Connection
	Permissions
}

// Junction is a node of the network, or a waiting place inside one.
type Junction struct {
	ID, Type string
	Pos      r2.Vec
	Shape    []r2.Vec
	Incoming []*Lane

	// responses has, for each link, a 0 or 1 for every link that it may yield to.
	// The last character is that of link 0.
	responses []string
}

// Projection ties the network's positions to the globe.
func (n *Network) Projection() (*geo.Projection, error) {
	p, err := geo.Parse(n.projParameter, n.netOffset)
	if err != nil {
		return nil, fault.Inputf("%s: %w", n.Path, err)
	}
	return p, nil
}

// SUMO's vehicle classes.
const (
	Car = "passenger"
	Bus = "bus"
)

// Permissions holds a lane's lists of vehicle classes.
type Permissions struct{ allow, disallow string }

// Allows reports whether a vehicle class may use the lane.
func (p Permissions) Allows(class string) bool {
	for c := range strings.FieldsSeq(cmp.Or(p.allow, p.disallow)) {
		if c == class || c == "all" {
			return p.allow != ""
		}
	}
	return p.allow == ""
}

// Allows reports whether a vehicle class may use any lane of the edge.
func (e *Edge) Allows(class string) bool {
	return slices.ContainsFunc(e.Lanes, func(l *Lane) bool { return l.Allows(class) })
}
