// Package mapimport makes a SUMO scenario from OpenStreetMap.
package mapimport

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/overpass"
)

// Defaults of Options.
const (
	DefaultRadius   = 500.0 // m; a platoon at 50 km/h stays on the map for 30 s
	DefaultOverpass = "https://overpass-api.de/api/interpreter"
)

const minRadius, maxRadius = 50.0, 5000.0 // m

// Options says what Import makes. Place and Out are required.
type Options struct {
	Place    geo.Point
	Out      string  // the folder to make
	Radius   float64 // of the map around Place, 50 to 5000 m; 0 for DefaultRadius
	Lefthand bool    // traffic keeps left
	Seed     uint64  // of the sample of routes for the background traffic
	Force    bool    // replace the files of an earlier import

	OSMFile  string // an OpenStreetMap file, in XML or PBF, to read instead of asking a server
	Overpass string // the server's interpreter; "" for DefaultOverpass
	CacheDir string // where the server's answers are kept for a week; "" for nowhere

	// Netconvert is that program or its folder; "" looks in SUMO_HOME, then on PATH.
	Netconvert string
	// Progress, if not nil, is given a line about each stage and each wait.
	Progress func(message string)
}

// Result says what Import made. Package scenarios documents its fields.
type Result struct {
	Origin              Origin
	Network             *network.Network
	Distance            float64
	Buildings, Vehicles int
	Omitted             osm.Omitted
}

