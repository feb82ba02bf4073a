// Package study turns an input and settings into a run: it picks the source,
// the hearing rule and the radio model, and fills a run folder.
package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Env holds the options of a run that are not settings, and so are not stored with it.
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

	input           *Input
	source          source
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
	return st.input.Study(s, st.Env)
}

// Study is Open for an input that is open already.
func (in *Input) Study(s settings.Settings, env Env) (*Study, error) {
	st := &Study{Env: env, Input: in.path, Scenario: in.scenario, Settings: s, input: in}
	for _, resolve := range []func() error{st.resolveSource, st.resolveControl, st.layPlatoons, st.resolveProjection, st.resolveRadios} {
		if err := resolve(); err != nil {
			return nil, err
		}
	}
	st.noteUnusedTables()
	return st, nil
}

func (st *Study) note(format string, args ...any) {
	st.Notes = append(st.Notes, fmt.Sprintf(format, args...))
}

// lacksCentre reports whether an area is only a radius.
func lacksCentre(a settings.Area) bool {
	return a.Radius > 0 && a.Junction == "" && a.Centre == [2]float64{} && !a.AtOrigin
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
		Arrivals: st.Settings.DescribeArrivals(models.Named(st.Settings.Model).Packets),
	}
	if s := &st.Settings; s.OnSidelink() {
		needs, _ := s.DescribeReceiver()
		about.Receiver = settings.TechnologyName(s.Radio.Technology) + ", in which " + needs
	}
	if st.Kind == runfolder.KindTrace {
		about.Mobility = "trace"
	}
	if st.Scenario != nil {
		about.Credit = st.Scenario.Origin.Credit
	}
	return about
}
