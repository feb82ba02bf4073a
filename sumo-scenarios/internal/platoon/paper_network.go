package platoon

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// The paper's network is written here rather than by netconvert, so that its
// lanes are the model's own curves and so that no SUMO is needed to draw it.
// Path i is link i of the junction, and lane i%3 of arm i/3, clockwise from north.

// netVersion is the version of SUMO's network format that is written.
const netVersion = "1.9"

func (p *Layout) paperNetwork() []byte {
	d := xmlout.New("net", "version", netVersion, "lefthand", strconv.FormatBool(p.lefthand))
	reach := p.extent / 2
	writeLocation(d, mobility.Point{X: -reach, Y: -reach}, mobility.Point{X: reach, Y: reach})
	for i, path := range p.Paths {
		d.Open("edge", "id", innerEdge(i), "function", "internal")
		p.writePaperLane(d, innerEdge(i), 0, &path.Lanes[1].Curve)
		d.Close()
	}
	for arm := range slices.Chunk(p.Paths, 3) {
		p.writePaperRoad(d, arm[0].Arm+".in", arm[0].Arm, paperJunction)
		p.writePaperRoad(d, arm[0].Arm+".out", paperJunction, arm[0].Arm)
	}
	writeProgram(d, p.paperProgram())
	p.writePaperJunctions(d, reach)
	p.writePaperConnections(d)
	return d.Bytes()
}

func innerEdge(link int) string { return fmt.Sprintf(":%s_%d", paperJunction, link) }

func writeLocation(d *xmlout.Document, points ...mobility.Point) {
	low, high := bounds(points)
	box := shapeText([]mobility.Point{low}, 2) + "," + shapeText([]mobility.Point{high}, 2)
	d.Add("location", "netOffset", "0,0", "convBoundary", box, "origBoundary", box, "projParameter", "!")
}

func shapeText(points []mobility.Point, decimals int) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = format.Rounded(p.X, decimals) + "," + format.Rounded(p.Y, decimals)
	}
	return strings.Join(pairs, " ")
}

func (p *Layout) writePaperRoad(d *xmlout.Document, id, from, to string) {
	d.Open("edge", "id", id, "from", from, "to", to, "priority", "1")
	var curves [3]*mobility.Curve
	for _, path := range p.Paths {
		for i, l := range path.Lanes {
			if known := p.lanes[l.ID]; known.edge == id {
				curves[known.index] = &path.Lanes[i].Curve
			}
		}
	}
	for i, c := range curves {
		p.writePaperLane(d, id, i, c)
	}
	d.Close()
}

func (p *Layout) writePaperLane(d *xmlout.Document, edge string, index int, c *mobility.Curve) {
	d.Add("lane", "id", fmt.Sprintf("%s_%d", edge, index), "index", strconv.Itoa(index),
		"speed", xmlout.Number(p.Params.MaxSpeed), "length", xmlout.Number(c.Length()),
		"width", xmlout.Number(p.Params.LaneWidth), "shape", shapeText(c.Points(), 4))
}

// paperProgram reads the six phases off the paths' own lights.
func (p *Layout) paperProgram() *network.Program {
	program := &network.Program{Signal: paperJunction, ID: "paper"}
	for phase := range 6 {
		state := []byte(strings.Repeat("r", len(p.Paths)))
		for i, path := range p.Paths {
			if path.Light((float64(phase)+0.5)*p.Params.GreenTime) == mobility.Green {
				state[i] = 'G'
			}
		}
		program.Phases = append(program.Phases, network.Phase{Duration: p.Params.GreenTime, State: string(state)})
	}
	return program
}

func (p *Layout) writePaperJunctions(d *xmlout.Document, reach float64) {
	var incoming, inner []string
	for i, path := range p.Paths {
		incoming = append(incoming, fmt.Sprintf("%s.in_%d", path.Arm, i%3))
		inner = append(inner, innerEdge(i)+"_0")
	}
	d.Open("junction", "id", paperJunction, "type", "traffic_light", "x", "0", "y", "0",
		"incLanes", strings.Join(incoming, " "), "intLanes", strings.Join(inner, " "), "shape", shapeText(p.ConflictArea, 4))
	for i := range p.Paths {
		response, foes := p.paperRequest(i)
		d.Add("request", "index", strconv.Itoa(i), "response", response, "foes", foes, "cont", "0")
	}
	d.Close()
	for k, end := range []mobility.Point{{Y: reach}, {X: reach}, {Y: -reach}, {X: -reach}} {
		arm := p.Paths[3*k].Arm
		writeDeadEnd(d, arm, end, fmt.Sprintf("%[1]s.out_0 %[1]s.out_1 %[1]s.out_2", arm))
	}
}

// paperRequest gives a link's right of way, the last character being link 0.
// Of two links that cross, a turn yields to straight traffic, and between
// equals the one yields that has the other on its kerb side.
func (p *Layout) paperRequest(link int) (response, foes string) {
	own, bit := p.Paths[link], map[bool]string{false: "0", true: "1"}
	kerbSide := (link/3 + 1) % 4
	if p.Params.RightHand {
		kerbSide = (link/3 + 3) % 4
	}
	for i, other := range slices.Backward(p.Paths) {
		crosses := i != link && curvesCross(&own.Lanes[1].Curve, &other.Lanes[1].Curve)
		yields := other.Turn == mobility.Straight
		if own.Turn == other.Turn {
			yields = i/3 == kerbSide
		}
		response, foes = response+bit[crosses && yields], foes+bit[crosses]
	}
	return response, foes
}

func curvesCross(c, d *mobility.Curve) bool {
	leftOf := func(a, b, p mobility.Point) bool { return (b.X-a.X)*(p.Y-a.Y) > (b.Y-a.Y)*(p.X-a.X) }
	p, q := c.Points(), d.Points()
	for i := 1; i < len(p); i++ {
		for k := 1; k < len(q); k++ {
			if leftOf(p[i-1], p[i], q[k-1]) != leftOf(p[i-1], p[i], q[k]) &&
				leftOf(q[k-1], q[k], p[i-1]) != leftOf(q[k-1], q[k], p[i]) {
				return true
			}
		}
	}
	return false
}

func (p *Layout) writePaperConnections(d *xmlout.Document) {
	for i, path := range p.Paths {
		lane := strconv.Itoa(i % 3)
		d.Add("connection", "from", path.Arm+".in", "to", exitArm(path)+".out", "fromLane", lane, "toLane", lane,
			"via", innerEdge(i)+"_0", "tl", paperJunction, "linkIndex", strconv.Itoa(i), "dir", path.Turn.String()[:1], "state", "o")
	}
	for i, path := range p.Paths {
		d.Add("connection", "from", innerEdge(i), "to", exitArm(path)+".out", "fromLane", "0", "toLane", strconv.Itoa(i%3),
			"dir", path.Turn.String()[:1], "state", "M")
	}
}
