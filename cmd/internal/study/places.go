package study

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// misplaced warns of the places in the settings that are hardly where the user meant them.
func (st *Study) misplaced(projection *geo.Projection) (warnings []string) {
	inDegrees := func(key string, at r2.Vec) bool {
		meant, ok := asDegrees(projection, at)
		if ok {
			warnings = append(warnings, fmt.Sprintf("%s = %g,%g looks like degrees, but is read as the map's x and y in metres; that place on the globe is at %.0f,%.0f",
				key, at.X, at.Y, meant.X, meant.Y))
		}
		return ok
	}
	if a := st.Settings.Area; a.Radius > 0 {
		inDegrees("area.centre_m", r2.Vec{X: a.Centre[0], Y: a.Centre[1]})
	}
	if len(st.options.Roadside) == 0 {
		return warnings
	}
	obstacles, unusable := hearing.NewObstacles(st.buildings) // A disk has not checked them.
	for _, unit := range st.options.Roadside {
		at := r2.Vec{X: unit.X, Y: unit.Y}
		if !inDegrees("radio.roadside_m", at) && unusable == nil && obstacles.Inside(at) {
			warnings = append(warnings, fmt.Sprintf("%s at %g,%g is inside a building; check radio.roadside_m", unit.ID, at.X, at.Y))
		}
	}
	return warnings
}

// asDegrees returns the place on the map that two numbers stand for if they are
// a latitude and a longitude, in either order, and whether that is near the map.
func asDegrees(projection *geo.Projection, at r2.Vec) (r2.Vec, bool) {
	const near = 0.3 // degrees, or some 30 km
	if projection == nil || at == (r2.Vec{}) {
		return at, false
	}
	here := projection.ToGlobe(at)
	for _, place := range []geo.Point{{Lat: at.X, Lon: at.Y}, {Lat: at.Y, Lon: at.X}} {
		if math.Abs(place.Lat-here.Lat) < near && math.Abs(place.Lon-here.Lon) < near {
			return projection.ToMap(place), true
		}
	}
	return at, false
}
