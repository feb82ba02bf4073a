package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

const (
	tiny = 1e-100 // It stands in for 0 in a divisor or a logarithm.
	// minRate is as good as no load, and keeps an empty queue's visits finite.
	minRate = 1e-6
	// maxService is the service time, in s, of a class that never gets the channel.
	maxService = 1e4
)

// queue is one access category of the vehicle. It is a Markov chain over the congestion
// level, the backoff counter and whether it holds a packet. Visits are counted per
// attempt, and an attempt is either a send or an internal collision.
type queue struct {
	contention *contention
	index      int // This is the number of the class.
	class      edca.Class
	rate       float64
	counters   int
	// none is the chance that no packet has arrived by a boundary, and held is how long the
	// first one has waited by then. Row 0 is for longIdle, and row 1 for all other levels.
	none, held [2]bySlot

	// The other queues read these.
	noAttempt    [maxLevels]bySlot // This is the chance that it has not attempted before boundary k.
	throughput   float64           // It sends this many frames a second.
	noOtherStart [maxLevels]bySlot // This is the chance that nobody else has started before k.

	// These are carried from one round to the next.
	after          byLevel // This is the distribution of the level after an attempt.
	internal       float64 // This share of the attempts loses to a higher class.
	occupied       float64 // This is the chance that a send leaves a packet behind.
	service        float64 // This is the mean service time in s.
	countTime      float64 // This is the mean time that the counter takes to fall by one, in s.
	damping, trend float64 // These are the step size and the last change of ln(service).

	// These are the chain's visits, counted at the starts of cycles.
	empty, backlogged []byLevel // They are indexed by the counter.
	cycles            byLevel   // This is their sum.
	attempts          [maxLevels]bySlot
	beyond            bySlot   // This is the chance of no attempt from the last boundary to frameEnd(k).
	waiting           selfLoop // These are the cycles in which a packet's counter does not move.
}

func newQueue(c *contention, m int) *queue {
	class := c.params.Class[m]
	q := &queue{contention: c, index: m, class: class, rate: max(class.Rate, minRate), counters: min(class.CWMin+1, maxCounters)}
	q.empty, q.backlogged = make([]byLevel, q.counters), make([]byLevel, q.counters)
	q.after[1], q.service, q.countTime = 1, c.params.Airtime, c.params.Slot
	for z := range 2 {
		q.noAttempt[z][0] = 1
		for k := range c.slots {
			q.none[z][k], q.held[z][k] = q.arrival(c.at(z, k))
			q.noAttempt[z][k+1] = 1
			if k >= q.first(z) {
				q.noAttempt[z][k+1] = max(q.none[z][k], tiny)
			}
		}
	}
	return q
}

// first is the boundary at which the class first counts or sends.
func (q *queue) first(level int) int {
	if level == longIdle {
		return 0
	}
	return q.class.AIFSN
}

// arrival returns the chance that no packet arrives within t, and the mean time
// for which the first has then been there: t − (1 − e^−λt)/λ.
func (q *queue) arrival(t float64) (none, held float64) {
	x := q.rate * t
	if x < 1e-4 {
		return math.Exp(-x), t * x / 2
	}
	return math.Exp(-x), t + math.Expm1(-x)/q.rate
}

// updateOthers combines the starts of the neighbours and of the vehicle's other classes.
func (q *queue) updateOthers() {
	c := q.contention
	for z := range c.levels {
		q.noOtherStart[z] = c.noNeighborStart[z]
		for _, other := range c.queues {
			if other != q {
				for k := range c.slots + 1 {
					q.noOtherStart[z][k] *= other.noAttempt[z][k]
				}
			}
		}
	}
}

// excessCounts is the mean number of counts that a draw takes beyond the maxCounters that are
// followed: after a send, and after an internal collision, which doubles the window.
func (q *queue) excessCounts() (afterSend, afterLoss float64) {
	reach, window := 1.0, 0.0
	for j := 1; j < q.class.Doublings(); j++ {
		window += reach * (1 - q.internal) * float64(q.class.Window(j))
		reach *= q.internal
	}
	window += reach * float64(q.class.CWMax+1)
	return float64(q.class.CWMin+1-q.counters) / 2, (window - float64(q.counters)) / 2
}

