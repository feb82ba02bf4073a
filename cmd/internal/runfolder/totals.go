package runfolder

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Totaller is the sink that sums a run into Totals. It writes no file, so it
// also serves where only the figures are wanted.
type Totaller struct {
	totals     Totals // the counts; Totals fills in the rest
	packets    bool   // whether the model counts single packets
	step, run  rowSum
	class      [edca.Classes]classTotal
	links      []linkTotal
	deliveries deliveries
	seen       map[string]struct{}
	lastInSlot []string
	judge      vehicleJudge
}

type classTotal struct {
	worst, worstTime float64
	worstVehicle     string
	delays           histogram
	late             int64
	freshness        radio.Freshness
}

type linkTotal struct {
	kind          string
	rows, inRange float64
	radio.LinkResult
}

// NewTotaller returns an empty Totaller for a run with the given settings.
func NewTotaller(s settings.Settings) *Totaller {
	packets := models.Named(s.Model).Packets
	return &Totaller{
		totals: Totals{Limit: Number(s.Report.Limit / 1e3)}, packets: packets, seen: map[string]struct{}{},
		judge: newVehicleJudge(s), deliveries: newDeliveries(s, packets),
	}
}

// Write implements bridge.Sink.
func (t *Totaller) Write(s *bridge.Step) error {
	t.totals.End = table.Time.Round(s.Time)
	if s.Index == 0 {
		t.totals.Start = t.totals.End
	}
	t.totals.Steps++
	t.totals.VehicleSteps += int64(len(s.Rows))
	t.totals.PeakVehicles = max(t.totals.PeakVehicles, len(s.Rows))
	t.lastInSlot = grow(t.lastInSlot, s.Radio.Slots)
	t.step = rowSum{}
	for k := range s.Rows {
		t.addRow(s, &s.Rows[k])
	}
	t.run.merge(&t.step)
	if t.step.rows > 0 {
		t.totals.PeakBusy = max(t.totals.PeakBusy, Number(t.step.busy/t.step.rows))
	}
	for _, p := range s.Result.Packets {
		c := &t.class[p.Class]
		c.delays.add(p.Delay, fineBits)
		if p.Delay > float64(t.totals.Limit) {
			c.late++
		}
		c.keepWorst(p.Delay, s.Radio.Nodes[p.Node].ID, t.totals.End)
	}
	t.addLinks(s)
	return t.deliveries.add(s)
}

func (t *Totaller) addRow(s *bridge.Step, row *bridge.Row) {
	if t.lastInSlot[row.Slot] != row.ID {
		t.lastInSlot[row.Slot] = row.ID
		if _, again := t.seen[row.ID]; !again {
			t.seen[row.ID] = struct{}{}
			if row.Result != nil {
				t.totals.Radios++
			}
		}
	}
	if row.Result == nil {
		return
	}
	t.step.add(row)
	t.judge.add(s, row)
	t.totals.MaxNeighbors = max(t.totals.MaxNeighbors, row.Neighbors)
	for m := range t.class {
		if t.packets {
			t.class[m].freshness.Add(&s.Result.Freshness[row.Node][m])
		} else {
			t.class[m].keepWorst(row.Result.Class[m].PTD(), row.ID, t.totals.End)
		}
	}
}

func (c *classTotal) keepWorst(delay float64, vehicle string, time float64) {
	if delay > c.worst {
		c.worst, c.worstVehicle, c.worstTime = delay, vehicle, time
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
		if s.Radio.Net.Hears(s.Radio.Links[l].From, s.Radio.Links[l].To) {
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
	out.Vehicles, out.WithinLimit = len(t.seen), true
	out.Neighbors, out.Busy = Number(t.run.meanNeighbors()), Number(t.run.figures().Busy)
	out.PeakBusy = Number(orNaN(float64(out.PeakBusy), t.run.rows > 0))
	for m := range out.Classes {
		out.Classes[m] = t.classSummary(m)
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

func (t *Totaller) classSummary(m int) ClassSummary {
	sum, c, d := &t.run.class[m], &t.class[m], &t.deliveries
	out := ClassSummary{
		Class: m, PDR: Number(sum.PDR()), PTD: Number(sum.PTD()), Service: Number(sum.ServiceTime()),
		SameSlot: Number(d.diskLoss(sum.SameSlot, sum)), Hidden: Number(d.diskLoss(sum.Hidden, sum)), Queue: Number(sum.Queue / sum.Addressed),
		Delivery: deliveryOf[Number](d, m, &t.run, &d.run[m]),
		WorstPTD: Number(orNaN(c.worst, sum.Sent > 0)), WorstVehicle: c.worstVehicle, WorstTime: c.worstTime,
	}
	if t.packets {
		at := func(q float64) Number { return Number(c.delays.quantile(q, fineBits)) }
		out.Packets = &PacketSummary{
			Sent: int64(sum.Sent), Late: c.late + int64(math.Round(sum.Queue)), P50: at(0.5), P90: at(0.9), P95: at(0.95), P99: at(0.99),
			Gap: Number(c.freshness.Gap()), MaxGap: Number(orNaN(c.freshness.GapMax, c.freshness.Gaps > 0)), Age: Number(c.freshness.Age()),
		}
	}
	return out
}

// grow lengthens a slice that is indexed by slot.
func grow[T any](s []T, slots int) []T { return append(s, make([]T, max(0, slots-len(s)))...) }
