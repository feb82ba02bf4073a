package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// watch is a link that is reported on by itself. Unlike an entry of the link table
// it is kept while out of range, for as long as every step asks for it.
type watch struct {
	slot     int32 // of the receiver
	link     int   // in Frame.Links
	inRange  bool  // whether it can receive in this step
	repeated bool  // an earlier watch has the same receiver
	ages     [edca.Classes]ageTracker
}

// watch hands the step's links to their senders.
func (m *Model) watch() {
	asked, l := m.frame.Links, 0
	for _, n := range m.present {
		before := append(m.scratch.watches[:0], n.watches...)
		m.scratch.watches, n.watches = before, n.watches[:0]
		for ; l < len(asked) && asked[l].From == n.index; l++ {
			to := m.scratch.peers[asked[l].To]
			n.watches = append(n.watches, watch{
				slot: to.slot, link: l,
				inRange:  asked[l].To != n.index && (m.sinr != nil || m.frame.Net.Hears(n.index, asked[l].To)),
				repeated: m.frame.Listen == radio.ListenLinks && slices.Contains(asked[l-len(n.watches):l], asked[l]),
			})
			for k := range before {
				if before[k].slot == to.slot && !to.fresh {
					n.watches[len(n.watches)-1].ages = before[k].ages
					break
				}
			}
		}
	}
}

// deliverWatched counts f on those watched links of its sender that received it.
func (m *Model) deliverWatched(f *frame) {
	q, next := f.queue, reception{m.now, f.generated}
	for k := range q.node.watches {
		w := &q.node.watches[k]
		if !w.inRange || m.groupOf[w.slot].receiving != f.serial {
			continue
		}
		m.out.Links[w.link].Class[q.class].Delivered++
		if m.frame.Listen == radio.ListenLinks && !w.repeated {
			m.report(f, m.frame.Links[w.link].To)
		}
		ages := &w.ages[q.class]
		ages.advance(m.now)
		if ages.tracked == 0 {
			ages.addFirst(1, next)
		} else {
			ages.addNext(1, ages.newest, next)
		}
		ages.newest = next
	}
}

// finishWatched completes the results of q's watched links.
func (m *Model) finishWatched(q *queue) {
	for k := range q.node.watches {
		w := &q.node.watches[k]
		link := &m.out.Links[w.link]
		link.Class[q.class].Addressed = float64(q.count.sent + q.count.dropped)
		link.Freshness[q.class] = w.ages[q.class].take(m.now)
	}
}
