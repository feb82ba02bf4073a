package study

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/mixed"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// Movement is a source of frames that has been started. The caller closes it.
type Movement struct {
	bridge.Source
	Frames     int             // how many to expect; 0 if unknown
	Step       float64         // the settings' own, unless a joined SUMO has another
	SUMO       *bridge.SUMO    // nil if none takes part
	Projection *geo.Projection // nil if the map has none

	Safety   *runfolder.Safety         // Evaluate sets it for platoons
	Junction runfolder.JunctionResults // Evaluate sets it

	// Warnings are what came up while the vehicles moved and were evaluated. They
	// are complete after Close.
	Warnings []string

	log        zerolog.Logger
	folder     *runfolder.Writer        // for the platoons' tables; it may be nil
	controlled *bridge.ControlledSource // the Source, if package control moves it
	mixed      *mixed.Source            // the Source, under control.share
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
func (st *Study) Start(ctx context.Context, dir string) (*Movement, error) {
	m := &Movement{Step: st.Settings.Step, Projection: st.projection, log: st.Log}
	if err := st.source.start(st, ctx, dir, m); err != nil {
		return nil, st.explainNewerNetwork(ctx, err)
	}
	if st.Platoons != nil && st.Settings.Platoon.Background {
		st.watchVehicles(m.SUMO)
		m.SUMO.WatchBodies()
	}
	return m, nil
}

func (st *Study) inform(message string) { st.Log.Info().Msg(message) }

func (st *Study) joinTraffic(ctx context.Context, _ string, m *Movement) (err error) {
	options := bridge.ConnectOptions{Order: st.Settings.SUMO.ClientOrder, Paint: st.GUI, Note: st.inform, Warn: m.warn}
	if m.SUMO, err = bridge.ConnectSUMO(ctx, st.Connect, options); err == nil {
		st.followTraffic(m)
	}
	return err
}

func (st *Study) startTraffic(ctx context.Context, dir string, m *Movement) (err error) {
	options := st.sumoOptions(dir, m)
	options.Config = st.Scenario.Config
	if st.Settings.SUMO.KeepStep {
		options.Step = 0
	}
	if m.SUMO, err = bridge.StartSUMO(ctx, options); err == nil {
		st.followTraffic(m)
	}
	return err
}

func (st *Study) sumoOptions(dir string, m *Movement) bridge.SUMOOptions {
	s := st.Settings
	return bridge.SUMOOptions{
		Binary: s.SUMO.Binary, GUI: st.GUI, Step: s.Step, Seed: &s.Seed, Args: s.SUMO.Args, Dir: dir, Note: st.inform, Warn: st.sumoWarnings(m),
		Timeout:     time.Duration(s.SUMO.Timeout * float64(time.Second)),
		LoadTimeout: time.Duration(s.SUMO.LoadTimeout * float64(time.Second)),
	}
}
