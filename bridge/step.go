package bridge

import "github.com/crosstalk-sim/crosstalk/model/radio"

// Step is one moment of a run with its results.
type Step struct {
	Index int     // 0 for the starting state
	Time  float64 // s
	// Rows holds the vehicles and roadside units in the area, by ascending ID.
	Rows []Row
	// Links are those of Options.Links that are present, like Result.Links.
	Links []Link
	// InRange says, for each of Links, whether the sender reaches the receiver.
	InRange []bool
	// Signals are those of the source's frame.
	Signals []Signal

	Radio  radio.Frame  // what the model was given
	Result radio.Result // what it found
	// Missed is the packets lost on Links, if a [Listener] or a [ListeningSink] asks for receptions.
	Missed []radio.Miss

	frame Frame
}

// Row is one vehicle at one step.
type Row struct {
	Vehicle
	// Slot is a small number that is the vehicle's own from one step to the
	// next, so that a sink can keep its state in a slice. It passes to another
	// vehicle once this one has left.
	Slot int32
	// Node is the vehicle's index in Step.Radio and Step.Result.
	Node int32
	// Result is nil for a vehicle without a radio; Node and Neighbors are then -1.
	Result    *radio.NodeResult
	Neighbors int  // other radios that it hears
	Roadside  bool // whether it is one of Options.Roadside
}

// Link is a sender and a receiver whose connection matters by itself.
type Link struct {
	Kind     string // free for the caller, such as "leader"
	From, To string // vehicle IDs
}

// Vehicles returns all vehicles and roadside units by ascending ID, also those outside the area.
func (s *Step) Vehicles() []Vehicle { return s.frame.Vehicles }
