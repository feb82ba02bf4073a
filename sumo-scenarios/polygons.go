package scenarios

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// Buildings returns the buildings among the polygons of the additional files,
// and the number of other polygons, such as parks and water, that it left out.
//
// A polygon is a building if its type is "building" or starts with "building.",
// as polyconvert writes it, or if it has a parameter "building"; but not if that
// says there are no walls, as "building.roof" does. An outline that comes twice
// counts once.
//
// The files are read once, and the result is shared.
func (sc *Scenario) Buildings() (buildings []hearing.Building, others int, err error) {
	b := &sc.buildings
	b.once.Do(func() { b.list, b.others, b.err = sc.readBuildings() })
	return b.list, b.others, b.err
}

// ReadBuildings reads the buildings of a SUMO polygon file as Scenario.Buildings
// does. If the map has a projection, it takes the polygons there that are in
// degrees, or whose file has a projection of its own. onGlobe says that all were.
func ReadBuildings(path string, projection *geo.Projection) (buildings []hearing.Building, others int, onGlobe bool, err error) {
	var own *geo.Projection
	var polygons []*mapPolygon
	onGlobe = true
	toMap := func() (*geo.Projection, error) {
		if p := cmp.Or(projection, own); p != nil {
			return p, nil
		}
		return nil, errors.New("the vehicles' map is in metres alone; convert the polygons to those with polyconvert")
	}
	err = (&Scenario{Additional: []string{path}}).scanAdditional(func(s *xmlscan.Scanner, next func() bool) {
		for next() {
			if offset := s.Shape("netOffset"); s.Name() == "location" && len(offset) > 0 {
				own, _ = geo.Parse(s.Attr("projParameter"), offset[0]) // Without one, metres stay as they are.
			}
			polygons = appendPolygon(polygons, s, toMap)
			if s.Name() != "poly" || s.Bool("geo") {
				continue
			}
			onGlobe = onGlobe && own != nil
			if own != nil && projection != nil {
				ring := polygons[len(polygons)-1].ring
				for i := range ring {
					ring[i] = projection.ToMap(own.ToGlobe(ring[i]))
				}
			}
		}
	})
	if err != nil {
		return nil, 0, false, err
	}
	buildings, others = pickBuildings(polygons)
	return buildings, others, onGlobe, nil
}

type onceBuildings struct {
	once   sync.Once
	list   []hearing.Building
	others int
	err    error
}

func (sc *Scenario) readBuildings() (buildings []hearing.Building, others int, err error) {
	var polygons []*mapPolygon
	projection := sync.OnceValues(func() (*geo.Projection, error) { // Only polygons in degrees need the network.
		n, err := sc.Network()
		if err != nil {
			return nil, err
		}
		return n.Projection()
	})
	err = sc.scanAdditional(func(s *xmlscan.Scanner, next func() bool) {
		for next() {
			polygons = appendPolygon(polygons, s, projection)
		}
	})
	if err != nil {
		return nil, 0, err
	}
	buildings, others = pickBuildings(polygons)
	return buildings, others, nil
}

type mapPolygon struct {
	ring                []r2.Vec
	building, courtyard bool
}

// appendPolygon adds what the scanner's element says of a polygon, if anything.
func appendPolygon(polygons []*mapPolygon, s *xmlscan.Scanner, projection func() (*geo.Projection, error)) []*mapPolygon {
	switch {
	case s.Name() == "poly":
		return append(polygons, scanPolygon(s, projection))
	case s.Name() == "param" && s.Parent() == "poly" && s.Attr("key") == "building":
		polygons[len(polygons)-1].building = osm.HasWalls(s.Attr("value"))
	}
	return polygons
}

func scanPolygon(s *xmlscan.Scanner, projection func() (*geo.Projection, error)) *mapPolygon {
	kind, detail, _ := strings.Cut(strings.ToLower(s.Attr("type")), ".")
	p := &mapPolygon{
		ring:      s.Shape("shape"),
		building:  kind == "building" && (detail == "" || osm.HasWalls(detail)),
		courtyard: kind == mapimport.CourtyardType,
	}
	if s.Bool("geo") {
		globe, err := projection()
		for i, q := range p.ring {
			switch place := (geo.Point{Lon: q.X, Lat: q.Y}); {
			case err != nil:
				s.Failf("polygon %q is in degrees: %w", s.Attr("id"), err)
			case !place.Valid():
				s.Failf("polygon %q has geo set, but %g,%g is not a longitude and latitude", s.Attr("id"), q.X, q.Y)
			default:
				p.ring[i] = globe.ToMap(place)
			}
		}
	}
	if n := len(p.ring); n > 1 && p.ring[0] == p.ring[n-1] {
		p.ring = p.ring[:n-1]
	}
	return p
}

func pickBuildings(polygons []*mapPolygon) (buildings []hearing.Building, others int) {
	seen := map[r2.Vec][][]r2.Vec{} // outlines by their first corner
	afterBuilding := false
	for _, p := range polygons {
		switch {
		case p.courtyard && afterBuilding:
			last := &buildings[len(buildings)-1]
			last.Courtyards = append(last.Courtyards, p.ring)
		case p.building && len(p.ring) >= 3 && !slices.ContainsFunc(seen[p.ring[0]], func(ring []r2.Vec) bool { return slices.Equal(ring, p.ring) }):
			seen[p.ring[0]], afterBuilding = append(seen[p.ring[0]], p.ring), true
			buildings = append(buildings, hearing.Building{Outline: p.ring})
		default:
			afterBuilding = false
			others++
		}
	}
	return buildings, others
}
