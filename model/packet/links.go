package packet

import (
	"iter"
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// linkTable lists the receivers of one sender. Each keeps its index for as long as
// it stays in range, so that bit sets of receivers stay valid from step to step.
type linkTable struct {
	links  []link
	words  []linkWord // one for every 64 links
	degree int
	rings  ringCounts
}

// ringCounts is a number of receivers for each ring, and then for beyond the last.
type ringCounts [radio.DistanceBins + 1]int32

type link struct {
	slot int32 // the receiver's Node.Slot; an unused link has the sender's
	ring uint8 // by radio.Ring
	near bool  // whether it is within Frame.Range
}

// linkWord holds one bit for each of 64 links in every field.
type linkWord struct {
	used     uint64
	kept     uint64 // during an update: the receiver is still in range
	sameSlot uint64 // it hears a frame that began in the same slot as the sender's
	received uint64 // during deliver: it received the frame
	// A receiver is up to date in a class if it has the newest packet that anyone
	// received, and outdated if it has an older one.
	upToDate, outdated [edca.Classes]uint64
}

// updateLinks makes n's link table match the step's network.
func (m *Model) updateLinks(n *node, look *hearing.View) {
	u, peers := m.beginUpdate(n), m.scratch.peers
	n.degree, n.rings = len(look.Receivers), ringCounts{}
	perReach, near := 1/max(m.extent.lastRing, 1e-9), m.extent.near
	for k, i := range look.Receivers {
		distance := look.Distances[k]
		now := link{peers[i].slot, uint8(radio.Ring(distance * perReach)), distance <= near}
		n.rings[now.ring]++
		if s, kept := u.keep(peers[i]); kept {
			u.links[s] = now
		} else {
			m.scratch.added = append(m.scratch.added, now)
		}
	}
	m.endUpdate(n)
}

// updateLinksByPower is updateLinks with reception by SINR. The table then lists the
// radios within Powers.Range, heard or not, and needs nothing but their slots.
func (m *Model) updateLinksByPower(n *node) {
	u, peers, order, degree := m.beginUpdate(n), m.scratch.peers, m.frame.Powers.Order(), 0
	for _, l := range n.counted {
		if !l.Near() {
			continue
		}
		degree++
		p := peers[order[l.Rank()]]
		if _, kept := u.keep(p); !kept {
			m.scratch.added = append(m.scratch.added, link{slot: p.slot})
		}
	}
	n.degree = degree
	m.endUpdate(n)
}

// linkUpdate finds the receivers of the last step in a link table.
type linkUpdate struct {
	links  []link
	words  []linkWord
	linkOf []int32 // by slot
}

func (m *Model) beginUpdate(n *node) linkUpdate {
	// Entries that other nodes left in linkOf do no harm, since each is checked.
	linkOf := m.scratch.linkOf
	for s, link := range n.links {
		linkOf[link.slot] = int32(s)
	}
	m.scratch.added = m.scratch.added[:0]
	return linkUpdate{n.links, n.words, linkOf}
}

// keep marks the link to a receiver as kept and returns its index, if there is one.
func (u *linkUpdate) keep(p peer) (s uint, kept bool) {
	if s = uint(u.linkOf[p.slot]); s >= uint(len(u.links)) || u.links[s].slot != p.slot || p.fresh {
		return 0, false
	}
	u.words[s/64].kept |= 1 << (s % 64)
	return s, true
}

// endUpdate removes the links that were not kept, and adds those of m.scratch.added.
func (m *Model) endUpdate(n *node) {
	words := n.words
	for r := range words {
		for gone := words[r].used &^ words[r].kept; gone != 0; gone &= gone - 1 {
			m.removeLink(n, 64*r+bits.TrailingZeros64(gone))
		}
		words[r].kept = 0
	}
	m.addLinks(n, m.scratch.added)
}

func (m *Model) removeLink(n *node, s int) {
	r, one := &n.words[s/64], uint64(1)<<(s%64)
	for _, class := range m.used {
		q := &n.queues[class]
		if last, ok := q.lastReception(s); ok {
			q.ages.remove(last)
			if m.sinr == nil { // Otherwise the log has every reception already.
				q.log.add(last.at, m.now, n.links[s].slot)
			}
		}
		r.upToDate[class] &^= one
		r.outdated[class] &^= one
	}
	r.used &^= one
	r.sameSlot &^= one
	n.links[s].slot = n.slot
}

// addLinks gives the lowest unused links to new receivers, and then cuts unused
// links off the end of the table.
func (m *Model) addLinks(n *node, added []link) {
	for r := 0; len(added) > 0; r++ {
		if r == len(n.words) {
			n.words = append(n.words, linkWord{})
		}
		for word := &n.words[r]; len(added) > 0 && ^word.used != 0; added = added[1:] {
			s := 64*r + bits.TrailingZeros64(^word.used)
			n.links = buffer.Resize(n.links, max(len(n.links), s+1))
			n.links[s] = added[0]
			word.used |= 1 << (s % 64)
			word.sameSlot &^= 1 << (s % 64)
		}
	}
	size := len(n.links)
	for size > 0 && n.links[size-1].slot == n.slot {
		size--
	}
	n.links, n.words = n.links[:size], n.words[:(size+63)/64]
	for _, class := range m.used {
		ages := &n.queues[class].ages
		ages.older = buffer.Resize(ages.older, size)
	}
}

// marked yields the indexes of the links that a function picks from each word.
func (t *linkTable) marked(pick func(*linkWord) uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for r := range t.words {
			for set := pick(&t.words[r]); set != 0; set &= set - 1 {
				if !yield(64*r + bits.TrailingZeros64(set)) {
					return
				}
			}
		}
	}
}

func (w *linkWord) receivers() uint64 { return w.received }
func (w *linkWord) missed() uint64    { return w.used &^ w.received }

// receive marks the links of n that received f. It returns their number, and the
// number of those that lost f to a frame in the same slot.
func (m *Model) receive(n *node, f *frame) (received, sameSlot int) {
	for r := range n.words {
		word := &n.words[r]
		var set uint64
		switch {
		case n.collidedAtAll:
			word.sameSlot = word.used
		case len(n.group.listeners) == 1:
			set = -branchless.Bit(n.group.receiving == f.serial)
		default:
			set = receivedBy(n.links[64*r:min(64*r+64, len(n.links))], m.groupOf, f.serial)
		}
		word.received = set & word.used
		received += bits.OnesCount64(word.received)
		sameSlot += bits.OnesCount64(word.sameSlot & word.used &^ set)
		word.sameSlot = 0
	}
	n.collidedAtAll = false
	return received, sameSlot
}

// receivedBy sets bit k if links[k] has received the frame with the given serial.
// Inlined, its loop would run out of registers.
//
//go:noinline
func receivedBy(links []link, groupOf []*group, serial int64) (set uint64) {
	for k := len(links) - 1; k >= 0; k-- {
		set = set<<1 | branchless.Bit(groupOf[links[k].slot].receiving == serial)
	}
	return set
}
