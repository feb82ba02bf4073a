package study

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// source is one way in which a run's vehicles move.
type source struct {
	kind   string            // one of runfolder's
	chosen func(*Study) bool // whether the input and the settings ask for it
	// resolve refuses the settings that do not fit, and replaces "auto".
	resolve func(*Study) error
	// platoons lays them out. It is nil where the input brings its own vehicles.
	platoons func(*Study) (*scenarios.Platoons, error)
	start    func(st *Study, ctx context.Context, dir string, m *Movement) error
	// takesLaw is set if control.law can steer its vehicles.
	takesLaw bool
	// startsFirst starts it before the run folder is made: a bad trace should leave
	// no folder, and a joined SUMO decides the step. A SUMO of our own starts
	// afterwards, so that dying while it loads leaves a run.
	startsFirst bool
}

// sources lists every source of movement. A study takes the first that is chosen.
var sources = []source{
	{
		kind: runfolder.KindTraffic, chosen: func(st *Study) bool { return st.Connect != "" },
		resolve: (*Study).resolveJoined, start: (*Study).joinTraffic, startsFirst: true,
	},
	{
		kind: runfolder.KindTrace, chosen: (*Study).hasTrace,
		resolve: (*Study).resolveTrace, start: (*Study).startTrace, startsFirst: true,
	},
	{
		kind: runfolder.KindTraffic, chosen: (*Study).choosesMixed,
		resolve: (*Study).resolveMixed, start: (*Study).startMixed, takesLaw: true,
	},
	{
		kind: runfolder.KindTraffic, chosen: func(st *Study) bool { return st.offersOwnTraffic() && st.Settings.Junction == "" },
		resolve: (*Study).resolveTraffic, start: (*Study).startTraffic,
	},
	{
		kind: runfolder.KindJunction, chosen: func(st *Study) bool { return st.Scenario != nil },
		resolve: (*Study).resolvePlatoons, platoons: (*Study).junctionPlatoons, start: (*Study).startPlatoons, takesLaw: true,
	},
	{
		kind: runfolder.KindStraight, chosen: func(st *Study) bool { return st.Settings.Straight() },
		resolve: (*Study).resolvePlatoons, platoons: (*Study).straightPlatoon, start: (*Study).startPlatoons, takesLaw: true,
	},
	{
		kind: runfolder.KindIntersection, chosen: func(*Study) bool { return true },
		resolve: (*Study).resolvePlatoons, platoons: (*Study).paperPlatoons, start: (*Study).startPlatoons, takesLaw: true,
	},
}

func (st *Study) resolveSource() error {
	// With a .sumocfg, --junction and an area without a centre mean the traffic around that junction.
	if s := &st.Settings; st.offersOwnTraffic() && lacksCentre(s.Area) {
		s.Area.Junction, s.Junction = s.Junction, ""
	}
	for _, st.source = range sources {
		if st.source.chosen(st) {
			break
		}
	}
	st.Kind = st.source.kind
	return st.source.resolve(st)
}

func (st *Study) hasTrace() bool { return st.Scenario == nil && st.Input != "" }

// wantsRules tells whether the user chose a mobility that only platoons have.
func (st *Study) wantsRules() bool {
	return st.Settings.Mobility != "auto" && st.Settings.Mobility != "sumo"
}

// offersOwnTraffic tells whether the input is a user's .sumocfg, or an import whose
// traffic control.share asks for, under a mobility that can run it.
func (st *Study) offersOwnTraffic() bool {
	return st.Scenario != nil && st.Scenario.Config != "" && (!st.Scenario.Imported || st.Settings.WantsShare()) && !st.wantsRules()
}

func (st *Study) resolveJoined() error {
	if st.hasTrace() || st.wantsRules() || st.Settings.Junction != "" {
		return fault.Inputf("--connect follows the traffic of a running SUMO; leave out the trace, --mobility and --junction")
	}
	st.Settings.Mobility = "sumo"
	return nil
}

func (st *Study) resolveTrace() error {
	if st.Settings.Mobility != "auto" || st.Settings.Junction != "" || st.GUI {
		return fault.Inputf("%s is a trace, which moves its own vehicles; leave out --mobility, --junction and --gui", st.Input)
	}
	return nil
}

func (st *Study) resolveTraffic() error {
	s := &st.Settings
	s.Mobility = "sumo"
	if !s.SeedGiven { // The scenario's seed gives the traffic that SUMO alone would.
		s.Seed = st.Scenario.Seed
	}
	_, err := bridge.FindSUMO(s.SUMO.Binary, st.GUI)
	return err
}
