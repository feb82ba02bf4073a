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
	New         func(Params) (radio.Model, error)
	// Packets is set if the model simulates single packets, and so gives percentiles
	// of the delay and the age of information.
	Packets bool
	// Caution says why the model is not valid at a load, or returns "".
	Caution func(Load) string
	// The memory on one thread, by heap profiles of 200,000 vehicles at 1,000 a km².
	VehicleBytes, LinkBytes int64
}

// Params is all that a model is made from.
type Params struct {
	EDCA   edca.Params
	Packet packet.Options
}

// Load is the state of the channel that decides whether a model is valid.
type Load struct {
	Busy    float64 // the channel busy ratio
	Offered float64 // the airtime per second that a radio and its neighbours ask for
	Hidden  bool    // whether packets are lost to hidden senders
}

// All lists the models. The first is the default. The last is the most exact, and
// a comparison holds the others against it.
var All = [...]Model{{
	Name: "paper", Title: "the paper's model", VehicleBytes: 2000,
	New: func(p Params) (radio.Model, error) { return paper.New(p.EDCA) },
	Caution: func(l Load) string {
		if l.Busy > paper.ValidBusy {
			return fmt.Sprintf("the channel is up to %.0f%% busy, and above %.0f%% the paper's model overstates ns-3's PDR; use --model refined or --model packet",
				100*l.Busy, 100*paper.ValidBusy)
		}
		return ""
	},
}, {
	Name: "refined", Title: "the refined model", VehicleBytes: 2000,
	New: func(p Params) (radio.Model, error) { return refined.New(p.EDCA) },
	Caution: func(l Load) string {
		if l.Offered > refined.ValidLoad && l.Hidden {
			return fmt.Sprintf("the offered load is %.2f, and above %g the refined model can miss ns-3 where senders are hidden; check with --model packet",
				l.Offered, refined.ValidLoad)
		}
		return ""
	},
}, {
	Name: "packet", Title: "the packet model", Packets: true, VehicleBytes: 4000, LinkBytes: 80,
	New:     func(p Params) (radio.Model, error) { return packet.New(p.EDCA, p.Packet) },
	Caution: func(Load) string { return "" },
}}

// Default and Reference are the first model and the last.
var Default, Reference = All[0], All[len(All)-1]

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
