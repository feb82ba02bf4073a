package runfolder

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// aggregator adds steps to sums, and keeps a run's delivery by distance.
type aggregator struct {
	onDisk, packets, withDCC bool
	limit                    float64 // of the delay, s
	rates                    PerClass
	classes                  []int              // those with traffic
	common                   [edca.Classes]bool // whether a radio without traffic of its own uses the class
	cams, blocks             bool
	// What the frames have asked of the model:
	step                 float64
	near, sinr, messages bool

	receivers receivers
	rowsAll   [][edca.Classes]radio.Delivery // detail.all for each row of the step; only if near

	gaps [edca.Classes]radio.Gaps

	lastRing float64
	heard    radio.Distance
	all      [edca.Classes][radio.DistanceBins]float64 // packets times radios; only if heard lacks some
	rings    radio.Rings
	blocked  radio.Rings                               // the part of rings that is behind a vehicle
	pairs    [edca.Classes][radio.DistanceBins]float64 // whose sender uses the class, in the steps that sample awareness
	aware    [edca.Classes][radio.DistanceBins]float64
}

func newAggregator(s settings.Settings) aggregator {
	a := aggregator{onDisk: s.Hearing.OnDisk(), packets: models.Named(s.Model).Packets, withDCC: s.Messages.DCC != "off", rates: s.Radio.Rates}
	a.limit, a.cams = s.Report.Limit/1e3, s.FollowsCAMRules(messages.CAMClass)
	a.blocks = s.Hearing.Blocks()
	for m := range edca.Classes {
		a.common[m] = s.AllSend(m)
		if s.Sends(m) {
			a.classes = append(a.classes, m)
		}
	}
	return a
}

// add takes a step, before its rows are added to any sum. It counts only after the warm-up.
func (a *aggregator) add(s *bridge.Step, counts bool) error {
	f, result := &s.Radio, &s.Result
	a.step, a.near, a.sinr, a.messages, a.lastRing = f.Step, f.Range > 0, f.Powers != nil, f.Messages != nil, f.LastRing()
	if a.near {
		a.rowsAll = append(a.rowsAll[:0], make([][edca.Classes]radio.Delivery, len(s.Rows))...)
	}
	if !counts {
		return nil
	}
	a.heard.Add(&result.Distance)
	if a.sinr {
		a.rings.Add(result.Rings)
	}
	if result.Blocked != nil {
		a.blocked.Add(result.Blocked)
	}
	for m := range result.Gaps {
		a.gaps[m].Add(&result.Gaps[m])
	}
	if unheard := a.near || !a.sinr && a.lastRing > f.Net.Reach(); unheard || f.Awareness {
		return a.countReceivers(s, unheard)
	}
	return nil
}

// countReceivers counts the radios around each sender. They are the denominator of
// the awareness and, if some of them are unheard, of pdr_all.
func (a *aggregator) countReceivers(s *bridge.Step, unheard bool) error {
	f, result := &s.Radio, &s.Result
	if err := a.receivers.begin(f, a.onDisk); err != nil {
		return err
	}
	for k, row := range s.Rows {
		if row.Result == nil {
			continue
		}
		rings, near := a.receivers.around(row.Node)
		for _, m := range a.classes {
			sends := f.Awareness && a.sends(f.Nodes[row.Node].Profile.Sends(), m)
			for ring := 0; sends && ring < radio.DistanceBins; ring++ {
				a.pairs[m][ring] += float64(rings[ring])
			}
		}
		for m := 0; unheard && m < edca.Classes; m++ {
			// A sender that nobody hears has addressed nothing, though it has sent.
			packets := max(row.Result.Class[m].Addressed, row.Result.Class[m].Sent)
			for ring := 0; packets > 0 && ring < radio.DistanceBins; ring++ {
				a.all[m][ring] += packets * float64(rings[ring])
			}
			if near > 0 && a.near {
				a.rowsAll[k][m] = radio.Delivery{Addressed: packets, Delivered: result.Near[row.Node][m] / float64(near)}
			}
		}
	}
	for m := range a.aware {
		for ring, aware := range result.Aware[m] {
			a.aware[m][ring] += aware
		}
	}
	return nil
}

// sends tells whether a radio uses class m. It takes the radio's own traffic, or nil.
func (a *aggregator) sends(own *station.Traffic, m int) bool {
	if own == nil {
		return a.common[m]
	}
	return own.Class[m].Rate > 0 || a.cams && own.CAM && m == messages.CAMClass
}

// distance returns the rows of distance.csv. In a run without steps, the rings end at reach.
func (a *aggregator) distance(reach float64) (rings []Ring) {
	width := cmp.Or(a.lastRing, reach) / radio.DistanceBins
	for m := range a.heard {
		used := slices.Contains(a.classes, m)
		for bin, heard := range a.heard[m] {
			all := max(heard.Addressed, a.all[m][bin])
			ring := Ring{
				Class: m, From: float64(bin) * width, To: float64(bin+1) * width, PDR: heard.PDR(), Samples: heard.Addressed,
				PDRAll: heard.Delivered / all, Awareness: orNaN(a.aware[m][bin]/a.pairs[m][bin], used), SamplesAll: all,
			}
			ring.setCauses(&a.rings[m][0][bin], &a.rings[m][1][bin], a.sinr)
			ring.setBlocked(a.rings[m][0][bin].Delivery, a.blocked[m][0][bin].Delivery, a.sinr && a.blocks)
			rings = append(rings, ring)
		}
	}
	return rings
}

// setBlocked takes the links behind a vehicle out of those that no building hides.
func (r *Ring) setBlocked(open, blocked radio.Delivery, known bool) {
	r.PDRBlocked, r.SamplesBlocked = blocked.PDR(), orNaN(blocked.Addressed, known)
	if !known {
		return
	}
	rest := radio.Delivery{Addressed: open.Addressed - blocked.Addressed, Delivered: max(open.Delivered-blocked.Delivered, 0)}
	if rest.Addressed < 1e-9*open.Addressed { // That is a rounding error.
		rest = radio.Delivery{}
	}
	r.PDRInSight, r.SamplesInSight = rest.PDR(), rest.Addressed
}

func (r *Ring) setCauses(inSight, outOfSight *radio.Fates, known bool) {
	sum := *inSight
	sum.Add(outOfSight)
	r.Weak, r.ReceiverBusy = sum.Weak/sum.Addressed, sum.Busy/sum.Addressed
	r.Noise, r.Interference = sum.Noise/sum.Addressed, sum.Interference/sum.Addressed
	// The rest was never sent. A rest as small as a rounding error is none.
	r.Queue = 1 - sum.PDR() - r.Weak - r.ReceiverBusy - r.Noise - r.Interference
	if r.Queue < 1e-6 {
		r.Queue = 0
	}
	r.PDRInSight, r.SamplesInSight = inSight.PDR(), orNaN(inSight.Addressed, known)
	r.PDROutOfSight, r.SamplesOutOfSight = outOfSight.PDR(), orNaN(outOfSight.Addressed, known)
}
