package platoon

import (
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// signalOf returns the light of one connection, and notes its program for SUMO.
func (p *Layout) signalOf(n *network.Network, c *network.Connection) mobility.Signal {
	own := n.Programs[c.Signal]
	if own == nil || c.LinkIndex < 0 {
		return mobility.Signal{}
	}
	i := slices.IndexFunc(p.programs, func(q *network.Program) bool { return q.Signal == c.Signal })
	if i < 0 {
		fixed := fixedTime(n, own, p.Begin)
		if !fixed.InNetwork {
			settleMutualYields(n, fixed)
		}
		i, p.programs = len(p.programs), append(p.programs, fixed)
	}
	if own.Type == "off" {
		return mobility.Signal{}
	}
	signal := mobility.Signal{Offset: p.programs[i].Offset - p.Begin}
	for _, phase := range p.programs[i].Phases {
		signal.Phases = append(signal.Phases, mobility.Phase{Duration: phase.Duration, Light: lightOf(phase.State[c.LinkIndex])})
	}
	return signal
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

// fixedTime returns the plain cycle that a program stands for. The paper's
// leaders know when green will end, so no phase may depend on the traffic.
func fixedTime(n *network.Network, own *network.Program, begin float64) *network.Program {
	fixed := &network.Program{Signal: own.Signal, ID: "crosstalk-fixed"}
	if own.Type == "off" {
		fixed.Phases = []network.Phase{{Duration: 3600, State: strings.Repeat("o", n.LinkCounts()[own.Signal])}}
		return fixed
	}
	phases, total := slices.Clone(own.Phases), 0.0
	for i := range phases {
		if own.Type == "NEMA" { // its durations are placeholders
			phases[i].Duration = max(phases[i].MaxDur, 1)
		}
		total += phases[i].Duration
	}
	// SUMO finds the first phase as if none were skipped, and heeds Next from there on.
	i := 0
	fixed.Offset = own.Offset + total*math.Floor((begin-own.Offset)/total)
	for ; i < len(phases)-1 && fixed.Offset+phases[i].Duration <= begin; i++ {
		fixed.Offset += phases[i].Duration
	}
	var order []int
	for !slices.Contains(order, i) {
		order = append(order, i)
		if next := phases[i].Next; own.Type == "static" && len(next) > 0 {
			i = next[0]
		} else {
			i = (i + 1) % len(phases)
		}
	}
	for k, phase := range order {
		if k < slices.Index(order, i) { // it never comes again, so the cycle begins after it
			fixed.Offset += phases[phase].Duration
		} else {
			fixed.Phases = append(fixed.Phases, phases[phase])
		}
	}
	fixed.InNetwork = own.InNetwork && own.Type == "static" && len(fixed.Phases) == len(own.Phases)
	return fixed
}

// warnOfSignals tells where the lights are not what a user may expect.
func (p *Layout) warnOfSignals(n *network.Network) {
	var adaptive, stuck []string
	for _, fixed := range p.programs {
		if kind := n.Programs[fixed.Signal].Type; kind != "static" && kind != "off" {
			adaptive = append(adaptive, fixed.Signal)
		}
	}
	if len(adaptive) > 0 {
		p.warnf("signals that adapt to traffic run as fixed-time plans, with their nominal phase durations: %s", format.List(adaptive, namesInWarning))
	}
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

func (p *Layout) signalsFile() []byte {
	d := xmlout.New("additional")
	for _, program := range p.programs {
		if !program.InNetwork {
			writeProgram(d, program)
		}
	}
	return d.Bytes()
}

// settleMutualYields gives priority to the earlier of two links that would yield
// to each other. netconvert makes such phases at joined signals, and SUMO runs
// them from a network but refuses them from an additional file.
func settleMutualYields(n *network.Network, p *network.Program) {
	for _, j := range n.Junctions {
		var links []*network.Connection
		for _, l := range j.Incoming {
			for _, c := range l.Out {
				if c.Signal == p.Signal && l.Edge.To == j {
					links = append(links, c)
				}
			}
		}
		for i, a := range links {
			for _, b := range links[i+1:] {
				if a.YieldsTo(b) && b.YieldsTo(a) {
					putFirst(p, a.LinkIndex, b.LinkIndex)
				}
			}
		}
	}
}

// putFirst gives one link a full green wherever it and the other both yield.
func putFirst(p *network.Program, link, other int) {
	for i, phase := range p.Phases {
		if s := phase.State; lightOf(s[link]) == mobility.Yield && lightOf(s[other]) == mobility.Yield {
			p.Phases[i].State = s[:link] + "G" + s[link+1:]
		}
	}
}

func writeProgram(d *xmlout.Document, p *network.Program) {
	d.Open("tlLogic", "id", p.Signal, "type", "static", "programID", p.ID, "offset", xmlout.Number(p.Offset))
	for _, phase := range p.Phases {
		d.Add("phase", "duration", xmlout.Number(phase.Duration), "state", phase.State)
	}
	d.Close()
}
