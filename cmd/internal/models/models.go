// Package models is the table of the radio models. No other code knows a model
// by its name.
package models

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// Model is one row of the table.
type Model struct {
	Name, Title string // in the settings, and in a sentence
	About       string // what kind of model it is, for a reader of a report
	New         func(Params) (radio.Model, error)
	// Packets is set if the model simulates single packets, and so gives percentiles
	// of the delay and the age of information.
	Packets bool
	// OnPhysicalChannel says what it leaves out where reception is by SINR, if anything.
	OnPhysicalChannel string
	// Ranges says where it agrees with ns-3. docs/theory/validation.md has the measurements.
	Ranges []Range
	// The memory on one thread, by heap profiles of 200,000 vehicles at 1,000 a km².
	// A link is a pair of radios that hear each other.
	VehicleBytes, LinkBytes int64
	// PowerBytes is what it adds to each link of a physical channel, however weak.
	PowerBytes int64
}

// Params is all that a model is made from.
type Params struct {
	EDCA     edca.Params
	Packet   packet.Options
	Sidelink packet.Sidelink
}

// Range is the loads at which one result of a model is valid. Of the ranges of one
// quantity, only one may apply to a Channel.
type Range struct {
	Quantity string // "pdr" or "ptd"
	Outside  func(*Load) bool
	Warning  string // what goes wrong outside it, and what to do
}

// Load is what one vehicle meets at one step.
type Load struct {
	Busy    float64 // the channel busy ratio
	Offered float64 // the airtime per second that it and its neighbours ask for
	Hidden  float64 // the largest share of a class that is lost to hidden senders
	Delay   float64 // the longest mean delay of a class, in airtimes of a frame
	Channel
}

// Channel is what the limits depend on besides the load. It is the same throughout a run.
type Channel struct {
	Airtime float64 // the mean of a frame in the class with the shortest, s
	// Physical is set if frames are received by their SINR, and SensesLate if the
	// sensing level is then above the threshold.
	Physical, SensesLate bool
	Reactive             bool // The congestion control is the reactive one.
	// Spread is the variance of the frames' airtime over its squared mean, where CAMs differ in size.
	Spread float64
}

// waitsForLongFrames reports whether frames of unequal length add a tenth to the delay
// that their mean length gives. By Pollaczek and Khinchine, they add
// Spread/2 · Busy/(1 − Busy) airtimes. Congestion at a higher busy ratio has its own warnings.
func (l *Load) waitsForLongFrames() bool {
	busy := min(l.Busy, refined.ValidBusy)
	return l.Spread/2*busy/(1-busy) > 0.1*max(l.Delay, 1)
}

func (c Channel) lowLimit() bool { return c.SensesLate || c.Airtime < refined.ShortFrame }

const refinedCanMiss = "where the refined model can miss ns-3's PDR and delay; check with --model packet"

