package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/decay"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// physicalChunk is the number of radios that a thread takes at a time. Each takes some
// microseconds, so small chunks pay off.
const physicalChunk = 32

// physical is the model's state where frames are received by their SINR.
type physical struct {
	table   *powerTable
	classes []int // These are the classes in use.
	groups  groups
	renewal renewal
	bySlot  []radioState

	// These are indexed by node.
	radios           []*radioState
	offered, carried []float32 // the airtime per second that its queues are given, and that they send
	firstLink        []int32   // 1 + the index in Frame.Links of the first link to it; 0 means none

	nextLink []int32 // by link: likewise the next link to the same receiver
	chunks   []physicalPart
	rings    [2]radio.Rings // These are by Link.Blocked, and from the last renewal.
}

// physicalPart is the memory and the sums of one chunk. The radios' lists are parts of its
// slices. They stay valid when append moves a slice, since they keep the old array.
type physicalPart struct {
	strong      []strongLink
	sensed      []sensedGroup
	interferers []interferingGroup
	rings       [2]radio.Rings
	aware       traffic.Awareness
}

// physicalScratch is what a worker needs where frames are received by their SINR.
type physicalScratch struct {
	groupSums groupSums
	receiver  receiver
	near      []nearSums // They are indexed by the sender.
	powerTo   []float32  // by node, from the one whose links are being reported; otherwise all 0
}

// radioState is what the model knows of one radio.
type radioState struct {
	// These describe it as a sender. They are found in every step.
	outside   bool
	sentShare float32 // It sends this share of the airtime that it offers.
	perCommon float64 // This is 1 over the mean airtime that it senses in common with a receiver.
	class     [edca.Classes]senderClass
	// These two describe it as a receiver.
	free   float64 // It is free to lock on a frame with this chance.
	linked float64 // This share of the pairs of its neighbours sense each other.

	// The rest are sums over the other radios, which are kept until the next renewal.
	due   bool  // whether this step works them out anew
	group int32 // This is the group that it belongs to.
	sensing
	overlap      airtimeOverlap
	interference interference
}

type senderClass struct {
	served float64 // This share of the packets that pass the gate is sent.
	// generated and sent are the step's packets, in the units of radio.Tally.
	generated, sent float64
	// sameSlot turns airtime that it senses into the exponent of a collision in one slot.
	sameSlot float64
	// before and after are the overlap factors, less their values for independent senders: 1 and length.
	before, after, length float64
}

// stepPhysical is Step where frames are received by their SINR. Each pass needs the results
// of the one before for all radios.
func (m *Model) stepPhysical(f *radio.Frame, workers int, out *radio.Result) {
	if m.physical == nil {
		m.physical = newPhysical(f, m.stations)
	}
	p, count := m.physical, len(f.Nodes)
	p.begin(f, m.stations)
	for _, w := range m.workers[:workers] {
		w.near = buffer.Resize(w.near, count)
	}
	each := func(do func(i int32, w *worker, part *physicalPart)) {
		parallel.ForChunksOf(physicalChunk, workers, count, func(c parallel.Chunk) {
			for _, i := range f.Net.Order()[c.From:c.To] {
				do(i, m.workers[c.Worker], &p.chunks[c.Index])
			}
		})
	}
	each(func(i int32, w *worker, part *physicalPart) {
		if p.radios[i].due {
			p.splitLinks(f.Powers, i, part)
			p.sense(i, w, part)
		}
	})
	each(func(i int32, w *worker, part *physicalPart) {
		if p.radios[i].due && f.Powers.OneWay() {
			p.findSensedBy(f.Powers, i, &w.groupSums, part)
		}
		m.contendPhysical(f, i, w, &out.Nodes[i])
	})
	each(func(i int32, w *worker, part *physicalPart) { m.receive(f, i, w, part, out) })
	each(func(i int32, _ *worker, _ *physicalPart) { m.reportPhysical(f, i, m.workers[:workers], out) })
	if p.renewal.now {
		p.rings = [2]radio.Rings{}
		for c := range p.chunks {
			for blocked := range p.rings {
				p.rings[blocked].Add(&p.chunks[c].rings[blocked])
			}
			p.chunks[c].aware.AddTo(out)
		}
	}
	out.AddRings(&p.rings)
	out.Distance = out.Rings.Distance()
}

func newPhysical(f *radio.Frame, stations *traffic.Stations) *physical {
	return &physical{table: newPowerTable(f.Powers.Channel, stations.Nominal(f).Airtime), classes: stations.Classes()}
}

