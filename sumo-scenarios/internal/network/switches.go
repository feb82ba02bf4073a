package network

import (
	"cmp"
	"math"
	"slices"
)

// switchTable is SUMO's WAUT element: the times of day at which signals change their program.
type switchTable struct {
	start    string // the id of the program before the first switch
	period   float64
	refTime  float64
	switches []programSwitch
}

type programSwitch struct {
	time      float64
	to        string // the id of a program
	procedure string // "GSP", "Stretch", or anything else for a switch at once
	synchron  bool
}

// Tables that repeat are followed for this many switches, which outlast any platoon.
const maxSwitches = 200

// switchElement reads the elements WAUT, wautSwitch and wautJunction.
func (r *programReader) switchElement() {
	switch r.Name() {
	case "WAUT":
		r.table = &switchTable{start: r.Required("startProg"), period: r.Time("period", 0), refTime: r.Time("refTime", 0)}
		r.net.tables[r.Required("id")] = r.table
	case "wautSwitch":
		if t := r.table; t != nil {
			s := programSwitch{time: t.refTime + r.ParseTime("time", r.Required("time")), to: r.Required("to")}
			if t.period > 0 {
				s.time = math.Mod(s.time, t.period)
			}
			t.switches = append(t.switches, s)
		}
	case "wautJunction":
		if table := r.net.tables[r.Required("wautID")]; table != nil {
			r.applyTable(table, r.Required("junctionID"))
		} else {
			r.Failf("unknown WAUT %q; define it before its wautJunction", r.Attr("wautID"))
		}
	}
}

// applyTable starts a signal with the program that the table has for the begin time, and notes the later switches.
func (r *programReader) applyTable(table *switchTable, signal string) {
	n, start := r.net, table.start
	first := slices.IndexFunc(table.switches, func(s programSwitch) bool { return s.time > n.Begin })
	if first < 0 {
		first = len(table.switches)
	}
	if first > 0 {
		start = table.switches[first-1].to
	}
	var later []programSwitch
	for i, count := first, len(table.switches); first < count && (i < count || table.period > 0 && len(later) < maxSwitches); i++ {
		s := table.switches[i%count]
		s.time += float64(i/count) * table.period
		s.procedure, s.synchron = r.Attr("procedure"), r.Bool("synchron")
		later = append(later, s)
	}
	if n.Programs[signal] == nil {
		r.Failf("unknown signal %q; junctionID takes the id of a tlLogic", signal)
	} else if p := n.program(signal, start); p == nil {
		r.Failf("signal %q has no program %q to start with; load its tlLogic before the wautJunction", signal, start)
	} else {
		n.Programs[signal] = p
		n.switches[signal] = append(n.switches[signal], later...)
		slices.SortStableFunc(n.switches[signal], func(a, b programSwitch) int { return cmp.Compare(a.time, b.time) })
	}
}

// program returns a signal's program with the given id, or nil. Every signal has the program "off".
func (n *Network) program(signal, id string) *Program {
	if id == Off {
		return &Program{Signal: signal, ID: Off, Type: Off}
	}
	return n.loaded[programKey{signal, id}]
}

// SwitchAllOff does what SUMO's option tls.all-off does.
func (n *Network) SwitchAllOff() {
	for signal := range n.Programs {
		n.Programs[signal] = n.program(signal, Off)
	}
}
