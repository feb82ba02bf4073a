package packet

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// node is one radio.
type node struct {
	nodeState
	queues [edca.Classes]queue
}

// nodeState is what the classes of a node share.
type nodeState struct {
	group         *group
	sending       int64 // the serial of its frame on the air, or 0
	collidedAtAll bool  // all receivers of that frame hear another in the same slot
	outside       bool

	slot, index int32
	// With reception by SINR, these are from the step's Powers.
	powers, counted []propagation.Link
	rank            int32
	seen            int64 // the last step that it was present in
	place           r2.Vec
	neighborhood    int    // an index into Model.neighborhoods
	medium          medium // kept here between steps, when there are no groups

	receiver receiver      // kept here between steps, like medium
	entered  tick          // when it was switched on
	fading   random.Stream // for the fading and the bit errors of its frames
	station  *station      // nil without Model.messages

	linkTable
	watches []watch
}

// scratch holds buffers that are reused to avoid allocation.
type scratch struct {
	before     []*node
	peers      []peer   // like Frame.Nodes
	groupAt    []*group // like Frame.Nodes
	linkOf     []int32  // by slot; see beginUpdate
	look       hearing.View
	listeners  []*group
	added      []link
	watches    []watch
	ready      []*queue
	recipients []recipient // by slot
}

// peer is the part of a node that an update of links reads, packed for the cache.
type peer struct {
	slot  int32
	fresh bool
}

// beginStep moves the model onto the network of the next step.
func (m *Model) beginStep(f *radio.Frame, out *radio.Result) {
	if m.steps == 0 {
		m.configure(f)
	}
	m.frame, m.out, m.stepStart = f, out, m.now
	m.steps++
	m.updateNodes()
	if m.sinr != nil {
		m.connectByPower()
	} else {
		if m.moved() {
			m.connect()
		}
		m.formGroups()
		m.findListeners()
	}
	m.watch()
	if m.messages != nil {
		m.moveStations()
	}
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
		m.resume(&m.groups[i])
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
			n.sending, n.powers, n.counted = 0, nil, nil
		}
	}
}

// switchOn makes n a radio that has just been switched on: its queues are empty,
// its counters 0, and it knows nothing of frames that are on the air.
func (m *Model) switchOn(n *node, given radio.Node) {
	n.slot, n.sending, n.collidedAtAll = given.Slot, 0, false
	n.medium, n.receiver = medium{busyUntil: m.now, idleFrom: m.now}, receiver{slot: given.Slot}
	n.linkTable, n.watches = linkTable{links: n.links[:0], words: n.words[:0]}, n.watches[:0]
	keys := random.New(m.options.Seed, given.ID)
	for class := range n.queues {
		q := &n.queues[class]
		traffic, backoff := random.Stream(keys.Next()), random.Stream(keys.Next())
		*q = queue{
			node: n, class: class, random: backoff, window: int32(m.params.Class[class].CWMin) + 1,
			packets: q.packets.emptied(), ages: ageTracker{older: q.ages.older, since: m.now}, log: q.log.emptied(),
		}
		if m.params.Class[class].Rate > 0 && !m.isCAM(class) {
			q.source = m.patterns[class].start(traffic, m.now)
		}
	}
	n.entered, n.fading = m.now, random.Stream(keys.Next())
	if m.messages != nil {
		m.startStation(n, given.ID, keys.Uniform())
	}
}

// extent is the distances in m that a frame's links are measured against.
type extent struct{ reach, lastRing, near float64 }

func extentOf(f *radio.Frame) extent { return extent{f.Net.Reach(), f.LastRing(), f.Range} }

// moved reports whether links may have changed since the last step. Under one
// hearing rule they depend only on the positions.
func (m *Model) moved() bool {
	net, s := m.frame.Net, &m.scratch
	if len(m.present) != len(s.before) || extentOf(m.frame) != m.extent {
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
	m.extent = extentOf(m.frame)
	m.neighborhoods.reset()
	for _, i := range net.Order() {
		n := m.present[i]
		look.Look(net, i)
		m.updateLinks(n, look)
		n.place, n.neighborhood = net.At(i), m.neighborhoods.add(i, look.Receivers)
	}
}
