// Package osm reads OpenStreetMap XML and cuts roads and buildings out of it.
package osm

// HasWalls reports whether a value of the tag "building" stands for something
// that blocks a radio signal at street level.
func HasWalls(value string) bool {
	switch value {
	case "", "no", "roof", "canopy", "carport", "bridge", "ruins", "demolished", "destroyed", "razed", "proposed":
		return false
	}
	return true
}
