package packet

import (
	"gonum.org/v1/gonum/spatial/r2"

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
	seen        int64 // the last step that it was present in
	place       r2.Vec
	circle      int    // in Model.circles
	medium      medium // between steps, when there are no views

	links
	watches []watch
	queues  [edca.Classes]queue
}

// scratch is memory that is reused.
type scratch struct {
	before   []*node
	peers    []peer  // like Frame.Nodes
	viewAt   []*view // like Frame.Nodes
	seatOf   []int32 // by slot; see reseat
	look     hearing.View
	audience []*view
	joining  []seat
	watches  []watch
	ready    []*queue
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
	if m.moved() {
		m.connect()
	}
	m.shareViews()
	m.findAudiences()
	m.watch()
	m.alarms = m.alarms[:0]
	for _, n := range m.present {
		for _, class := range m.used {
			q := &n.queues[class]
			if q.deadline > 0 {
				n.view.setDeadline(q, q.deadline)
			}
			if q.packets.size > 0 && !q.sending {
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

// moved reports whether links may have changed since the last step. Under one
// hearing rule, places decide them.
func (m *Model) moved() bool {
	net, s := m.frame.Net, &m.scratch
	if len(m.present) != len(s.before) || net.Reach() != m.reach {
		return true
	}
	for i, n := range m.present {
		if n != s.before[i] || s.peers[i].fresh || net.At(n.index) != n.place || net.Degree(n.index) != n.degree {
			return true
		}
	}
	return false
}

// connect gives every node its links and its circle.
func (m *Model) connect() {
	net, look := m.frame.Net, &m.scratch.look
	m.reach = net.Reach()
	m.circles.reset()
	for _, i := range net.Order() {
		n := m.present[i]
		look.Look(net, i)
		m.reseat(n, look)
		n.place, n.circle = net.At(i), m.circles.add(i, look.Receivers)
	}
}
