package ledger

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// reception is the last packet that a receiver got.
type reception struct{ at, generated event.Tick }

// ageTracker measures the age of information of one account's packets at a set of
// receivers. All ages grow alike between receptions, so it keeps only their sum.
type ageTracker struct {
	newest reception   // of the receivers that are up to date
	older  []reception // by link, of those that are outdated

	tracked float64         // receivers that have had a packet
	age     float64         // the sum of their ages at the time since, in ticks
	since   event.Tick      // the time up to which sums is complete
	sums    radio.Freshness // of this step, in ticks
}

// advance integrates the age of information up to now:
//
//	∫ Σ age = (Σ age + tracked·Δt/2)·Δt
func (w *ageTracker) advance(now event.Tick) {
	dt := float64(now - w.since)
	growth := w.tracked * dt
	w.sums.Watched += growth
	w.sums.AgeSum += (w.age + growth/2) * dt
	w.age, w.since = w.age+growth, now
}

// addFirst records the first packet that some receivers get.
func (w *ageTracker) addFirst(receivers int, next reception) {
	w.tracked += float64(receivers)
	w.age += float64(receivers) * float64(next.at-next.generated)
}

// addNext records a further packet for receivers that shared their last one.
func (w *ageTracker) addNext(receivers int, last, next reception) {
	k, gap := float64(receivers), float64(next.at-last.at)
	w.sums.Gaps += k
	w.sums.GapSum += k * gap
	w.sums.GapMax = max(w.sums.GapMax, gap)
	w.age -= k * float64(next.generated-last.generated)
}

// remove stops tracking a receiver. It is called between steps.
func (w *ageTracker) remove(last reception) {
	w.tracked--
	w.age = max(0, w.age-float64(w.since-last.generated))
}

// take ends a step and returns its sums in seconds.
func (w *ageTracker) take(now event.Tick) radio.Freshness {
	w.advance(now)
	s := w.sums
	w.sums = radio.Freshness{}
	return radio.Freshness{
		Gaps: s.Gaps, GapSum: event.Seconds(s.GapSum), GapMax: event.Seconds(s.GapMax),
		Watched: event.Seconds(s.Watched), AgeSum: event.Seconds(event.Seconds(s.AgeSum)),
	}
}

// lastReception returns the last packet of a class that link k received, if any.
func (s *sender) lastReception(class, k int) (last reception, ok bool) {
	word, bit := &s.words[k/64], uint64(1)<<(k%64)
	if word.outdated[class]&bit != 0 {
		return s.class[class].ages.older[k], true
	}
	return s.class[class].ages.newest, word.upToDate[class]&bit != 0
}

// updateAges records p at the links that are marked as received. Most links get every
// packet, so only those that become outdated or up to date are handled one by one.
func (l *Ledger) updateAges(s *sender, p Packet) {
	w, words, next := &s.class[p.Class].ages, s.words, reception{p.End, p.Generated}
	w.advance(next.at)
	var stillUpToDate, stillNear, first int
	for r := range words {
		received, upToDate, outdated := words[r].received, words[r].upToDate[p.Class], words[r].outdated[p.Class]
		steady := words[r].steady[p.Class]
		stillNear += bits.OnesCount64(received & upToDate & steady)
		stillUpToDate += bits.OnesCount64(received & upToDate)
		first += bits.OnesCount64(received &^ (upToDate | outdated))
		for set := received & outdated; set != 0; set &= set - 1 {
			bit := bits.TrailingZeros64(set)
			w.addNext(1, w.older[64*r+bit], next)
			l.countGap(s, p, int(steady>>bit&1), w.older[64*r+bit])
		}
		for set := upToDate &^ received; set != 0; set &= set - 1 {
			w.older[64*r+bits.TrailingZeros64(set)] = w.newest
		}
		words[r].upToDate[p.Class], words[r].outdated[p.Class] = received, (upToDate|outdated)&^received
		words[r].steady[p.Class] |= received & words[r].near
	}
	if stillUpToDate > 0 {
		w.addNext(stillUpToDate, w.newest, next)
	}
	l.countGap(s, p, stillNear, w.newest)
	w.addFirst(first, next)
	w.newest = next
}

// countGap adds to Result.Gaps the time that some receivers of p have waited since their last packet.
func (l *Ledger) countGap(s *sender, p Packet, receivers int, last reception) {
	if receivers > 0 && !s.outside {
		l.out.Gaps[p.Class].Count(receivers, event.Seconds(p.End-last.at), event.Seconds(last.at-last.generated))
	}
}
