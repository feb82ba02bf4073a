package study

import (
	"fmt"
	"os"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/fault"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// Input is the INPUT of the command line. Its network is read once, however
// many studies are made of it.
type Input struct {
	path     string              // empty for the paper's intersection
	scenario *scenarios.Scenario // nil for that and for a trace
}

// OpenInput finds out what the path holds.
func OpenInput(path string) (in *Input, err error) {
	in = &Input{path: path}
	if path == "" {
		return in, nil
	}
	if _, err := os.Stat(path); err != nil {
		return nil, fault.BadInput("cannot read the input: %w; give a .sumocfg, a .net.xml, an imported folder or a trace", err)
	}
	if scenarios.IsScenario(path) {
		in.scenario, err = scenarios.Open(path)
	}
	return in, err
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
	if in.path != "" && in.scenario == nil { // a trace is the same under every seed
		return fmt.Sprintf("%#v", settings.Settings{Step: s.Step, Duration: s.Duration, Trace: s.Trace})
	}
	// Whether there is an area decides what a .sumocfg's junction means.
	area := s.Junction != "" && s.Area.Radius > 0 && s.Area.Junction == ""
	s.Model, s.Radio, s.Hearing, s.Packet = "", settings.Radio{}, settings.Hearing{}, settings.Packet{}
	s.Area, s.Output, s.Report, s.Compare = settings.Area{}, settings.Output{}, settings.Report{}, settings.Compare{}
	return fmt.Sprintf("%t %#v", area, s)
}
