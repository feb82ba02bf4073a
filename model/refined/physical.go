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

	// These are indexed by node. The two shares of time are what its queues get and send.
	offered, carried []float32
	senders          []sender
	firstLink        []int32 // This is one above the first of Frame.Links to it, or 0.

	nextLink []int32 // It continues the lists that firstLink begins.
	chunks   []physicalPart
}

// physicalPart is the memory and the sums of one chunk.
type physicalPart struct {
	sensed []sensedGroup
	rings  radio.Rings
	aware  traffic.Awareness
}

// physicalScratch is what a worker needs where frames are received by their SINR.
type physicalScratch struct {
	groupSums groupSums
	receiver  receiver
	near      []nearSums // They are indexed by the sender.
}

// sender is what a radio senses, and how its frames meet those of others.
type sender struct {
	groups     []sensedGroup
	sensed     float32 // This is the airtime that it senses, with its own.
	senseScale float32 // This is 1 over the least power that it senses.
	outside    bool
	// perCommon is 1 over the mean airtime that it senses in common with a receiver.
	perCommon float64
	class     [edca.Classes]senderClass

	// These two describe it as a receiver.
	free   float64 // It is free to lock on a frame with this chance.
	linked float64 // This share of the pairs of its neighbours sense each other.
}

type senderClass struct {
	served float64 // This share of the packets that pass the gate is sent.
	// generated and sent are the step's packets, in the units of radio.Tally.
	generated, sent float64
	// sameSlot turns airtime that it senses into the exponent of a collision in one slot.
	sameSlot float64
	// before and after are classSolution.overlapLone and overlapAfter, less 1.
	before, after float64
}

// stepPhysical is Step where frames are received by their SINR. Each pass needs the results
// of the one before for all radios.
func (m *Model) stepPhysical(f *radio.Frame, workers int, out *radio.Result) {
	if m.physical == nil {
		m.physical = newPhysical(f, m.stations)
	}
	p, count := m.physical, len(f.Nodes)
	p.begin(f, m.stations)
	each := func(do func(i int32, w *worker, part *physicalPart)) {
		parallel.ForChunksOf(physicalChunk, workers, count, func(c parallel.Chunk) {
			for _, i := range f.Net.Order()[c.From:c.To] {
				do(i, m.workers[c.Worker], &p.chunks[c.Index])
			}
		})
	}
	each(func(i int32, w *worker, part *physicalPart) {
		// If the slice moves, the lists so far keep its old memory, which stays right.
		start := len(part.sensed)
		part.sensed = p.sense(part.sensed, i, f.Powers.From(i), w)
		p.senders[i].groups = part.sensed[start:]
	})
	each(func(i int32, w *worker, _ *physicalPart) { m.contendPhysical(f, i, w, &out.Nodes[i]) })
	for _, w := range m.workers[:workers] {
		w.near = buffer.Resize(w.near, count)
	}
	each(func(i int32, w *worker, part *physicalPart) { m.receive(f, i, w, part, out) })
	each(func(i int32, _ *worker, _ *physicalPart) { m.reportPhysical(f, i, m.workers[:workers], out) })
	for c := range p.chunks {
		out.Rings.Add(&p.chunks[c].rings)
		p.chunks[c].aware.AddTo(out)
	}
	out.Distance = out.Rings.Distance()
}

func newPhysical(f *radio.Frame, stations *traffic.Stations) *physical {
	params := stations.Nominal(f)
	p := &physical{table: newPowerTable(f.Powers.Channel, params.Airtime)}
	for ac, class := range params.Class {
		if class.Rate > 0 {
			p.classes = append(p.classes, ac)
		}
	}
	return p
}

// begin sizes the memory for f, and forms the groups.
func (p *physical) begin(f *radio.Frame, stations *traffic.Stations) {
	count := len(f.Nodes)
	p.offered, p.carried = buffer.Resize(p.offered, count), buffer.Resize(p.carried, count)
	p.senders, p.firstLink = buffer.Resize(p.senders, count), buffer.Resize(p.firstLink, count)
	for i := range p.offered {
		p.offered[i], p.firstLink[i] = float32(stations.At(int32(i)).Airtime), 0
	}
	p.groups.build(f, p.offered, min(p.table.senseLevel, p.table.lockLevel))
	p.nextLink = buffer.Resize(p.nextLink, len(f.Links))
	for l, link := range f.Links {
		p.nextLink[l], p.firstLink[link.To] = p.firstLink[link.To], int32(l+1)
	}
	p.chunks = buffer.Resize(p.chunks, (count+physicalChunk-1)/physicalChunk)
	for c := range p.chunks {
		p.chunks[c] = physicalPart{sensed: p.chunks[c].sensed[:0]}
	}
}

// contendPhysical finds node i's channel access, and advances its queues.
func (m *Model) contendPhysical(f *radio.Frame, i int32, w *worker, out *radio.NodeResult) {
	p, station := m.physical, m.stations.At(i)
	s, perAirtime := &p.senders[i], station.Mix.PerAirtime
	n, common := p.neighborhood(i, perAirtime, w)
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
		s.class[ac] = senderClass{
			served: served[ac], generated: station.Generated[ac], sent: station.Passed[ac] * served[ac],
			sameSlot: w.access.class[ac].collisionExponent * perAirtime / max(n.neighbors*sentShare, tiny),
			before:   min(between.class[ac].overlapLone, maxOverlapBefore) - 1, after: between.class[ac].overlapAfter - 1,
		}
	}
	s.outside, s.perCommon = f.Nodes[i].Outside, 0
	if common > 0 {
		s.perCommon = 1 / max(common*sentShare, tiny)
	}
	heard, unheard := sentShare*n.neighbors/perAirtime, sentShare*n.hiddenFromOne/perAirtime
	overlapping := overlap / carried * unheard
	s.free, s.linked = decay.At(overlapping), 1-n.hiddenShare
	if out.Busy *= busyAfterOverlaps(heard, unheard, overlapping); f.Messages != nil {
		out.Busy = ownBusy(out.Busy, station)
	}
}

// busyAfterOverlaps is the factor by which overlaps shorten the busy time of the contention
// model. A radio hears the airtime y, of which d does not sense a given frame. That model
// then starts about a = d/(1 − (y − d)/2) frames during each one. But radios that miss a
// frame through fading have deferred to the same frames before it, so more of them start.
// With x starts during a frame, the share (1 − e^−x)/x of the airtime adds busy time.
func busyAfterOverlaps(y, d, starts float64) float64 {
	a := d / (1 - min(y-d, 1)/2)
	if starts <= a || a < 1e-9 {
		return 1
	}
	return math.Expm1(-starts) / starts * a / math.Expm1(-a)
}
