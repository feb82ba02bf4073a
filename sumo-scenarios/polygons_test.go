package scenarios_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// converted writes a polygon as polyconvert does.
func converted(id, fill, shape string) string {
	return fmt.Sprintf(`<poly id=%q type="building.yes" color="255,230,230" fill=%q layer="-1.00" shape=%q/>`, id, fill, shape)
}

func TestPolygonsArePutTogether(t *testing.T) {
	const square, middle = "0,0 30,0 30,30 0,30 0,0", "10,10 20,10 20,20 10,20 10,10"
	drawn := func(id, shape, params string) string {
		return fmt.Sprintf(`<poly id=%q type="Building " shape=%q>%s</poly>`, id, shape, params)
	}
	for name, c := range map[string]struct {
		polygons  string
		buildings int
		indoors   bool // at 14,15
		warning   string
	}{
		"an L in pieces": {
			converted("1", "0", "0,25 25,25 25,0") + converted("2", "0", "30,0 30,30 0,30 0,25") + converted("3", "0", "30,0 25,0"), 1, false, ""},
		"a piece twice": {
			converted("1", "0", "0,0 30,0 30,30") + converted("1#1", "0", "0,0 30,0 30,30") + converted("2", "0", "0,0 0,30 30,30"), 1, true, ""},
		"a piece alone":       {converted("7", "0", "0,0 0,30 30,30"), 1, true, "1 open outline of buildings, which may block too much or too little; check polygon 7"},
		"an inner ring":       {converted("1", "1", middle) + converted("2", "1", square), 1, false, "is taken for one (polygon 1)"},
		"an inner in pieces":  {converted("1", "1", square) + converted("2", "0", "10,10 20,10 20,20") + converted("3", "0", "20,20 10,20 10,10"), 1, false, "(polygon 2)"},
		"a house in a court":  {converted("1", "1", square) + converted("2", "1", middle) + converted("3", "1", "13,13 17,13 17,17 13,17 13,13"), 2, true, "(polygon 2)"},
		"a part along a wall": {converted("1", "1", square) + converted("2", "1", "0,0 30,0 14,20 0,0"), 2, true, ""},
		"a drawn tower":       {drawn("1", square, "") + drawn("2", middle, ""), 2, true, ""},
		"a drawn terrace":     {drawn("a", "30,0 0,0 0,30 30,30", "") + drawn("b", "30,30 60,30 60,0 30,0", ""), 2, true, ""},
		"the other way round": {drawn("a", square, "") + drawn("b", "30,30 30,0 0,0 0,30", ""), 1, true, ""},
		"underground":         {drawn("a", square, `<param key="location" value="underground"/>`), 0, false, "underground or raised above the antennas: 1 building"},
	} {
		file, err := scenarios.ReadBuildingFile(putText(t, t.TempDir(), "b.xml", "<additional>"+c.polygons+"</additional>"), nil)
		if err != nil {
			t.Fatal(err)
		}
		obstacles, err := hearing.NewObstacles(file.Buildings)
		if err != nil {
			t.Fatal(err)
		}
		indoors, warnings := obstacles.Inside(r2.Vec{X: 14, Y: 15}), strings.Join(file.Warnings, "\n")
		if len(file.Buildings) != c.buildings || indoors != c.indoors || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: %d buildings, indoors %t, warnings %q", name, len(file.Buildings), indoors, warnings)
		}
	}
}

func TestAnImportsPolygonsKeepHeightsOmissionsAndTheirPlace(t *testing.T) {
	o := crossingImport(t)
	o.OSMFile = putText(t, t.TempDir(), "cut.osm", strings.NewReplacer(
		`v="school"/>`, `v="school"/><tag k="building:levels" v="4"/>`, `<node id="22"`, `<node id="922"`).Replace(getText(t, crossingMap)))
	const lacking = "the map lacks nodes or ways of 1 building;"
	if warnings := mustImport(t, o).Warnings; len(warnings) == 0 || !strings.HasPrefix(warnings[0], lacking) {
		t.Errorf("the import warns of %q", warnings)
	}
	sc, _ := openNetwork(t, o.Out)
	if warnings := sc.BuildingWarnings(); len(warnings) != 1 || !strings.HasPrefix(warnings[0], lacking) {
		t.Errorf("its folder warns of %q", warnings)
	}

	text := getText(t, sc.Additional[0])
	copied := putText(t, t.TempDir(), "copy.xml", text)
	released := putText(t, o.Out, filepath.Base(sc.Additional[0]), regexp.MustCompile(`<location .*`).ReplaceAllString(text, ""))
	for _, path := range []string{copied, released} {
		file, err := scenarios.ReadBuildingFile(path, geo.Local(o.Place))
		if err != nil || !file.OnGlobe || len(file.Buildings) != 1 || len(file.Warnings) != 1 {
			t.Fatalf("%s: got %+v, %v", path, file, err)
		}
		if school := file.Buildings[0]; school.Height != 12 || r2.Norm(r2.Sub(school.Outline[0], r2.Vec{X: -80, Y: -80})) > 0.5 {
			t.Errorf("%s: got %+v", path, school)
		}
	}
}
