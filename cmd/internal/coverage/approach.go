// Package coverage finds the approaches of a junction, and measures how far back from
// each stop line a roadside unit is received. docs/theory/coverage.md has the method.
package coverage

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

const (
	// Stretch is the length in m of the pieces into which an approach is cut.
	Stretch = 10
	// notice is the time in s at the speed limit over which a driver should get the signal's phases.
	notice = 10
	// usualRange, in m, is what is expected of a unit. Approaches are followed at least so far.
	usualRange = 300
	// topSpeed, in m/s, stands for the limit on a road that has none.
	topSpeed = 50
)

// Approach is the road on which vehicles drive up to one stop line.
type Approach struct {
	ID, Name  string
	Stretches int // that are measured

	lanes    []mobility.Curve // side by side, each from the stop line backwards
	speed    float64          // the limit at the stop line, m/s
	roadEnds bool             // whether the stretches end because the road does
}

func (a *Approach) needed() float64 { return math.Round(notice * min(a.speed, topSpeed)) }

// wanted is how far back the road is followed, if it goes on.
func (a *Approach) wanted(atLeast float64) float64 {
	return Stretch * math.Ceil(max(usualRange, 1.5*a.needed(), atLeast)/Stretch)
}

// finish cuts the lanes into stretches, and adds the direction to the name.
func (a *Approach) finish(atLeast float64) {
	length := a.wanted(atLeast)
	for k := range a.lanes {
		length = min(length, a.lanes[k].Length())
	}
	if length == 0 {
		return
	}
	a.Stretches, a.roadEnds = max(1, int(length/Stretch)), length < a.wanted(atLeast)
	back := r2.Sub(a.middle(min(length, 5*Stretch)), a.middle(0))
	compass := [...]string{"east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"}
	a.Name += " from the " + compass[int(math.Round(math.Atan2(back.Y, back.X)/(math.Pi/4))+8)%8]
}

// named drops the approaches of no length, sorts the rest, and gives no two the same name.
func named(all []*Approach) []*Approach {
	all = slices.DeleteFunc(all, func(a *Approach) bool { return a.Stretches == 0 })
	slices.SortFunc(all, func(a, b *Approach) int { return strings.Compare(a.ID, b.ID) })
	count := map[string]int{}
	for _, a := range all {
		count[a.Name]++
	}
	for _, a := range all {
		if count[a.Name] > 1 {
			a.Name += " (" + runfolder.Printable(a.ID) + ")"
		}
	}
	return all
}

// PaperApproaches returns the arms of the paper's intersection, which has no network.
func PaperApproaches(p *scenarios.Platoons, atLeast float64) (all []*Approach) {
	for _, path := range p.Paths {
		k := slices.IndexFunc(all, func(a *Approach) bool { return a.ID == path.Arm })
		if k < 0 {
			k, all = len(all), append(all, &Approach{ID: path.Arm, Name: "arm " + path.Arm, speed: p.Params.MaxSpeed})
		}
		// These roads are straight and have no end.
		line, far := path.At(path.StopLine), path.At(path.StopLine-all[k].wanted(atLeast)-Stretch)
		all[k].lanes = append(all[k].lanes, mobility.Polyline(mobility.Point{X: line.X, Y: line.Y}, mobility.Point{X: far.X, Y: far.Y}))
	}
	for _, a := range all {
		a.finish(atLeast)
	}
	return named(all)
}

// Lanes is the number of lanes at the stop line.
func (a *Approach) Lanes() int { return len(a.lanes) }

// At is the place on a lane that lies so many metres before the stop line.
func (a *Approach) At(lane int, back float64) r2.Vec {
	pose := a.lanes[lane].At(back)
	return r2.Vec{X: pose.X, Y: pose.Y}
}

func (a *Approach) middle(back float64) (sum r2.Vec) {
	for lane := range a.lanes {
		sum = r2.Add(sum, a.At(lane, back))
	}
	return r2.Scale(1/float64(len(a.lanes)), sum)
}

// Row is the row of a stretch, with nothing measured yet.
func (a *Approach) Row(unit string, stretch int) runfolder.CoverageRow {
	from := float64(Stretch * stretch)
	middle := a.middle(from + Stretch/2)
	return runfolder.CoverageRow{
		Roadside: unit, Approach: a.ID, From: from, To: from + Stretch, X: middle.X, Y: middle.Y,
		Line: []r2.Vec{a.middle(from), middle, a.middle(from + Stretch)},
	}
}

// Judge walks back from the stop line to the first stretch whose PDR is too low.
func (a *Approach) Judge(unit string, at r2.Vec, pdr func(stretch int) float64) runfolder.ApproachCoverage {
	covered := 0
	for covered < a.Stretches && pdr(covered) >= runfolder.CoveredPDR {
		covered++
	}
	return runfolder.ApproachCoverage{
		Roadside: unit, At: [2]float64{at.X, at.Y}, Approach: a.ID, Name: a.Name,
		Covered: float64(Stretch * covered), Needed: a.needed(), Measured: float64(Stretch * a.Stretches), RoadEnds: a.roadEnds,
	}
}
