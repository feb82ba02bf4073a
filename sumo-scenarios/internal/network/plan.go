package network

import (
	"math"
	"slices"
)

// Off is the id and the type of the program of a signal that is switched off.
const Off = "off"

// Plan is what a signal shows from the network's begin time on, if no phase depends on the traffic.
type Plan struct {
	Cycles []Cycle // in the order of their times; never empty
	// Adaptive says that SUMO would fit the phases to the traffic. Here they have their nominal durations,
	// and those of a NEMA controller their longest.
	Adaptive bool
	// Stretched says that SUMO would spread a switch of program over several phases. Here one phase is held.
	Stretched bool
	// InNetwork says that SUMO runs the same program from the network file alone.
	InNetwork bool
	// Missing says that the plan ends early, at a switch to a program that is not loaded.
	Missing bool
}

// Cycle is a list of phases that repeats from the time From until the next cycle.
type Cycle struct {
	From   float64
	Offset float64 // a time at which the first phase begins
	Phases []Phase
	Off    bool
}

// timeSlack makes a switch that is due at 42 s show at 42 s despite rounding.
const timeSlack = 1e-6

// StateAt returns the signal's state at a time of the scenario's clock.
func (p *Plan) StateAt(time float64) string {
	c := &p.Cycles[0]
	for i := 1; i < len(p.Cycles) && p.Cycles[i].From <= time+timeSlack; i++ {
		c = &p.Cycles[i]
	}
	i, _ := phaseAt(c.Phases, c.Offset, time)
	return c.Phases[i].State
}

// phaseAt returns the phase that a plain cycle is in at a time, and when that phase began.
func phaseAt(phases []Phase, offset, time float64) (i int, start float64) {
	total := CycleTime(phases)
	start = offset + total*math.Floor((time+timeSlack-offset)/total)
	for ; i < len(phases)-1 && start+phases[i].Duration <= time+timeSlack; i++ {
		start += phases[i].Duration
	}
	return i, start
}

// CycleTime is the sum of the phases' durations.
func CycleTime(phases []Phase) (total float64) {
	for _, p := range phases {
		total += p.Duration
	}
	return total
}

// Plan works out what a signal of n.Programs shows. As in SUMO, all its programs
// run from the begin time on, and a switch only changes which of them is shown.
func (n *Network) Plan(signal string) *Plan {
	active := n.Programs[signal]
	plan := &Plan{InNetwork: active.InNetwork && len(n.switches[signal]) == 0}
	offsets := map[*Program]float64{} // of the programs that a switch has shifted
	offsetOf := func(p *Program) float64 {
		if offset, shifted := offsets[p]; shifted {
			return offset
		}
		return p.Offset
	}
	show := func(p *Program, from float64) {
		plan.Adaptive = plan.Adaptive || p.Type != "static" && p.Type != Off
		for _, c := range n.cycles(p, offsetOf(p)) {
			c.From = max(c.From, from)
			plan.add(c)
		}
		active = p
	}
	show(active, n.Begin)
	held := n.Begin // until when a phase is held; SUMO finds no switching point in it
	for _, s := range n.switches[signal] {
		to := n.program(signal, s.to)
		if to == nil {
			plan.Missing = true
			break
		}
		if (s.procedure == "GSP" || s.procedure == "Stretch") && active.Type != Off && to.Type != Off {
			s.time = active.nextSwitchPoint(offsetOf(active), max(s.time, held))
			if s.synchron { // The new program waits at its switching point until its own clock gets there.
				i, start := phaseAt(to.Phases, 0, to.switchPoint)
				plan.add(Cycle{From: s.time, Phases: []Phase{to.Phases[i]}})
				s.time, plan.Stretched = to.nextSwitchPoint(offsetOf(to), s.time), plan.Stretched || s.procedure == "Stretch"
				held = s.time - to.switchPoint + start + to.Phases[i].Duration
			} else {
				offsets[to] = s.time - to.switchPoint
			}
		}
		show(to, s.time)
	}
	return plan
}

// add ends the plan with a cycle, which replaces those that would not begin before it.
func (p *Plan) add(c Cycle) {
	p.Cycles = append(slices.DeleteFunc(p.Cycles, func(old Cycle) bool { return old.From >= c.From }), c)
}

// nextSwitchPoint returns the first time from now on at which a program is at its switching point.
func (p *Program) nextSwitchPoint(offset, now float64) float64 {
	total := CycleTime(p.Phases)
	return offset + p.switchPoint + total*math.Ceil((now-timeSlack-offset-p.switchPoint)/total)
}

// cycles returns the phases that a program goes through only once, if any, and then those that it repeats.
func (n *Network) cycles(p *Program, offset float64) []Cycle {
	if p.Type == Off {
		return []Cycle{{From: n.Begin, Phases: []Phase{{Duration: 3600, State: n.offState(p.Signal)}}, Off: true}}
	}
	phases := slices.Clone(p.Phases)
	if p.nema != nil {
		phases, offset = p.nema.fixedCycle(n.Begin, offset)
	}
	// SUMO finds the first phase as if none were skipped, and heeds Next from there on.
	i, start := phaseAt(phases, offset, n.Begin)
	var order []Phase
	place := map[int]int{} // of a phase in order
	for seen := false; !seen; _, seen = place[i] {
		place[i], order = len(order), append(order, phases[i])
		if next := phases[i].Next; len(next) > 0 {
			i = next[0]
		} else {
			i = (i + 1) % len(phases)
		}
	}
	once, repeated := order[:place[i]], order[place[i]:]
	if len(once) == 0 {
		return []Cycle{{From: n.Begin, Offset: start, Phases: repeated}}
	}
	later := start + CycleTime(once)
	return []Cycle{{From: n.Begin, Offset: start, Phases: once}, {From: later, Offset: later, Phases: repeated}}
}

// offState is what a signal shows when it is off: O for the links with priority, and o for the others.
func (n *Network) offState(signal string) string {
	state := slices.Repeat([]byte{'O'}, n.linkCount(signal))
	for _, c := range n.links[signal] {
		if c.Minor {
			state[c.LinkIndex] = 'o'
		}
	}
	return string(state)
}

// Links returns the connections that a signal controls, in the order of the file.
func (n *Network) Links(signal string) []*Connection { return n.links[signal] }

// linkCount returns how many letters the states of a signal need.
func (n *Network) linkCount(signal string) (count int) {
	for _, c := range n.links[signal] {
		count = max(count, c.LinkIndex+1)
	}
	return count
}
