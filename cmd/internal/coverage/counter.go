package coverage

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// window is the time in s within which a driver should get at least one packet.
const window = 0.5

// counter is the sink of a survey's own run. It counts what each probe gets from each unit.
type counter struct {
	plan    Plan
	links   map[bridge.Link]*link
	tallies map[unitApproach][]tally // by stretch
}

type unitApproach struct {
	unit     string
	approach *Approach
}

// link is from one unit to one probe.
type link struct {
	probe   *probe
	tallies []tally
	// The link's time is counted up to counted, and its latest packet is fresh until freshUntil.
	counted, freshUntil float64
}

// tally is one stretch.
type tally struct {
	radio.Delivery
	seconds, fresh float64 // that probes spent there: in all, and with a packet in the last window
}

func newCounter(plan Plan) *counter {
	return &counter{plan, map[bridge.Link]*link{}, map[unitApproach][]tally{}}
}

// follow returns the links from a unit to the probes of an approach.
func (c *counter) follow(unit Unit, a *Approach, probes []*probe) (links []bridge.Link) {
	tallies := make([]tally, a.Stretches)
	c.tallies[unitApproach{unit.ID, a}] = tallies
	for _, p := range probes {
		key := bridge.Link{From: unit.ID, To: p.id}
		links, c.links[key] = append(links, key), &link{probe: p, tallies: tallies}
	}
	return links
}

// Listens implements bridge.ListeningSink.
func (*counter) Listens() radio.Listen { return radio.ListenLinks }

// Write implements bridge.Sink. Its times are seconds into the run.
func (c *counter) Write(s *bridge.Step) error {
	now, nodes := float64(s.Index)*s.Radio.Step, s.Radio.Nodes
	counts := runfolder.PastWarmup(now, c.plan.Warmup)
	for _, r := range s.Result.Receptions {
		if slices.Contains(c.plan.Classes, int(r.Class)) {
			l, time := c.links[bridge.Link{From: nodes[r.From].ID, To: nodes[r.To].ID}], now+r.Received-s.Time
			l.countTime(now, time, counts)
			l.freshUntil = time + window
		}
	}
	for k, key := range s.Links {
		l := c.links[key]
		l.countTime(now, now+s.Radio.Step, counts)
		for _, class := range c.plan.Classes {
			if counts {
				l.tallies[l.probe.stretch(now)].Add(s.Result.Links[k].Class[class])
			}
		}
	}
	return nil
}

// countTime counts a link's time up to until, within the step that began at now.
func (l *link) countTime(now, until float64, counts bool) {
	from := max(l.counted, window) // No whole window ends earlier.
	if counts && until > from {
		t := &l.tallies[l.probe.stretch(now)]
		t.seconds += until - from
		t.fresh += max(0, min(until, l.freshUntil)-from)
	}
	l.counted = until
}

// Results returns the rows of coverage.csv and their summary. Both leave out
// a unit that sent nothing.
func (c *counter) Results() (rows []runfolder.CoverageRow, summary runfolder.Coverage) {
	for _, unit := range c.plan.Units {
		for _, a := range unit.Approaches {
			tallies := c.tallies[unitApproach{unit.ID, a}]
			if !slices.ContainsFunc(tallies, func(t tally) bool { return t.Addressed > 0 }) {
				continue
			}
			for k, t := range tallies {
				row := a.Row(unit.ID, k)
				row.PDR, row.Window, row.Samples = t.PDR(), t.fresh/t.seconds, t.Addressed
				rows = append(rows, row)
			}
			within := func(errors float64) runfolder.ApproachCoverage {
				return a.Judge(unit.ID, unit.At, func(k int) float64 { return tallies[k].bound(errors) })
			}
			judged := within(0)
			judged.Uncertain = max(judged.Covered-within(-2).Covered, within(2).Covered-judged.Covered) > 2*Stretch
			summary = append(summary, judged)
		}
	}
	return rows, summary
}

// bound is the PDR plus so many standard errors, √(p·(1−p)/n), of a PDR at the target.
func (t *tally) bound(errors float64) float64 {
	const p = runfolder.CoveredPDR
	return t.PDR() + errors*math.Sqrt(p*(1-p)/t.Addressed)
}
