package bridge

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/sumoversion"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// checkSUMOVersion refuses a SUMO that would leave some of the platoons' vehicles out.
func (s *PlatoonSource) checkSUMOVersion() error {
	if version := s.sumo.Version(); sumoversion.Parse(version).Before(sumoversion.Platoons) {
		return fmt.Errorf("SUMO %s is too old to start platoons, which need SUMO %s or later; "+
			"install a newer one (pip install eclipse-sumo), or use run with --mobility paper", version, sumoversion.Platoons)
	}
	return nil
}

// checkStarted fails if SUMO's first step lacks a vehicle of the platoons.
func (s *PlatoonSource) checkStarted() error {
	var missing []string
	for _, v := range s.vehicles {
		if _, found := slices.BinarySearch(s.sumo.steps.IDs, v.ID); !found {
			missing = append(missing, v.ID)
		}
	}
	if missing == nil {
		return nil
	}
	return s.sumo.process.Errorf(nil, "SUMO did not start %d of the %d platoon vehicles (%s); check that sumo.args does not limit insertion, and that SUMO is %s or later",
		len(missing), len(s.vehicles), format.List(missing, 3), sumoversion.Platoons)
}

// setTypes gives the platoons' vehicles the same type and class under every mobility.
func (s *PlatoonSource) setTypes(f *Frame) {
	for k := range f.Vehicles {
		v := &f.Vehicles[k]
		if _, found := slices.BinarySearchFunc(s.vehicles, v.ID, func(own mobility.Vehicle, id string) int { return strings.Compare(own.ID, id) }); found {
			v.Type, v.Class = "platoon", "passenger"
		}
	}
}
