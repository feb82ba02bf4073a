// Package study turns an input and settings into a run: it picks the source,
// the hearing rule and the radio model, and fills a run folder.
package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// platoonDuration is the length in s of the paper's plots.
const platoonDuration = 30

// Env is what surrounds a run without changing its results.
type Env struct {
	Log     zerolog.Logger
	Connect string // HOST:PORT of a SUMO to join
	Publish bool   // write the results into that SUMO
	GUI     bool
	Threads int // 0 for every core
	// Progress, if set, is called after each step; total is 0 if unknown.
	Progress func(done, total int)
}

// Study is a run that has been checked and not yet started. It is not changed
// by running, so one Study serves many runs at once.
type Study struct {
	Env
	Input string
	// Settings has no "auto" left in it, so it reproduces the run.
	Settings settings.Settings
	Kind     string              // one of runfolder's
	Scenario *scenarios.Scenario // nil for a trace and the paper's intersection
	Platoons *scenarios.Platoons // nil unless platoons drive
	// Notes are what the user should know of the result. Run logs them.
	Notes []string

	options         bridge.Options
	projection      *geo.Projection
	buildings       []hearing.Building
	awaitsBuildings bool // They are read once the trace is open.
}

// Open reads the input, which is empty for the paper's intersection, and refuses
// all that can be refused before anything is started or written.
func Open(input string, s settings.Settings, env Env) (*Study, error) {
	in, err := OpenInput(input)
	if err != nil {
		return nil, err
	}
	return in.Study(s, env)
}

// With returns a study of the same input under other settings.
func (st *Study) With(s settings.Settings) (*Study, error) {
	return (&Input{st.Input, st.Scenario}).Study(s, st.Env)
}

// Study is Open for an input that is open already.
func (in *Input) Study(s settings.Settings, env Env) (*Study, error) {
	st := &Study{Env: env, Input: in.path, Scenario: in.scenario, Settings: s}
	for _, resolve := range []func() error{st.resolveKind, st.resolveMobility, st.resolveControl, st.layPlatoons, st.resolveProjection, st.resolveRadios} {
		if err := resolve(); err != nil {
			return nil, err
		}
	}
	return st, nil
}

func (st *Study) note(format string, args ...any) {
	st.Notes = append(st.Notes, fmt.Sprintf(format, args...))
}

func (st *Study) resolveKind() error {
	s, sc := &st.Settings, st.Scenario
	rules := s.Mobility != "auto" && s.Mobility != "sumo"
	// With a .sumocfg, --junction and an area without a centre mean the traffic around that junction.
	if sc != nil && sc.Config != "" && !sc.Imported && !rules && lacksCentre(s.Area) {
		s.Area.Junction, s.Junction = s.Junction, ""
	}
	switch trace := sc == nil && st.Input != ""; {
	case st.Connect != "" && (trace || rules || s.Junction != ""):
		return fault.Inputf("--connect follows the traffic of a running SUMO; leave out the trace, --mobility and --junction")
	case st.Connect != "":
		st.Kind = runfolder.KindTraffic
	case trace && (s.Mobility != "auto" || s.Junction != "" || st.GUI):
		return fault.Inputf("%s is a trace, which moves its own vehicles; leave out --mobility, --junction and --gui", st.Input)
	case trace:
		st.Kind = runfolder.KindTrace
	case sc == nil && s.Junction != "":
		return fault.Inputf("junction %q needs a network; give a .net.xml, a .sumocfg or an imported folder as the input", s.Junction)
	case sc == nil:
		st.Kind = runfolder.KindIntersection
	case s.Junction == "" && !sc.Imported && sc.Config != "" && !rules:
		st.Kind = runfolder.KindTraffic
	default:
		st.Kind = runfolder.KindJunction
	}
	return nil
}

// lacksCentre reports whether an area is only a radius.
func lacksCentre(a settings.Area) bool {
	return a.Radius > 0 && a.Junction == "" && a.Centre == [2]float64{} && !a.AtOrigin
}

