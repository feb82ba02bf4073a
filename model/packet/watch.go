package packet

import "github.com/crosstalk-sim/crosstalk/model/edca"

// watch is a link that is reported on by itself. Unlike a seat it outlasts
// times out of range, for as long as every step asks for it.
type watch struct {
	slot    int32 // of the receiver
	link    int   // in Frame.Links
	inRange bool
	news    [edca.Classes]news
}

// watch hands the step's links to their senders.
func (m *Model) watch() {
	links, l := m.frame.Links, 0
	for _, n := range m.present {
		before := append(m.scratch.watches[:0], n.watches...)
		m.scratch.watches, n.watches = before, n.watches[:0]
		for ; l < len(links) && links[l].From == n.index; l++ {
			to := m.scratch.peers[links[l].To]
			n.watches = append(n.watches, watch{slot: to.slot, link: l, inRange: m.frame.Net.Hears(n.index, links[l].To)})
			for k := range before {
				if before[k].slot == to.slot && !to.fresh {
					n.watches[len(n.watches)-1].news = before[k].news
					break
				}
			}
		}
	}
}

// deliverWatched counts f on those watched links of its sender that got it.
func (m *Model) deliverWatched(f *frame) {
	q, next := f.queue, reception{m.now, f.born}
	for k := range q.node.watches {
		w := &q.node.watches[k]
		if !w.inRange || m.viewOf[w.slot].receiving != f.serial {
			continue
		}
		m.out.Links[w.link].Class[q.class].Delivered++
		news := &w.news[q.class]
		news.advance(m.now)
		if news.informed == 0 {
			news.inform(1, next)
		} else {
			news.renew(1, news.newest, next)
		}
		news.newest = next
	}
}

// settleWatched completes the results of q's watched links.
func (m *Model) settleWatched(q *queue) {
	for k := range q.node.watches {
		w := &q.node.watches[k]
		link := &m.out.Links[w.link]
		link.Class[q.class].Addressed = float64(q.count.sent + q.count.dropped)
		link.Freshness[q.class] = w.news[q.class].take(m.now)
	}
}
