package compare

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// layout is what the runs of a platoon scenario have in common.
type layout struct {
	*scenarios.Platoons
	step      float64
	laneNames []string // ARM.LANE, sorted
	laneOf    []int    // for each vehicle, in laneNames
	// pieces numbers each path's lanes so that paths agree on the road they share.
	pieces    map[*mobility.Path][]int
	stopLines map[*mobility.Path][]stopLine
}

func newLayout(p *scenarios.Platoons, step float64) *layout {
	l := &layout{Platoons: p, step: step, pieces: map[*mobility.Path][]int{}, stopLines: map[*mobility.Path][]stopLine{}}
	nameOf := func(v mobility.Vehicle) string { return v.Path.Arm + "." + v.Path.Lane }
	for _, v := range p.Vehicles {
		l.laneNames = append(l.laneNames, nameOf(v))
	}
	slices.Sort(l.laneNames)
	l.laneNames = slices.Compact(l.laneNames)
	for _, v := range p.Vehicles {
		k, _ := slices.BinarySearch(l.laneNames, nameOf(v))
		l.laneOf = append(l.laneOf, k)
	}
	numbers := map[string]int{}
	for _, path := range p.Paths {
		l.stopLines[path] = stopLinesOf(path)
		for _, lane := range path.Lanes {
			if _, ok := numbers[lane.ID]; !ok {
				numbers[lane.ID] = len(numbers)
			}
			l.pieces[path] = append(l.pieces[path], numbers[lane.ID])
		}
	}
	return l
}