func (st *Study) resolveMobility() error {
	s := &st.Settings
	switch st.Kind {
	case runfolder.KindTrace:
		return nil
	case runfolder.KindTraffic:
		s.Mobility = "sumo"
		if st.Connect != "" {
			return nil
		}
		if !s.SeedGiven { // so that the traffic is that of SUMO alone
			s.Seed = st.Scenario.Seed
		}
	}
	_, missing := bridge.FindSUMO(s.SUMO.Binary, st.GUI)
	// A user who names a SUMO, a window or background traffic has asked for SUMO.
	if s.Mobility == "auto" && missing != nil && !st.GUI && !s.Platoon.Background && s.SUMO.Binary == "" {
		s.Mobility = "paper"
		st.note("running with --mobility paper in place of replay: %v", missing)
	} else if s.Mobility == "auto" {
		s.Mobility = "replay"
	}
	switch {
	case s.Mobility != "paper":
		return missing
	case st.GUI || s.Platoon.Background:
		return fault.Inputf("--gui and platoon.background need SUMO; use --mobility replay, follow or sumo")
	}
	return nil
}

func (st *Study) layPlatoons() (err error) {
	s := &st.Settings
	switch st.Kind {
	case runfolder.KindIntersection:
		st.Platoons, err = scenarios.PaperPlatoons(s.Movement(), uint64(s.Seed))
	case runfolder.KindStraight:
	case runfolder.KindJunction:
		if s.Junction, err = st.chooseJunction(); err == nil {
			st.Platoons, err = scenarios.JunctionPlatoons(st.Scenario, s.Junction, s.Movement(), uint64(s.Seed))
		}
	default:
		return nil
	}
	if err != nil {
		return err
	}
	s.Duration = cmp.Or(s.Duration, platoonDuration)
	st.notePlatoonStep()
	if st.Platoons, err = st.placeForControl(); err != nil {
		return err
	}
	st.Notes = append(st.Notes, st.Platoons.Warnings...)
	return nil
}

func (st *Study) chooseJunction() (string, error) {
	if id := cmp.Or(st.Settings.Junction, st.Scenario.Origin.Junction); id != "" {
		return id, nil
	}
	net, err := st.Scenario.Network()
	if err != nil {
		return "", err
	}
	switch signalled := net.SignalledJunctions(); len(signalled) {
	case 0:
		return "", fault.Inputf("%s has no signalled junction for the platoons; give a .sumocfg to run its own traffic", st.Input)
	case 1:
		return signalled[0].ID, nil
	default:
		return "", fault.Inputf("%s has %d signalled junctions; pick the platoons' with --junction ID, from the list of `crosstalk junctions %s`",
			st.Input, len(signalled), st.Input)
	}
}

func (st *Study) resolveProjection() error {
	why := geo.ErrNoProjection
	if st.Scenario != nil {
		net, err := st.Scenario.Network()
		if err != nil {
			return err
		}
		st.projection, why = net.Projection()
		if why != nil && !errors.Is(why, geo.ErrNoProjection) {
			st.note("pdr.geojson is left out: %v", why)
		}
		if st.Scenario.Origin.GuessedSignals {
			st.note("the signal plan is guessed, since OpenStreetMap has no timings")
		}
		st.Notes = append(st.Notes, st.Scenario.ImportWarnings()...)
	}
	if st.Settings.Output.LonLat && st.projection == nil && st.Kind != runfolder.KindTrace {
		return fault.Inputf("output.lon_lat: %w; leave the setting out", why)
	}
	return nil
}

// About describes the run as far as it is known before it starts.
func (st *Study) About() runfolder.About {
	about := runfolder.About{
		Version: version.String(), Input: st.Input, Kind: st.Kind, Junction: st.Settings.Junction,
		Mobility: st.Settings.Mobility, Model: st.Settings.Model, Seed: st.Settings.Seed,
		Reach: runfolder.Number(st.options.Hearing.Reach()), Buildings: len(st.buildings), Notes: slices.Clone(st.Notes),
	}
	if st.Kind == runfolder.KindTrace {
		about.Mobility = "trace"
	}
	if st.Scenario != nil {
		about.Credit = st.Scenario.Origin.Credit
	}
	return about
}
