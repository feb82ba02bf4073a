package study

import (
	"context"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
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
		kind: runfolder.KindTraffic, chosen: (*Study).runsOwnTraffic,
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
func wantsRules(s settings.Settings) bool { return s.Mobility != "auto" && s.Mobility != "sumo" }

// ownTraffic tells whether the settings ask for a scenario's own traffic: that of
// a user's .sumocfg, or of an import if control.share is given. A junction asks
// for platoons, unless its only use can be to centre an area.
func ownTraffic(sc *scenarios.Scenario, s settings.Settings) bool {
	if sc == nil || sc.Config == "" || sc.Imported && !s.WantsShare() || wantsRules(s) {
		return false
	}
	needsPlatoons := !s.WantsShare() && (s.Controlled() || s.Platoon.Background)
	return s.Junction == "" || lacksCentre(s.Area) && !needsPlatoons
}

func (st *Study) runsOwnTraffic() bool {
	return !st.input.anyPlatoons && ownTraffic(st.Scenario, st.Settings)
}

// noteUnusedTables names the settings that were changed, and that this source never reads.
func (st *Study) noteUnusedTables() {
	var tables []string
	if st.Platoons == nil {
		tables = append(tables, "intersection", "platoon", "vehicle", "follow")
	}
	if !st.hasTrace() {
		tables = append(tables, "trace")
	}
	var unused []string
	for _, d := range st.Settings.Differences(settings.Defaults()) {
		if table, _, _ := strings.Cut(d.Key, "."); slices.Contains(tables, table) {
			unused = append(unused, d.Key)
		}
	}
	if unused != nil {
		st.note("these settings are for platoons or traces, which this run does not have, and have no effect: %s", strings.Join(unused, ", "))
	}
}

func (st *Study) resolveJoined() error {
	if ownTraffic(st.Scenario, st.Settings) {
		st.centreArea()
	}
	if st.hasTrace() || wantsRules(st.Settings) || st.Settings.Junction != "" {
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

// centreArea makes the junction the centre of the area, where no platoons drive on it.
func (st *Study) centreArea() {
	if s := &st.Settings; s.Junction != "" {
		s.Area.Junction, s.Junction = s.Junction, ""
	}
}

func (st *Study) resolveTraffic() error {
	s := &st.Settings
	if s.Junction != "" {
		st.note("with an area, junction %q is only its centre, and the scenario's own traffic runs; --mobility replay puts platoons there", s.Junction)
	}
	st.centreArea()
	s.Mobility = "sumo"
	if !s.SeedGiven { // The scenario's seed gives the traffic that SUMO alone would.
		s.Seed = st.Scenario.Seed
	}
	_, err := bridge.FindSUMO(s.SUMO.Binary, st.GUI)
	return err
}
