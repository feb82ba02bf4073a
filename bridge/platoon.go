package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/pilot"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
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
	vehicles      []mobility.Vehicle
	sim           pilot.Model
	frame, frames int  // the index of the next frame, and their number
	waits         bool // a [ControlledSource] moves the model, so Next must not run ahead

	sumo      *SUMO // nil under MobilityPaper, and so is the pilot
	pilot     pilot.Commander
	commands  traci.Batch
	temporary string // a folder to remove at the end
}

// StartPlatoons starts SUMO on the scenario, unless the mobility needs none.
// The context bounds the start only.
func StartPlatoons(ctx context.Context, p *scenarios.Platoons, o PlatoonOptions) (*PlatoonSource, error) {
	sim, err := mobility.NewSim(p.Params, p.Vehicles, o.Step)
	if err != nil {
		return nil, err
	}
	return startPlatoons(ctx, p, sim, o, scenarios.SUMOSetup{Step: o.Step})
}

func startPlatoons(ctx context.Context, p *scenarios.Platoons, sim pilot.Model, o PlatoonOptions, setup scenarios.SUMOSetup) (*PlatoonSource, error) {
	if !slices.Contains([]Mobility{MobilityPaper, MobilityReplay, MobilityFollow, MobilitySUMO}, o.Mobility) {
		return nil, fmt.Errorf("unknown mobility %q; choose paper, replay, follow or sumo", o.Mobility)
	}
	steps := math.Floor(o.Duration/o.Step + 1e-6) // 0.3/0.1 is just under 3.
	if !(o.Duration >= 0 && steps < math.MaxInt32) {
		return nil, fmt.Errorf("a duration of %g s is impossible at steps of %g s", o.Duration, o.Step)
	}
	s := &PlatoonSource{vehicles: p.Vehicles, sim: sim, frames: int(steps) + 1}
	if o.Mobility == MobilityPaper {
		if o.Background {
			return nil, errors.New("background traffic needs SUMO; choose the mobility replay, follow or sumo")
		}
		return s, nil
	}
	if err := s.startSUMO(ctx, p, o, setup); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.pilot = pilot.New(p, sim, o.Step, o.Mobility != MobilitySUMO, o.Mobility == MobilityReplay)
	return s, nil
}

func (s *PlatoonSource) startSUMO(ctx context.Context, p *scenarios.Platoons, o PlatoonOptions, setup scenarios.SUMOSetup) (err error) {
	if _, err := FindSUMO(o.SUMO.Binary, o.SUMO.GUI); err != nil {
		return err // before anything is written
	}
	if o.SUMO.Dir == "" {
		if s.temporary, err = os.MkdirTemp("", "crosstalk-platoons-"); err != nil {
			return fmt.Errorf("writing the SUMO scenario: %w", err)
		}
	}
	setup.Followers, setup.Background, setup.Scenery = o.Followers, o.Background, o.SUMO.GUI
	// Placing vehicles by x and y on a real map makes SUMO 1.15 abort, once
	// one spans several of the very short lanes that such maps have.
	setup.Tracks = o.Mobility == MobilityFollow || o.Mobility == MobilityReplay && p.OnMap()
	files, err := p.WriteSUMO(filepath.Join(cmp.Or(o.SUMO.Dir, s.temporary), SUMOScenarioFolder), setup)
	if err != nil {
		return err
	}
	options := o.SUMO
	options.Config, options.Step = files.Config, setup.Step
	options.Net, options.Routes, options.Additional = "", nil, nil
	if s.sumo, err = StartSUMO(ctx, options); err != nil {
		return err
	}
	return s.checkSUMOVersion()
}

// SUMO returns the running simulation, or nil under [MobilityPaper].
func (s *PlatoonSource) SUMO() *SUMO { return s.sumo }

// Frames returns how many frames there are in all.
func (s *PlatoonSource) Frames() int { return s.frames }

// Next implements [Source]. SUMO computes the following step in the meantime.
func (s *PlatoonSource) Next(ctx context.Context, f *Frame) error {
	if s.frame == s.frames {
		return io.EOF
	}
	f.Time, f.Vehicles = s.sim.Time(), f.Vehicles[:0]
	defer s.setTypes(f)
	if s.sumo != nil {
		return s.sumo.Explain(s.readSUMO(ctx, f))
	}
	for i, v := range s.vehicles {
		if state := s.sim.State(i); !state.Gone {
			f.Vehicles = append(f.Vehicles, Vehicle{ID: v.ID, X: state.X, Y: state.Y, Speed: state.Speed})
		}
	}
	s.advance()
	return ctx.Err()
}

// advance brings the model to the next frame, and reports whether it did.
func (s *PlatoonSource) advance() bool {
	if s.frame++; s.frame == s.frames || s.waits {
		return false
	}
	s.sim.Step()
	return true
}

func (s *PlatoonSource) readSUMO(ctx context.Context, f *Frame) error {
	steps := s.sumo.steps
	if s.frame == 0 {
		s.pilot.Start(&s.commands)
		if err := steps.Advance(ctx, &s.commands); err != nil {
			return err
		}
	}
	err := steps.Read(ctx, &s.commands, func() bool {
		more := s.advance()
		if more {
			s.pilot.Steer(&s.commands, steps.IDs)
		}
		return more
	})
	if err == nil && s.frame == 1 {
		err = s.checkStarted()
	}
	s.sumo.fill(f)
	leavers := s.pilot.Leavers(f.Time)
	f.Vehicles = slices.DeleteFunc(f.Vehicles, func(v Vehicle) bool { return slices.Contains(leavers, v.ID) })
	return err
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
