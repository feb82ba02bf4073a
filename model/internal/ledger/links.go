package ledger

import (
	"iter"
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// linkTable lists the receivers of one sender: those that hear it or, on a physical
// channel, all within Powers.Range. Each keeps its index for as long as it stays in
// range, so that bit sets of receivers stay valid from step to step.
type linkTable struct {
	links  []link
	words  []linkWord // one for every 64 links
	degree int        // the number of links in use
	rings  ringCounts // only on a hearing network
}

// ringCounts is a number of receivers for each ring, and then for beyond the last.
type ringCounts [radio.DistanceBins + 1]int32

type link struct {
	slot int32 // the receiver's; an unused link has the sender's
	// These two are set only on a hearing network.
	ring uint8 // by radio.Ring
	near bool  // whether it is within Frame.Range
}

// linkWord holds one bit for each of 64 links in every field.
type linkWord struct {
	used     uint64
	kept     uint64 // during an update: the receiver is still in range
	sameSlot uint64 // it hears a frame that began in the same backoff slot as the sender's
	received uint64 // it received the packet that is being counted
	// A receiver is up to date in a class if it has the newest packet that anyone
	// received, and outdated if it has an older one.
	upToDate, outdated [edca.Classes]uint64
	// A receiver is near if it is within range, and steady in a class if it has been since its last packet.
	near   uint64
	steady [edca.Classes]uint64
}

// findLinks returns the links of s in this step, and counts them by ring.
func (l *Ledger) findLinks(s *sender) []link {
	f, links := l.frame, l.links[:0]
	if f.Powers != nil {
		for _, counted := range f.Powers.Counted(s.index) {
			if counted.Near() {
				links = append(links, link{slot: f.Nodes[f.Powers.To(counted)].Slot})
			}
		}
		return links
	}
	l.view.Look(f.Net, s.index)
	s.rings = ringCounts{}
	perReach := 1 / max(f.LastRing(), 1e-9)
	for k, distance := range l.view.Distances {
		ring := radio.Ring(distance * perReach)
		s.rings[ring]++
		links = append(links, link{f.Nodes[l.view.Receivers[k]].Slot, uint8(ring), distance <= f.Range})
	}
	return links
}

// updateLinks makes the link table of s match the step's network.
func (l *Ledger) updateLinks(s *sender) {
	for k, old := range s.links {
		l.peers[old.slot].link = int32(k)
	}
	l.links = l.findLinks(s)
	s.degree = len(l.links)
	added := l.links[:0]
	for _, now := range l.links {
		// peer.link may be left over from another sender's table, so it is checked.
		if k := uint(l.peers[now.slot].link); k < uint(len(s.links)) && s.links[k].slot == now.slot && !l.Fresh(now.slot) {
			s.links[k] = now
			s.words[k/64].kept |= 1 << (k % 64)
		} else {
			added = append(added, now)
		}
	}
	for k := range s.marked(func(w *linkWord) uint64 { return w.used &^ w.kept }) {
		l.removeLink(s, k)
	}
	for r := range s.words {
		s.words[r].kept = 0
	}
	s.addLinks(added)
	s.markNear(l.frame.Range > 0)
	for _, class := range l.Classes {
		ages := &s.class[class].ages
		ages.older = buffer.Resize(ages.older, len(s.links))
	}
}

// markNear finds the links within range. All are, unless the frame has a range of its own.
func (t *linkTable) markNear(ownRange bool) {
	for r := range t.words {
		word := &t.words[r]
		word.near = word.used
		for k := 64 * r; ownRange && k < min(64*r+64, len(t.links)); k++ {
			word.near &^= branchless.Bit(!t.links[k].near) << (k % 64)
		}
		for class := range word.steady {
			word.steady[class] &= word.near
		}
	}
}

func (l *Ledger) removeLink(s *sender, k int) {
	word, bit := &s.words[k/64], uint64(1)<<(k%64)
	for _, class := range l.Classes {
		if last, ok := s.lastReception(class, k); ok {
			a := &s.class[class]
			a.ages.remove(last)
			if l.frame.Powers == nil { // Otherwise the log has every reception already.
				a.log.addPacket(last.at, l.start)
				a.log.addReceiver(s.links[k].slot)
			}
		}
		word.upToDate[class] &^= bit
		word.outdated[class] &^= bit
	}
	word.used &^= bit
	word.sameSlot &^= bit
	s.links[k].slot = s.slot
}

// addLinks gives the lowest unused links to new receivers, and then cuts unused
// links off the end of the table.
func (s *sender) addLinks(added []link) {
	for r := 0; len(added) > 0; r++ {
		if r == len(s.words) {
			s.words = append(s.words, linkWord{})
		}
		for word := &s.words[r]; len(added) > 0 && ^word.used != 0; added = added[1:] {
			k := 64*r + bits.TrailingZeros64(^word.used)
			s.links = buffer.Resize(s.links, max(len(s.links), k+1))
			s.links[k] = added[0]
			word.used |= 1 << (k % 64)
		}
	}
	size := len(s.links)
	for size > 0 && s.links[size-1].slot == s.slot {
		size--
	}
	s.links, s.words = s.links[:size], s.words[:(size+63)/64]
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

// choose returns the used links of word r whose receivers pass the test.
func (t *linkTable) choose(r int, test func(slot int32) bool) (set uint64) {
	for k, link := range branchless.Block(t.links, 64*r) {
		set |= branchless.Bit(test(link.slot)) << (k % 64)
	}
	return set & t.words[r].used
}

func (t *linkTable) countReceivers() (count int) {
	for r := range t.words {
		count += bits.OnesCount64(t.words[r].received)
	}
	return count
}
