package runfolder

import (
	"cmp"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Delivery is the figures of a class that go beyond the radios which hear each
// other at a fixed rate. Runs of format 1 may lack them all.
type Delivery[T float64 | Number] struct {
	// PDRAll is over all radios within radio.range_m, heard or not.
	PDRAll T `col:"pdr_all" json:"pdr_all"`
	Rate   T `col:"rate_hz" json:"rate_hz"` // packets that a radio puts on the air, per second
	// Where reception is by SINR, these take the place of the losses in the same
	// slot and to hidden senders.
	Weak         T `col:"loss_weak" json:"loss_weak"`
	ReceiverBusy T `col:"loss_busy" json:"loss_busy"`
	Noise        T `col:"loss_noise" json:"loss_noise"`
	Interference T `col:"loss_interference" json:"loss_interference"`
	// The shares of the generated packets that congestion control held back and dropped.
	Held    T `col:"dcc_held" json:"dcc_held"`
	Dropped T `col:"dcc_dropped" json:"dcc_dropped"`
}

// detail is what a result holds of one class beside its tally. A plain disk at
// fixed rates has none, which keeps it fast.
type detail struct {
	all radio.Delivery
	radio.Losses
	radio.Traffic
}

type details [edca.Classes]detail

func (d *details) add(e *details) {
	for m := range d {
		d[m].all.Add(e[m].all)
		d[m].Losses.Add(&e[m].Losses)
		d[m].Traffic.Add(&e[m].Traffic)
	}
}

// deliveries sums the details of a run, and its delivery by distance.
type deliveries struct {
	onDisk, packets, withDCC bool
	rates                    PerClass
	classes                  []int // those with traffic
	// What the frames have asked of the model:
	step                 float64
	near, sinr, messages bool

	receivers receivers
	rowsAll   [][edca.Classes]radio.Delivery // detail.all, like the step's rows; only if near
	stepSum   details
	run       details

	lastRing float64
	heard    radio.Distance
	all      [edca.Classes][radio.DistanceBins]float64 // packets times radios; only if heard lacks some
	rings    radio.Rings
	pairs    [radio.DistanceBins]float64 // in the steps that sample awareness
	aware    [edca.Classes][radio.DistanceBins]float64
}

func newDeliveries(s settings.Settings, packets bool) deliveries {
	d := deliveries{onDisk: s.Hearing.OnDisk(), packets: packets, withDCC: s.Messages.DCC != "off", rates: s.Radio.Rates}
	for m := range edca.Classes {
		if s.Sends(m) {
			d.classes = append(d.classes, m)
		}
	}
	return d
}

func (d *deliveries) hasDetails() bool { return d.near || d.sinr || d.messages }

func (d *deliveries) add(s *bridge.Step) error {
	f, result := &s.Radio, &s.Result
	d.step, d.near, d.sinr, d.messages, d.lastRing = f.Step, f.Range > 0, f.Powers != nil, f.Messages != nil, f.LastRing()
	d.heard.Add(&result.Distance)
	if d.sinr {
		d.rings.Add(result.Rings)
	}
	if d.near {
		d.rowsAll = append(d.rowsAll[:0], make([][edca.Classes]radio.Delivery, len(s.Rows))...)
	}
	if unheard := d.near || !d.sinr && d.lastRing > f.Net.Reach(); unheard || f.Awareness {
		if err := d.countReceivers(s, unheard); err != nil {
			return err
		}
	}
	d.stepSum = details{}
	for k := 0; d.hasDetails() && k < len(s.Rows); k++ {
		if s.Rows[k].Node >= 0 {
			d.addRow(&d.stepSum, s, k)
		}
	}
	d.run.add(&d.stepSum)
	return nil
}

// addRow adds the details of row k, which has a radio, to a sum.
func (d *deliveries) addRow(sum *details, s *bridge.Step, k int) {
	node := s.Rows[k].Node
	for _, m := range d.classes {
		if d.near {
			sum[m].all.Add(d.rowsAll[k][m])
		}
		if d.sinr {
			sum[m].Losses.Add(&s.Result.Losses[node][m])
		}
		if d.messages {
			sum[m].Traffic.Add(&s.Result.Traffic[node][m])
		}
	}
}

// countReceivers finds what the awareness is a share of, and if some radios are
// unheard, the same for pdr_all.
func (d *deliveries) countReceivers(s *bridge.Step, unheard bool) error {
	f, result := &s.Radio, &s.Result
	if err := d.receivers.begin(f, d.onDisk); err != nil {
		return err
	}
	for k, row := range s.Rows {
		if row.Result == nil {
			continue
		}
		rings, near := d.receivers.around(row.Node)
		for ring := 0; f.Awareness && ring < radio.DistanceBins; ring++ {
			d.pairs[ring] += float64(rings[ring])
		}
		for m := 0; unheard && m < edca.Classes; m++ {
			// A sender that nobody hears has addressed nothing, though it has sent.
			packets := max(row.Result.Class[m].Addressed, row.Result.Class[m].Sent)
			for ring := 0; packets > 0 && ring < radio.DistanceBins; ring++ {
				d.all[m][ring] += packets * float64(rings[ring])
			}
			if near > 0 && d.near {
				d.rowsAll[k][m] = radio.Delivery{Addressed: packets, Delivered: result.Near[row.Node][m] / float64(near)}
			}
		}
	}
	for m := range d.aware {
		for ring, aware := range result.Aware[m] {
			d.aware[m][ring] += aware
		}
	}
	return nil
}

// rate is the packets of class m that a radio among the rows puts on the air, per second.
func (d *deliveries) rate(m int, p *rowSum, detail *detail) float64 {
	switch t := &p.class[m]; {
	case d.messages:
		return detail.OnAir / (p.rows * d.step)
	case d.packets || t.Sent == 0:
		return t.Sent / (p.rows * d.step)
	case t.Addressed > 0:
		return d.rates[m] * (1 - t.Queue/t.Addressed)
	default:
		return min(d.rates[m], 1/t.ServiceTime())
	}
}

// deliveryOf gives the figures of class m from a sum of rows and their details.
func deliveryOf[T float64 | Number](d *deliveries, m int, p *rowSum, detail *detail) Delivery[T] {
	t := &p.class[m]
	loss := func(lost float64) T { return T(orNaN(lost/t.Addressed, d.sinr)) }
	gated := func(packets float64) T { return T(orNaN(packets/detail.Generated, d.withDCC)) }
	out := Delivery[T]{
		PDRAll: T(t.PDR()), Rate: T(d.rate(m, p, detail)),
		Weak: loss(detail.Weak), ReceiverBusy: loss(detail.Busy), Noise: loss(detail.Noise), Interference: loss(detail.Interference),
		Held: gated(detail.Held), Dropped: gated(detail.Dropped),
	}
	if d.near {
		out.PDRAll = T(detail.all.PDR())
	}
	return out
}

// diskLoss is the share of a cause of loss that reception by SINR does not know.
func (d *deliveries) diskLoss(lost float64, t *radio.Tally) float64 {
	return orNaN(lost/t.Addressed, !d.sinr)
}

// unknownDelivery is that of a run which did not record one.
func unknownDelivery() Delivery[Number] {
	n := Number(math.NaN())
	return Delivery[Number]{n, n, n, n, n, n, n, n}
}

// distance returns the rows of distance.csv. reach serves a run without steps.
func (d *deliveries) distance(reach float64) (rings []Ring) {
	width := cmp.Or(d.lastRing, reach) / radio.DistanceBins
	for m := range d.heard {
		used := slices.Contains(d.classes, m)
		for bin, heard := range d.heard[m] {
			all := max(heard.Addressed, d.all[m][bin])
			ring := Ring{
				Class: m, From: float64(bin) * width, To: float64(bin+1) * width, PDR: heard.PDR(), Samples: heard.Addressed,
				PDRAll: heard.Delivered / all, Awareness: orNaN(d.aware[m][bin]/d.pairs[bin], used), SamplesAll: all,
			}
			ring.setCauses(&d.rings[m][0][bin], &d.rings[m][1][bin], d.sinr)
			rings = append(rings, ring)
		}
	}
	return rings
}

func (r *Ring) setCauses(inSight, outOfSight *radio.Fates, known bool) {
	sum := *inSight
	sum.Add(outOfSight)
	r.Weak, r.ReceiverBusy = sum.Weak/sum.Addressed, sum.Busy/sum.Addressed
	r.Noise, r.Interference = sum.Noise/sum.Addressed, sum.Interference/sum.Addressed
	// The rest was never sent. A rest as small as a rounding error is none.
	if r.Queue = 1 - sum.PDR() - r.Weak - r.ReceiverBusy - r.Noise - r.Interference; r.Queue < 1e-6 {
		r.Queue = 0
	}
	r.PDRInSight, r.SamplesInSight = inSight.PDR(), orNaN(inSight.Addressed, known)
	r.PDROutOfSight, r.SamplesOutOfSight = outOfSight.PDR(), orNaN(outOfSight.Addressed, known)
}
