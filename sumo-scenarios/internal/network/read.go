package network

import (
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// sumoLaneWidth is the width in m of a lane that states none.
const sumoLaneWidth = 3.2

// Read reads a .net.xml file. Every reference in the result is resolved,
// and every signalled connection has its place in each phase of its program.
func Read(path string) (*Network, error) {
	var n *Network
	if err := xmlscan.File(path, func(s *xmlscan.Scanner) { n = scanNetwork(s) }); err != nil {
		return nil, err
	}
	n.Path = path
	return n, nil
}

// netReader builds a Network. As SUMO requires, edges come before whatever
// names their lanes; only an edge's own junctions are resolved at the end.
type netReader struct {
	*xmlscan.Scanner
	net      *Network
	programs programReader
	ends     []edgeEnds
}

type edgeEnds struct {
	from, to string
	line     int
}

func scanNetwork(s *xmlscan.Scanner) *Network {
	n := &Network{
		Programs:  map[string]*Program{},
		edges:     map[string]*Edge{},
		lanes:     map[string]*Lane{},
		junctions: map[string]*Junction{},
		links:     map[string][]*Connection{},
		tables:    map[string]*switchTable{},
		switches:  map[string][]programSwitch{},
		loaded:    map[programKey]*Program{},
	}
	if s.Next() && s.Name() != "net" {
		s.Failf("not a SUMO network: it starts with <%.40s>, not <net>", s.Name())
	}
	n.Lefthand = s.Bool("lefthand")
	r := netReader{Scanner: s, net: n, programs: programReader{Scanner: s, net: n}}
	for s.Next() {
		r.programs.element()
		r.element()
	}
	r.programs.finish()
	for _, p := range n.Programs {
		p.InNetwork = true
	}
	r.joinEdges()
	if len(n.Edges) == 0 {
		s.Failf("the network has no edges")
	}
	if s.Err() == nil {
		r.programs.checkLinks()
	}
	return n
}

func (r *netReader) element() {
	switch name := r.Name(); {
	case r.Depth() == 2 && name == "location":
		r.net.projParameter = r.Attr("projParameter")
		if offset := r.Shape("netOffset"); len(offset) > 0 {
			r.net.netOffset = offset[0]
		}
	case r.Depth() == 2 && name == "edge":
		r.edge()
	case r.Depth() == 2 && name == "junction":
		r.junction()
	case r.Depth() == 2 && name == "connection":
		r.connection()
	case r.Depth() == 3 && name == "lane" && r.Parent() == "edge":
		r.lane(r.net.Edges[len(r.net.Edges)-1])
	case r.Depth() == 3 && name == "request" && r.Parent() == "junction":
		j := r.net.Junctions[len(r.net.Junctions)-1]
		j.responses = append(j.responses, r.Attr("response"))
	}
}

// unescapeName undoes the second escaping that netconvert 1.15 gives OpenStreetMap's street names.
var unescapeName = strings.NewReplacer("&amp;", "&", "&apos;", "'", "&quot;", `"`, "&lt;", "<", "&gt;", ">")

func (r *netReader) edge() {
	e := &Edge{
		ID: r.Required("id"), Name: unescapeName.Replace(r.Attr("name")), Type: r.Attr("type"),
		Function: r.Attr("function"), Priority: r.IntOr("priority", -1),
	}
	if e.Function == "normal" {
		e.Function = ""
	}
	ends := edgeEnds{line: r.Line()}
	if e.Function == "" || e.Function == "connector" {
		ends.from, ends.to = r.Required("from"), r.Required("to")
	}
	if r.net.edges[e.ID] != nil {
		r.Failf("there are two edges %q", e.ID)
	}
	r.net.edges[e.ID] = e
	r.net.Edges = append(r.net.Edges, e)
	r.ends = append(r.ends, ends)
}

func (r *netReader) lane(e *Edge) {
	l := &Lane{
		ID: r.Required("id"), Edge: e, Index: len(e.Lanes), Shape: r.Shape("shape"),
		Length: r.Float("length"), Speed: r.Float("speed"), Width: r.FloatOr("width", sumoLaneWidth),
		Permissions: Permissions{r.Attr("allow"), r.Attr("disallow")},
	}
	switch {
	case r.net.lanes[l.ID] != nil:
		r.Failf("there are two lanes %q", l.ID)
	case len(l.Shape) < 2:
		r.Failf("the shape of lane %q has fewer than two points", l.ID)
	case l.Length < 0 || l.Speed < 0:
		r.Failf("lane %q has a negative length or speed", l.ID)
	}
	if l.Width <= 0 {
		l.Width = sumoLaneWidth
	}
	r.net.lanes[l.ID] = l
	e.Lanes = append(e.Lanes, l)
}

func (r *netReader) junction() {
	j := &Junction{
		ID: r.Required("id"), Type: r.Attr("type"),
		Pos: r2.Vec{X: r.Float("x"), Y: r.Float("y")}, Shape: r.Shape("shape"),
		Incoming: r.laneList("incLanes"),
	}
	if r.net.junctions[j.ID] != nil {
		r.Failf("there are two junctions %q", j.ID)
	}
	r.net.junctions[j.ID] = j
	r.net.Junctions = append(r.net.Junctions, j)
}

func (r *netReader) laneList(attr string) []*Lane {
	var lanes []*Lane
	for id := range strings.FieldsSeq(r.Attr(attr)) {
		lanes = append(lanes, r.knownLane(id))
	}
	return lanes
}

func (r *netReader) knownLane(id string) *Lane {
	l := r.net.lanes[id]
	if l == nil {
		r.Failf("unknown lane %q; build the network again with netconvert", id)
	}
	return l
}

func (r *netReader) connection() {
	c := &Connection{
		From: r.laneOfEdge("from", "fromLane"), To: r.laneOfEdge("to", "toLane"),
		Signal: r.Attr("tl"), LinkIndex: r.IntOr("linkIndex", -1), Dir: r.Attr("dir"),
		Minor: r.Attr("state") != "M" && r.Attr("state") != "O",
	}
	if c.Signal == "" || c.LinkIndex < 0 { // a rail crossing's trains have a signal but no index
		c.Signal, c.LinkIndex = "", -1
	}
	if via := r.Attr("via"); via != "" {
		c.Via = r.knownLane(via)
	}
	if r.Err() == nil {
		c.From.Out = append(c.From.Out, c)
		c.To.In = append(c.To.In, c)
		if c.Signal != "" {
			r.net.links[c.Signal] = append(r.net.links[c.Signal], c)
		}
	}
}

func (r *netReader) laneOfEdge(edgeAttr, indexAttr string) *Lane {
	id, index := r.Required(edgeAttr), r.Int64(indexAttr)
	e := r.net.edges[id]
	if e == nil || index < 0 || index >= int64(len(e.Lanes)) {
		r.Failf("unknown lane %d of edge %q; build the network again with netconvert", index, id)
		return nil
	}
	return e.Lanes[index]
}

func (r *netReader) joinEdges() {
	for i, e := range r.net.Edges {
		ends := r.ends[i]
		e.From, e.To = r.net.junctions[ends.from], r.net.junctions[ends.to]
		switch {
		case len(e.Lanes) == 0:
			r.FailAtf(ends.line, "edge %q has no lanes", e.ID)
		case ends.from != "" && (e.From == nil || e.To == nil):
			r.FailAtf(ends.line, "edge %q runs from junction %q to %q, and one of them is missing", e.ID, ends.from, ends.to)
		}
	}
}
