package study

import (
	"github.com/crosstalk-sim/crosstalk/cmd/internal/coverage"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Surroundings is what a search for a roadside unit's place needs of a study.
type Surroundings struct {
	Scene      *runfolder.Scene
	Buildings  []hearing.Building // that the channel knows
	Car        *station.Profile   // to which coverage is measured
	Projection *geo.Projection    // nil if the map has none
}

// Surroundings returns those of the study.
func (st *Study) Surroundings() (Surroundings, error) {
	scene, _, err := st.scene()
	return Surroundings{scene, st.buildings, coverage.Receiver(st.withProfiles(st.options)), st.projection}, err
}
