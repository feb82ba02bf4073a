package network

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// Program is the plan of one signal, which may control several junctions.
type Program struct {
	Signal, ID, Type string
	Offset           float64
	Phases           []Phase
	InNetwork        bool // SUMO runs the program like this from the network file alone

	switchPoint float64 // SUMO's GSP: the time in the cycle at which programs may be exchanged
	line        int     // in the file that it came from
	nema        *nema   // nil unless that is its type
}

// Phase is one step of a Program.
type Phase struct {
	Duration float64
	// State has a letter for each link index: G green, g green but yielding, y
	// yellow, r red, u red and yellow, s go after stopping, o blinking, O off.
	State  string
	MaxDur float64 // of an actuated phase; else Duration
	Next   []int   // the phases that may follow; empty for the next in order
}

// LoadPrograms puts the signal programs of an additional file in force. The
// function next steps the scanner.
func (n *Network) LoadPrograms(s *xmlscan.Scanner, next func() bool) {
	programs := programReader{Scanner: s, net: n}
	for next() {
		programs.element()
		if s.Name() == "include" {
			programs.finish()
		}
	}
	programs.finish()
	programs.checkLinks()
}

type programKey struct{ signal, id string }

// programReader adds the tlLogic elements of a file to a network. As in SUMO,
// a signal starts with the program loaded last, and an element without phases
// only sets the offset of a program already loaded.
type programReader struct {
	*xmlscan.Scanner
	net     *Network
	table   *switchTable // the one being read
	current *Program
	depth   int
	added   []*Program
}

func (r *programReader) element() {
	if r.Depth() <= r.depth {
		r.finish()
	}
	switch {
	case r.Name() == "tlLogic":
		r.finish()
		r.depth = r.Depth()
		r.current = &Program{
			Signal: r.Required("id"), ID: r.Attr("programID"), Type: cmp.Or(r.Attr("type"), "static"),
			Offset: r.net.Begin, line: r.Line(),
		}
		if r.current.Type == "NEMA" {
			r.current.nema = &nema{params: map[string]string{}}
		}
		if r.Attr("offset") != "begin" {
			r.current.Offset = r.Time("offset", 0)
		}
	case r.Name() == "phase" && r.current != nil:
		r.current.Phases = append(r.current.Phases, r.phase())
	case r.Name() == "param" && r.current != nil && r.Attr("key") == "GSP":
		r.current.switchPoint = r.Time("value", 0)
	case r.Name() == "param" && r.current != nil && r.current.nema != nil:
		r.current.nema.params[r.Attr("key")] = r.Attr("value")
	default:
		r.switchElement()
	}
}

func (r *programReader) phase() Phase {
	p := Phase{Duration: r.ParseTime("duration", r.Required("duration")), State: r.Required("state")}
	p.MaxDur = r.Time("maxDur", p.Duration)
	if p.Duration <= 0 {
		r.Failf("a phase must last longer than 0 s")
	}
	if c := r.current.nema; c != nil { // Its durations are placeholders.
		c.phases = append(c.phases, nemaPhase{r.Attr("name"), p.State, max(p.MaxDur, 1), max(r.Time("yellow", 0), 0), max(r.Time("red", 0), 0)})
	}
	for field := range strings.FieldsSeq(r.Attr("next")) {
		next, err := strconv.Atoi(field)
		if err != nil {
			r.Failf("next has %.40q where a phase's number should be", field)
		}
		if next >= 0 {
			p.Next = append(p.Next, next)
		}
	}
	return p
}

// finish adds the program that has just been read, if any, to the network.
func (r *programReader) finish() {
	p := r.current
	if p == nil {
		return
	}
	r.current = nil
	key := programKey{p.Signal, p.ID}
	switch earlier := r.net.loaded[key]; {
	case p.ID == Off || p.Type == Off:
		p.Type, p.Phases = Off, nil
	case len(p.Phases) == 0 && earlier != nil:
		earlier.Offset, earlier.InNetwork = p.Offset, false
		return
	case len(p.Phases) == 0 && strings.HasPrefix(p.Type, "rail"), len(p.Phases) == 0 && r.net.isRailSignal(p.Signal):
		return
	case len(p.Phases) == 0:
		r.FailAtf(p.line, "program %q of signal %q has no phases", p.ID, p.Signal)
	}
	for _, phase := range p.Phases {
		for _, next := range phase.Next {
			if next >= len(p.Phases) {
				r.FailAtf(p.line, "signal %q has no phase %d to go to next", p.Signal, next)
			}
		}
	}
	r.net.loaded[key], r.net.Programs[p.Signal], r.added = p, p, append(r.added, p)
}

func (n *Network) isRailSignal(id string) bool {
	j := n.junctions[id]
	return j != nil && strings.HasPrefix(j.Type, "rail")
}

// checkLinks refuses a program of this file that leaves one of its links without a state.
func (r *programReader) checkLinks() {
	for _, p := range r.added {
		count := r.net.linkCount(p.Signal)
		if slices.ContainsFunc(p.Phases, func(phase Phase) bool { return len(phase.State) < count }) {
			r.FailAtf(p.line, "signal %q has a link %d, but a phase's state is too short for it", p.Signal, count-1)
		}
	}
}
