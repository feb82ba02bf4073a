package platoon

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// The files that [Layout.WriteSUMO] may write.
const (
	platoonConfigFile  = "platoons.sumocfg"
	platoonRoutesFile  = "platoons.rou.xml"
	platoonSignalsFile = "signals.add.xml"
	platoonTracksFile  = "tracks.net.xml"
	platoonViewFile    = "view.xml"
	paperNetFile       = "intersection.net.xml"
)

// Setup says how a layout is to run in SUMO. Package scenarios documents its fields.
type Setup struct {
	Step                        float64
	Followers                   FollowerParams
	Background, Tracks, Scenery bool
	Control                     *control.Params
}

func (s Setup) loadsNetwork() bool { return !s.Tracks || s.Background || s.Scenery }

// FollowerParams is SUMO's copy of the IDM parameters. Each field is that of
// [mobility.Params]; 0 takes the model's value.
type FollowerParams struct {
	Accel, Decel, MaxSpeed, Headway, MinGap, Length float64
}

// Files is where [Layout.WriteSUMO] has put a scenario.
type Files struct {
	Config string // the .sumocfg to run
	Net    string // the road network, to draw from; a real junction's is its own file
}

// WriteSUMO writes the scenario into the folder dir, which it makes if need be.
func (p *Layout) WriteSUMO(dir string, setup Setup) (Files, error) {
	f := setup.Followers
	for _, v := range []float64{setup.Step, f.Accel, f.Decel, f.MaxSpeed, f.Headway, f.MinGap, f.Length} {
		if !(v >= 0 && v <= 1000) {
			return Files{}, fault.Inputf("SUMO's step and follower parameters must be between 0 and 1000, not %g", v)
		}
	}
	setup.Step, setup.Tracks = cmp.Or(setup.Step, 0.1), setup.Tracks || p.Open()
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Files{}, fmt.Errorf("writing the SUMO scenario: %w", err)
	}
	inputs, err := p.sourceInputs(dir, setup)
	if err != nil {
		return Files{}, err
	}
	files := p.sumoFiles(inputs, setup)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(dir, name), files[name], 0o666); err != nil {
			return Files{}, fmt.Errorf("writing the SUMO scenario: %w", err)
		}
	}
	written := Files{Config: filepath.Join(dir, platoonConfigFile), Net: filepath.Join(dir, paperNetFile)}
	if p.source != nil {
		written.Net = p.source.Network.Path
	} else if p.Open() {
		written.Net = filepath.Join(dir, platoonTracksFile)
	}
	return written, nil
}

func (p *Layout) sumoFiles(own sumoInputs, setup Setup) map[string][]byte {
	files := map[string][]byte{platoonRoutesFile: p.routesFile(setup), platoonViewFile: p.viewFile()}
	switch {
	case p.Open():
	case p.source == nil:
		files[paperNetFile] = p.paperNetwork()
		if setup.loadsNetwork() {
			own.nets = []string{paperNetFile}
		}
	case len(own.nets) > 0:
		// SUMO starts each signal with the program that it loads last.
		files[platoonSignalsFile] = p.signalsFile(setup.Background)
		own.additional = append(own.additional, platoonSignalsFile)
	}
	if setup.Tracks {
		files[platoonTracksFile] = p.tracksNetwork(setup)
		own.nets = append(own.nets, platoonTracksFile)
	}
	own.routes = append([]string{platoonRoutesFile}, own.routes...)
	files[platoonConfigFile] = p.platoonConfig(own, setup.Step)
	return files
}

// sumoInputs lists files as a .sumocfg names them.
type sumoInputs struct{ nets, routes, additional []string }

// sourceInputs returns the files of a real junction's scenario that SUMO needs.
func (p *Layout) sourceInputs(dir string, setup Setup) (in sumoInputs, err error) {
	if p.source == nil || !setup.loadsNetwork() {
		return in, nil
	}
	here, err := os.Getwd()
	if err != nil {
		return in, fmt.Errorf("finding the scenario's files: %w", err)
	}
	links := 0
	listed := func(files ...string) (names []string) {
		for _, name := range files {
			if !filepath.IsAbs(name) { // filepath.Abs would resolve ".." wrongly past a symbolic link.
				name = here + string(filepath.Separator) + name
			}
			folder, base := filepath.Split(name)
			if strings.Contains(name, ",") {
				// SUMO splits its lists at commas, so such a folder gets a second name.
				links++
				link := fmt.Sprintf("input-%d", links)
				_ = os.Remove(filepath.Join(dir, link)) // from an earlier call, if any
				if strings.Contains(base, ",") || os.Symlink(folder, filepath.Join(dir, link)) != nil {
					err = fault.Inputf("%s: SUMO cannot load a file with a comma in its path; rename or move it", name)
				}
				name = link + "/" + base
			}
			names = append(names, strings.ReplaceAll(name, "%", "%25"))
		}
		return names
	}
	in.nets = listed(p.source.Network.Path)
	if setup.Background {
		in.routes, in.additional = listed(p.source.Routes...), listed(p.source.Additional...)
	}
	return in, err
}

// viewFile has sumo-gui open on the junction, slowly enough to watch.
func (p *Layout) viewFile() []byte {
	const shown = 200 // m across; a zoom of 100 shows the whole network
	d := xmlout.New("viewsettings")
	d.Add("viewport", "x", format.Rounded(p.Centre.X, 2), "y", format.Rounded(p.Centre.Y, 2), "zoom", format.Rounded(100*max(1, p.extent/shown), 1))
	d.Add("delay", "value", "50")
	return d.Bytes()
}

func (p *Layout) platoonConfig(in sumoInputs, step float64) []byte {
	d := xmlout.New("configuration")
	for _, option := range [][2]string{
		{"net-file", strings.Join(in.nets, ",")},
		{"route-files", strings.Join(in.routes, ",")},
		{"additional-files", strings.Join(in.additional, ",")},
		{"gui-settings-file", platoonViewFile},
		{"begin", xmlout.Number(p.Begin)},
		{"step-length", xmlout.Number(step)},
		{"step-method.ballistic", "true"}, // uniform acceleration within a step, as in the paper
		{"time-to-teleport", "-1"},        // a platoon may wait long at red
		{"collision.action", "none"},      // nobody is taken off the road
	} {
		if option[1] != "" {
			d.Add(option[0], "value", option[1])
		}
	}
	return d.Bytes()
}
