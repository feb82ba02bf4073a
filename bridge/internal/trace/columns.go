package trace

import (
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

const (
	roleTime tabular.Role = iota
	roleID
	roleX
	roleY
	roleLon
	roleLat
	roleSpeed
	roleDate
	roleType
	roleFrame
	roles
)

// roleWords are the roles as trace.columns spells them.
var roleWords = [roles]string{"time", "id", "x", "y", "lon", "lat", "speed", "date", "type", "frame"}

var speedUnits = tabular.Units{}.
	With("", 1, "mps ms ms1 msec mpers meterspersecond metrespersecond").
	With("", 1/3.6, "kmh kph kmph kmh1 kmhr kmperh").
	With("", 0.44704, "mph mih").
	With("", 1852.0/3600, "kn kt kts knots").
	With("", 0.3048, "fts fps ftps").
	With("", 1e-2, "cms")

var fields = []tabular.Field{
	roleTime: tabular.TimeField,
	roleID: {
		Name: "id",
		Titles: strings.Fields("vehicleid vehid vehicle veh vehiclename carid car trackid nodeid node objectid agentid " +
			"taxiid busid deviceid vid id name fahrzeug"),
	},
	roleX: {
		Name: "x", Units: tabular.LengthUnits, Examples: "m, km, ft",
		Titles: strings.Fields("vehiclex x posx xpos positionx xposition xcoord xcoordinate coordx easting utmx"),
	},
	roleY: {
		Name: "y", Units: tabular.LengthUnits, Examples: "m, km, ft",
		Titles: strings.Fields("vehicley y posy ypos positiony yposition ycoord ycoordinate coordy northing utmy"),
	},
	roleLon: {
		Name: "longitude", Units: tabular.DegreeUnits, Examples: "deg",
		Titles: strings.Fields("longitude lon lng long vehiclelon gpslon gpslongitude"),
	},
	roleLat: {
		Name: "latitude", Units: tabular.DegreeUnits, Examples: "deg",
		Titles: strings.Fields("latitude lat vehiclelat gpslat gpslatitude"),
	},
	roleSpeed: {
		Name: "speed", Units: speedUnits, Examples: "m/s, km/h, mph",
		Titles: strings.Fields("vehiclespeed speed velocity v vel spd gpsspeed geschwindigkeit"),
	},
	roleDate:  tabular.DateField,
	roleType:  {Name: "type", Titles: strings.Fields("vehicletype type agenttype")},
	roleFrame: {Name: "frame", Titles: strings.Fields("frame frameid framenumber")},
}
