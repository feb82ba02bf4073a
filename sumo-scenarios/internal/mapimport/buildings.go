package mapimport

import (
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// CourtyardType marks a polygon as a hole in the building before it. SUMO's
// polygons have no holes of their own.
const CourtyardType = "courtyard"

// These attributes of the polygon file's root count what the import left out.
// SUMO ignores them, and they stay with the file when it is used alone.
const (
	incompleteAttr     = "incompleteBuildings"
	offStreetLevelAttr = "buildingsOffStreetLevel"
)

// buildingsXML draws buildings under the roads, and courtyards over their buildings.
func buildingsXML(buildings []osm.Building, omitted osm.Omitted, location Location, projection *geo.Projection) []byte {
	doc := xmlout.New("additional", incompleteAttr, fmt.Sprint(omitted.Incomplete), offStreetLevelAttr, fmt.Sprint(omitted.OffStreetLevel))
	doc.Add("location", location.attrs...)
	attrs := func(id, kind, color, layer string, ring []geo.Point) []string {
		shape := make([]string, len(ring))
		for i, place := range ring {
			p := projection.ToMap(place)
			shape[i] = fmt.Sprintf("%.2f,%.2f", p.X, p.Y)
		}
		return []string{"id", id, "type", kind, "fill", "1", "color", color, "layer", layer, "shape", strings.Join(shape, " ")}
	}
	for _, b := range buildings {
		outline := attrs(b.ID, "building", "205,190,175", "-2", b.Outline)
		if b.Height > 0 {
			doc.Open("poly", outline...)
			doc.Add("param", "key", "height", "value", format.Rounded(b.Height, 2))
			doc.Close()
		} else {
			doc.Add("poly", outline...)
		}
		for i, courtyard := range b.Courtyards {
			doc.Add("poly", attrs(fmt.Sprint(b.ID, ".", CourtyardType, i), CourtyardType, "white", "-1", courtyard)...)
		}
	}
	return doc.Bytes()
}

// ScanOmitted reads, at the root of a polygon file, what its import left out.
func ScanOmitted(s *xmlscan.Scanner) osm.Omitted {
	return osm.Omitted{Incomplete: s.IntOr(incompleteAttr, 0), OffStreetLevel: s.IntOr(offStreetLevelAttr, 0)}
}

// OmissionWarnings returns a sentence for each reason for which buildings were left out.
func OmissionWarnings(omitted osm.Omitted) (warnings []string) {
	if omitted.Incomplete > 0 {
		warnings = append(warnings, fmt.Sprintf("the map lacks nodes or ways of %s; such outlines are left out and block no signal, so import a larger extract if they matter",
			format.Count(omitted.Incomplete, "building")))
	}
	if omitted.OffStreetLevel > 0 {
		warnings = append(warnings, fmt.Sprintf("left out as underground or raised above the antennas: %s", format.Count(omitted.OffStreetLevel, "building")))
	}
	return warnings
}

// Location is the element by which a SUMO file ties its metres to the globe.
type Location struct {
	attrs      []string
	Projection *geo.Projection // nil unless it has one that is understood
}

// ScanLocation reads the element <location>.
func ScanLocation(s *xmlscan.Scanner) (l Location) {
	for _, name := range []string{"netOffset", "convBoundary", "origBoundary", "projParameter"} {
		l.attrs = append(l.attrs, name, s.Attr(name))
	}
	if offset := s.Shape("netOffset"); len(offset) > 0 {
		l.Projection, _ = geo.Parse(s.Attr("projParameter"), offset[0]) // Without one, metres stay as they are.
	}
	return l
}

// ReadLocation reads a network as far as its <location>.
func ReadLocation(net string) (l Location, err error) {
	err = xmlscan.File(net, func(s *xmlscan.Scanner) {
		for s.Next() {
			if s.Name() == "location" {
				l = ScanLocation(s)
				return
			}
		}
	})
	return l, err
}
