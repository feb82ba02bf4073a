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
}

func newLayout(p *scenarios.Platoons, step float64) *layout {
	l := &layout{Platoons: p, step: step}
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
	return l
}
