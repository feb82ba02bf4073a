package mapimport

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// backgroundDuration is how long, in s, the background traffic lasts.
const backgroundDuration = 600

// sampleDuration is the time in s for which trips are drawn, to find each entry's flow and routes.
const sampleDuration = 10 * backgroundDuration

// hourlyFlow is the number of cars an hour that enter on a road. The figures are invented.
func hourlyFlow(e *network.Edge) float64 {
	perLane := 10.0
	switch class := strings.TrimPrefix(e.Type, "highway."); {
	case strings.HasSuffix(class, "_link"), class == "tertiary":
		perLane = 120
	case class == "secondary":
		perLane = 180
	case class == "primary", class == "trunk", class == "motorway":
		perLane = 240
	}
	return perLane * float64(len(e.Lanes))
}

const (
	// laneCapacity, in cars an hour, is about what a lane passes with a fifth of the cycle green.
	laneCapacity = 300
	// shortestStart, in m, holds a car and its gap. On less, SUMO inserts cars into each other.
	shortestStart = 10
)

type backgroundTrip struct{ route []*network.Edge }

// backgroundTraffic sends cars, at Poisson times, from every end of the road
// network to the other ends, by the quickest route. The trips are a sample of
// sampleDuration. If ctx ends, they are incomplete.
func backgroundTraffic(ctx context.Context, net *network.Network, seed uint64) []backgroundTrip {
	d := demand{random: rand.New(rand.NewPCG(seed, 0))}
	d.roads = slices.DeleteFunc(slices.Clone(net.Edges), func(e *network.Edge) bool { return e.Function != "" || !e.Allows(network.Car) })
	d.turns = turnGraph(d.roads, d.random)
	for i := range int64(len(d.roads)) {
		if d.turns.From(i).Len() == 0 {
			d.exits = append(d.exits, i)
		}
	}
	var trips []backgroundTrip
	for i := range int64(len(d.roads)) {
		if d.turns.To(i).Len() == 0 && ctx.Err() == nil {
			trips = append(trips, d.tripsFrom(i)...)
		}
	}
	return d.thin(trips)
}

// demand knows a road by its place in roads.
type demand struct {
	random *rand.Rand
	roads  []*network.Edge
	turns  *simple.WeightedDirectedGraph
	exits  []int64
}

// tripsFrom picks each car's exit in proportion to that road's own flow.
func (d *demand) tripsFrom(entry int64) (trips []backgroundTrip) {
	quickest := path.DijkstraFrom(simple.Node(entry), d.turns)
	shares, total := make([]float64, len(d.exits)), 0.0 // cumulative
	for k, exit := range d.exits {
		if !math.IsInf(quickest.WeightTo(exit), 1) && d.roads[exit].To != d.roads[entry].From {
			total += hourlyFlow(d.roads[exit])
		}
		shares[k] = total
	}
	gap := func() float64 { return d.random.ExpFloat64() * 3600 / hourlyFlow(d.roads[entry]) }
	for t := gap(); t < sampleDuration && total > 0; t += gap() {
		k, _ := slices.BinarySearch(shares, (1-d.random.Float64())*total)
		steps, _ := quickest.To(d.exits[k])
		var route []*network.Edge
		for _, step := range steps {
			if e := d.roads[step.ID()]; len(route) > 0 || e.Lanes[0].Length >= shortestStart {
				route = append(route, e)
			}
		}
		if len(route) > 0 {
			trips = append(trips, backgroundTrip{route})
		}
	}
	return trips
}

// thin drops trips at random until each road is, on average, within its
// capacity. The cut may leave only a side street between two main roads.
func (d *demand) thin(trips []backgroundTrip) []backgroundTrip {
	load := map[*network.Edge]float64{} // cars an hour
	for _, trip := range trips {
		for _, e := range trip.route {
			load[e] += 3600.0 / sampleDuration
		}
	}
	return slices.DeleteFunc(trips, func(trip backgroundTrip) bool {
		share := 1.0
		for _, e := range trip.route {
			share = min(share, laneCapacity*float64(len(e.Lanes))/load[e])
		}
		return d.random.Float64() >= share
	})
}

// turnGraph has a node for each road, and an arc for each turn that costs the
// time along the road turned into. Side streets count double, so that through
// traffic keeps to main roads. A little noise breaks ties, which the search
// would otherwise break differently from run to run.
func turnGraph(roads []*network.Edge, random *rand.Rand) *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, 0)
	index := map[*network.Edge]simple.Node{}
	for i, e := range roads {
		index[e] = simple.Node(i)
		g.AddNode(simple.Node(i))
	}
	for _, e := range roads {
		for _, l := range e.Lanes {
			for _, c := range l.Out {
				to, isRoad := index[c.To.Edge]
				if !isRoad || c.To.Edge == e || !c.Allows(network.Car) {
					continue
				}
				cost := c.To.Length / max(c.To.Speed, 1)
				if c.To.Edge.Type == "highway.residential" {
					cost *= 2
				}
				g.SetWeightedEdge(simple.WeightedEdge{F: index[e], T: to, W: cost + 0.01*random.Float64()})
			}
		}
	}
	return g
}

// flowsXML has a random flow from each road on which trips of the sample begin, so that SUMO
// draws other trips under each seed. It states the lane and speed of departure, whose defaults
// differ between releases of SUMO.
func flowsXML(sample []backgroundTrip) []byte {
	byEntry := map[string]map[string]int{} // the trips on each route
	for _, trip := range sample {
		ids := make([]string, len(trip.route))
		for k, e := range trip.route {
			ids[k] = e.ID
		}
		if byEntry[ids[0]] == nil {
			byEntry[ids[0]] = map[string]int{}
		}
		byEntry[ids[0]][strings.Join(ids, " ")]++
	}
	doc := xmlout.New("routes")
	for n, entry := range slices.Sorted(maps.Keys(byEntry)) {
		routes, trips := fmt.Sprint("routes", n), 0
		doc.Open("routeDistribution", "id", routes)
		for k, edges := range slices.Sorted(maps.Keys(byEntry[entry])) {
			doc.Add("route", "id", fmt.Sprint(routes, ".", k), "probability", fmt.Sprint(byEntry[entry][edges]), "edges", edges)
			trips += byEntry[entry][edges]
		}
		doc.Close()
		doc.Add("flow", "id", fmt.Sprint("car", n), "route", routes, "begin", "0", "end", fmt.Sprint(backgroundDuration),
			"probability", xmlout.Number(min(float64(trips)/sampleDuration, 1)), "departLane", "best", "departSpeed", "max")
	}
	return doc.Bytes()
}
