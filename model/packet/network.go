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
	group         *group
	sending       int64 // the serial of its frame on the air, or 0
	collidedAtAll bool  // all receivers of that frame hear another in the same slot
	outside       bool

	slot, index  int32
	seen         int64 // the last step that it was present in
	place        r2.Vec
	neighborhood int    // an index into Model.neighborhoods
	medium       medium // kept here between steps, when there are no groups

	linkTable
	watches []watch
	queues  [edca.Classes]queue
}

// scratch holds buffers that are reused to avoid allocation.
type scratch struct {
	before    []*node
	peers     []peer   // like Frame.Nodes
	groupAt   []*group // like Frame.Nodes
	linkOf    []int32  // by slot; see updateLinks
	look      hearing.View
	listeners []*group
	added     []link
	watches   []watch
	ready     []*queue
}

// peer is the part of a node that updateLinks reads, packed for the cache.
type peer struct {
	slot  int32
	fresh bool
}

// beginStep moves the model onto the network of the next step.
func (m *Model) beginStep(f *radio.Frame, out *radio.Result) {
	m.frame, m.out = f, out
	m.steps++
	m.updateNodes()
	if m.moved() {
		m.connect()
	}
	m.formGroups()
	m.findListeners()
	m.watch()
	m.timers = m.timers[:0]
	for _, n := range m.present {
		for _, class := range m.used {
			q := &n.queues[class]
			if q.backoffEnd > 0 {
				n.group.setBackoffEnd(q, q.backoffEnd)
			}
			if q.packets.size > 0 && !q.sending {
				n.group.contend(q)
			}
		}
	}
	for i := range m.groups {
		m.setTimer(&m.groups[i], m.firstAccessTime(&m.groups[i]))
	}
}

// updateNodes adds the nodes that enter and removes those that leave. The packets
// of one that leaves are discarded, even one that is on the air.
func (m *Model) updateNodes() {
	f, s := m.frame, &m.scratch
	m.nodes, m.groupOf = buffer.Resize(m.nodes, f.Slots), buffer.Resize(m.groupOf, f.Slots)
	s.linkOf, s.peers = buffer.Resize(s.linkOf, f.Slots), buffer.Resize(s.peers, len(f.Nodes))
	s.before, m.present = m.present, buffer.Resize(s.before, len(f.Nodes))
	for i, given := range f.Nodes {
		n := m.nodes[given.Slot]
		fresh := given.Fresh || n == nil || n.seen != m.steps-1
		if n == nil {
			n = new(node)
			m.nodes[given.Slot] = n
		}
		if fresh {
			m.switchOn(n, given)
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

// switchOn makes n a radio that has just been switched on: its queues are empty,
// its counters 0, and it knows nothing of frames that are on the air.
func (m *Model) switchOn(n *node, given radio.Node) {
	n.slot, n.sending, n.collidedAtAll = given.Slot, 0, false
	n.medium = medium{busyUntil: m.now, idleFrom: m.now}
	n.linkTable, n.watches = linkTable{links: n.links[:0], words: n.words[:0]}, n.watches[:0]
	keys := newRNG(m.options.Seed, given.ID)
	for class := range n.queues {
		q := &n.queues[class]
		traffic, backoff := rng(keys.next()), rng(keys.next())
		*q = queue{
			node: n, class: class, random: backoff, window: int32(m.params.Class[class].CWMin) + 1,
			packets: fifo[tick]{ring: q.packets.ring}, ages: ageTracker{older: q.ages.older, since: m.now},
		}
		if m.params.Class[class].Rate > 0 {
			q.source = m.patterns[class].start(traffic, m.now)
		}
	}
}

// moved reports whether links may have changed since the last step. Under one
// hearing rule they depend only on the positions.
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

// connect gives every node its links and its neighbourhood.
func (m *Model) connect() {
	net, look := m.frame.Net, &m.scratch.look
	m.reach = net.Reach()
	m.neighborhoods.reset()
	for _, i := range net.Order() {
		n := m.present[i]
		look.Look(net, i)
		m.updateLinks(n, look)
		n.place, n.neighborhood = net.At(i), m.neighborhoods.add(i, look.Receivers)
	}
}
