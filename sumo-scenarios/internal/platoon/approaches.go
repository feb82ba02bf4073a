package platoon

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// approachLane is a lane that platoons queue on, with its ways across the junction.
type approachLane struct {
	arm, name string
	lane      *network.Lane
	ways      []*network.Connection // in the order in which its platoons take them
}

// approachLanes lists the lanes by which a vehicle class enters a junction: arm
// by arm, clockwise from north, and within an arm from the kerb.
func approachLanes(j *network.Junction, class string) []approachLane {
	var lanes []approachLane
	taken := map[*network.Lane]bool{}
	for _, l := range j.Incoming {
		if ways := turnsFrom(l, class, taken); len(ways) > 0 {
			lanes = append(lanes, approachLane{lane: l, ways: ways})
		}
	}
	slices.SortStableFunc(lanes, func(a, b approachLane) int {
		return cmp.Or(cmp.Compare(armBearing(a.lane.Edge), armBearing(b.lane.Edge)),
			cmp.Compare(a.lane.Edge.ID, b.lane.Edge.ID), cmp.Compare(a.lane.Index, b.lane.Index))
	})
	nameApproaches(lanes)
	return lanes
}

// turnsFrom picks one connection to each road that a lane leads to, straight
// on first. It prefers exit lanes that are not taken yet, which spares a merge,
// and turns round only where the lane offers nothing else.
func turnsFrom(l *network.Lane, class string, taken map[*network.Lane]bool) []*network.Connection {
	var ways []*network.Connection
	for _, c := range l.Out {
		if !c.Drivable(class) {
			continue
		}
		switch i := slices.IndexFunc(ways, func(w *network.Connection) bool { return w.To.Edge == c.To.Edge }); {
		case i < 0:
			ways = append(ways, c)
		case taken[ways[i].To]:
			ways[i] = c
		}
	}
	if onward := slices.DeleteFunc(slices.Clone(ways), turnsRound); len(onward) > 0 {
		ways = onward
	}
	slices.SortStableFunc(ways, func(a, b *network.Connection) int { return cmp.Compare(sharpness(a), sharpness(b)) })
	for _, w := range ways {
		taken[w.To] = true
	}
	return ways
}

func turnOf(c *network.Connection) mobility.Turn {
	switch strings.ToLower(c.Dir) {
	case "l":
		return mobility.Left
	case "r":
		return mobility.Right
	case "t":
		return mobility.UTurn
	}
	return mobility.Straight
}

func turnsRound(c *network.Connection) bool { return turnOf(c) == mobility.UTurn }

// sharpness ranks a connection: 0 straight, 1 bearing to one side, 2 turning.
func sharpness(c *network.Connection) int {
	switch c.Dir {
	case "s":
		return 0
	case "L", "R":
		return 1
	}
	return 2
}

// nameApproaches names arms by the compass, and lanes by where they lead. An arm
// gets one of four points, or of eight if another arm would get the same.
func nameApproaches(lanes []approachLane) {
	used := map[string]int{}
	numbered := func(scope, name string) string {
		if used[scope+name]++; used[scope+name] > 1 {
			return name + strconv.Itoa(used[scope+name])
		}
		return name
	}
	arm := ""
	for i := range lanes {
		if edge := lanes[i].lane.Edge; i == 0 || edge != lanes[i-1].lane.Edge {
			arm = compassPoint(armBearing(edge), 4)
			if slices.ContainsFunc(lanes, func(o approachLane) bool {
				return o.lane.Edge != edge && compassPoint(armBearing(o.lane.Edge), 4) == arm
			}) {
				arm = compassPoint(armBearing(edge), 8)
			}
			arm = numbered("", arm)
		}
		var turns []string
		for t := mobility.Left; t <= mobility.UTurn; t++ {
			if slices.ContainsFunc(lanes[i].ways, func(c *network.Connection) bool { return turnOf(c) == t }) {
				turns = append(turns, t.String())
			}
		}
		lanes[i].arm, lanes[i].name = arm, numbered(arm+".", strings.Join(turns, "-"))
	}
}

// armBearing is the direction that traffic on an edge comes from, over its last 20 m.
func armBearing(e *network.Edge) float64 {
	c := curveThrough(e.Lanes[0].Shape...)
	if c.Length() == 0 {
		return bearingOf(e.From.Pos.X-e.To.Pos.X, e.From.Pos.Y-e.To.Pos.Y)
	}
	from, to := c.At(max(0, c.Length()-20)), c.At(c.Length())
	return bearingOf(from.X-to.X, from.Y-to.Y)
}

// bearingOf returns degrees clockwise from north, from −45 so that north is in one piece.
func bearingOf(dx, dy float64) float64 {
	return math.Mod(math.Atan2(dx, dy)*180/math.Pi+405, 360) - 45
}

// compassPoint names a bearing by the nearest of 4 or 8 points.
func compassPoint(bearing float64, points int) string {
	names := [8]string{"N", "NE", "E", "SE", "S", "SW", "W", "NW"}
	nearest := int(math.Floor(bearing/360*float64(points)+0.5)) + points
	return names[nearest%points*8/points]
}
