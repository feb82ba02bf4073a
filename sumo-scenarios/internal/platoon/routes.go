package platoon

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// SUMO's vehicle types. The prefix keeps them apart from a scenario's own.
const (
	leaderType   = "crosstalk.leader"
	followerType = "crosstalk.follower"
)

func (p *Layout) routesFile(setup Setup) []byte {
	m, f := p.Params, setup.Followers
	// The paper's leaders cruise at ve, which leaves followers speed to catch up with.
	leader := FollowerParams{m.Accel, m.Decel, m.CruiseSpeed, m.Headway, m.MinGap, m.Length}
	follower := FollowerParams{
		cmp.Or(f.Accel, m.Accel), cmp.Or(f.Decel, m.Decel), cmp.Or(f.MaxSpeed, m.MaxSpeed),
		cmp.Or(f.Headway, m.Headway), cmp.Or(f.MinGap, m.MinGap), cmp.Or(f.Length, m.Length),
	}
	d := xmlout.New("routes")
	p.writeType(d, leaderType, "230,159,0", leader, setup)
	p.writeType(d, followerType, "86,180,233", follower, setup)
	for _, v := range p.Vehicles {
		kind, top := followerType, follower.MaxSpeed
		if v.Predecessor < 0 {
			kind, top = leaderType, leader.MaxSpeed
		}
		lane, pos, edges := p.departure(v, setup.Tracks)
		d.Open("vehicle", "id", v.ID, "type", kind, "depart", xmlout.Number(p.Begin),
			"departLane", strconv.Itoa(lane.index), "departPos", xmlout.Number(pos),
			"departSpeed", xmlout.Number(min(v.Speed, top, lane.speed)), "insertionChecks", "none")
		d.Add("route", "edges", strings.Join(edges, " "))
		d.Close()
	}
	return d.Bytes()
}

func (p *Layout) writeType(d *xmlout.Document, id, colour string, f FollowerParams, setup Setup) {
	if setup.Control != nil && setup.Control.Law != control.IDM {
		p.writeCCType(d, id, colour, setup)
		return
	}
	emergency := max(9, f.Decel) // m/s², SUMO's own value for a car
	if setup.Tracks {
		emergency = 1e6 // the paper's IDM has no bound
	}
	d.Add("vType", "id", id, "vClass", p.class, "guiShape", "passenger", "width", xmlout.Number(carWidth), "color", colour,
		"carFollowModel", "IDM", "delta", "4", "stepping", xmlout.Number(setup.Step),
		"accel", xmlout.Number(f.Accel), "decel", xmlout.Number(f.Decel), "emergencyDecel", xmlout.Number(emergency),
		"maxSpeed", xmlout.Number(f.MaxSpeed), "speedFactor", "1", "speedDev", "0",
		"tau", xmlout.Number(f.Headway), "minGap", xmlout.Number(f.MinGap), "length", xmlout.Number(f.Length),
		// Platoons change lanes only where their route demands it.
		"lcSpeedGain", "0", "lcKeepRight", "0", "lcCooperative", "-1")
}

// departure returns where a vehicle enters SUMO's network, and its route. SUMO
// inserts nobody inside a junction, so such a vehicle gets the line before it.
func (p *Layout) departure(v mobility.Vehicle, tracks bool) (lane sumoLane, pos float64, edges []string) {
	if tracks {
		return sumoLane{speed: trackSpeed}, v.Distance, []string{trackOf(p.Vehicles[v.Leader])}
	}
	first, into := v.Path.LaneAt(v.Distance)
	for p.lanes[v.Path.Lanes[first].ID].edge == "" {
		first, into = first-1, math.Inf(1)
	}
	for _, l := range v.Path.Lanes[first:] {
		if edge := p.lanes[l.ID].edge; edge != "" {
			edges = append(edges, edge)
		}
	}
	start := &v.Path.Lanes[first]
	lane = p.lanes[start.ID]
	if into >= start.Curve.Length() {
		return lane, lane.length, edges
	}
	return lane, into / start.Curve.Length() * lane.length, edges
}

// trackSpeed is a speed limit, in m/s, that no vehicle reaches.
const trackSpeed = 1000

func trackOf(leader mobility.Vehicle) string { return "track." + strings.TrimSuffix(leader.ID, ".1") }

// tracksNetwork has one lane for each platoon, with the shape of its path.
func (p *Layout) tracksNetwork(setup Setup) []byte {
	// The track is longer than the path, so that no vehicle leaves SUMO before it leaves the model.
	overrun := 10 + p.Params.MaxSpeed
	if setup.Control != nil {
		overrun += 2 * control.RadarRange
	}
	var ids []string
	var shapes [][]mobility.Point
	for _, v := range p.Vehicles {
		if v.Predecessor < 0 {
			end := v.Path.At(v.Path.Length() + overrun)
			ids = append(ids, trackOf(v))
			shapes = append(shapes, append(v.Path.Points(), mobility.Point{X: end.X, Y: end.Y}))
		}
	}
	d := xmlout.New("net", "version", netVersion, "lefthand", strconv.FormatBool(p.lefthand))
	writeLocation(d, append(slices.Concat(shapes...), p.Centre)...)
	for i, id := range ids {
		line := mobility.Polyline(shapes[i]...)
		d.Open("edge", "id", id, "from", id+".start", "to", id+".end")
		d.Add("lane", "id", id+"_0", "index", "0", "speed", xmlout.Number(trackSpeed),
			"length", xmlout.Number(line.Length()), "shape", shapeText(shapes[i], 9))
		d.Close()
	}
	for i, id := range ids {
		writeDeadEnd(d, id+".start", shapes[i][0], "")
		writeDeadEnd(d, id+".end", shapes[i][len(shapes[i])-1], id+"_0")
	}
	return d.Bytes()
}

func writeDeadEnd(d *xmlout.Document, id string, at mobility.Point, incoming string) {
	d.Add("junction", "id", id, "type", "dead_end", "x", format.Rounded(at.X, 2), "y", format.Rounded(at.Y, 2),
		"incLanes", incoming, "intLanes", "")
}

// carWidth is SUMO's width of a car, in metres.
const carWidth = 1.8
