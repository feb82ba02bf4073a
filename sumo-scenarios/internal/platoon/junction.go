package platoon

import (
	"slices"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// OnJunction lays the paper's platoons on a signalled junction of a
// scenario. The paths follow the real lanes and turns.
func OnJunction(sc *Source, junction string, params mobility.Params, seed uint64) (*Layout, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	n := sc.Network
	j, err := n.FindSignalled(junction)
	if err != nil {
		return nil, err
	}
	p := &Layout{
		Params: params, Junction: j.ID, Centre: mobility.Point(j.Pos), ConflictArea: mobilityPoints(j.Shape),
		Begin: n.Begin, plans: map[string]*network.Plan{}, source: sc, lanes: map[string]sumoLane{}, lefthand: n.Lefthand,
	}
	var nodes []mobility.Point
	for _, node := range n.Junctions {
		nodes = append(nodes, mobility.Point(node.Pos))
	}
	low, high := bounds(nodes)
	p.extent = max(high.X-low.X, high.Y-low.Y)
	lanes := p.chooseLanes(j.Junction)
	if err := p.buildPaths(p.planPaths(j.Junction, lanes)); err != nil {
		return nil, fault.Inputf("%s: junction %q: %w", n.Path, j.ID, err)
	}
	p.warnOfSignals()
	p.warnOfEdgeIDs()
	slices.Sort(p.shortened)
	if len(p.shortened) > 0 {
		p.warnf("some lanes end beyond the start of the next, so the paths shorten them; SUMO's own cars drive them whole, and may then seem to pass a red light: %s",
			format.List(slices.Compact(p.shortened), namesInWarning))
	}
	p.place(seed)
	if len(p.Vehicles) == 0 {
		return nil, fault.Inputf("%s: no platoon fits on the roads before junction %q, as one needs up to %.0f m; use a larger map or smaller platoons",
			n.Path, j.ID, params.QueueLength()/float64(params.PlatoonsPerLane))
	}
	return p, nil
}

// warnOfEdgeIDs explains the "unknown edge" that SUMO 1.15 would report: it
// splits a route at every letter beyond ASCII.
func (p *Layout) warnOfEdgeIDs() {
	var ids []string
	for _, l := range p.lanes {
		if len(l.edge) != utf8.RuneCountInString(l.edge) {
			ids = append(ids, l.edge)
		}
	}
	slices.Sort(ids)
	if len(ids) > 0 {
		p.warnf("SUMO 1.15 cannot route over edges whose ids are not ASCII; if the mobility sumo fails, rename them: %s", format.List(slices.Compact(ids), namesInWarning))
	}
}

// chooseLanes returns the lanes open to cars or, failing any, to buses.
func (p *Layout) chooseLanes(j *network.Junction) []approachLane {
	p.class = network.Car
	lanes := approachLanes(j, p.class)
	if len(lanes) == 0 {
		p.class = network.Bus
		lanes = approachLanes(j, p.class)
		p.warnf("cars may not cross junction %q, so the platoons use its bus lanes", j.ID)
	}
	var closed []string
	for _, l := range j.Incoming {
		footway := l.Allows("pedestrian") && !l.Allows("bicycle") && !l.Allows(network.Bus)
		if l.Edge.Function == "" && !footway && !slices.ContainsFunc(lanes, func(a approachLane) bool { return a.lane == l }) {
			closed = append(closed, l.ID)
		}
	}
	if len(closed) > 0 {
		p.warnf("lanes that are kept for other traffic, or that end at the junction, get no platoons: %s", format.List(closed, namesInWarning))
	}
	return lanes
}

// plannedPath is a path as a chain of links.
type plannedPath struct {
	approach approachLane
	links    []link
	main     int
}

func (p *Layout) planPaths(j *network.Junction, lanes []approachLane) []plannedPath {
	up, down := newExtender(j, p.class, true), newExtender(j, p.class, false)
	width := map[string]float64{}
	for _, a := range lanes {
		width[a.arm]++
	}
	var ways []plannedPath
	for _, a := range lanes {
		// At worst, all the lanes of an arm fan out from one.
		need := width[a.arm] * (p.Params.QueueLength() + float64(p.Params.PlatoonsPerLane)*p.Params.AreaDepth)
		for _, c := range a.ways[:min(len(a.ways), p.Params.PlatoonsPerLane)] {
			links := up.extend([]link{{c.From, c.To, c}}, c.From, need)
			slices.Reverse(links)
			main := len(links) - 1
			down.queues = append(down.queues, links[:main]...)
			ways = append(ways, plannedPath{a, links, main})
		}
	}
	for i, w := range ways {
		ways[i].links = down.extend(w.links, w.links[w.main].to, p.Params.RoadLength)
	}
	return ways
}

func (p *Layout) buildPaths(ways []plannedPath) error {
	atJunction := map[*network.Junction][]link{}
	for _, w := range ways {
		for _, k := range w.links {
			if j := k.from.Edge.To; !slices.Contains(atJunction[j], k) {
				atJunction[j] = append(atJunction[j], k)
			}
		}
	}
	for _, w := range ways {
		route := mobility.Route{
			Arm: w.approach.arm, Lane: w.approach.name, Turn: turnOf(w.links[w.main].conn), Main: w.main,
			Lanes: []mobility.Lane{p.roadLane(w.links[0].from)},
		}
		for _, k := range w.links {
			// SUMO cannot start a vehicle where it has no lane, and may miss those after a waiting place.
			crossing := mobility.Crossing{First: len(route.Lanes), Signal: p.signalOf(k.conn), NoStart: len(k.internal()) != 1 || slices.Contains(p.shortened, k.from.ID)}
			crossing.Minor = k.conn.Minor || k.laneShift() > 0 // SUMO stops at the end of a lane that does not go on.
			for _, other := range atJunction[k.from.Edge.To] {
				if k.conn.YieldsTo(other.conn) {
					crossing.YieldsTo = append(crossing.YieldsTo, other.name())
				}
			}
			route.Lanes = append(route.Lanes, k.lanes()...)
			crossing.Last = len(route.Lanes) - 1
			route.Lanes, route.Crossings = append(route.Lanes, p.roadLane(k.to)), append(route.Crossings, crossing)
		}
		path, err := mobility.NewPath(route)
		if err != nil {
			return err
		}
		p.Paths = append(p.Paths, path)
	}
	return nil
}

// roadLane converts a lane between junctions, and notes what SUMO calls it.
func (p *Layout) roadLane(l *network.Lane) mobility.Lane {
	shape, shortened := drivenShape(l)
	length := l.Length
	if shortened {
		length *= shapeLength(shape) / shapeLength(l.Shape)
		p.shortened = append(p.shortened, l.ID)
	}
	p.lanes[l.ID] = sumoLane{l.Edge.ID, l.Index, length, l.Speed}
	return mobility.Lane{ID: l.ID, Curve: curveThrough(shape...), Limit: l.Speed}
}
