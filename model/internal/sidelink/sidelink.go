// Package sidelink simulates the cellular sidelink without a base station, LTE-V2X mode 4 and
// NR-V2X mode 2, slot by slot on a physical channel. It is deterministic for a seed.
//
// Time is cut into slots and the band into subchannels. A radio picks a place in that grid
// by what it has sensed (select.go), and keeps it for some periods (reserve.go). Each
// packet's control message (SCI) announces the next use to those who decode it (receive.go).
//
// The packets come from package source, and package ledger counts their fates. To keep the
// two meanings apart, the number that a radio.Frame calls a node's Slot is its seat here.
package sidelink

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/ledger"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Model is a radio.Model. It runs on one thread.
type Model struct {
	params      Params
	subchannels int
	slotTime    event.Tick
	// These are in slots.
	period, deadline, sensing int64

	source  *source.Source
	ledger  ledger.Ledger
	frame   *radio.Frame
	out     *radio.Result
	now     event.Tick // the start of the step
	slot    int64      // the one that is simulated next
	nodes   []*node    // by seat
	present []*node    // like Frame.Nodes
	seats   []int32    // by rank in Powers.Order

	formats map[int]Format        // by payload
	due     event.Timers[*packet] // by slot: when a packet is sent or re-evaluated
	receivers
	selector
}

// node is one radio.
type node struct {
	seat, index int32 // index is its place in Frame.Nodes
	entered     int64 // the slot in which it was switched on
	gone        bool
	random      random.Stream

	// Each class is a sidelink process of its own, with at most one reservation.
	reservations [edca.Classes]*reservation
	waiting      []*packet // those with a copy still to send
	announced    event.FIFO[announcement]

	gate  *source.Gate // nil without congestion control
	limit *channelLimit
}

// New returns the model for one run. Its frames must all have Powers, and the same Messages.
// A packet for which Params.Format fails is dropped.
func New(p Params) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	m := &Model{
		params: p, subchannels: p.Subchannels(), slotTime: p.slotTime(), formats: map[int]Format{},
		period: p.slots(p.Period), deadline: p.slots(p.Deadline), sensing: p.slots(p.Sensing),
	}
	m.receivers = newReceivers(p)
	return m, nil
}

// Step simulates the slots of f.Step seconds, going on from where the last step ended.
// A packet counts in the step in which its last copy is sent or it is dropped.
func (m *Model) Step(f *radio.Frame, out *radio.Result) {
	m.beginStep(f, out)
	first, end := m.slot, m.now+max(1, event.Ticks(f.Step))
	for m.timeOf(m.slot) < end {
		last := min(m.slot+max(1, int64(m.source.Horizon()/m.slotTime)), int64((end-1)/m.slotTime)+1)
		arrivals := m.source.Arrivals(m.timeOf(m.slot), m.timeOf(last))
		for ; m.slot < last; m.slot++ {
			m.controlCongestion()
			for ; len(arrivals) > 0 && arrivals[0].At < m.timeOf(m.slot+1); arrivals = arrivals[1:] {
				m.arrive(arrivals[0])
			}
			m.transmit(m.senders())
		}
	}
	for i, n := range m.present {
		l := &m.listeners[n.seat]
		out.Nodes[i].Busy = m.busyRatio(l.busy-l.busyBeforeStep, m.slot-first)
		l.busyBeforeStep = l.busy
	}
	m.now = end
	m.ledger.End(end)
}

// timeOf is when a slot begins.
func (m *Model) timeOf(slot int64) event.Tick { return event.Tick(slot) * m.slotTime }

// beginStep moves the model onto the radios of the next step. The packets of one that leaves are discarded.
func (m *Model) beginStep(f *radio.Frame, out *radio.Result) {
	if m.source == nil {
		m.source = source.New(m.params.Traffic, m.params.Jitter, f.Messages, f.Profiles)
		m.ledger.Classes = m.source.Classes
	}
	m.frame, m.out = f, out
	m.ledger.Begin(f, out, m.now)
	for _, n := range m.present {
		n.gone = !m.ledger.Present(n.seat) || m.ledger.Fresh(n.seat)
	}
	m.nodes, m.listeners = buffer.Resize(m.nodes, f.Slots), buffer.Resize(m.listeners, f.Slots)
	m.present, m.seats = buffer.Resize(m.present, len(f.Nodes)), buffer.Resize(m.seats, len(f.Nodes))
	m.source.Begin()
	for i, given := range f.Nodes {
		if m.ledger.Fresh(given.Slot) {
			m.switchOn(given)
		}
		m.present[i] = m.nodes[given.Slot]
		m.present[i].index = int32(i)
		m.source.Move(given.Slot, f.Net.At(int32(i)), given.Speed, m.now)
	}
	for rank, i := range f.Powers.Order() {
		m.seats[rank] = f.Nodes[i].Slot
	}
}

// switchOn adds a radio that has sensed nothing yet.
func (m *Model) switchOn(given radio.Node) {
	keys := m.source.Enter(given.Slot, given.ID, given.Profile, m.params.Seed, m.timeOf(m.slot))
	n := &node{seat: given.Slot, entered: m.slot, random: keys.Channel}
	if m.source.Gated() {
		n.limit = newChannelLimit(m.params.Copies)
		n.limit.lastSample, n.limit.nextSample = m.slot, m.slot+1+m.params.slots(keys.GatePhase*messages.SampleInterval)
		n.gate = source.NewGateWith(n.limit, outlet{m})
	}
	m.nodes[n.seat], m.listeners[n.seat] = n, listener{sentIn: -1}
}

// arrive takes a packet from the traffic source, and hands it to the gate or gives it a place.
func (m *Model) arrive(a source.Arrival) {
	n := m.nodes[a.Slot]
	p, generated := m.source.Generate(a, n.gate.Allowed())
	if !generated {
		return
	}
	if m.frame.Messages != nil {
		m.out.Traffic[n.index][a.Class].Generated++
	}
	if n.gate == nil {
		m.schedule(p, m.params.Copies)
		return
	}
	p.Airtime = m.slotTime * event.Tick(m.formatOf(p.Bytes).Subchannels) / event.Tick(m.subchannels)
	n.limit.offer(event.Seconds(p.Airtime))
	n.gate.Offer(p)
}

// formatOf is Params.Format, with no subchannels for a packet that does not fit.
func (m *Model) formatOf(bytes int) Format {
	format, known := m.formats[bytes]
	if !known {
		format, _ = m.params.Format(bytes)
		m.formats[bytes] = format
	}
	return format
}