// begin sizes the memory for f, decides whose sums are due, and puts those into groups.
func (p *physical) begin(f *radio.Frame, stations *traffic.Stations) {
	count := len(f.Nodes)
	p.offered, p.carried = buffer.Resize(p.offered, count), buffer.Resize(p.carried, count)
	p.radios, p.firstLink = buffer.Resize(p.radios, count), buffer.Resize(p.firstLink, count)
	p.bySlot, p.nextLink = buffer.Resize(p.bySlot, f.Slots), buffer.Resize(p.nextLink, len(f.Links))
	for i := range f.Nodes {
		p.radios[i], p.offered[i], p.firstLink[i] = &p.bySlot[f.Nodes[i].Slot], float32(stations.At(int32(i)).Airtime), 0
	}
	for l, link := range f.Links {
		p.nextLink[l], p.firstLink[link.To] = p.firstLink[link.To], int32(l+1)
	}
	p.renewal.decide(f, p.offered)
	for i, r := range p.radios {
		r.due = p.renewal.now || f.Nodes[i].Fresh
	}
	p.chunks = buffer.Resize(p.chunks, (count+physicalChunk-1)/physicalChunk)
	if p.renewal.now {
		p.groups.list = p.groups.list[:0]
		for c := range p.chunks {
			part := &p.chunks[c]
			*part = physicalPart{strong: part.strong[:0], sensed: part.sensed[:0], interferers: part.interferers[:0]}
		}
	}
	p.formGroups(f)
}

// contendPhysical finds node i's channel access, and advances its queues.
func (m *Model) contendPhysical(f *radio.Frame, i int32, w *worker, out *radio.NodeResult) {
	p, station := m.physical, m.stations.At(i)
	s, perAirtime := p.radios[i], station.Mix.PerAirtime
	if s.due {
		s.overlap = p.overlap(i, &w.groupSums)
		s.overlap.deferred = p.deferredShare(s, &s.overlap)
	}
	n := s.overlap.neighborhood(perAirtime)
	w.contend(station, &n)
	served, between := m.advanceQueues(f, i, w, out), w.table.node(w.between, 0)
	carried, overlap := tiny, 0.0
	for _, ac := range p.classes {
		airtime := served[ac] * station.Class[ac].Passed * station.Class[ac].Airtime
		carried, overlap = carried+airtime, overlap+airtime*min(between.class[ac].overlapLone, maxOverlapBefore)
	}
	p.carried[i] = float32(carried)

	// As in the contention model, the neighbours are taken to send as much of their offer as this radio does.
	sentShare := 1.0
	if station.Airtime > 0 {
		sentShare = carried / station.Airtime
	}
	for _, ac := range p.classes {
		length := station.Mix.Length[ac]
		s.class[ac] = senderClass{
			served: served[ac], generated: station.Generated[ac], sent: station.Passed[ac] * served[ac],
			sameSlot: w.access.class[ac].collisionExponent * perAirtime / max(n.neighbors*sentShare, tiny),
			before:   min(between.class[ac].overlapLone, maxOverlapBefore) - 1,
			after:    overlapDuring(between.class[ac].overlapAfter, length) - length, length: length,
		}
	}
	s.outside, s.sentShare, s.perCommon = f.Nodes[i].Outside, float32(sentShare), 0
	if common := s.overlap.commonAtHidden; common > 0 {
		s.perCommon = 1 / max(common*sentShare, tiny)
	}
	heard, unheard := sentShare*s.overlap.heard, sentShare*s.overlap.hiddenFromOne
	overlapping := overlap / carried * unheard
	s.free, s.linked = decay.At(overlapping), 1-n.hiddenShare
	out.Busy *= busyAfterOverlaps(startsDuringFrame(heard, unheard), overlapping)
	if f.Messages != nil {
		out.Busy = ownBusy(out.Busy, station)
	}
}

// startsDuringFrame estimates how many other frames start during one frame. A radio hears the
// airtime y, of which d comes from senders that do not sense that frame. This is the first-order
// solution of contention.updateBusyPeriod.
func startsDuringFrame(y, d float64) float64 { return d / (1 - min(y-d, 1)/2) }

// busyAfterOverlaps is the factor by which the busy time shrinks if more frames start during
// each one than the contention model assumes. That is so under fading, because the radios that
// miss a frame have deferred to the same frames before it. With x starts during a frame, the
// share (1 − e^−x)/x of the airtime adds busy time.
func busyAfterOverlaps(assumed, starts float64) float64 {
	if starts <= assumed || assumed < 1e-9 {
		return 1
	}
	return math.Expm1(-starts) / starts * assumed / math.Expm1(-assumed)
}
