package study

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Input is the INPUT of the command line. Its network is read once, however
// many studies are made of it.
type Input struct {
	path     string              // empty for the paper's intersection
	scenario *scenarios.Scenario // nil for that and for a trace

	// What the expected studies would run by themselves: a .sumocfg's own traffic, or platoons.
	anyTraffic, anyPlatoons bool
}

// Expect announces a study whose results will stand beside the others'. If one of
// them has platoons, all get platoons, so that no setting swaps the traffic as a side effect.
func (in *Input) Expect(s settings.Settings) {
	traffic := ownTraffic(in.scenario, s)
	in.anyTraffic, in.anyPlatoons = in.anyTraffic || traffic, in.anyPlatoons || !traffic
}

// OpenInput finds out what the path holds.
func OpenInput(path string) (in *Input, err error) {
	in = &Input{path: path}
	if path == "" {
		return in, nil
	}
	if err := checkKind(path); err != nil {
		return nil, err
	}
	if scenarios.IsScenario(path) {
		in.scenario, err = scenarios.Open(path)
	}
	return in, err
}

// checkKind refuses what is missing, or is meant for another flag or command.
func checkKind(path string) error {
	_, err := os.Stat(path)
	_, notRun := os.Stat(filepath.Join(path, runfolder.SummaryFile))
	switch {
	case err != nil && path == "-":
		return fault.Inputf("to read a trace from standard input, give /dev/stdin")
	case err != nil:
		return fault.Inputf("cannot read the input: %w; give a .sumocfg, a .net.xml, an imported folder or a trace", err)
	case strings.EqualFold(filepath.Ext(path), ".toml"):
		return fault.Inputf("%s holds settings, not vehicles; give it with --config", path)
	case notRun == nil:
		if _, err := scenarios.Open(path); err != nil { // an imported folder may hold a run too
			return fault.Inputf("%s holds the results of a run; `crosstalk report` opens it, and its metrics.csv serves as a trace", path)
		}
	}
	return nil
}

// Files lists the files that the input consists of.
func (in *Input) Files() []string {
	files := []string{in.path}
	if sc := in.scenario; sc != nil {
		files = slices.Concat([]string{sc.Config, sc.Net}, sc.Routes, sc.Additional)
	}
	return slices.DeleteFunc(files, func(path string) bool { return path == "" })
}

// MovementKey is equal for settings under which the input's vehicles move alike.
func (in *Input) MovementKey(s settings.Settings) string {
	persons := settings.Radio{PersonsRate: s.Radio.PersonsRate} // Only those with a radio are in the frames.
	if in.path != "" && in.scenario == nil {
		if persons.PersonsRate == 0 || persons.PersonsRate == 1 { // The trace is then the same under every seed.
			s.Seed = 0
		}
		return fmt.Sprintf("%#v", settings.Settings{Step: s.Step, Duration: s.Duration, Trace: s.Trace, Radio: persons, Seed: s.Seed})
	}
	persons.Parked = s.Radio.Parked // See parkedFromStart.
	// Only with these do the frames have classes.
	if len(s.Radio.Equipped) > 0 || s.HasStations() {
		persons.Equipped = []string{"any"}
	}
	bodies := s.Hearing.Blocks()
	traffic := !in.anyPlatoons && ownTraffic(in.scenario, s) // The area can decide that.
	s.Model, s.Radio, s.Hearing, s.Packet = "", persons, settings.Hearing{}, settings.Packet{}
	s.Messages, s.Stations, s.Warmup, s.Require = settings.Messages{}, nil, 0, settings.Require{}
	s.Sidelink = settings.Sidelink{}
	s.Area, s.Output, s.Report, s.Compare = settings.Area{}, settings.Output{}, settings.Report{}, settings.Compare{}
	return fmt.Sprintf("%t %t %#v", traffic, bodies, s)
}