// update follows the chain from one attempt to the next, moves the queue's values part of
// the way to the result, and returns how far they were from it. That part shrinks whenever
// the service time changes direction, and otherwise grows up to maxDamping.
func (q *queue) update(maxDamping float64) float64 {
	afterSend, afterLoss := q.excessCounts()
	emptied := (1 - q.internal) * (1 - q.occupied)
	noneInExcess, heldInExcess := q.arrival(afterSend * q.countTime)
	q.attempts = [maxLevels]bySlot{}
	for z, share := range q.after {
		for counter := range q.counters {
			q.empty[counter][z] = share * emptied * noneInExcess / float64(q.counters)
			q.backlogged[counter][z] = share * (1 - emptied*noneInExcess) / float64(q.counters)
		}
	}
	wait, drawn := q.followEmpty()
	q.prepareWaiting()
	wait += q.followBacklogged(q.backlogged, &q.attempts)
	heldCounts := q.internal*afterLoss + ((1-q.internal)*q.occupied+drawn)*afterSend
	wait += heldCounts*q.countTime + emptied*heldInExcess
	q.countCycles(heldCounts + emptied*afterSend)
	q.sumAttempts()

	service := min((wait+q.contention.params.Airtime)/max(1-q.internal, tiny), maxService)
	trend := math.Log(service / q.service)
	if trend*q.trend < 0 {
		q.damping = max(q.damping*0.6, 0.02)
	} else {
		q.damping = min(q.damping*1.2, maxDamping)
	}
	q.trend = trend
	q.service *= math.Exp(q.damping * trend)
	q.occupied = occupied(q.rate, q.service)
	q.throughput = q.occupied / q.service
	return max(math.Abs(trend), q.updateNoAttempt())
}

// countCycles sums the visits and adds those spent on excess counts. It also measures the
// time that a count takes: one slot, and the time frozen by the frames of others.
func (q *queue) countCycles(excess float64) {
	c := q.contention
	q.cycles = byLevel{}
	counts, frozen := tiny, 0.0
	for z := range c.levels {
		for counter := range q.counters {
			q.cycles[z] += q.empty[counter][z] + q.backlogged[counter][z]
		}
		noOtherStart := &q.noOtherStart[z]
		for k := range c.slots {
			lost := c.at(z, k)
			if k >= q.first(z) {
				counts += q.cycles[z] * noOtherStart[k]
				lost = c.params.AIFS(q.index) - c.params.Slot
			}
			frozen += q.cycles[z] * max(noOtherStart[k]-noOtherStart[k+1], 0) * (lost + c.busy)
		}
	}
	q.countTime = min(c.params.Slot+frozen/counts, maxService)
	for z := range c.levels {
		q.cycles[z] *= 1 + excess/counts
	}
}

// sumAttempts finds the level after an attempt and the internal collisions.
func (q *queue) sumAttempts() {
	c := q.contention
	var after byLevel
	lost := 0.0
	for z := range c.levels {
		for k := q.first(z); k < c.slots; k++ {
			after.add(c.next[z][k], q.attempts[z][k])
			lost += q.attempts[z][k] * (1 - q.wins(z, k))
		}
	}
	if all := after.sum(); all > tiny {
		for z := range after {
			q.after[z] = after[z] / all
		}
		q.internal = min(max(lost/all, 0), 1-1e-9)
	}
}

// wins is the chance that no higher class of the vehicle attempts at boundary k.
func (q *queue) wins(level, k int) float64 {
	chance := 1.0
	for _, other := range q.contention.queues {
		if other.index < q.index {
			chance *= other.noAttempt[level][k+1] / other.noAttempt[level][k]
		}
	}
	return chance
}

// updateNoAttempt moves noAttempt towards what the visits imply. A queue has attempted by
// boundary k if its counter is at most k − AIFSN and it had or got a packet. The result
// is the mean relative change of that chance.
func (q *queue) updateNoAttempt() float64 {
	c := q.contention
	change, size := 0.0, tiny
	for z := range c.levels {
		if q.cycles[z] < tiny {
			continue
		}
		var backlogged, empty float64
		for k := q.first(z); k < c.slots; k++ {
			if counter := k - q.first(z); counter < q.counters {
				backlogged += q.backlogged[counter][z] / q.cycles[z]
				empty += q.empty[counter][z] / q.cycles[z]
			}
			noAttempt := &q.noAttempt[z][k+1]
			step := max(1-backlogged-empty*(1-q.none[min(z, 1)][k]), 1e-12) - *noAttempt
			*noAttempt += q.damping * step
			weight := q.cycles[z] * q.noOtherStart[z][k]
			change, size = change+weight*math.Abs(step), size+weight*(1-*noAttempt)
		}
	}
	return change / size
}
