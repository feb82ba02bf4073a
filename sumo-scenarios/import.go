package scenarios

import (
	"context"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
)

// Defaults of ImportOptions.
const (
	DefaultRadius   = mapimport.DefaultRadius
	DefaultOverpass = mapimport.DefaultOverpass
)

type (
	// ImportOptions says what Import makes. Place and Out are required.
	ImportOptions mapimport.Options
	// Origin is what an imported folder remembers, in its crosstalk.json.
	Origin mapimport.Origin
)

// ImportResult says what Import made.
type ImportResult struct {
	Config    string // the folder's .sumocfg
	Origin    Origin
	Junction  SignalledJunction // the one that the folder remembers
	Distance  float64           // from the place to that junction, m
	Signalled int               // signalled junctions in all
	Buildings int
	Vehicles  int      // of the background traffic
	Warnings  []string // as from [Scenario.BuildingWarnings] and [Scenario.ImportWarnings]
}

// Import makes a SUMO scenario of the roads and buildings around a place, with
// guessed signal plans and invented background traffic. A signalled junction
// must lie within half the radius, so that there is road on all its arms.
//
// If it fails, it leaves the disk as it was, but for the cache.
func Import(ctx context.Context, o ImportOptions) (*ImportResult, error) {
	r, err := mapimport.Import(ctx, mapimport.Options(o))
	if err != nil {
		return nil, err
	}
	n := publish(r.Network)
	junction, err := n.FindSignalled(r.Origin.Junction)
	return &ImportResult{
		Config: filepath.Join(o.Out, mapimport.ConfigFile), Origin: Origin(r.Origin), Junction: junction,
		Distance: r.Distance, Signalled: len(n.SignalledJunctions()), Buildings: r.Buildings, Vehicles: r.Vehicles,
		Warnings: append(mapimport.OmissionWarnings(r.Omitted), mapimport.Warnings(o.Out, r.Network)...),
	}, err
}

// ImportWarnings returns, for the network of an imported folder, sentences on
// what netconvert complained of and on guessed signal plans that are too long.
func (sc *Scenario) ImportWarnings() []string {
	if n, err := sc.Network(); err == nil && sc.Origin != (Origin{}) {
		return mapimport.Warnings(filepath.Dir(sc.Net), n.source)
	}
	return nil
}

// ParsePlace reads "LAT,LON" in decimal degrees, a geo: URI, or a link to
// openstreetmap.org: to a marker (?mlat=…&mlon=…), a view (#map=ZOOM/LAT/LON)
// or a short one (osm.org/go/…). A marker wins over the view around it.
func ParsePlace(text string) (geo.Point, error) { return mapimport.ParsePlace(text) }
