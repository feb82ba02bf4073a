package scenarios

import (
	"encoding/binary"
	"math"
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

type onceBuildings struct {
	once   sync.Once
	list   []hearing.Building
	others int
	err    error
}

func (sc *Scenario) readBuildings() (buildings []hearing.Building, others int, err error) {
	var polygons []*mapPolygon
	projection := onceProjection{scenario: sc}
	err = sc.scanAdditional(func(s *xmlscan.Scanner, next func() bool) {
		for next() {
			switch {
			case s.Name() == "poly":
				polygons = append(polygons, scanPolygon(s, &projection))
			case s.Name() == "param" && s.Parent() == "poly" && s.Attr("key") == "building":
				polygons[len(polygons)-1].building = osm.HasWalls(s.Attr("value"))
			}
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

func scanPolygon(s *xmlscan.Scanner, projection *onceProjection) *mapPolygon {
	kind, detail, _ := strings.Cut(strings.ToLower(s.Attr("type")), ".")
	p := &mapPolygon{
		ring:      s.Shape("shape"),
		building:  kind == "building" && (detail == "" || osm.HasWalls(detail)),
		courtyard: kind == mapimport.CourtyardType,
	}
	if s.Bool("geo") {
		projection.toMap(s, p.ring)
	}
	if n := len(p.ring); n > 1 && p.ring[0] == p.ring[n-1] {
		p.ring = p.ring[:n-1]
	}
	return p
}

func pickBuildings(polygons []*mapPolygon) (buildings []hearing.Building, others int) {
	seen := map[string]bool{}
	afterBuilding := false
	for _, p := range polygons {
		switch {
		case p.courtyard && afterBuilding:
			last := &buildings[len(buildings)-1]
			last.Courtyards = append(last.Courtyards, p.ring)
		case p.building && len(p.ring) >= 3 && !seen[ringKey(p.ring)]:
			seen[ringKey(p.ring)], afterBuilding = true, true
			buildings = append(buildings, hearing.Building{Outline: p.ring})
		default:
			afterBuilding = false
			others++
		}
	}
	return buildings, others
}

func ringKey(ring []r2.Vec) string {
	key := make([]byte, 0, 16*len(ring))
	for _, p := range ring {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(p.X))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(p.Y))
	}
	return string(key)
}

// onceProjection reads the network only if a polygon is given in degrees.
type onceProjection struct {
	scenario   *Scenario
	projection *geo.Projection
}

func (o *onceProjection) toMap(s *xmlscan.Scanner, ring []r2.Vec) {
	if o.projection == nil {
		n, err := o.scenario.Network()
		if err == nil {
			o.projection, err = n.Projection()
		}
		if err != nil {
			s.Failf("polygon %q is in degrees: %w", s.Attr("id"), err)
			return
		}
	}
	for i, p := range ring {
		place := geo.Point{Lon: p.X, Lat: p.Y}
		if !place.Valid() {
			s.Failf("polygon %q has geo set, but %g,%g is not a longitude and latitude", s.Attr("id"), p.X, p.Y)
		}
		ring[i] = o.projection.ToMap(place)
	}
}