// Import makes a SUMO scenario of the roads and buildings around a place.
func Import(ctx context.Context, o Options) (*Result, error) {
	o.Radius = cmp.Or(o.Radius, DefaultRadius)
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	netconvert, err := findNetconvert(o.Netconvert)
	if err != nil {
		return nil, err
	}
	area, err := o.readArea(ctx)
	if err != nil {
		return nil, err
	}
	roads := area.Roads()
	if roads.Empty() {
		return nil, o.noRoads(area)
	}
	stage, err := newStaging(o.Out)
	if err != nil {
		return nil, err
	}
	defer stage.discard()
	if err := stage.writeXML(mapOSMFile, roads.XML()); err != nil {
		return nil, err
	}
	o.Progress("building the network with " + netconvert)
	net, err := buildNetwork(ctx, netconvert, stage, o.Lefthand, area.Signals())
	if err != nil {
		return nil, err
	}
	result, err := o.completeScenario(ctx, stage, net, area)
	if err == nil {
		err = cmp.Or(ctx.Err(), o.checkOut())
	}
	if err == nil {
		err = stage.commit()
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (o Options) check() error {
	switch {
	case o.Out == "":
		return fault.Inputf("no folder to import into; give --out DIR")
	case !(o.Radius >= minRadius && o.Radius <= maxRadius):
		return fault.Inputf("--radius is %g, but must be from %g to %g metres", o.Radius, minRadius, maxRadius)
	case strings.HasSuffix(strings.ToLower(o.OSMFile), ".bz2"):
		return fault.Inputf("%s: bzip2 is not read; convert it with \"osmium cat %s -o map.osm.pbf\"", o.OSMFile, filepath.Base(o.OSMFile))
	}
	return cmp.Or(checkPlace(o.Place), o.checkOut())
}

// checkOut refuses a folder in which the import would destroy something.
func (o Options) checkOut() error {
	if info, err := os.Stat(o.Out); err == nil && !info.IsDir() {
		return fault.Inputf("%s is a file; give --out a folder", o.Out)
	}
	source, _ := os.Stat(o.OSMFile) // nil without one
	for _, name := range importedFiles {
		path := filepath.Join(o.Out, name)
		switch info, err := os.Lstat(path); {
		case err != nil:
		case info.IsDir(), os.SameFile(info, source):
			return fault.Inputf("%s is in the way, and is a folder or the map to be read; choose another --out", path)
		case !o.Force:
			return fault.Inputf("%s exists; choose another --out, or replace the earlier import with --force", path)
		}
	}
	return nil
}

func (o Options) readArea(ctx context.Context) (*osm.Area, error) {
	if o.OSMFile == "" {
		client, err := overpass.New(cmp.Or(o.Overpass, DefaultOverpass), o.CacheDir, o.Progress)
		if err != nil {
			return nil, err
		}
		return client.Fetch(ctx, o.Place, o.Radius)
	}
	f, err := os.Open(o.OSMFile)
	if err != nil {
		return nil, fault.Unreadable(o.OSMFile, err)
	}
	defer f.Close()
	o.Progress("reading " + o.OSMFile)
	area, err := osm.Read(ctx, f, o.OSMFile, o.Place, o.Radius)
	if err == nil && area.Remark != "" {
		return nil, fault.Inputf("%s: the map is incomplete, since its server reported %.200q; download it again", o.OSMFile, area.Remark)
	}
	return area, err
}

func (o Options) noRoads(area *osm.Area) error {
	problem := fmt.Sprintf("no roads within %g m of %s", o.Radius, o.Place)
	swapped := swapLatLon(o.Place)
	switch {
	case o.OSMFile == "" && swapped.Valid():
		return fault.Inputf("%s; check the place, and if latitude and longitude are swapped, use --at %s", problem, swapped)
	case o.OSMFile == "":
		return fault.Inputf("%s; check the place, latitude first", problem)
	case area.Swapped:
		return fault.Inputf("%s: %s, where latitude and longitude seem swapped; use --at %s", o.OSMFile, problem, swapped)
	case !area.HasNodes:
		return fault.Inputf("%s: the map is empty; export it again, with its nodes", o.OSMFile)
	}
	return fault.Inputf("%s: %s; give --at a junction of public roads on this map, which spans %s to %s (latitude first)", o.OSMFile, problem, area.Min, area.Max)
}

// completeScenario picks the junction and writes all that goes with the network.
func (o Options) completeScenario(ctx context.Context, stage *staging, net *network.Network, area *osm.Area) (*Result, error) {
	projection, err := net.Projection()
	if err != nil {
		return nil, fmt.Errorf("netconvert did not project the map (%s); install a SUMO that is built with PROJ", err.Error())
	}
	junction, distance := nearestSignalled(net.SignalledJunctions(), projection.ToMap(o.Place))
	if distance > o.Radius/2 {
		return nil, o.noSignal(junction, distance, area.Signals())
	}
	location, err := ReadLocation(filepath.Join(stage.dir, NetFile))
	if err != nil {
		return nil, err
	}
	buildings, omitted := area.Buildings()
	trips := backgroundTraffic(ctx, net, o.Seed)
	origin := Origin{Junction: junction.ID, Place: o.Place, Radius: o.Radius, Credit: osmCredit, GuessedSignals: true}
	err = cmp.Or(
		stage.writeXML(PolyFile, buildingsXML(buildings, omitted, location, projection)),
		stage.writeXML(mapRoutesFile, flowsXML(trips)),
		stage.writeXML(ConfigFile, importedConfigXML()),
		stage.write(OriginFile, origin.json()),
	)
	return &Result{origin, net, distance, len(buildings), len(trips) * backgroundDuration / sampleDuration, omitted}, err
}

func (o Options) noSignal(nearest network.SignalledJunction, distance float64, lights []osm.Signal) error {
	problem := fmt.Sprintf("no signalled junction within %g m of %s", o.Radius/2, o.Place)
	if nearest.Junction != nil {
		return fault.Inputf("%s; the nearest is %.0f m away: use --at %s", problem, distance, nearest.Place)
	}
	var beyond *osm.Signal
	for _, light := range lights {
		if light.Distance > o.Radius && (beyond == nil || light.Distance < beyond.Distance) {
			beyond = &light
		}
	}
	if beyond != nil {
		return fault.Inputf("%s; there are traffic lights %.0f m away: try --at %s", problem, beyond.Distance, beyond.Place)
	}
	return fault.Inputf("%s; give --at a junction that has traffic lights on openstreetmap.org, or a larger --radius", problem)
}
