package mobility

import "fmt"

// Turn is where a path goes at the junction.
type Turn uint8

// The paper's intersection has no UTurn.
const (
	Left Turn = iota
	Straight
	Right
	UTurn
)

func (t Turn) String() string { return name(t, "left", "straight", "right", "uturn") }

// ParseTurn reads "left", "straight" or "right".
func ParseTurn(s string) (Turn, error) {
	for t := Left; t <= Right; t++ {
		if s == t.String() {
			return t, nil
		}
	}
	return 0, fmt.Errorf("%q is not left, straight or right", s)
}

// Zone is one of the four stretches of a path that the paper tells apart.
type Zone uint8

// The zones, in the order in which a vehicle meets them.
const (
	ZoneApproach Zone = iota // more than D before the stop line
	ZoneArea                 // the paper's intersection area: the last D, with the line itself
	ZoneCentre               // inside the junction
	ZoneExit                 // beyond it
)

func (z Zone) String() string { return name(z, "approach", "intersection area", "centre", "exit") }

// Rule is what set a vehicle's acceleration in a step.
type Rule uint8

// The last three rules extend the paper's.
const (
	RuleStart   Rule = iota // no step has been taken
	RuleCruise              // a leader holds or regains ve
	RuleGo                  // a leader accelerates to pass on green
	RuleStop                // a leader brakes for its light, or waits at it
	RuleKeepGap             // a leader closer than s_e to the vehicle ahead uses IDM
	RuleFollow              // a follower uses IDM
	RuleGiveWay             // a leader lets another platoon cross or merge first
	RuleLimit               // a speed limit holds the vehicle back
	RuleGuard               // the step was cut short of the vehicle ahead
)

func (r Rule) String() string {
	return name(r, "start", "cruise", "go on green", "stop at the line", "keep the gap",
		"follow", "give way", "speed limit", "collision guard")
}

// Light is what a signal shows to one path.
type Light uint8

// Leaders pass on Yield and Green only.
const (
	Red Light = iota
	Yellow
	Yield // green, but other traffic has priority
	Green
)

func (l Light) String() string { return name(l, "red", "yellow", "yield", "green") }

func name[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprintf("unknown(%d)", uint8(v))
}
