package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// Mobility says who moves the vehicles of a platoon scenario.
type Mobility string

// The four ways to move platoons.
const (
	MobilityPaper  Mobility = "paper"  // the paper's rules, without SUMO
	MobilityReplay Mobility = "replay" // the paper's rules drive SUMO's vehicles
	MobilityFollow Mobility = "follow" // leaders are replayed, SUMO's IDM drives the followers
	MobilitySUMO   Mobility = "sumo"   // SUMO drives everyone, and obeys the lights
)

// SUMOScenarioFolder is where, within [SUMOOptions.Dir], a platoon scenario's
// SUMO files go.
const SUMOScenarioFolder = "sumo-scenario"

// PlatoonOptions say how [StartPlatoons] runs a scenario.
type PlatoonOptions struct {
	Mobility       Mobility
	Step, Duration float64 // s

	// Followers is SUMO's own copy of the follower parameters. Where it differs
	// from the model's, follow parts from paper.
	Followers scenarios.FollowerParams
	// Background runs the scenario's own traffic too. It needs SUMO.
	Background bool
	// SUMO says how to start it. The platoon scenario decides its files and step.
	SUMO SUMOOptions
}

// PlatoonSource is the [Source] of a platoon scenario under any [Mobility]. Its
// frames run from time 0 to the duration inclusive, with ascending ids.
type PlatoonSource struct {
	paper     *paperSource
	sumo      *SUMO // nil under MobilityPaper, and so is the rest
	reader    *sumoReader
	pilot     *pilot
	commands  traci.Batch
	temporary string // a folder to remove at the end
	started   bool
	finished  bool
}

// StartPlatoons starts SUMO on the scenario, unless the mobility needs none.
// The context bounds the start only.
func StartPlatoons(ctx context.Context, p *scenarios.Platoons, o PlatoonOptions) (*PlatoonSource, error) {
	if !slices.Contains([]Mobility{MobilityPaper, MobilityReplay, MobilityFollow, MobilitySUMO}, o.Mobility) {
		return nil, fmt.Errorf("unknown mobility %q; choose paper, replay, follow or sumo", o.Mobility)
	}
	paper, err := newPaperSource(p, o.Step, o.Duration)
	if err != nil {
		return nil, err
	}
	s := &PlatoonSource{paper: paper}
	if o.Mobility == MobilityPaper {
		if o.Background {
			return nil, errors.New("background traffic needs SUMO; choose the mobility replay, follow or sumo")
		}
		return s, nil
	}
	if err := s.startSUMO(ctx, p, o); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.reader, s.pilot = s.sumo.newReader(), newPilot(p, paper.sim, o)
	return s, nil
}

func (s *PlatoonSource) startSUMO(ctx context.Context, p *scenarios.Platoons, o PlatoonOptions) (err error) {
	if _, err := FindSUMO(o.SUMO.Binary, o.SUMO.GUI); err != nil {
		return err // before anything is written
	}
	if o.SUMO.Dir == "" {
		if s.temporary, err = os.MkdirTemp("", "crosstalk-platoons-"); err != nil {
			return fmt.Errorf("writing the SUMO scenario: %w", err)
		}
	}
	files, err := p.WriteSUMO(filepath.Join(cmp.Or(o.SUMO.Dir, s.temporary), SUMOScenarioFolder), scenarios.SUMOSetup{
		Step: o.Step, Followers: o.Followers, Background: o.Background, Scenery: o.SUMO.GUI,
		// Placing vehicles by x and y on a real map makes SUMO 1.15 abort, once
		// one spans several of the very short lanes that such maps have.
		Tracks: o.Mobility == MobilityFollow || o.Mobility == MobilityReplay && p.OnMap(),
	})
	if err != nil {
		return err
	}
	options := o.SUMO
	options.Config, options.Step = files.Config, o.Step
	options.Net, options.Routes, options.Additional = "", nil, nil
	s.sumo, err = StartSUMO(ctx, options)
	return err
}

// SUMO returns the running simulation, or nil under [MobilityPaper].
func (s *PlatoonSource) SUMO() *SUMO { return s.sumo }

// Frames returns how many frames there are in all.
func (s *PlatoonSource) Frames() int { return s.paper.total }

// Next implements [Source]. SUMO computes the following step in the meantime.
func (s *PlatoonSource) Next(ctx context.Context, f *Frame) error {
	if s.sumo == nil {
		return s.paper.Next(ctx, f)
	}
	if s.finished {
		return io.EOF
	}
	if !s.started {
		s.started = true
		s.paper.advance()
		s.pilot.start(&s.commands)
		if err := s.reader.advance(ctx, &s.commands); err != nil {
			return s.sumo.Explain(err)
		}
	}
	time := s.paper.sim.Time()
	err := s.reader.read(ctx, f, &s.commands, func() bool {
		if s.finished = !s.paper.advance(); !s.finished {
			s.pilot.steer(&s.commands, s.reader.ids)
		}
		return !s.finished
	})
	if err != nil {
		return s.sumo.Explain(err)
	}
	f.Time = time
	s.pilot.hideLeavers(f)
	return nil
}

// Close implements [Source].
func (s *PlatoonSource) Close() error {
	var err error
	if s.sumo != nil {
		err = s.sumo.Close()
	}
	if s.temporary != "" {
		err = errors.Join(err, os.RemoveAll(s.temporary))
	}
	return err
}
