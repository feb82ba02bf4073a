package study

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

// extremes names who had the platoons' extremes, and when.
func (r *safetyRecorder) extremes(found control.Safety) (list []runfolder.Extreme) {
	add := func(measure string, value float64, at control.Moment) {
		if !math.IsNaN(value) {
			list = append(list, runfolder.Extreme{Measure: measure, Value: value, Vehicle: r.st.Platoons.Vehicles[at.Vehicle].ID, Time: at.Time})
		}
	}
	add(runfolder.LeastGap, found.MinGap, found.MinGapAt)
	add(runfolder.LeastTTC, found.MinTTC, found.MinTTCAt)
	if found.MaxBraking > 0 {
		add(runfolder.HardestBraking, found.MaxBraking, found.MaxBrakingAt)
	}
	if len(found.OnRed) > 0 {
		add(runfolder.FirstRedLight, float64(found.RedLights), control.Moment{Time: found.OnRed[0].Time, Vehicle: found.OnRed[0].Vehicle})
	}
	return list
}
