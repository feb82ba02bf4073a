package study

import (
	"cmp"
	"context"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// platoonDuration is the length in s of the paper's plots.
const platoonDuration = 30

func (st *Study) resolvePlatoons() error {
	s := &st.Settings
	if st.Scenario == nil && s.Junction != "" {
		return fault.Inputf("junction %q needs a network; give a .net.xml, a .sumocfg or an imported folder as the input", s.Junction)
	}
	if s.Platoon.Background && !s.Straight() && (st.Scenario == nil || st.Scenario.Config == "") {
		st.note("platoon.background adds no vehicle, since the input has no traffic of its own; give a .sumocfg or an imported folder")
	}
	s.Duration = cmp.Or(s.Duration, platoonDuration)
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
	if st.source.platoons == nil {
		return nil
	}
	if st.Platoons, err = st.source.platoons(st); err != nil {
		return err
	}
	if st.hasLaw() && !st.Settings.Straight() { // A law starts its followers at its own gaps.
		if st.Platoons, err = st.Platoons.Controlled(st.controlParams(), uint64(st.Settings.Seed)); err != nil {
			return err
		}
	}
	st.notePlatoonStep()
	st.noteEarlyEnd()
	st.Notes = append(st.Notes, st.Platoons.Warnings...)
	return nil
}

func (st *Study) paperPlatoons() (*scenarios.Platoons, error) {
	return scenarios.PaperPlatoons(st.Settings.Movement(), uint64(st.Settings.Seed))
}

func (st *Study) straightPlatoon() (*scenarios.Platoons, error) {
	return scenarios.StraightPlatoon(st.Settings.Movement(), st.controlParams(), st.Settings.Duration)
}

func (st *Study) junctionPlatoons() (_ *scenarios.Platoons, err error) {
	s := &st.Settings
	if st.input.anyTraffic {
		st.note("some of these runs have platoons, so all have; none runs the scenario's own traffic alone")
	} else if s.Junction == "" && !s.Platoon.Background && !st.Scenario.Imported && len(st.Scenario.Routes) > 0 {
		st.note("under --mobility %s, platoons drive in place of the scenario's own traffic; platoon.background = true keeps both", s.Mobility)
	}
	if s.Junction, err = st.chooseJunction(); err != nil {
		return nil, err
	}
	return scenarios.JunctionPlatoons(st.Scenario, s.Junction, s.Movement(), uint64(s.Seed))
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

func (st *Study) startPlatoons(ctx context.Context, dir string, m *Movement) error {
	s, f := st.Settings, st.Settings.Follow
	options := bridge.PlatoonOptions{
		Mobility: bridge.Mobility(s.Mobility), Step: s.Step, Duration: s.Duration,
		Followers:  scenarios.FollowerParams{Accel: f.Accel, Decel: f.Decel, MaxSpeed: f.MaxSpeed, Headway: f.Headway, MinGap: f.MinGap, Length: f.Length},
		Background: s.Platoon.Background, SUMO: st.sumoOptions(dir, m),
	}
	if st.hasLaw() {
		return st.startControlled(ctx, options, m)
	}
	platoons, err := bridge.StartPlatoons(ctx, st.Platoons, options)
	if err == nil {
		m.Source, m.Frames, m.SUMO = platoons, platoons.Frames(), platoons.SUMO()
	}
	return err
}
