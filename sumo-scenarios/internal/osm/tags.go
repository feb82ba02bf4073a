package osm

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// RoadClasses are the values of the tag "highway" that are imported: the public roads for cars.
var RoadClasses = []string{
	"motorway", "trunk", "primary", "secondary", "tertiary",
	"motorway_link", "trunk_link", "primary_link", "secondary_link", "tertiary_link",
	"unclassified", "residential", "living_street",
}

type tags map[string]string

// isRoad is true of a road that cars or buses may use.
func (t tags) isRoad() bool {
	return slices.Contains(RoadClasses, t["highway"]) && t["area"] != "yes" && (t.admits("motorcar") || t.admits("bus", "psv"))
}

// admits goes by the most specific access tag. netconvert 1.15 ignores them all.
func (t tags) admits(keys ...string) bool {
	for _, key := range append(keys, "motor_vehicle", "vehicle", "access") {
		if value := t[key]; value != "" {
			return value != "no" && value != "private"
		}
	}
	return true
}

// isSignal is true of lights that stop cars for other cars, not only for people on foot.
func (t tags) isSignal() bool {
	return t["highway"] == "traffic_signals" && t["traffic_signals"] != "pedestrian_crossing"
}

// townSpeed, in km/h, is the limit that SUMO's type file for towns gives main
// roads. Without it, netconvert assumes up to 100 km/h.
const townSpeed = "50"

// completed gives a road a speed limit if it has none, its number if it has no
// name, and the class of a busway if it is closed to cars.
func (t tags) completed() tags {
	t = maps.Clone(t)
	if class := t["highway"]; t["maxspeed"] == "" && !strings.HasPrefix(class, "motorway") && class != "living_street" {
		t["maxspeed"] = townSpeed
	}
	if t["name"] == "" && t["ref"] != "" {
		t["name"] = t["ref"]
	}
	if !t.admits("motorcar") { // netconvert's one class for buses alone, which is one-way unless told
		t["highway"], t["oneway"] = "bus_guideway", cmp.Or(t["oneway"], "no")
	}
	return t
}
