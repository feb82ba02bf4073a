package runfolder

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Totaller is the sink that sums a run into Totals. It writes no file, so it
// also serves where only the figures are wanted.
type Totaller struct {
	totals     Totals  // the counts; Totals fills in the rest
	warmup     float64 // s
	counts     bool    // whether the latest step is past the warm-up
	present    int     // the vehicles of the latest step
	step, run  sum
	links      []linkTotal
	aggregator aggregator
	seen       map[string]struct{}
	lastInSlot []string
	judge      vehicleJudge
}

type linkTotal struct {
	kind          string
	rows, inRange float64
	radio.LinkResult
}

// NewTotaller returns an empty Totaller for a run with the given settings.
func NewTotaller(s settings.Settings) *Totaller {
	t := &Totaller{warmup: s.Warmup, run: sum{bits: fineBits}, seen: map[string]struct{}{}, judge: newVehicleJudge(s), aggregator: newAggregator(s)}
	if s.OnSidelink() {
		t.totals.Technology = s.Radio.Technology
	}
	return t
}

// PastWarmup tells whether a step that begins so many seconds after the first one counts in the aggregates.
func PastWarmup(seconds, warmup float64) bool {
	const slack = 1e-4 // s; under half of the shortest step
	return seconds > warmup-slack
}

// Write implements bridge.Sink.
func (t *Totaller) Write(s *bridge.Step) error {
	t.totals.End = table.Time.Round(s.Time)
	if s.Index == 0 {
		t.totals.Start = t.totals.End
	}
	t.totals.Steps++
	t.lastInSlot = grow(t.lastInSlot, s.Radio.Slots)
	t.counts = PastWarmup(s.Time-t.totals.Start, t.warmup)
	if err := t.aggregator.add(s, t.counts); err != nil {
		return err
	}
	t.step = sum{}
	before := t.totals.VehicleSteps
	for k := range s.Rows {
		t.addRow(s, k)
	}
	t.present = int(t.totals.VehicleSteps - before)
	t.totals.PeakVehicles = max(t.totals.PeakVehicles, t.present)
	if !t.counts {
		return nil
	}
	t.run.merge(&t.step)
	if t.step.rows > 0 {
		t.totals.PeakBusy = max(t.totals.PeakBusy, Number(t.step.busy/t.step.rows))
	}
	for _, p := range s.Result.Packets {
		t.aggregator.addPacket(&t.run, s, p)
	}
	t.addLinks(s)
	return nil
}

func (t *Totaller) addRow(s *bridge.Step, k int) {
	row := &s.Rows[k]
	if row.Roadside {
		t.totals.UnitSteps++
	} else {
		t.totals.VehicleSteps++
	}
	if t.lastInSlot[row.Slot] != row.ID {
		t.lastInSlot[row.Slot] = row.ID
		if _, again := t.seen[row.ID]; !again {
			t.seen[row.ID] = struct{}{}
			if row.Roadside {
				t.totals.Units++
			} else if row.Result != nil {
				t.totals.Radios++
			}
		}
	}
	if row.Result == nil {
		return
	}
	t.aggregator.addRow(&t.step, s, k)
	if t.counts {
		t.judge.add(s, row)
		t.totals.MaxNeighbors = max(t.totals.MaxNeighbors, row.Neighbors)
	}
}

func (t *Totaller) addLinks(s *bridge.Step) {
	for l, link := range s.Links {
		k := slices.IndexFunc(t.links, func(total linkTotal) bool { return total.kind == link.Kind })
		if k < 0 {
			k, t.links = len(t.links), append(t.links, linkTotal{kind: link.Kind})
		}
		total, result := &t.links[k], &s.Result.Links[l]
		total.rows++
		if s.InRange[l] {
			total.inRange++
		}
		for m := range total.Class {
			total.Class[m].Add(result.Class[m])
			total.Freshness[m].Add(&result.Freshness[m])
		}
	}
}

// Totals returns the figures so far.
func (t *Totaller) Totals() Totals {
	out := t.totals
	out.Vehicles, out.Limit, out.WithinLimit = len(t.seen)-out.Units, Number(t.aggregator.limit), true
	out.Neighbors, out.Busy = Number(t.run.meanNeighbors()), Number(t.run.figures().Busy)
	out.PeakBusy = definedIf(t.run.rows > 0, float64(out.PeakBusy))
	for m := range out.Classes {
		out.Classes[m] = t.aggregator.measure(&t.run, m)
		// A class that had packets and sent none has no delay, yet is not in time.
		if sentNone := t.run.class[m].Addressed > 0 && t.run.class[m].Sent == 0; sentNone || out.Classes[m].WorstPTD > out.Limit {
			out.WithinLimit = false
		}
	}
	t.judge.fill(&out)
	for _, total := range t.links {
		link := LinkSummary{Kind: total.kind, InRange: Number(total.inRange / total.rows)}
		for m := range link.PDR {
			link.PDR[m], link.Gap[m], link.Age[m] = Number(total.Class[m].PDR()), Number(total.Freshness[m].Gap()), Number(total.Freshness[m].Age())
		}
		out.Links = append(out.Links, link)
	}
	return out
}

// Rings returns the rows of distance.csv so far.
func (t *Totaller) Rings(about About) []Ring { return t.aggregator.distance(float64(about.Reach)) }

// grow lengthens a slice that is indexed by slot.
func grow[T any](s []T, slots int) []T { return append(s, make([]T, max(0, slots-len(s)))...) }
