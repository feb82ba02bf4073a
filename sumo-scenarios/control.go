package scenarios

import (
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/platoon"
)

// StraightPlatoon returns the scenario of [control.Straight]: one platoon on an
// open road that is long enough for the duration, in s.
func StraightPlatoon(params mobility.Params, c control.Params, duration float64) (*Platoons, error) {
	p, err := platoon.Straight(params, c, duration)
	return (*Platoons)(p), err
}

// OnOpenRoad tells the scenario of [StraightPlatoon] from those with a junction.
func (p *Platoons) OnOpenRoad() bool { return (*platoon.Layout)(p).Open() }

// Controlled returns the same junction with its platoons placed by [control.Place].
func (p *Platoons) Controlled(c control.Params, seed uint64) (*Platoons, error) {
	q, err := (*platoon.Layout)(p).Controlled(c, seed)
	return (*Platoons)(q), err
}
