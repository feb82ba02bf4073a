package scenarios

import (
	"cmp"
	"embed"
	"io/fs"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/platoon"
)

type (
	// Platoons is a platoon scenario: the paths through one junction, their lights,
	// and the vehicles that start on them. [PaperPlatoons] and [JunctionPlatoons]
	// make one; the same arguments always give the same. Treat it as read-only.
	Platoons platoon.Layout
	// FollowerParams is SUMO's copy of the IDM parameters; 0 takes the model's value.
	FollowerParams platoon.FollowerParams
	// SUMOFiles is where [Platoons.WriteSUMO] has put a scenario.
	SUMOFiles platoon.Files
)

// SUMOSetup says how a platoon scenario is to run in SUMO.
type SUMOSetup struct {
	Step float64 // s; 0 means 0.1
	// Followers overrides the model's parameters for SUMO's followers.
	Followers FollowerParams
	// Background keeps the scenario's own traffic beside the platoons.
	Background bool
	// Tracks gives each platoon a road of its own along its path, free of
	// junctions, so that a follower has nothing to react to but its predecessor.
	// The network is then loaded only for Background or Scenery.
	Tracks bool
	// Scenery loads the network beneath the tracks, to be seen in sumo-gui.
	Scenery bool
	// Control, with Tracks and a law that has an engine, has SUMO's model CC drive.
	Control *control.Params
}

//go:embed paper-intersection
var paperFolder embed.FS

// PaperIntersection returns the SUMO files of the paper's intersection with the
// default settings and seed 1. Its platoons.sumocfg opens in sumo-gui.
func PaperIntersection() fs.FS {
	files, _ := fs.Sub(paperFolder, "paper-intersection") // fails only for a malformed name
	return files
}

// PaperPlatoons returns the paper's scenario, centred on 0,0. Its only errors
// are those of [mobility.Params.Validate].
func PaperPlatoons(params mobility.Params, seed uint64) (*Platoons, error) {
	p, err := platoon.Paper(params, seed)
	return (*Platoons)(p), err
}

// JunctionPlatoons lays the paper's platoons on a signalled junction of a
// scenario, named as for [Network.FindSignalled]. Paths follow the real lanes
// and turns, and lights the scenario's programs and their switches.
func JunctionPlatoons(sc *Scenario, junction string, params mobility.Params, seed uint64) (*Platoons, error) {
	n, err := sc.Network()
	if err != nil {
		return nil, err
	}
	p, err := platoon.OnJunction(&platoon.Source{Network: n.source, Routes: sc.Routes, Additional: sc.Additional}, junction, params, seed)
	return (*Platoons)(p), err
}

// OnMap tells a real junction from the paper's intersection.
func (p *Platoons) OnMap() bool { return (*platoon.Layout)(p).OnMap() }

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

// WriteSUMO writes the scenario into the folder dir, which it makes if need be.
// A real junction's network is referred to, not copied. Run as they are, the
// files have SUMO drive everyone.
func (p *Platoons) WriteSUMO(dir string, s SUMOSetup) (SUMOFiles, error) {
	files, err := (*platoon.Layout)(p).WriteSUMO(dir, platoon.Setup{
		Step: s.Step, Followers: platoon.FollowerParams(s.Followers), Background: s.Background, Tracks: s.Tracks, Scenery: s.Scenery, Control: s.Control,
	})
	return SUMOFiles(files), err
}
