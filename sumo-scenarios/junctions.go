package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/fault"
)

// SUMO's vehicle classes.
const (
	carClass = "passenger"
	busClass = "bus"
)

// SignalledJunction describes a junction that has traffic lights.
type SignalledJunction struct {
	*Junction
	Signal     string     // the id of its signal, which other junctions may share
	Place      *geo.Point // nil without a usable projection
	Streets    []string   // the names of the roads that meet there, sorted
	Arms       int        // those roads; the two carriageways of a divided one count once
	Approaches int        // the edges from which cars enter under the signal
}

// SignalledJunctions returns the junctions where traffic lights control cars or
// buses, in the order of the file. Signals for rails or paths alone and level
// crossings are not among them.
func (n *Network) SignalledJunctions() []SignalledJunction {
	roads := n.roadsByJunction()
	projection, _ := n.Projection() // without one, there are no places
	var list []SignalledJunction
	for _, j := range n.Junctions {
		sj := SignalledJunction{Junction: j}
		if sj.Signal, sj.Approaches = n.signalAt(j); sj.Signal == "" {
			continue
		}
		sj.Streets, sj.Arms = streetNames(roads[j]), countArms(j, roads[j])
		if projection != nil {
			sj.Place = new(projection.ToGlobe(j.Pos))
		}
		list = append(list, sj)
	}
	return list
}

// roadsByJunction returns the edges for cars or buses that start or end at each junction.
func (n *Network) roadsByJunction() map[*Junction][]*Edge {
	roads := map[*Junction][]*Edge{}
	for _, e := range n.Edges {
		if e.Function == "" && (e.Allows(carClass) || e.Allows(busClass)) {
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
			if n.Programs[c.Signal] == nil || !drivable(c, carClass) && !drivable(c, busClass) {
				continue
			}
			signal = c.Signal
			if drivable(c, carClass) {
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

// countArms counts every road in, and every road out that is not the other
// direction of one: to the same neighbour, or else within 40° of it.
func countArms(j *Junction, roads []*Edge) int {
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

// FindSignalled returns the signalled junction with the given id. Given a
// signal's id, it returns the junction with the most approaches under that signal.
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
	distance := func(j SignalledJunction) float64 { return min(idDistance(id, j.ID), idDistance(id, j.Signal)) }
	if plain := n.Junction(id); plain != nil {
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

// idDistance is Levenshtein's edit distance, ignoring case. It is below 1 if
// the id contains what was typed, as that of a joined junction does its nodes' ids.
func idDistance(typed, id string) float64 {
	typed, id = strings.ToLower(typed), strings.ToLower(id)
	if strings.Contains(id, typed) {
		return 1 - float64(len(typed))/float64(len(id))
	}
	row := make([]int, len(id)+1)
	for k := range row {
		row[k] = k
	}
	for i := range len(typed) {
		diagonal := row[0]
		row[0]++
		for k := range len(id) {
			if typed[i] != id[k] {
				diagonal++
			}
			diagonal, row[k+1] = row[k+1], min(diagonal, row[k]+1, row[k+1]+1)
		}
	}
	return float64(row[len(id)])
}
