package osm

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	storeyHeight  = 3   // m, as is customary in OpenStreetMap
	antennaHeight = 1.5 // m, on a car (3GPP TR 36.885)
)

// HasWalls reports whether a value of the tag "building" stands for something
// that blocks a radio signal at street level.
func HasWalls(value string) bool {
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "", "no", "roof", "canopy", "carport", "bridge", "ruins", "demolished", "destroyed", "razed", "proposed":
		return false
	}
	return true
}

// Height is that of a building's roof in m, by its tags, or 0 if they do not give it.
func Height(t map[string]string) float64 {
	if height := metres(t["height"]); height > 0 {
		return height
	}
	storeys := number(t["building:levels"])
	if storeys <= 0 {
		return 0
	}
	if roof := metres(t["roof:height"]); roof > 0 {
		return storeys*storeyHeight + roof
	}
	return (storeys + max(number(t["roof:levels"]), 0)) * storeyHeight
}

// OffStreetLevel reports whether a building's tags prove that it lies under the
// ground or starts above the antennas. The tag "layer" only orders what overlaps.
func OffStreetLevel(t map[string]string) bool {
	switch {
	case slices.Contains([]string{"underground", "overhead", "roof", "rooftop"}, t["location"]), t["underground"] == "yes":
		return true
	case t["min_height"] != "" && metres(t["min_height"]) > 0:
		return metres(t["min_height"]) > antennaHeight
	case number(t["building:min_level"]) >= 1:
		return true
	case strings.TrimSpace(t["building:levels"]) == "0":
		return number(t["roof:levels"]) <= 0 && metres(t["height"]) <= antennaHeight // A roof may start at the ground.
	}
	// A house with storeys may carry the tags of the car park in its basement.
	isCarPark := slices.Contains([]string{"parking", "garage", "garages"}, t["building"])
	return tags(t).suggestsBasement() && (isCarPark || number(t["building:levels"]) < 1)
}

// negativeLevels matches "-1", "-2;-1" and "-3--1".
var negativeLevels = regexp.MustCompile(`^\s*-[\d.]+(\s*[;,-]\s*-[\d.]+)*\s*$`)

func (t tags) suggestsBasement() bool {
	return t["parking"] == "underground" || negativeLevels.MatchString(t["level"])
}

var (
	lengthWithUnit = regexp.MustCompile(`^(\d{1,6}(?:\.\d+)?)\s*([a-z']*)\s*(?:(\d{1,2}(?:\.\d+)?)\s*(?:"|''|in))?$`)
	metresPerUnit  = map[string]float64{
		"": 1, "m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "cm": 0.01,
		"'": 0.3048, "ft": 0.3048, "feet": 0.3048,
	}
)

// metres reads a length such as 12.5, 12,5 m, 40 ft or 11'4". It is 0 for anything else.
func metres(text string) float64 {
	const inch = 0.0254
	m := lengthWithUnit.FindStringSubmatch(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), ",", "."))
	if m == nil {
		return 0
	}
	return number(m[1])*metresPerUnit[m[2]] + number(m[3])*inch
}

// number is 0 unless the text is a number of a size that a tag can mean.
func number(text string) float64 {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(v > -1e6 && v < 1e6) {
		return 0
	}
	return v
}
