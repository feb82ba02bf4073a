package platoon

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// signalOf returns the light of one connection, and notes that its signal is on a path.
func (p *Layout) signalOf(c *network.Connection) mobility.Signal {
	n := p.source.Network
	if n.Programs[c.Signal] == nil {
		return mobility.Signal{}
	}
	if p.plans[c.Signal] == nil {
		p.plans[c.Signal] = fixedPlan(n, c.Signal)
	}
	var signal *mobility.Signal
	until := 0.0
	for _, cycle := range slices.Backward(p.plans[c.Signal].Cycles) {
		signal = &mobility.Signal{Offset: cycle.Offset - p.Begin, Next: signal, Until: until}
		for _, phase := range cycle.Phases {
			signal.Phases = append(signal.Phases, mobility.Phase{Duration: phase.Duration, Light: lightOf(phase.State[c.LinkIndex])})
		}
		until = cycle.From - p.Begin
	}
	return *signal
}

// lightOf reads a letter of a phase's state.
func lightOf(state byte) mobility.Light {
	switch state {
	case 'G', 'O':
		return mobility.Green
	case 'g', 's', 'o':
		return mobility.Yield
	case 'y', 'Y':
		return mobility.Yellow
	}
	return mobility.Red
}

// fixedPlan returns a signal's plan in a form that SUMO can load. The paper's
// leaders know when green will end, so no phase may depend on the traffic.
//
// netconvert lets some links of joined signals yield to each other. SUMO runs
// such phases from a network but refuses them from an additional file, so there
// the earlier link gets priority.
func fixedPlan(n *network.Network, signal string) *network.Plan {
	plan, links := n.Plan(signal), n.Links(signal)
	if plan.InNetwork && !plan.Adaptive {
		return plan
	}
	for i, a := range links {
		for _, b := range links[i+1:] {
			if a.From.Edge.To != nil && b.From.Edge.To != nil && a.YieldsTo(b) && b.YieldsTo(a) {
				putFirst(plan, min(a.LinkIndex, b.LinkIndex), max(a.LinkIndex, b.LinkIndex))
			}
		}
	}
	return plan
}

// putFirst gives one link a full green wherever it and the other both yield.
func putFirst(plan *network.Plan, link, other int) {
	for _, cycle := range plan.Cycles {
		for i, phase := range cycle.Phases {
			if s := phase.State; !cycle.Off && lightOf(s[link]) == mobility.Yield && lightOf(s[other]) == mobility.Yield {
				cycle.Phases[i].State = s[:link] + "G" + s[link+1:]
			}
		}
	}
}

// warnOfSignals tells where the lights are not what a user may expect.
func (p *Layout) warnOfSignals() {
	warn := func(text string, applies func(*network.Plan) bool) {
		signals := slices.DeleteFunc(slices.Sorted(maps.Keys(p.plans)), func(id string) bool { return !applies(p.plans[id]) })
		if len(signals) > 0 {
			p.warnf("%s: %s", text, format.List(signals, namesInWarning))
		}
	}
	warn("signals that adapt to traffic run as fixed-time plans, with their nominal phase durations", func(plan *network.Plan) bool { return plan.Adaptive })
	warn("signals that change their program by the procedure Stretch do so by GSP here, which holds one phase until the new program is in step",
		func(plan *network.Plan) bool { return plan.Stretched })
	warn("a WAUT switches signals to a program that is not loaded, at which SUMO would stop; here they keep the program before it",
		func(plan *network.Plan) bool { return plan.Missing })
	var stuck []string
	for _, path := range p.Paths {
		if slices.ContainsFunc(path.Crossings[:path.Main+1], staysRed) {
			stuck = append(stuck, path.Arm+"."+path.Lane)
		}
	}
	if len(stuck) > 0 {
		p.warnf("a signal program may be waiting for a script or a player, so load a timed one from an additional file of a .sumocfg; "+
			"these lanes get no green in the first ten minutes: %s", format.List(slices.Compact(stuck), namesInWarning))
	}
}

// staysRed finds the lights of programs that wait for a script or a player to switch them.
func staysRed(c mobility.Crossing) bool {
	for second := range 600 {
		if c.Signal.At(float64(second)) >= mobility.Yield {
			return false
		}
	}
	return true
}

// signalsFile has the plans that SUMO would not run by itself. It loads the
// scenario's own additional files only with the background traffic.
func (p *Layout) signalsFile(background bool) []byte {
	d, n := xmlout.New("additional"), p.source.Network
	for _, signal := range slices.Sorted(maps.Keys(n.Programs)) {
		plan := p.plans[signal]
		onPath := plan != nil
		if !onPath {
			plan = fixedPlan(n, signal)
		}
		if onPath && plan.Adaptive || !plan.InNetwork && (onPath || !background || plan.Cycles[0].Off) {
			writePlan(d, signal, plan)
		}
	}
	return d.Bytes()
}

// writePlan writes a program for each cycle, and a WAUT that switches between them.
func writePlan(d *xmlout.Document, signal string, plan *network.Plan) {
	var ids []string
	for i, cycle := range plan.Cycles {
		if cycle.Off {
			ids = append(ids, network.Off)
			continue
		}
		ids = append(ids, strings.TrimSuffix(fmt.Sprint("crosstalk-fixed.", i), ".0"))
		writeProgram(d, &network.Program{Signal: signal, ID: ids[i], Offset: cycle.Offset, Phases: cycle.Phases})
	}
	if len(ids) == 1 && ids[0] != network.Off {
		return
	}
	d.Open("WAUT", "id", "crosstalk."+signal, "refTime", "0", "startProg", ids[0])
	for i, cycle := range plan.Cycles[1:] {
		d.Add("wautSwitch", "time", xmlout.Number(cycle.From), "to", ids[i+1])
	}
	d.Close()
	d.Add("wautJunction", "wautID", "crosstalk."+signal, "junctionID", signal)
}

func writeProgram(d *xmlout.Document, p *network.Program) {
	d.Open("tlLogic", "id", p.Signal, "type", "static", "programID", p.ID, "offset", xmlout.Number(p.Offset))
	for _, phase := range p.Phases {
		d.Add("phase", "duration", xmlout.Number(phase.Duration), "state", phase.State)
	}
	d.Close()
}