// All lists the models of 802.11p. The first is the default. The last is the most exact, and
// a comparison holds the others against it.
var All = [...]Model{{
	Name: "paper", Title: "the paper's model", VehicleBytes: 2000,
	About: "the equations of Wu, Zhao and Fan's paper on platoons at an intersection.",
	New:   func(p Params) (radio.Model, error) { return paper.New(p.EDCA) },
	OnPhysicalChannel: "runs on the links whose mean power reaches the threshold, and knows no fading, capture or summed interference; " +
		"for those, use --model refined or --model packet",
	Ranges: []Range{{
		"pdr", func(l *Load) bool { return l.Physical },
		"the channel is physical, where the paper's model misses the packet model's PDR by about ten points even at a light load; use --model refined or --model packet",
	}, {
		"pdr", func(l *Load) bool { return !l.Physical && l.Busy > paper.ValidBusy },
		fmt.Sprintf("the channel is over %.0f%% busy, where the paper's model overstates ns-3's PDR; use --model refined or --model packet", 100*paper.ValidBusy),
	}, {
		// No delay is below the frame's own airtime plus the mean wait for a frame that
		// is on the air. Within 20% of that bound, the model cannot be 20% too high.
		"ptd", func(l *Load) bool {
			return l.Busy > paper.ValidBusy || l.Delay > 1.2*(1+l.Busy/2) || l.waitsForLongFrames()
		},
		"the paper's model can miss ns-3's delay (PTD) by over 20%: it gives up to twice as much at light load, and too little on a busy channel; use --model refined",
	}},
}, {
	Name: "refined", Title: "the refined model", VehicleBytes: 2000, PowerBytes: 40,
	About: "an analytical model that follows the standard's channel access.",
	New:   func(p Params) (radio.Model, error) { return refined.New(p.EDCA) },
	Ranges: []Range{{
		"pdr", func(l *Load) bool {
			return !l.Reactive && !l.Physical && l.Offered > refined.ValidLoad && l.Hidden > 0.01
		},
		fmt.Sprintf("the offered load is over %g among hidden senders, %s", refined.ValidLoad, refinedCanMiss),
	}, {
		"pdr", func(l *Load) bool { return !l.Reactive && l.Physical && !l.lowLimit() && l.Busy > refined.ValidBusy },
		fmt.Sprintf("the physical channel is over %.0f%% busy, %s", 100*refined.ValidBusy, refinedCanMiss),
	}, {
		"pdr", func(l *Load) bool { return !l.Reactive && l.Physical && l.lowLimit() && l.Busy > refined.ValidBusyLow },
		fmt.Sprintf("the physical channel is over %.0f%% busy, with frames under %.0f µs or a sensing level above the threshold, %s",
			100*refined.ValidBusyLow, 1e6*refined.ShortFrame, refinedCanMiss),
	}, {
		"pdr", func(l *Load) bool { return l.Reactive && l.Busy > refined.ValidBusyLow },
		fmt.Sprintf("the channel is over %.0f%% busy under reactive congestion control, which can make the stations send in the same 100 ms; "+
			"the refined model's PDR is then up to about ten points too high; check with --model packet", 100*refined.ValidBusyLow),
	}, {
		"ptd", (*Load).waitsForLongFrames,
		"the stations' payloads or the sizes of messages.cam_sizes_bytes differ so much that the refined model, which takes their mean, gives too short a delay (PTD); use --model packet",
	}},
}, {
	Name: "packet", Title: "the packet model", Packets: true, VehicleBytes: 4000, LinkBytes: 80,
	About: "a simulator of every single packet, and the nearest to ns-3.",
	New:   func(p Params) (radio.Model, error) { return packet.New(p.EDCA, p.Packet) },
}}

// Sidelink takes the place of the packet model, whose name it shares, where the radios are
// cellular. It is not among All, since another technology is no error of 802.11p's models.
var Sidelink = Model{
	Name: "packet", Title: "the sidelink model", Packets: true, VehicleBytes: 50_000, LinkBytes: 100,
	About: "a simulator of every slot and packet of the cellular sidelink.",
	New:   func(p Params) (radio.Model, error) { return packet.NewSidelink(p.Sidelink) },
}

// The first model and the last.
var (
	Default   = All[0]
	Reference = All[len(All)-1]
)

// Named returns a model. An unknown name, as in a file that was edited, gives one
// that has only a name and a title.
func Named(name string) Model {
	if k := slices.Index(Names(), name); k >= 0 {
		return All[k]
	}
	return Model{Name: name, Title: "the " + name + " model"}
}

// Names lists the names of All.
func Names() (names []string) {
	for _, m := range All {
		names = append(names, m.Name)
	}
	return names
}

// Approximations says which shortcuts a model has taken because of its run's size.
func Approximations(model radio.Model) []string {
	if m, ok := model.(*refined.Model); ok && m.KeptSums() {
		return []string{"with so many links, the refined model kept its sums of sensing and interference for up to 0.5 s, " +
			"so a vehicle's PDR or busy ratio at one step can be about a point off; --model packet follows every step"}
	}
	return nil
}
