package study

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// readBuildings returns warnings on the buildings that were left out or guessed at.
func (st *Study) readBuildings(projection *geo.Projection) (warnings []string, err error) {
	path := st.Settings.Hearing.Buildings
	if path == "" {
		return st.readScenarioBuildings()
	}
	positions := ""
	if st.Kind == runfolder.KindTrace {
		positions = "the trace"
	}
	st.buildings, warnings, err = ReadBuildings(path, projection, positions)
	return warnings, err
}

// ReadBuildings reads the file of hearing.buildings onto the map of the positions. If
// those are from a file of the user's, positions names it; a projection then means degrees.
func ReadBuildings(path string, projection *geo.Projection, positions string) (buildings []hearing.Building, warnings []string, err error) {
	file, err := scenarios.ReadBuildingFile(path, projection)
	switch {
	case err != nil:
		return nil, nil, fault.Inputf("hearing.buildings: %w", err)
	case len(file.Buildings) == 0 && len(file.Warnings) > 0: // They say where its buildings went.
	case len(file.Buildings) == 0 && file.Others == 0:
		return nil, nil, fault.Inputf("hearing.buildings: %s has no <poly> element; name a SUMO polygon file, as polyconvert writes it", path)
	case len(file.Buildings) == 0:
		return nil, nil, fault.Inputf(`hearing.buildings: no polygon of %s is a building; give those that are type="building"`, path)
	case positions != "" && projection != nil && !file.OnGlobe:
		return nil, nil, fault.Inputf("hearing.buildings: %s is in degrees, but %s is in metres and has no projection; "+
			`add the <location> of its network, or give its polygons in degrees with geo="1"`, positions, path)
	}
	return file.Buildings, file.Warnings, nil
}

// readScenarioBuildings reads the additional files that SUMO would load.
func (st *Study) readScenarioBuildings() (warnings []string, err error) {
	sc := st.Scenario
	if files, given := filesIn(st.Settings.SUMO.Args, additionalOptions); given && st.Kind != runfolder.KindTrace && st.Connect == "" {
		sc = &scenarios.Scenario{Additional: files}
		if st.Scenario != nil {
			sc.Net = st.Scenario.Net
		}
	}
	if sc == nil {
		return nil, nil
	}
	st.buildings, _, err = sc.Buildings()
	if err != nil && st.Settings.Hearing.OnDisk() { // On a disk they do nothing else.
		return []string{fmt.Sprintf("the map is drawn without buildings: %v", err)}, nil
	}
	return sc.BuildingWarnings(), err
}

// withTraceBuildings returns the study with its buildings on the map of the open trace.
func (st *Study) withTraceBuildings(moving *Movement) (*Study, error) {
	if st.Kind != runfolder.KindTrace {
		return st, nil
	}
	placed := *st
	if err := placed.placeUnits(moving.Projection); err != nil || !st.awaitsBuildings {
		return &placed, err
	}
	placed.awaitsBuildings = false
	warnings, err := placed.readBuildings(moving.Projection)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		moving.warn(warning)
	}
	return &placed, placed.buildRule()
}
