package study

import (
	"context"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Movement is a study's source of frames, started. The caller closes it.
type Movement struct {
	bridge.Source
	Frames     int             // how many to expect; 0 if unknown
	Step       float64         // the settings' own, unless a joined SUMO has another
	SUMO       *bridge.SUMO    // nil if none takes part
	Projection *geo.Projection // nil if the map has none

	// Evaluate sets these for platoons.
	Safety      *runfolder.Safety
	SafetyNotes []string

	folder     *runfolder.Writer        // for the platoons' tables; it may be nil
	controlled *bridge.ControlledSource // the Source, if package control moves it
	vehicles   int                      // in all; 0 if unknown
}

// SUMOVersion is empty if no SUMO takes part.
func (m *Movement) SUMOVersion() string {
	if m.SUMO == nil {
		return ""
	}
	return m.SUMO.Version()
}

// Start starts the vehicles. SUMO's files and a large trace's temporary ones go
// into dir.
func (st *Study) Start(ctx context.Context, dir string) (m *Movement, err error) {
	m = &Movement{Step: st.Settings.Step, Projection: st.projection}
	switch st.Kind {
	case runfolder.KindTrace:
		err = st.startTrace(ctx, dir, m)
	case runfolder.KindTraffic:
		err = st.startTraffic(ctx, dir, m)
	default:
		err = st.startPlatoons(ctx, dir, m)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (st *Study) inform(message string) { st.Log.Info().Msg(message) }

func (st *Study) startTrace(ctx context.Context, dir string, m *Movement) error {
	s, t := st.Settings, st.Settings.Trace
	trace, err := bridge.OpenTrace(ctx, st.Input, bridge.TraceOptions{
		Step: s.Step, Duration: s.Duration, MaxGap: t.MaxGap, MaxSpeed: t.MaxSpeed,
		Coordinates: t.Coordinates, TimeUnit: t.TimeUnit, DateOrder: t.DateOrder, Decimal: t.Decimal, Encoding: t.Encoding,
		ScratchDir: dir, Note: st.inform,
	})
	if err != nil {
		return err
	}
	m.Source, m.Frames, m.Projection, m.vehicles = trace, trace.Frames(), trace.Projection(), trace.Vehicles()
	if s.Output.LonLat && m.Projection == nil {
		trace.Close()
		return fault.Inputf("output.lon_lat: %s is in metres, so it has no longitudes and latitudes; leave the setting out", st.Input)
	}
	return nil
}

func (st *Study) startTraffic(ctx context.Context, dir string, m *Movement) (err error) {
	if st.Connect != "" {
		m.SUMO, err = bridge.ConnectSUMO(ctx, st.Connect, bridge.ConnectOptions{Order: st.Settings.SUMO.ClientOrder, Paint: st.GUI, Note: st.inform})
	} else {
		options := st.sumoOptions(dir)
		options.Config = st.Scenario.Config
		m.SUMO, err = bridge.StartSUMO(ctx, options)
	}
	if err != nil {
		return err
	}
	if m.Step = m.SUMO.Step(); m.Step != st.Settings.Step {
		st.Log.Warn().Msgf("the joined SUMO steps by %g s, which overrides step_s", m.Step)
	}
	traffic := bridge.NewTraffic(m.SUMO, st.Settings.Duration)
	m.Source, m.Frames = traffic, traffic.Frames()
	if err := traffic.WatchSignals(ctx, st.unplannedSignals()); err != nil {
		traffic.Close()
		return err
	}
	return nil
}

func (st *Study) startPlatoons(ctx context.Context, dir string, m *Movement) error {
	s, f := st.Settings, st.Settings.Follow
	options := bridge.PlatoonOptions{
		Mobility: bridge.Mobility(s.Mobility), Step: s.Step, Duration: s.Duration,
		Followers:  scenarios.FollowerParams{Accel: f.Accel, Decel: f.Decel, MaxSpeed: f.MaxSpeed, Headway: f.Headway, MinGap: f.MinGap, Length: f.Length},
		Background: s.Platoon.Background, SUMO: st.sumoOptions(dir),
	}
	if st.hasLaw() {
		return st.startControlled(ctx, options, m)
	}
	platoons, err := bridge.StartPlatoons(ctx, st.Platoons, options)
	if err != nil {
		return err
	}
	m.Source, m.Frames, m.SUMO = platoons, platoons.Frames(), platoons.SUMO()
	return nil
}

func (st *Study) sumoOptions(dir string) bridge.SUMOOptions {
	s := st.Settings
	return bridge.SUMOOptions{
		Binary: s.SUMO.Binary, GUI: st.GUI, Step: s.Step, Seed: &s.Seed, Args: s.SUMO.Args, Dir: dir, Note: st.inform,
		Timeout:     time.Duration(s.SUMO.Timeout * float64(time.Second)),
		LoadTimeout: time.Duration(s.SUMO.LoadTimeout * float64(time.Second)),
	}
}
