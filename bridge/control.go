package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/pilot"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// ControlOptions say how [StartControlled] runs a scenario. The step must be a
// multiple of [control.Step]. Under [MobilityFollow], SUMO's model CC drives the
// followers at that control step. [MobilitySUMO] has no control law; it is for
// [StartPlatoons].
type ControlOptions struct {
	PlatoonOptions
	Control control.Params
	Class   int // the access category of the beacons
	// Rehearse, if set, must Run the source that it is given: the same platoons
	// under MobilityPaper. This run then gets and loses the same beacons as that
	// one. Without it, a millimetre's difference in a position could change which
	// beacons are lost, and two mobilities could not be compared.
	Rehearse func(*ControlledSource) error
}

// ControlledSource is the [Listener] of platoons that drive by package control.
// It needs the receptions from each follower's predecessor and leader. To follow
// [ControlledSource.Sim] step by step, embed the source in a Listener of your own.
type ControlledSource struct {
	*PlatoonSource
	scenario *scenarios.Platoons
	model    *controlModel
	class    int32
	cc       bool // SUMO takes every control step
	apart    float64
	bySlot   []int // the vehicle of each radio; −1 for others
	scratch  []beaconFate

	// A rehearsal keeps the fates of its beacons by frame, for the run that replays them.
	fates              [][]beaconFate
	recording, replays bool
}

// beaconFate is a beacon between two vehicles. A lost one is received at NaN.
type beaconFate struct {
	from, to            int
	generated, received float64
}

// controlModel gives a control.Sim the steps and states of a mobility.Sim.
type controlModel struct {
	*control.Sim
	vehicles []mobility.Vehicle
	steps    int // control steps in one of the run's
}

func (m *controlModel) Step() {
	for range m.steps {
		m.Sim.Step()
	}
}

func (m *controlModel) State(i int) mobility.State {
	s, path := m.Sim.State(i), m.vehicles[i].Path
	return mobility.State{Path: path, Distance: s.Distance, Pose: path.At(s.Distance), Speed: s.Speed, Accel: s.Accel, Gone: s.Gone}
}

// StartControlled starts a scenario from [scenarios.StraightPlatoon] or
// [scenarios.Platoons.Controlled], and SUMO unless the mobility needs none.
func StartControlled(ctx context.Context, p *scenarios.Platoons, o ControlOptions) (*ControlledSource, error) {
	steps, whole := control.Steps(o.Step)
	switch {
	case !whole:
		return nil, fmt.Errorf("the step must be a multiple of the control step of %g s, not %g s", control.Step, o.Step)
	case o.Mobility == MobilitySUMO:
		return nil, errors.New("under the mobility sumo no control law drives; choose paper, replay or follow")
	}
	sim, err := control.NewSim(o.Control, p.Params, p.Vehicles)
	if err != nil {
		return nil, err
	}
	s := &ControlledSource{scenario: p, model: &controlModel{sim, p.Vehicles, steps}, class: int32(o.Class), cc: o.Mobility == MobilityFollow}
	if o.Rehearse != nil {
		if s.fates, err = rehearse(ctx, p, o); err != nil {
			return nil, err
		}
		s.replays = true
	}
	setup := scenarios.SUMOSetup{Step: o.Step}
	if s.cc {
		setup.Step, setup.Control = control.Step, &o.Control
	}
	if s.PlatoonSource, err = startPlatoons(ctx, p, s.model, o.PlatoonOptions, setup); err != nil {
		return nil, err
	}
	s.waits = true
	if s.cc {
		s.pilot = pilot.NewCC(p, sim, o.Control, o.Followers)
	}
	return s, nil
}

func rehearse(ctx context.Context, p *scenarios.Platoons, o ControlOptions) ([][]beaconFate, error) {
	run := o.Rehearse
	o.Mobility, o.Background, o.Rehearse = MobilityPaper, false, nil
	s, err := StartControlled(ctx, p, o)
	if err != nil {
		return nil, err
	}
	s.recording = true
	if err = run(s); err == nil && len(s.fates) != s.frames {
		err = fmt.Errorf("the rehearsal ended after %d of %d steps", len(s.fates), s.frames)
	}
	return s.fates, err
}

// Sim returns the computed platoons, to read their states and their safety.
func (s *ControlledSource) Sim() *control.Sim { return s.model.Sim }

// Apart returns how far, in m, any of SUMO's vehicles has been from its computed one.
func (s *ControlledSource) Apart() float64 { return s.apart }

// Listen implements [Listener].
func (s *ControlledSource) Listen(step *Step) error {
	s.bySlot = append(s.bySlot, make([]int, step.Radio.Slots-len(s.bySlot))...)
	for _, node := range step.Radio.Nodes {
		if node.Fresh {
			s.bySlot[node.Slot] = -1
			if i, ok := s.scenario.Index(node.ID); ok {
				s.bySlot[node.Slot] = i
			}
		}
	}
	fates := s.scratch[:0]
	add := func(from, to, class int32, generated, received float64) {
		if sender, receiver := s.bySlot[step.Radio.Nodes[from].Slot], s.bySlot[step.Radio.Nodes[to].Slot]; class == s.class && sender >= 0 && receiver >= 0 {
			fates = append(fates, beaconFate{sender, receiver, generated, received})
		}
	}
	if s.replays {
		fates = s.fates[s.frame-1]
	} else {
		for _, r := range step.Result.Receptions {
			add(r.From, r.To, r.Class, r.Generated, r.Received)
		}
		for _, m := range step.Missed {
			add(m.From, m.To, m.Class, m.Time, math.NaN())
		}
		s.scratch = fates
	}
	for _, f := range fates {
		if math.IsNaN(f.received) {
			s.model.Lose(f.from, f.to, f.generated)
		} else {
			s.model.Receive(f.from, f.to, f.generated, f.received)
		}
	}
	if s.recording {
		s.fates = append(s.fates, slices.Clone(fates))
	}
	return nil
}

// Next implements [Source].
func (s *ControlledSource) Next(ctx context.Context, f *Frame) error {
	if s.frame == s.frames {
		return io.EOF
	}
	if s.frame > 0 {
		s.model.Losses() // The list must not grow if nobody reads it.
		if err := s.move(ctx); err != nil {
			return s.sumo.Explain(err)
		}
	}
	if err := s.PlatoonSource.Next(ctx, f); err != nil || s.sumo == nil {
		return err
	}
	for _, v := range f.Vehicles {
		if i, ok := s.scenario.Index(v.ID); ok {
			at := s.model.State(i)
			s.apart = max(s.apart, math.Hypot(v.X-at.X, v.Y-at.Y))
		}
	}
	return nil
}

// move takes the model to the next frame, and leaves SUMO working on that frame.
func (s *ControlledSource) move(ctx context.Context) error {
	if !s.cc {
		s.model.Step()
		if s.sumo == nil {
			return nil
		}
		s.pilot.Steer(&s.commands, s.sumo.steps.IDs)
		return s.sumo.steps.Advance(ctx, &s.commands)
	}
	for left := s.model.steps; ; left-- {
		s.model.Sim.Step()
		s.pilot.Steer(&s.commands, nil)
		if left == 1 {
			return s.sumo.steps.Advance(ctx, &s.commands)
		}
		if err := s.sumo.steps.Skip(ctx, &s.commands); err != nil {
			return err
		}
	}
}
