package scenarios_test

import (
	"math"
	"testing"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func TestParsePlace(t *testing.T) {
	for _, text := range []string{
		"-33.5,-70.25", " -33.5, -70.25 ", "-33.5 -70.25", "(−33.5, −70.25)", "33.5°S, 70.25°W",
		"geo:-33.5,-70.25,500;u=10?z=19",
		"https://www.openstreetmap.org/#map=19/-33.5/-70.25",
		"openstreetmap.org/#map=19/-33.5/-70.25&layers=N",
		"https://www.openstreetmap.org/node/12#map=19.5/-33.5/-70.25",
		"https://www.openstreetmap.org/?mlat=-33.5&mlon=-70.25#map=12/-33/-70",
		"https://www.openstreetmap.org/query?lat=-33.5&lon=-70.25",
		"https://www.openstreetmap.org/search?query=-33.5%2C%20-70.25#map=12/-33/-70",
		"https://www.openstreetmap.org/search?query=Santiago#map=12/-33.5/-70.25",
	} {
		if p, err := scenarios.ParsePlace(text); err != nil || p.String() != "-33.5,-70.25" {
			t.Errorf("%q: %s, %v", text, p, err)
		}
	}
	if p, err := scenarios.ParsePlace("https://osm.org/go/0EEQjE--?m="); err != nil || math.Hypot(p.Lat-51.511, p.Lon-0.055) > 2e-3 {
		t.Errorf("a short link to east London: %s, %v", p, err)
	}
	for text, want := range map[string]string{
		"139.7,35.66":                           "swapped in 139.7,35.66; use --at 35.66,139.7",
		"200,300":                               "not on Earth",
		"50,87,9,70":                            "decimal points",
		"NaN,0":                                 "not a place",
		"":                                      "not a place",
		"https://example.org/#map=19/50/9":      "not a place",
		"https://www.openstreetmap.org/node/12": "holds no coordinates",
	} {
		_, err := scenarios.ParsePlace(text)
		wantBadInput(t, err, want)
	}
}
