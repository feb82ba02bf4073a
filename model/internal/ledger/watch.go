package ledger

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// watch is one of Frame.Links, which are reported on one by one. Unlike an entry of the
// link table it is kept while out of range, for as long as every step asks for it.
type watch struct {
	slot     int32 // of the receiver
	link     int   // in Frame.Links
	inRange  bool  // whether it can receive in this step
	repeated bool  // an earlier watch has the same receiver
	ages     [edca.Classes]ageTracker
}

// updateWatches hands the step's links to their senders.
func (l *Ledger) updateWatches() {
	f, next := l.frame, 0
	for _, node := range f.Nodes {
		s, first := l.senders[node.Slot], next
		before := append(l.watches[:0], s.watches...)
		l.watches, s.watches = before, s.watches[:0]
		for ; next < len(f.Links) && f.Links[next].From == s.index; next++ {
			to := f.Links[next].To
			w := watch{
				slot: f.Nodes[to].Slot, link: next,
				inRange:  to != s.index && (f.Powers != nil || f.Net.Hears(s.index, to)),
				repeated: f.Listen == radio.ListenLinks && slices.Contains(f.Links[first:next], f.Links[next]),
			}
			if k := slices.IndexFunc(before, func(old watch) bool { return old.slot == w.slot }); k >= 0 && !l.Fresh(w.slot) {
				w.ages = before[k].ages
			}
			s.watches = append(s.watches, w)
		}
	}
}

// deliverWatched records p on those watched links of s that received it.
func (l *Ledger) deliverWatched(s *sender, p Packet, got func(slot int32) bool) {
	for k := range s.watches {
		w := &s.watches[k]
		if !w.inRange || !got(w.slot) {
			continue
		}
		if l.frame.Listen == radio.ListenLinks && !w.repeated {
			l.report(p, l.frame.Links[w.link].To)
		}
		ages, next := &w.ages[p.Class], reception{p.End, p.Generated}
		ages.advance(p.End)
		if ages.tracked == 0 {
			ages.addFirst(1, next)
		} else {
			ages.addNext(1, ages.newest, next)
		}
		ages.newest = next
	}
}

// finishWatched completes the results of one class on the watched links of s.
func (l *Ledger) finishWatched(s *sender, class int, now event.Tick) {
	for k := range s.watches {
		w := &s.watches[k]
		link := &l.out.Links[w.link]
		link.Class[class].Addressed = float64(s.class[class].sent + s.class[class].dropped)
		link.Freshness[class] = w.ages[class].take(now)
	}
}
