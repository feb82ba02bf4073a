package scenarios

import (
	"cmp"
	"errors"
	"path/filepath"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/polygons"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// Buildings returns the buildings among the polygons of the additional files,
// and the number of other polygons, such as parks and water, that it left out.
//
// A polygon is a building if its type is "building" or starts with "building.",
// as polyconvert writes it, or if it has a parameter "building"; but not if that
// says there are no walls, as "building.roof" does. Parameters named like
// OpenStreetMap's tags give its height, or put it under or above the street. An
// outline that comes twice counts once. The pieces in which polyconvert writes a
// multipolygon are put together again.
//
// The files are read once, and the result is shared.
func (sc *Scenario) Buildings() (buildings []hearing.Building, others int, err error) {
	b := &sc.buildings
	b.once.Do(func() { b.found, b.err = sc.readBuildings() })
	return b.found.Buildings, b.found.Others, b.err
}

// BuildingWarnings returns sentences on the buildings that Buildings, or the
// import before it, left out or had to guess at.
func (sc *Scenario) BuildingWarnings() []string {
	if _, _, err := sc.Buildings(); err != nil {
		return nil
	}
	return sc.buildings.found.Warnings
}

type onceBuildings struct {
	once  sync.Once
	found polygons.Found
	err   error
}

func (sc *Scenario) readBuildings() (polygons.Found, error) {
	list := polygons.List{ToMap: sync.OnceValues(func() (*geo.Projection, error) { // Only polygons in degrees need the network.
		if sc.Net == "" {
			return nil, errMapInMetres
		}
		n, err := sc.Network()
		if err != nil {
			return nil, err
		}
		return n.Projection()
	})}
	err := sc.scanAdditional(func(s *xmlscan.Scanner, next func() bool) {
		for next() {
			list.Scan(s)
		}
	})
	if err != nil {
		return polygons.Found{}, err
	}
	return list.Buildings(), nil
}

var errMapInMetres = errors.New("the vehicles' map is in metres alone; convert the polygons to those with polyconvert")

// BuildingFile is what a SUMO polygon file says of buildings.
type BuildingFile struct {
	Buildings []hearing.Building
	Others    int      // polygons that are no buildings
	OnGlobe   bool     // All polygons are in degrees, or the file has a projection.
	Warnings  []string // as from [Scenario.BuildingWarnings]
}

// ReadBuildingFile reads the buildings of a SUMO polygon file as Scenario.Buildings
// does. If the map has a projection, it takes the polygons there that are in
// degrees, or whose file has a projection of its own.
func ReadBuildingFile(path string, projection *geo.Projection) (BuildingFile, error) {
	own, onGlobe := importedProjection(path), true
	list := polygons.List{ToMap: func() (*geo.Projection, error) {
		if p := cmp.Or(projection, own); p != nil {
			return p, nil
		}
		return nil, errMapInMetres
	}}
	err := (&Scenario{Additional: []string{path}}).scanAdditional(func(s *xmlscan.Scanner, next func() bool) {
		for next() {
			if s.Name() == "location" {
				own = mapimport.ScanLocation(s).Projection
			}
			corners := list.Scan(s)
			if s.Name() != "poly" || s.Bool("geo") {
				continue
			}
			onGlobe = onGlobe && own != nil
			if own != nil && projection != nil && *own != *projection {
				for i := range corners {
					corners[i] = projection.ToMap(own.ToGlobe(corners[i]))
				}
			}
		}
	})
	if err != nil {
		return BuildingFile{}, err
	}
	found := list.Buildings()
	return BuildingFile{Buildings: found.Buildings, Others: found.Others, OnGlobe: onGlobe, Warnings: found.Warnings}, nil
}

// ReadBuildings is ReadBuildingFile without the warnings.
func ReadBuildings(path string, projection *geo.Projection) (buildings []hearing.Building, others int, onGlobe bool, err error) {
	file, err := ReadBuildingFile(path, projection)
	return file.Buildings, file.Others, file.OnGlobe, err
}

// importedProjection is that of the network beside an import's polygon file, or
// nil. The first releases wrote no projection into that file itself.
func importedProjection(path string) *geo.Projection {
	dir, name := filepath.Split(path)
	if name != mapimport.PolyFile {
		return nil
	}
	if _, err := mapimport.ReadOrigin(dir); err != nil {
		return nil
	}
	location, _ := mapimport.ReadLocation(dir + mapimport.NetFile) // It is empty after an error.
	return location.Projection
}
