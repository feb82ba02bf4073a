package accuracy

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/paper"
)

// versus is one of ns-3's cases with the three models' answers.
type versus struct {
	reference.Case
	paper, refined, packet means
}

// knownMisses are the cases in which the refined model misses its target, with a
// bound that keeps it from getting worse.
var knownMisses = map[string]gap{
	// The radios that hear most starve while their neighbours do not, and the
	// model takes all to be alike.
	"stress/hidden-overload": {pdr: 4, delay: 45},
}

func TestAccuracy(t *testing.T) {
	var cases []versus
	for _, c := range reference.Cases(t, "../../testdata/ns3") {
		cases = append(cases, versus{c, runPaper(t, c), runRefined(t, c), runPacket(t, c)})
	}
	for _, c := range reference.Cases(t, "../../testdata/ns3/stress") {
		c.Name = "stress/" + c.Name
		cases = append(cases, versus{c, runPaper(t, c), runRefined(t, c), runPacket(t, c)})
	}
	var ns3 []trial
	for _, c := range cases {
		ns3 = append(ns3, trial{truth: means{class: c.NS3}, paper: c.paper})
	}
	trials := survey(t)
	if testing.Verbose() {
		t.Logf("PDR of AC0 to AC3:\n%s\nDelay in µs:\n%s", classTable(cases, pdrCells).markdown(), classTable(cases, delayCells).markdown())
	}

	t.Run("refined meets its target on every ns-3 case but the known misses", func(t *testing.T) {
		for _, c := range cases {
			checkTarget(t, c.Name, worst(c.refined.class, c.NS3))
		}
	})
	// Above this load it misses often, in the share of cases that the page gives.
	t.Run("and on the random cases up to a load of 0.6", func(t *testing.T) {
		for n, tr := range trials {
			if tr.load <= 0.6 {
				checkTarget(t, fmt.Sprint("random case ", n), worst(tr.refined.class, tr.truth.class))
			}
		}
	})
	t.Run("the paper model's limit is the measured one", func(t *testing.T) {
		if limit := paperLimit(slices.Concat(ns3, trials)); limit != paper.ValidBusy {
			t.Errorf("paper.ValidBusy is %g, but the cases agree up to %g", paper.ValidBusy, limit)
		}
	})
	t.Run("the page is current", func(t *testing.T) {
		checkPage(t, map[string]table{
			"summary": summaryTable(cases), "refined": refinedTable(trials), "paper": paperTable(trials, ns3),
		})
	})
}

func checkTarget(t *testing.T, name string, w gap) {
	off := fmt.Sprintf("%s is off by %+.1f points of PDR and %+.0f%% of delay", name, w.pdr, w.delay)
	switch bound, known := knownMisses[name]; {
	case known && w.within(refinedTarget):
		t.Error(off, "and so no longer a miss; take it off the list and the page")
	case known && w.within(bound):
		t.Log(off, "and so MISSES the target")
	case !w.within(refinedTarget):
		t.Error(off)
	}
}

func (g gap) cell(target gap) string {
	text := fmt.Sprintf("%s / %s%%", signed(g.pdr, 1), signed(g.delay, 0))
	if !g.within(target) {
		return "**" + text + "**"
	}
	return text
}

func signed(v float64, decimals int) string {
	scale := math.Pow10(decimals)
	if math.Round(v*scale) == 0 {
		v = 0 // not −0
	}
	return fmt.Sprintf("%+.*f", decimals, v)
}

func summaryTable(cases []versus) table {
	t := table{{"Case", "Vehicles", "Load", "`paper`'s busy ratio", "`paper`", "`refined`", "`packet`"}}
	for _, c := range cases {
		t = append(t, []string{
			c.Name, fmt.Sprint(len(c.Places)), fmt.Sprintf("%.2f", offeredLoad(c.Case)), fmt.Sprintf("%.2f", c.paper.busy),
			worst(c.paper.class, c.NS3).cell(refinedTarget),
			worst(c.refined.class, c.NS3).cell(refinedTarget),
			worst(c.packet.class, c.NS3).cell(packetTarget),
		})
	}
	return t
}

