package network

import (
	"cmp"
	"slices"
	"strings"
)

// A NEMA controller runs two rings of phases side by side. Two barriers cut each
// ring in two sides, and the rings cross a barrier together. Under full demand
// every phase has its longest green, and then its yellow and its all-red.

// nema holds what only a NEMA program has.
type nema struct {
	phases []nemaPhase
	params map[string]string
}

type nemaPhase struct {
	name, state        string
	green, yellow, red float64 // s
}

// nemaTurn is a phase with its place in the cycle, in s.
type nemaTurn struct {
	nemaPhase
	start, end float64
}

func (c *nema) list(key string) []string {
	return strings.FieldsFunc(c.params[key], func(r rune) bool { return r == ',' || r == ' ' })
}

// coordinated lists the phases that the offset refers to.
func (c *nema) coordinated() []string {
	if names := c.list("coordinatePhases"); len(names) > 0 {
		return names
	}
	return c.list("barrier2Phases")
}

// sides returns a ring's phases up to its first barrier, and those after it.
func (c *nema) sides(ring string) (sides [2][]nemaPhase) {
	barriers := append(c.list("barrierPhases"), c.list("barrier2Phases")...)
	if c.params["barrier2Phases"] == "" {
		barriers = append(barriers, c.coordinated()...)
	}
	side := 0
	for _, name := range slices.Compact(c.list(ring)) {
		if k := slices.IndexFunc(c.phases, func(p nemaPhase) bool { return p.name == name }); k >= 0 {
			sides[side] = append(sides[side], c.phases[k])
		}
		if slices.Contains(barriers, name) {
			side = 1
		}
	}
	return sides
}

// turns lays out one cycle under full demand.
func (c *nema) turns() (turns []nemaTurn, cycle float64) {
	rings := [][2][]nemaPhase{c.sides("ring1"), c.sides("ring2")}
	if rings[0][0] == nil { // SUMO refuses a program without rings.
		rings = [][2][]nemaPhase{{c.phases}}
	}
	for side := range 2 {
		var lasts []int // the turn of each ring that reaches the barrier
		barrier := cycle
		for _, ring := range rings {
			time := cycle
			for _, p := range ring[side] {
				turns = append(turns, nemaTurn{p, time, time + p.green + p.yellow + p.red})
				time = turns[len(turns)-1].end
			}
			if time > cycle {
				lasts, barrier = append(lasts, len(turns)-1), max(barrier, time)
			}
		}
		for _, k := range lasts { // The ring that is done first rests in green.
			turns[k].end = barrier
		}
		cycle = barrier
	}
	return turns, cycle
}

// fixedCycle returns the plain phases that the controller shows under full demand,
// and a time at which the first begins. Only a coordinated one heeds its offset.
func (c *nema) fixedCycle(begin, offset float64) (phases []Phase, start float64) {
	turns, cycle := c.turns()
	changes := []float64{cycle}
	for _, t := range turns {
		changes = append(changes, t.start, t.end-t.red-t.yellow, t.end-t.red)
	}
	slices.Sort(changes)
	changes = slices.CompactFunc(changes, func(a, b float64) bool { return max(a-b, b-a) < timeSlack })
	for k, to := range changes[1:] {
		phases = append(phases, Phase{Duration: to - changes[k], MaxDur: to - changes[k], State: nemaState(turns, (changes[k]+to)/2)})
	}
	if !slices.Contains([]string{"true", "1", "yes", "on", "x"}, strings.ToLower(c.params["coordinate-mode"])) {
		return phases, begin
	}
	turns = slices.DeleteFunc(turns, func(t nemaTurn) bool { return !slices.Contains(c.coordinated(), t.name) })
	switch {
	case len(turns) == 0:
		return phases, offset
	case strings.Contains(c.params["controllerType"], "170"): // It counts from the end of the coordinated phases.
		return phases, offset - slices.MinFunc(turns, func(a, b nemaTurn) int { return cmp.Compare(a.end, b.end) }).end
	}
	return phases, offset - slices.MinFunc(turns, func(a, b nemaTurn) int { return cmp.Compare(a.start, b.start) }).start
}

// nemaState joins the rings' lights at a time in the cycle. As in SUMO, a link
// follows the phase that gives it priority, and otherwise the one that allows it most.
func nemaState(turns []nemaTurn, time float64) string {
	const byPermission = "rosOuygG"
	state := slices.Repeat([]byte{'r'}, len(turns[0].state))
	hasPriority := make([]bool, len(state))
	for _, t := range turns {
		if time < t.start || time >= t.end {
			continue
		}
		for link := range min(len(state), len(t.state)) {
			light := t.light(link, time)
			if t.state[link] == 'G' {
				state[link], hasPriority[link] = light, true
			} else if !hasPriority[link] && strings.IndexByte(byPermission, light) > strings.IndexByte(byPermission, state[link]) {
				state[link] = light
			}
		}
	}
	return string(state)
}

func (t *nemaTurn) light(link int, time float64) byte {
	switch green := t.state[link]; {
	case green != 'G' && green != 'g', time < t.end-t.red-t.yellow:
		return green
	case time < t.end-t.red:
		return 'y'
	}
	return 'r'
}
