package study

import (
	"fmt"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// placeUnits lists the roadside units: those of radio.roadside_m, and then those of radio.roadside.
func (st *Study) placeUnits(projection *geo.Projection) error {
	st.options.Roadside = nil
	add := func(at r2.Vec) {
		id := fmt.Sprint(settings.UnitPrefix, len(st.options.Roadside)+1)
		st.options.Roadside = append(st.options.Roadside, bridge.Vehicle{ID: id, X: at.X, Y: at.Y, Class: settings.RoadsideKind, Type: settings.RoadsideKind})
	}
	for _, at := range st.Settings.Radio.Roadside {
		add(r2.Vec{X: at[0], Y: at[1]})
	}
	for _, place := range st.Settings.Radio.RoadsidePlaces {
		at, err := st.findPlace(place, projection)
		if err != nil {
			return fault.Inputf("the roadside unit at %q: %w", place, err)
		}
		add(at)
	}
	return nil
}

// findPlace reads a junction's id or LAT,LON. The platoons' own junction is also "centre".
func (st *Study) findPlace(place string, projection *geo.Projection) (r2.Vec, error) {
	const inMetres = "--set radio.roadside_m=X,Y places a unit in metres"
	point, inDegrees := parseDegrees(place)
	switch {
	case inDegrees && !point.Valid():
		return r2.Vec{}, fmt.Errorf("that is no latitude and longitude; %s", inMetres)
	case inDegrees && projection == nil:
		return r2.Vec{}, fmt.Errorf("the input has no latitudes and longitudes; %s", inMetres)
	case inDegrees:
		return projection.ToMap(point), nil
	case st.Platoons != nil && (place == "centre" || place == "center"):
		return r2.Vec(st.Platoons.Centre), nil
	case st.Scenario != nil:
		return st.findJunction(place)
	case st.Platoons != nil:
		return r2.Vec{}, fmt.Errorf("only a network has junctions with ids; give --roadside centre, or %s", inMetres)
	}
	return r2.Vec{}, fmt.Errorf("only a network has junctions; give LAT,LON, or %s", inMetres)
}

func parseDegrees(text string) (geo.Point, bool) {
	first, second, _ := strings.Cut(text, ",")
	lat, errLat := strconv.ParseFloat(strings.TrimSpace(first), 64)
	lon, errLon := strconv.ParseFloat(strings.TrimSpace(second), 64)
	return geo.Point{Lat: lat, Lon: lon}, errLat == nil && errLon == nil
}

// findJunction returns the centre of the scenario's junction with the given id, or with a signal of that id.
func (st *Study) findJunction(id string) (r2.Vec, error) {
	net, err := st.Scenario.Network()
	if err != nil {
		return r2.Vec{}, err
	}
	if junction := net.Junction(id); junction != nil {
		return junction.Pos, nil
	}
	signalled, err := net.FindSignalled(id) // Its error suggests the nearest id.
	if err != nil {
		return r2.Vec{}, err
	}
	return signalled.Pos, nil
}
