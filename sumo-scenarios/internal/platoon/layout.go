// Package platoon lays platoons out on the paper's intersection or on a real
// junction, and writes the SUMO files in which they run.
package platoon

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// Layout is the paths through one junction, their lights, and the vehicles that start on them.
type Layout struct {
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

	source    *Source // nil for the paper's intersection
	extent    float64 // m across the network
	lefthand  bool
	class     string // SUMO's vehicle class
	lanes     map[string]sumoLane
	plans     map[string]*network.Plan // of the signals on the paths
	shortened []string                 // the lanes that drivenShape cuts
}

// Source is the scenario that holds a real junction.
type Source struct {
	Network            *network.Network
	Routes, Additional []string // its files
}

// sumoLane is a path's lane as SUMO knows it. Lanes inside junctions have none.
type sumoLane struct {
	edge   string
	index  int
	length float64 // as SUMO counts it
	speed  float64
}

// OnMap tells a real junction from the paper's intersection.
func (p *Layout) OnMap() bool { return p.source != nil }

func (p *Layout) place(seed uint64) {
	p.Vehicles, p.Unplaced = mobility.Place(p.Params, p.Paths, seed)
	if len(p.Unplaced) > 0 {
		p.Warnings = append(p.Warnings, p.unplacedWarning())
	}
}

func (p *Layout) unplacedWarning() string {
	return fmt.Sprintf("%d of %d platoons are left out, because the road before the junction is too short for them: %s",
		len(p.Unplaced), len(p.Unplaced)+len(p.Vehicles)/p.Params.PlatoonSize, format.List(p.Unplaced, namesInWarning))
}

// namesInWarning keeps a list of names to a readable length.
const namesInWarning = 24

func (p *Layout) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
