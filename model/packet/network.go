package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// node is one radio.
type node struct {
	view    *view
	sending int64 // the serial of its frame on the air, or 0
	jammed  bool  // a frame in the same slot reaches all of that frame's receivers
	outside bool

	slot, index int32
	seen        int64  // the last step that it was present in
	medium      medium // between steps, when there are no views

	links
	watches []watch
	queues  [edca.Classes]queue
}

// scratch is memory that begin reuses.
type scratch struct {
	before   []*node
	peers    []peer // like Frame.Nodes
	look     hearing.View
	heard    []int32 // for each view in turn, its first node and whom that hears
	ends     []int   // of each view's part of heard
	viewAt   []*view // like Frame.Nodes
	audience []*view
	seatOf   []int32 // by slot; see reseat
	joining  []seat
	watches  []watch
}

// peer is what the links to a node need of it.
type peer struct {
	slot  int32
	fresh bool
}

// begin moves the model onto the network of the next step.
func (m *Model) begin(f *radio.Frame, out *radio.Result) {
	m.frame, m.out = f, out
	m.steps++
	m.admit()
	m.connect()
	m.findAudiences()
	m.watch()
	m.alarms = m.alarms[:0]
	for _, n := range m.present {
		for _, class := range m.used {
			if q := &n.queues[class]; q.packets.size > 0 && !q.sending {
				n.view.enlist(q)
			}
		}
	}
	for i := range m.views {
		m.setAlarm(&m.views[i], m.firstTurn(&m.views[i]))
	}
}

// admit lets nodes enter and leave. One that leaves takes its packets along,
// also that on the air, which nobody receives.
func (m *Model) admit() {
	f, s := m.frame, &m.scratch
	m.nodes, m.viewOf = buffer.Resize(m.nodes, f.Slots), buffer.Resize(m.viewOf, f.Slots)
	s.seatOf, s.peers = buffer.Resize(s.seatOf, f.Slots), buffer.Resize(s.peers, len(f.Nodes))
	s.before, m.present = m.present, buffer.Resize(s.before, len(f.Nodes))
	for i, given := range f.Nodes {
		n := m.nodes[given.Slot]
		fresh := given.Fresh || n == nil || n.seen != m.steps-1
		if n == nil {
			n = new(node)
			m.nodes[given.Slot] = n
		}
		if fresh {
			m.enter(n, given)
		}
		n.index, n.outside, n.seen = int32(i), given.Outside, m.steps
		m.present[i], s.peers[i] = n, peer{given.Slot, fresh}
	}
	for _, n := range s.before {
		if n.seen != m.steps {
			n.sending = 0
		}
	}
}

// enter makes n a radio that has just been switched on: its queues are empty,
// its counters 0, and it knows nothing of frames that are on the air.
func (m *Model) enter(n *node, given radio.Node) {
	n.slot, n.sending, n.jammed = given.Slot, 0, false
	n.medium = medium{busyUntil: m.now, idleFrom: m.now}
	n.links, n.watches = links{seats: n.seats[:0], rows: n.rows[:0]}, n.watches[:0]
	keys := newStream(m.options.Seed, given.ID)
	for class := range n.queues {
		q := &n.queues[class]
		traffic, backoff := stream(keys.next()), stream(keys.next())
		*q = queue{
			node: n, class: class, random: backoff, window: int32(m.params.Class[class].CWMin) + 1,
			packets: fifo[tick]{ring: q.packets.ring}, news: news{older: q.news.older, since: m.now},
		}
		if m.params.Class[class].Rate > 0 {
			q.source = m.patterns[class].start(traffic, m.now)
		}
	}
}

// connect gives every node its links and its view. The network's order puts near
// nodes side by side, so only the one before is asked whether it can share.
func (m *Model) connect() {
	net, s := m.frame.Net, &m.scratch
	m.views, s.viewAt = buffer.Resize(m.views, len(m.present)), buffer.Resize(s.viewAt, len(m.present))
	s.heard, s.ends = s.heard[:0], s.ends[:0]
	var v *view
	var heard []int32 // of v
	for _, i := range net.Order() {
		n := m.present[i]
		s.look.Look(net, i)
		m.reseat(n, &s.look)
		if v == nil || n.medium != v.medium || !sameCircle(heard, i, s.look.Receivers) {
			v = &m.views[len(s.ends)]
			*v = view{medium: n.medium, busy: max(0, n.medium.busyUntil-m.now), contenders: v.contenders[:0], alarm: never}
			start := len(s.heard)
			s.heard = append(append(s.heard, i), s.look.Receivers...)
			s.ends, heard = append(s.ends, len(s.heard)), s.heard[start:]
		}
		n.view, m.viewOf[n.slot], s.viewAt[i] = v, v, v
	}
	m.views = m.views[:len(s.ends)]
}

// sameCircle reports whether node i and its neighbours are the same radios as
// circle, which is an earlier node followed by its neighbours. Both lists of
// neighbours are in the network's order.
func sameCircle(circle []int32, i int32, neighbors []int32) bool {
	first, theirs := circle[0], circle[1:]
	if len(theirs) != len(neighbors) {
		return false
	}
	a, b := slices.Index(neighbors, first), slices.Index(theirs, i)
	return 0 <= a && a <= b && slices.Equal(theirs[:a], neighbors[:a]) &&
		slices.Equal(theirs[a:b], neighbors[a+1:b+1]) && slices.Equal(theirs[b+1:], neighbors[b+1:])
}

// findAudiences lists the views that hear each view. The nodes of a view follow
// each other among anyone's neighbours.
func (m *Model) findAudiences() {
	s := &m.scratch
	s.audience = buffer.Resize(s.audience, len(s.heard))
	start := 0
	for k, end := range s.ends {
		own := &m.views[k]
		audience, last := append(s.audience[start:start:end], own), own
		for _, i := range s.heard[start:end] {
			if v := s.viewAt[i]; v != last && v != own {
				audience, last = append(audience, v), v
			}
		}
		own.audience, start = audience, end
	}
}
