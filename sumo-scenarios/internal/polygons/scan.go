// Package polygons finds the buildings among the polygons of SUMO's files.
package polygons

import (
	"regexp"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// List collects the polygons of one or more files.
type List struct {
	// ToMap gives the projection for polygons in degrees.
	ToMap func() (*geo.Projection, error)

	polygons []*polygon
	omitted  osm.Omitted
}

type polygon struct {
	id      string
	corners []r2.Vec // as the file has them
	tags    map[string]string

	building, courtyard bool
	unfilled            bool
	fromWay             bool // polyconvert made it of a way of OpenStreetMap.
}

// Scan takes what the scanner's element says of polygons, if anything. If that
// is a polygon, it returns its corners, which the caller may move.
func (l *List) Scan(s *xmlscan.Scanner) []r2.Vec {
	switch {
	case s.Name() == "poly":
		p := l.scanPolygon(s)
		l.polygons = append(l.polygons, p)
		return p.corners
	case s.Name() == "param" && s.Parent() == "poly":
		l.polygons[len(l.polygons)-1].setTag(s.Attr("key"), s.Attr("value"))
	case s.Depth() == 1:
		omitted := mapimport.ScanOmitted(s)
		l.omitted.Incomplete += omitted.Incomplete
		l.omitted.OffStreetLevel += omitted.OffStreetLevel
	}
	return nil
}

func (p *polygon) setTag(key, value string) {
	if p.tags == nil {
		p.tags = map[string]string{}
	}
	p.tags[key] = value
	if key == "building" {
		p.building = osm.HasWalls(value)
	}
}

// wayID matches polyconvert's ids: that of the way, with a count if the way has several types.
var wayID = regexp.MustCompile(`^-?\d+(#\d+)?$`)

func (l *List) scanPolygon(s *xmlscan.Scanner) *polygon {
	kind, detail, _ := strings.Cut(strings.ToLower(strings.TrimSpace(s.Attr("type"))), ".")
	p := &polygon{
		id:        s.Attr("id"),
		corners:   s.Shape("shape"),
		building:  kind == "building" && (detail == "" || osm.HasWalls(detail)),
		courtyard: kind == mapimport.CourtyardType,
		unfilled:  s.Attr("fill") != "" && !s.Bool("fill"),
	}
	p.fromWay = s.Attr("layer") != "" && wayID.MatchString(p.id)
	if !s.Bool("geo") {
		return p
	}
	globe, err := l.ToMap()
	for i, q := range p.corners {
		switch place := (geo.Point{Lon: q.X, Lat: q.Y}); {
		case err != nil:
			s.Failf("polygon %q is in degrees: %w", p.id, err)
		case !place.Valid():
			s.Failf("polygon %q has geo set, but %g,%g is not a longitude and latitude", p.id, q.X, q.Y)
		default:
			p.corners[i] = globe.ToMap(place)
		}
	}
	return p
}