func pdrCells(o reference.Outcome) string   { return fmt.Sprintf("%.3f", o.PDR) }
func delayCells(o reference.Outcome) string { return fmt.Sprintf("%.0f", o.Delay*1e6) }

// classTable has the classes in use side by side in each cell.
func classTable(cases []versus, format func(reference.Outcome) string) table {
	t := table{{"Case", "ns-3", "`paper`", "`refined`", "`packet`"}}
	for _, c := range cases {
		row := []string{c.Name}
		for _, m := range []means{{class: c.NS3}, c.paper, c.refined, c.packet} {
			cell := ""
			for ac, o := range m.class {
				if c.Params.Class[ac].Rate > 0 {
					cell += " " + format(o)
				} else {
					cell += " –"
				}
			}
			row = append(row, cell[1:])
		}
		t = append(t, row)
	}
	return t
}

// count is "hits of all" among the trials that are picked.
func count(trials []trial, picked, hit func(*trial) bool) string {
	var hits, all int
	for i := range trials {
		if tr := &trials[i]; picked(tr) {
			all++
			if hit(tr) {
				hits++
			}
		}
	}
	if all == 0 {
		return "–"
	}
	return fmt.Sprintf("%d of %d", hits, all)
}

// bands returns the spans between the edges, and then the whole.
func bands(edges ...float64) (spans [][2]float64) {
	for i := range len(edges) - 1 {
		spans = append(spans, [2]float64{edges[i], edges[i+1]})
	}
	return append(spans, [2]float64{edges[0], edges[len(edges)-1]})
}

func refinedTable(trials []trial) table {
	t := table{{"Load", "Both targets", "… all in range", "… other layouts", "PDR target alone", "Largest gap in PDR", "`paper`, both targets"}}
	miss := func(tr *trial) gap { return worst(tr.refined.class, tr.truth.class) }
	both := func(tr *trial) bool { return miss(tr).within(refinedTarget) }
	for _, band := range bands(0.05, 0.2, 0.4, 0.6, 0.8, 1.2, 2) {
		in := func(tr *trial) bool { return tr.load > band[0] && tr.load <= band[1] }
		largest := 0.0
		for i := range trials {
			if tr := &trials[i]; in(tr) && math.Abs(miss(tr).pdr) > math.Abs(largest) {
				largest = miss(tr).pdr
			}
		}
		t = append(t, []string{
			fmt.Sprintf("%g to %g", band[0], band[1]), count(trials, in, both),
			count(trials, func(tr *trial) bool { return in(tr) && tr.layout == layouts[0].name }, both),
			count(trials, func(tr *trial) bool { return in(tr) && tr.layout != layouts[0].name }, both),
			count(trials, in, func(tr *trial) bool { return math.Abs(miss(tr).pdr) <= refinedTarget.pdr }),
			signed(largest, 1),
			count(trials, in, func(tr *trial) bool { return worst(tr.paper.class, tr.truth.class).within(refinedTarget) }),
		})
	}
	return t
}

func paperTable(trials, ns3 []trial) table {
	t := table{{"`paper`'s busy ratio", "ns-3 cases", "Random cases", "… all in range", "… other layouts"}}
	for _, band := range bands(0, 0.1, 0.15, paper.ValidBusy, 0.25, 0.3, 0.4, 1) {
		in := func(tr *trial) bool { return tr.paper.busy > band[0] && tr.paper.busy <= band[1] }
		t = append(t, []string{
			fmt.Sprintf("%g to %g", band[0], band[1]), count(ns3, in, (*trial).paperAgrees), count(trials, in, (*trial).paperAgrees),
			count(trials, func(tr *trial) bool { return in(tr) && tr.layout == layouts[0].name }, (*trial).paperAgrees),
			count(trials, func(tr *trial) bool { return in(tr) && tr.layout != layouts[0].name }, (*trial).paperAgrees),
		})
	}
	return t
}
