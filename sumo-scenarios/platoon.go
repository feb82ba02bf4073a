package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// Platoons is a platoon scenario: the paths through one junction, their lights,
// and the vehicles that start on them. [PaperPlatoons] and [JunctionPlatoons]
// make one; the same arguments always give the same. Treat it as read-only.
type Platoons struct {
	Params   mobility.Params
	Junction string // its id in the SUMO network
	Centre   mobility.Point
	// ConflictArea outlines the junction: the area within the stop lines.
	ConflictArea []mobility.Point
	Paths        []*mobility.Path
	Vehicles     []mobility.Vehicle // sorted by ID
	// Unplaced names the platoons that the roads are too short for, as ARM.LANE.PLATOON.
	Unplaced []string
	// Warnings are sentences for the user. One of them names the unplaced platoons.
	Warnings []string
	// Begin is the time on the scenario's clock, and so on SUMO's, that is time 0 here.
	Begin float64

	source   *Scenario // nil for the paper's intersection
	extent   float64   // m across the network
	lefthand bool
	class    string // SUMO's vehicle class
	lanes    map[string]sumoLane
	programs []*Program // fixed-time plans of the signals on the paths
}

// sumoLane is what SUMO knows a path's lane as. Lanes inside junctions have none.
type sumoLane struct {
	edge   string
	index  int
	length float64 // as SUMO counts it
	speed  float64
}

// OnMap tells a real junction from the paper's intersection.
func (p *Platoons) OnMap() bool { return p.source != nil }

// Index returns the place in Vehicles of the vehicle with the given id.
func (p *Platoons) Index(id string) (i int, ok bool) {
	return slices.BinarySearchFunc(p.Vehicles, id, func(v mobility.Vehicle, id string) int { return cmp.Compare(v.ID, id) })
}

// Locate projects x, y onto the path of vehicle i. It returns how far beyond the
// stop line that is, negative before it, and the zone.
func (p *Platoons) Locate(i int, x, y float64) (pastLine float64, zone mobility.Zone) {
	// Files keep millimetres, which must not put a waiting leader over its line.
	const rounding = 0.001
	path := p.Vehicles[i].Path
	d, _ := path.Project(x, y)
	if d > path.StopLine && d <= path.StopLine+rounding {
		d = path.StopLine
	}
	return d - path.StopLine, path.Zone(d, p.Params.AreaDepth)
}

func (p *Platoons) place(seed uint64) {
	p.Vehicles, p.Unplaced = mobility.Place(p.Params, p.Paths, seed)
	if len(p.Unplaced) > 0 {
		p.warnf("%d of %d platoons are left out, because the road before the junction is too short for them: %s",
			len(p.Unplaced), len(p.Unplaced)+len(p.Vehicles)/p.Params.PlatoonSize, firstFew(p.Unplaced))
	}
}

func (p *Platoons) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// firstFew lists names, but keeps a message to a readable length.
func firstFew(names []string) string {
	const most = 24
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
