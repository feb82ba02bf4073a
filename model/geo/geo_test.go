package geo

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

// netconvertProjects has the real netconvert project two places, and returns
// their positions and the network's projection.
func netconvertProjects(t *testing.T, places [2]Point, option ...string) ([2]r2.Vec, *Projection) {
	t.Helper()
	if _, err := exec.LookPath("netconvert"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("needs SUMO:", err)
	}
	dir := t.TempDir()
	nodes := fmt.Sprintf(`<nodes><node id="0" x="%v" y="%v"/><node id="1" x="%v" y="%v"/></nodes>`, places[0].Lon, places[0].Lat, places[1].Lon, places[1].Lat)
	err := errors.Join(
		os.WriteFile(filepath.Join(dir, "nodes.xml"), []byte(nodes), 0o644),
		os.WriteFile(filepath.Join(dir, "edges.xml"), []byte(`<edges><edge id="e" from="0" to="1"/></edges>`), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("netconvert", append(option, "-n", "nodes.xml", "-e", "edges.xml", "-o", "net.xml", "--precision", "5", "--xml-validation", "never")...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	var net struct {
		Location struct {
			Offset string `xml:"netOffset,attr"`
			Proj   string `xml:"projParameter,attr"`
		} `xml:"location"`
		Junctions []struct {
			X float64 `xml:"x,attr"`
			Y float64 `xml:"y,attr"`
		} `xml:"junction"`
	}
	text, readErr := os.ReadFile(filepath.Join(dir, "net.xml"))
	xmlErr := xml.Unmarshal(text, &net)
	var offset r2.Vec
	_, scanErr := fmt.Sscanf(net.Location.Offset, "%f,%f", &offset.X, &offset.Y)
	p, err := Parse(net.Location.Proj, offset)
	if err := errors.Join(readErr, xmlErr, scanErr, err); err != nil {
		t.Fatal(err)
	}
	return [2]r2.Vec{r2.Vec(net.Junctions[0]), r2.Vec(net.Junctions[1])}, p
}

func TestAgainstSUMO(t *testing.T) {
	for _, c := range []struct {
		proj   string
		places [2]Point
	}{
		{"", [2]Point{{50.87055, 9.70506}, {51.2, 11.9}}},
		{"", [2]Point{{-33.45, -70.66}, {-34, -71.9}}},
		{"+proj=utm +zone=56 +south +datum=WGS84", [2]Point{{-33.87, 151.2}, {-27.47, 153.02}}},
		{"+proj=utm +zone=33 +ellps=GRS80 +towgs84=0,0,0,0,0,0,0 +units=m", [2]Point{{78.22, 15.65}, {60.39, 5.32}}},
		{"+proj=tmerc +lat_0=0 +lon_0=9 +k=1 +x_0=3500000 +y_0=0 +ellps=bessel", [2]Point{{48.78, 9.18}, {53.55, 10}}},
		{"+proj=tmerc +lat_0=49 +lon_0=-2 +k_0=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy", [2]Point{{51.5, -0.12}, {55.95, -3.19}}},
		{"+proj=etmerc +lat_0=1 +lon_0=104 +ellps=intl", [2]Point{{1.3, 103.8}, {-6.2, 112.9}}},
		{"+proj=tmerc +lon_0=39 +ellps=krass", [2]Point{{55.75, 37.6}, {47.2, 39.7}}},
	} {
		option := []string{"--proj", c.proj}
		if c.proj == "" {
			option = []string{"--proj.utm"}
		}
		positions, p := netconvertProjects(t, c.places, option...)
		for i, place := range c.places {
			there, back := r2.Norm(r2.Sub(p.ToMap(place), positions[i])), r2.Norm(Local(place).ToMap(p.ToGlobe(positions[i])))
			if !(there < 1e-4 && back < 1e-4) {
				t.Errorf("%s at %s: %g m from SUMO, and %g m on the way back", option, place, there, back)
			}
		}
	}
}

// On the equator, a degree is a·π/180 long to the east and a·(1 − e²)·π/180 to the north.
func TestLocalIsTrueToScale(t *testing.T) {
	p := Local(Point{Lon: 179.9995})
	across := Point{Lat: 0.001, Lon: -179.9995}
	if got := p.ToMap(across); r2.Norm(r2.Sub(got, r2.Vec{X: 111.31949, Y: 110.57428})) > 1e-4 {
		t.Errorf("got %v", got)
	}
	if back := p.ToGlobe(p.ToMap(across)); math.Hypot(back.Lat-across.Lat, back.Lon-across.Lon) > 1e-10 {
		t.Errorf("got %s back", back)
	}
}

func TestParseRefuses(t *testing.T) {
	if _, err := Parse("!", r2.Vec{}); !errors.Is(err, ErrNoProjection) {
		t.Errorf("got %v", err)
	}
	for proj, want := range map[string]string{
		"-":                          "only UTM",
		"+proj=merc +datum=WGS84":    "only UTM",
		"+proj=utm":                  "+zone",
		"+proj=utm +zone=NaN":        "+zone",
		"+proj=tmerc +k=0":           "scale",
		"+proj=tmerc +units=us-ft":   "+units=us-ft",
		"+proj=tmerc +datum=potsdam": "datum shift",
		"+proj=tmerc +towgs84=598,7": "+towgs84",
		"+proj=tmerc +ellps=moon":    "+ellps=moon",
	} {
		if _, err := Parse(proj, r2.Vec{}); err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ErrNoProjection) {
			t.Errorf("%s: got %v, want %q", proj, err, want)
		}
	}
}
