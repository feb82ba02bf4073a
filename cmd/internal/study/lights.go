package study

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// light is a signal whose state is known in advance for each time of the run.
type light struct {
	signal string
	state  func(time float64) string
}

// unplannedSignals lists, sorted, the signals whose state only SUMO knows. The
// others follow their plan, and asking for them would only slow SUMO down.
func (st *Study) unplannedSignals() (ids []string) {
	if st.Kind != runfolder.KindTraffic || st.Scenario == nil {
		return nil
	}
	net, _ := st.Scenario.Network() // Open has read it
	for id, p := range net.Programs {
		jumps := slices.ContainsFunc(p.Phases, func(phase scenarios.Phase) bool { return len(phase.Next) > 0 })
		if p.Type != "static" || jumps || st.Connect != "" {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// planned is a signal's state by its plan.
func planned(p *scenarios.Program, time float64) string {
	cycle := 0.0
	for _, phase := range p.Phases {
		cycle += phase.Duration
	}
	into := time - p.Offset + 1e-6 // a switch at 42 s shows at 42 s despite rounding
	into -= cycle * math.Floor(into/cycle)
	for _, phase := range p.Phases {
		if into -= phase.Duration; into < 0 {
			return phase.State
		}
	}
	return ""
}

// lightSink records the changes of the given lights, and of those that SUMO reports.
func lightSink(lights []light, folder *runfolder.Writer) bridge.SinkFunc {
	shown := map[string]string{}
	var now []bridge.Signal
	return func(s *bridge.Step) error {
		now = append(now[:0], s.Signals...)
		for _, l := range lights {
			now = append(now, bridge.Signal{ID: l.signal, State: l.state(s.Time)})
		}
		for _, signal := range now {
			if signal.State == shown[signal.ID] {
				continue
			}
			shown[signal.ID] = signal.State
			if err := folder.WriteLight(runfolder.LightChange{Time: s.Time, Signal: signal.ID, State: signal.State}); err != nil {
				return err
			}
		}
		return nil
	}
}
