package scenarios

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
)

// backgroundDuration is how long, in s, the background traffic lasts.
const backgroundDuration = 600

// hourlyFlow is the number of cars an hour that enter on a road. The figures
// are invented: enough for queues at red, too few to lock a guessed signal plan.
func hourlyFlow(e *Edge) float64 {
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

type backgroundTrip struct {
	depart float64
	route  []string
}

// backgroundTraffic sends cars, at Poisson times, from every end of the road
// network to the other ends, each in proportion to its own flow, by the quickest
// route. The trips are in order of departure.
func backgroundTraffic(net *Network, seed uint64) []backgroundTrip {
	random := rand.New(rand.NewPCG(seed, 0))
	roads := slices.DeleteFunc(slices.Clone(net.Edges), func(e *Edge) bool { return e.Function != "" || !e.Allows(carClass) })
	turns := turnGraph(roads, random)
	var entries, exits []int64
	for i := range int64(len(roads)) {
		if turns.To(i).Len() == 0 {
			entries = append(entries, i)
		}
		if turns.From(i).Len() == 0 {
			exits = append(exits, i)
		}
	}
	var trips []backgroundTrip
	for _, entry := range entries {
		quickest := path.DijkstraFrom(simple.Node(entry), turns)
		var routes [][]string
		var shares []float64 // cumulative
		total := 0.0
		for _, exit := range exits {
			if steps, _ := quickest.To(exit); len(steps) > 0 && roads[exit].To != roads[entry].From {
				route := make([]string, len(steps))
				for k, step := range steps {
					route[k] = roads[step.ID()].ID
				}
				total += hourlyFlow(roads[exit])
				routes, shares = append(routes, route), append(shares, total)
			}
		}
		gap := func() float64 { return random.ExpFloat64() * 3600 / hourlyFlow(roads[entry]) }
		for t := gap(); t < backgroundDuration && len(routes) > 0; t += gap() {
			k, _ := slices.BinarySearch(shares, random.Float64()*total)
			trips = append(trips, backgroundTrip{t, routes[k]})
		}
	}
	slices.SortStableFunc(trips, func(a, b backgroundTrip) int { return cmp.Compare(a.depart, b.depart) })
	return trips
}

// turnGraph has a node for each road, and an arc for each turn that costs the
// time along the road turned into. Side streets count double, so that through
// traffic keeps to main roads. A little noise breaks ties, which the search
// would otherwise break differently from run to run.
func turnGraph(roads []*Edge, random *rand.Rand) *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, 0)
	index := map[*Edge]simple.Node{}
	for i, e := range roads {
		index[e] = simple.Node(i)
		g.AddNode(simple.Node(i))
	}
	for _, e := range roads {
		for _, l := range e.Lanes {
			for _, c := range l.Out {
				to, isRoad := index[c.To.Edge]
				if !isRoad || c.To.Edge == e || !c.Allows(carClass) {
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

// tripsXML states the lane and speed of departure, whose defaults differ between releases of SUMO.
func tripsXML(trips []backgroundTrip) []byte {
	var b bytes.Buffer
	b.WriteString("<routes>\n")
	for i, trip := range trips {
		fmt.Fprintf(&b, `    <vehicle id="car%d" depart="%.1f" departLane="best" departSpeed="max">
        <route edges="%s"/>
    </vehicle>
`, i, trip.depart, osm.Escape(strings.Join(trip.route, " ")))
	}
	b.WriteString("</routes>\n")
	return b.Bytes()
}
