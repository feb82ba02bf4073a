package scenarios

import (
	"slices"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/fault"
)

// JunctionPlatoons lays the paper's platoons on a signalled junction of a
// scenario, named as for [Network.FindSignalled]. Paths follow the real lanes
// and turns, and lights the program that the scenario starts with.
func JunctionPlatoons(sc *Scenario, junction string, params mobility.Params, seed uint64) (*Platoons, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	n, err := sc.Network()
	if err != nil {
		return nil, err
	}
	j, err := n.FindSignalled(junction)
	if err != nil {
		return nil, err
	}
	p := &Platoons{
		Params: params, Junction: j.ID, Centre: mobility.Point(j.Pos), ConflictArea: mobilityPoints(j.Shape),
		Begin: sc.Begin, source: sc, lanes: map[string]sumoLane{}, extent: extentOf(n), lefthand: n.Lefthand,
	}
	lanes := p.chooseLanes(j.Junction)
	if err := p.buildPaths(n, p.planWays(j.Junction, lanes)); err != nil {
		return nil, fault.Inputf("%s: junction %q: %w", n.Path, j.ID, err)
	}
	p.warnOfSignals(n)
	p.warnOfEdgeIDs()
	p.place(seed)
	if len(p.Vehicles) == 0 {
		return nil, fault.Inputf("%s: no platoon fits on the roads before junction %q, as one needs up to %.0f m; use a larger map or smaller platoons",
			n.Path, j.ID, params.QueueLength()/float64(params.PlatoonsPerLane))
	}
	return p, nil
}

// warnOfEdgeIDs explains the "unknown edge" that SUMO 1.15 would report: it
// splits a route at every letter beyond ASCII.
func (p *Platoons) warnOfEdgeIDs() {
	var ids []string
	for _, l := range p.lanes {
		if len(l.edge) != utf8.RuneCountInString(l.edge) {
			ids = append(ids, l.edge)
		}
	}
	if slices.Sort(ids); len(ids) > 0 {
		p.warnf("SUMO 1.15 cannot route over edges whose ids are not ASCII; if the mobility sumo fails, rename them: %s", firstFew(slices.Compact(ids)))
	}
}

// extentOf is the longer side of the box around a network, which has junctions.
func extentOf(n *Network) float64 {
	low, high := n.Junctions[0].Pos, n.Junctions[0].Pos
	for _, j := range n.Junctions {
		low.X, low.Y, high.X, high.Y = min(low.X, j.Pos.X), min(low.Y, j.Pos.Y), max(high.X, j.Pos.X), max(high.Y, j.Pos.Y)
	}
	return max(high.X-low.X, high.Y-low.Y)
}

// chooseLanes returns the lanes open to cars or, failing any, to buses.
func (p *Platoons) chooseLanes(j *Junction) []approachLane {
	p.class = carClass
	lanes := approachLanes(j, p.class)
	if len(lanes) == 0 {
		p.class = busClass
		lanes = approachLanes(j, p.class)
		p.warnf("cars may not cross junction %q, so the platoons use its bus lanes", j.ID)
	}
	var closed []string
	for _, l := range j.Incoming {
		footway := l.Allows("pedestrian") && !l.Allows("bicycle") && !l.Allows(busClass)
		if l.Edge.Function == "" && !footway && !slices.ContainsFunc(lanes, func(a approachLane) bool { return a.lane == l }) {
			closed = append(closed, l.ID)
		}
	}
	if len(closed) > 0 {
		p.warnf("lanes that are kept for other traffic, or that end at the junction, get no platoons: %s", firstFew(closed))
	}
	return lanes
}

// plannedWay is a path as a chain of hops.
type plannedWay struct {
	approach approachLane
	hops     []hop
	main     int
}

func (p *Platoons) planWays(j *Junction, lanes []approachLane) []plannedWay {
	up, down := newWalker(j, p.class, true), newWalker(j, p.class, false)
	width := map[string]float64{}
	for _, a := range lanes {
		width[a.arm]++
	}
	var ways []plannedWay
	for _, a := range lanes {
		// At worst, all the lanes of an arm fan out from one.
		need := width[a.arm] * (p.Params.QueueLength() + float64(p.Params.PlatoonsPerLane)*p.Params.AreaDepth)
		for _, c := range a.ways[:min(len(a.ways), p.Params.PlatoonsPerLane)] {
			hops := up.walk(c.From, need, map[*Edge]bool{})
			slices.Reverse(hops)
			down.queues = append(down.queues, hops...)
			ways = append(ways, plannedWay{a, append(hops, hop{c.From, c.To, c}), len(hops)})
		}
	}
	for i, w := range ways {
		seen := map[*Edge]bool{}
		for _, h := range w.hops {
			seen[h.from.Edge] = true
		}
		ways[i].hops = append(w.hops, down.walk(w.hops[w.main].to, p.Params.RoadLength, seen)...)
	}
	return ways
}

func (p *Platoons) buildPaths(n *Network, ways []plannedWay) error {
	atJunction := map[*Junction][]hop{}
	for _, w := range ways {
		for _, h := range w.hops {
			if j := h.from.Edge.To; !slices.Contains(atJunction[j], h) {
				atJunction[j] = append(atJunction[j], h)
			}
		}
	}
	for _, w := range ways {
		route := mobility.Route{
			Arm: w.approach.arm, Lane: w.approach.name, Turn: turnOf(w.hops[w.main].conn), Main: w.main,
			Lanes: []mobility.Lane{p.roadLane(w.hops[0].from)},
		}
		for _, h := range w.hops {
			// SUMO cannot start a vehicle where it has no lane, and may miss those after a waiting place.
			crossing := mobility.Crossing{First: len(route.Lanes), Signal: p.signalOf(n, h.conn), NoStart: len(h.inner()) != 1}
			for _, other := range atJunction[h.from.Edge.To] {
				if h.givesWayTo(other) {
					crossing.YieldsTo = append(crossing.YieldsTo, other.name())
				}
			}
			route.Lanes = append(route.Lanes, h.lanes()...)
			crossing.Last = len(route.Lanes) - 1
			route.Lanes, route.Crossings = append(route.Lanes, p.roadLane(h.to)), append(route.Crossings, crossing)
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
func (p *Platoons) roadLane(l *Lane) mobility.Lane {
	p.lanes[l.ID] = sumoLane{l.Edge.ID, l.Index, l.Length, l.Speed}
	return mobility.Lane{ID: l.ID, Curve: curveThrough(l.Shape...), Limit: l.Speed}
}
