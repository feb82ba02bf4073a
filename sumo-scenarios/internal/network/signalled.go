package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/suggest"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// SignalledJunction describes a junction that has traffic lights.
type SignalledJunction struct {
	*Junction
	Signal           string
	Place            *geo.Point
	Streets          []string
	Arms, Approaches int
}

// SignalledJunctions returns the junctions where traffic lights control cars or buses.
func (n *Network) SignalledJunctions() []SignalledJunction {
	roads := n.RoadsByJunction()
	projection, _ := n.Projection() // without one, there are no places
	var list []SignalledJunction
	for _, j := range n.Junctions {
		sj := SignalledJunction{Junction: j}
		if sj.Signal, sj.Approaches = n.signalAt(j); sj.Signal == "" {
			continue
		}
		sj.Streets, sj.Arms = streetNames(roads[j]), CountArms(j, roads[j])
		if projection != nil {
			sj.Place = new(projection.ToGlobe(j.Pos))
		}
		list = append(list, sj)
	}
	return list
}

// RoadsByJunction returns the edges for cars or buses that start or end at each junction.
func (n *Network) RoadsByJunction() map[*Junction][]*Edge {
	roads := map[*Junction][]*Edge{}
	for _, e := range n.Edges {
		if e.Function == "" && (e.Allows(Car) || e.Allows(Bus)) {
			roads[e.From] = append(roads[e.From], e)
			roads[e.To] = append(roads[e.To], e)
		}
	}
	return roads
}

func (j *Junction) markedSignalled() bool { return strings.HasPrefix(j.Type, "traffic_light") }

func (n *Network) signalAt(j *Junction) (signal string, approaches int) {
	if !j.markedSignalled() {
		return "", 0
	}
	entries := map[*Edge]bool{}
	for _, l := range j.Incoming {
		for _, c := range l.Out {
			if n.Programs[c.Signal] == nil || !c.Drivable(Car) && !c.Drivable(Bus) {
				continue
			}
			signal = c.Signal
			if c.Drivable(Car) {
				entries[l.Edge] = true
			}
		}
	}
	return signal, len(entries)
}

func streetNames(roads []*Edge) []string {
	var names []string
	for _, e := range roads {
		if e.Name != "" {
			names = append(names, e.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// CountArms counts the roads of a junction. An edge in and an edge out are one
// road if they lead to the same neighbour, or else lie within 40° of each other.
func CountArms(j *Junction, roads []*Edge) int {
	var in, out []*Edge
	for _, e := range roads {
		if e.To == j {
			in = append(in, e)
		} else {
			out = append(out, e)
		}
	}
	arms := len(in)
	for _, paired := range []func(in, out *Edge) bool{
		func(in, out *Edge) bool { return in.From == out.To },
		func(in, out *Edge) bool {
			a, b := in.Lanes[0].Shape, out.Lanes[0].Shape
			return r2.Cos(r2.Sub(a[len(a)-2], a[len(a)-1]), r2.Sub(b[1], b[0])) > math.Cos(40*math.Pi/180)
		},
	} {
		out = slices.DeleteFunc(out, func(o *Edge) bool {
			i := slices.IndexFunc(in, func(e *Edge) bool { return paired(e, o) })
			if i >= 0 {
				in = slices.Delete(in, i, i+1)
			}
			return i >= 0
		})
	}
	return arms + len(out)
}

// FindSignalled returns the signalled junction with the given id, or the main junction of the signal with that id.
func (n *Network) FindSignalled(id string) (SignalledJunction, error) {
	list := n.SignalledJunctions()
	var best SignalledJunction
	for _, j := range list {
		if j.ID == id {
			return j, nil
		}
		if j.Signal == id && (best.Junction == nil || j.Approaches > best.Approaches) {
			best = j
		}
	}
	if best.Junction != nil {
		return best, nil
	}
	return best, n.notSignalled(id, list)
}

func (n *Network) notSignalled(id string, list []SignalledJunction) error {
	problem, hint := fmt.Sprintf("unknown junction %q", id), "did you mean %s?"
	distance := func(j SignalledJunction) float64 {
		return min(suggest.Distance(id, j.ID), suggest.Distance(id, j.Signal))
	}
	if plain := n.junctions[id]; plain != nil {
		problem, hint = fmt.Sprintf("junction %q has no traffic lights", id), "the nearest with lights: %s."
		if plain.markedSignalled() {
			problem = fmt.Sprintf("junction %q is marked as signalled, but no light there controls a lane for cars or buses", id)
		}
		distance = func(j SignalledJunction) float64 { return r2.Norm(r2.Sub(j.Pos, plain.Pos)) }
	}
	if len(list) == 0 {
		return fault.Inputf("%s: %s, and the network has no signalled junction; add one in netedit, or use \"crosstalk import\"", n.Path, problem)
	}
	distances := map[string]float64{}
	var ids []string
	for _, j := range list {
		quoted := strconv.Quote(j.ID)
		ids, distances[quoted] = append(ids, quoted), distance(j)
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(distances[a], distances[b]) })
	hint = fmt.Sprintf(hint, strings.Join(ids[:min(3, len(ids))], " or "))
	return fault.Inputf("%s: %s; %s \"crosstalk junctions\" lists them all", n.Path, problem, hint)
}
