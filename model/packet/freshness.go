package packet

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// reception is the last packet that a receiver got.
type reception struct{ at, born tick }

// news follows how current a set of receivers is about one queue. Between
// receptions all their ages grow alike, so it keeps only the sum.
type news struct {
	newest reception   // of the receivers that are current
	older  []reception // by seat, of those that are behind

	informed float64         // receivers that have had a packet
	age      float64         // the sum of their ages at since, ticks
	since    tick            // how far sums has been brought
	sums     radio.Freshness // of this step, in ticks
}

// advance integrates the age of information up to now:
//
//	∫ Σ age = (Σ age + informed·Δt/2)·Δt
func (w *news) advance(now tick) {
	dt := float64(now - w.since)
	growth := w.informed * dt
	w.sums.Watched += growth
	w.sums.AgeSum += (w.age + growth/2) * dt
	w.age, w.since = w.age+growth, now
}

// inform notes the first packet of some receivers.
func (w *news) inform(receivers int, next reception) {
	w.informed += float64(receivers)
	w.age += float64(receivers) * float64(next.at-next.born)
}

// renew notes a further packet of some receivers.
func (w *news) renew(receivers int, last, next reception) {
	k, gap := float64(receivers), float64(next.at-last.at)
	w.sums.Gaps += k
	w.sums.GapSum += k * gap
	if gap > w.sums.GapMax {
		w.sums.GapMax = gap
	}
	w.age -= k * float64(next.born-last.born)
}

// forget stops following a receiver. It is called between steps.
func (w *news) forget(last reception) {
	w.informed--
	w.age = max(0, w.age-float64(w.since-last.born))
}

// take ends a step and returns its sums in seconds.
func (w *news) take(now tick) radio.Freshness {
	w.advance(now)
	s := w.sums
	w.sums = radio.Freshness{}
	return radio.Freshness{
		Gaps: s.Gaps, GapSum: seconds(s.GapSum), GapMax: seconds(s.GapMax),
		Watched: seconds(s.Watched), AgeSum: seconds(seconds(s.AgeSum)),
	}
}

// spread gives the receivers in the rows' got a new packet of q. Only those who
// fall behind or catch up are handled one by one.
func (q *queue) spread(next reception) {
	w, rows := &q.news, q.node.rows
	w.advance(next.at)
	var inStep, first int
	for r := range rows {
		got, current, behind := rows[r].got, rows[r].current[q.class], rows[r].behind[q.class]
		inStep += bits.OnesCount64(got & current)
		first += bits.OnesCount64(got &^ (current | behind))
		for set := got & behind; set != 0; set &= set - 1 {
			w.renew(1, w.older[64*r+bits.TrailingZeros64(set)], next)
		}
		for set := current &^ got; set != 0; set &= set - 1 {
			w.older[64*r+bits.TrailingZeros64(set)] = w.newest
		}
		rows[r].current[q.class], rows[r].behind[q.class] = got, (current|behind)&^got
	}
	if inStep > 0 {
		w.renew(inStep, w.newest, next)
	}
	w.inform(first, next)
	w.newest = next
}
