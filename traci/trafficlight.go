package traci

import (
	"cmp"
	"maps"
	"slices"
)

// TrafficLightDomain is the type of [TrafficLight].
type TrafficLightDomain struct {
	Domain
	State          Var[string] // a letter per link, such as "GrGr"; setting it stops the program
	Phase          Var[int]    // its index
	PhaseName      Var[string]
	PhaseDuration  Getter[float64] // s, in all
	PhaseRemaining Setter[float64] // s
	NextSwitch     Getter[float64] // s on the simulation's clock
	ProgramID      Var[string]
	Programs       Getter[[]Program]
	Program        Setter[Program]            // adds or replaces a program, and runs it
	Lanes          Getter[[]string]           // the incoming lane of each link
	Links          Getter[[][]ControlledLink] // for each letter of the state
}

// TrafficLight holds the variables and commands of traffic lights.
var TrafficLight = TrafficLightDomain{
	Domain:         DomainTrafficLight,
	State:          NewVar(DomainTrafficLight, 0x20, String),
	Phase:          Var[int]{getter(DomainTrafficLight, 0x28, Int), action(DomainTrafficLight, 0x22, Int.put)},
	PhaseName:      NewVar(DomainTrafficLight, 0x1b, String),
	PhaseDuration:  getter(DomainTrafficLight, 0x24, Double),
	PhaseRemaining: action(DomainTrafficLight, 0x24, Double.put),
	NextSwitch:     getter(DomainTrafficLight, 0x2d, Double),
	ProgramID:      Var[string]{getter(DomainTrafficLight, 0x29, String), action(DomainTrafficLight, 0x23, String.put)},
	Programs:       query(DomainTrafficLight, 0x2b, compoundOf(readProgram)),
	Program:        action(DomainTrafficLight, 0x2c, writeProgram),
	Lanes:          getter(DomainTrafficLight, 0x26, StringList),
	Links:          query(DomainTrafficLight, 0x27, records(readSignal)),
}

// Program is a signal plan.
type Program struct {
	ID         string
	Type       int // 0 is fixed time
	Current    int // the index of the current phase
	Phases     []Phase
	Parameters map[string]string
}

// Phase is one state of a signal plan. Times are in seconds.
type Phase struct {
	Duration                 float64
	State                    string
	MinDuration, MaxDuration float64 // of an actuated phase; 0 means Duration
	Next                     []int   // the phases that may follow, if not the next
	Name                     string
}

// ControlledLink is a connection across a junction, as three lanes.
type ControlledLink struct{ From, To, Via string }

func compoundOf[T any](get func(*decoder) T) func(*decoder) []T {
	return func(d *decoder) []T { return repeat(d, d.compound(), get) }
}

func readSignal(d *decoder) []ControlledLink {
	return repeat(d, Int.read(d), func(d *decoder) ControlledLink {
		lanes := readStrings(d, 3)
		return ControlledLink{lanes[0], lanes[1], lanes[2]}
	})
}

// readStrings reads a string list of a known length.
func readStrings(d *decoder, n int) []string {
	items := StringList.read(d)
	if len(items) != n {
		d.malformed("%d strings where %d are due", len(items), n)
		return make([]string, n)
	}
	return items
}

func readProgram(d *decoder) Program {
	d.compound()
	p := Program{ID: String.read(d), Type: Int.read(d), Current: Int.read(d), Phases: compoundOf(readPhase)(d)}
	p.Parameters = map[string]string{}
	for n := d.compound(); n > 0 && d.err == nil; n-- {
		pair := readStrings(d, 2)
		p.Parameters[pair[0]] = pair[1]
	}
	return p
}

func readPhase(d *decoder) Phase {
	d.compound()
	return Phase{Double.read(d), String.read(d), Double.read(d), Double.read(d), compoundOf(Int.read)(d), String.read(d)}
}

func writeProgram(e *encoder, p Program) {
	e.compound(5)
	String.put(e, p.ID)
	Int.put(e, p.Type)
	Int.put(e, p.Current)
	e.compound(len(p.Phases))
	for _, phase := range p.Phases {
		writePhase(e, phase)
	}
	e.compound(len(p.Parameters))
	for _, key := range slices.Sorted(maps.Keys(p.Parameters)) {
		StringList.put(e, []string{key, p.Parameters[key]})
	}
}

func writePhase(e *encoder, p Phase) {
	e.compound(6)
	Double.put(e, p.Duration)
	String.put(e, p.State)
	Double.put(e, cmp.Or(p.MinDuration, p.Duration))
	Double.put(e, cmp.Or(p.MaxDuration, p.Duration))
	e.compound(len(p.Next))
	for _, n := range p.Next {
		Int.put(e, n)
	}
	String.put(e, p.Name)
}
