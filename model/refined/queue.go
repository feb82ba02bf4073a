package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

const (
	tiny = 1e-100 // stands in for 0 in a divisor or a logarithm
	// minRate is as good as no load, and keeps an empty queue's visits finite.
	minRate = 1e-6
	// maxService stands for a class that is shut out, s.
	maxService = 1e4
)

// queue is one class of the cell's vehicle: a Markov chain over the level, the
// backoff counter and whether it holds a packet. Its masses are per attempt,
// which is a send or an internal collision.
type queue struct {
	cell     *cell
	index    int // of the class
	class    edca.Class
	rate     float64
	counters int
	// By boundary, for the quiet level and for all others: the chance that no
	// packet has arrived by then, and how long the first has been there.
	none, held [2]bySlot

	// What the other queues see.
	silent     [maxLevels]bySlot // it has not attempted before boundary k
	throughput float64           // frames per s

	// What it faces.
	open [maxLevels]bySlot // nobody else has started before boundary k

	// Carried from one round to the next.
	after        byLevel // the level that follows an attempt
	internal     float64 // share of the attempts that lose to a higher class
	occupied     float64 // chance that a send leaves a packet behind
	service      float64 // mean, s
	tick         float64 // mean time from one count to the next, s
	share, trend float64 // the damping, and the last change of ln(service)

	// The chain's visits at the starts of cycles.
	empty, holding []byLevel // by counter
	cycles         byLevel   // in any state
	attempts       [maxLevels]bySlot
	beyond         bySlot // it stays silent from the last boundary to the end of a frame begun at k
	waiting        loop   // of a packet whose counter does not move
}

func newQueue(c *cell, m int) *queue {
	class := c.params.Class[m]
	q := &queue{cell: c, index: m, class: class, rate: max(class.Rate, minRate), counters: min(class.CWMin+1, maxCounters)}
	q.empty, q.holding = make([]byLevel, q.counters), make([]byLevel, q.counters)
	q.after[1], q.service, q.tick = 1, c.params.Airtime, c.params.Slot
	for z := range 2 {
		q.silent[z][0] = 1
		for k := range c.slots {
			q.none[z][k], q.held[z][k] = q.arrival(c.at(z, k))
			q.silent[z][k+1] = 1
			if k >= q.first(z) {
				q.silent[z][k+1] = max(q.none[z][k], tiny)
			}
		}
	}
	return q
}

// first is the boundary at which the class first counts or sends.
func (q *queue) first(level int) int {
	if level == quiet {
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

// face takes in the neighbours and the vehicle's other classes.
func (q *queue) face() {
	c := q.cell
	for z := range c.levels {
		q.open[z] = c.unopposed[z]
		for _, other := range c.queues {
			if other != q {
				for k := range c.slots + 1 {
					q.open[z][k] *= other.silent[z][k]
				}
			}
		}
	}
}

// dormant is the mean number of counts that a draw takes beyond those followed,
// after a send and after an internal collision, which doubles the window.
func (q *queue) dormant() (afterSend, afterLoss float64) {
	reach, window := 1.0, 0.0
	for j := 1; j < q.class.Doublings(); j++ {
		window += reach * (1 - q.internal) * float64(q.class.Window(j))
		reach *= q.internal
	}
	window += reach * float64(q.class.CWMax+1)
	return float64(q.class.CWMin+1-q.counters) / 2, (window - float64(q.counters)) / 2
}

// answer follows the chain from one attempt to the next, moves what the others
// see towards the outcome, and returns how far it was from there. The share of
// the way shrinks whenever the service time turns round, and grows up to most.
func (q *queue) answer(most float64) float64 {
	afterSend, afterLoss := q.dormant()
	emptied := (1 - q.internal) * (1 - q.occupied)
	asleep, heldAsleep := q.arrival(afterSend * q.tick)
	q.attempts = [maxLevels]bySlot{}
	for z, share := range q.after {
		for counter := range q.counters {
			q.empty[counter][z] = share * emptied * asleep / float64(q.counters)
			q.holding[counter][z] = share * (1 - emptied*asleep) / float64(q.counters)
		}
	}
	wait, drawn := q.followEmpty()
	q.prepareWaiting()
	wait += q.followHolding(q.holding, &q.attempts)
	heldCounts := q.internal*afterLoss + ((1-q.internal)*q.occupied+drawn)*afterSend
	wait += heldCounts*q.tick + emptied*heldAsleep
	q.countCycles(heldCounts + emptied*afterSend)
	q.sumAttempts()

	service := min((wait+q.cell.params.Airtime)/max(1-q.internal, tiny), maxService)
	trend := math.Log(service / q.service)
	if trend*q.trend < 0 {
		q.share = max(q.share*0.6, 0.02)
	} else {
		q.share = min(q.share*1.2, most)
	}
	q.trend = trend
	q.service *= math.Exp(q.share * trend)
	q.occupied = occupied(q.rate, q.service)
	q.throughput = q.occupied / q.service
	return max(math.Abs(trend), q.publish())
}

// countCycles sums the visits, adds those spent on dormant counts, and measures
// the time that a count takes: a slot, and what the starts of others cost.
func (q *queue) countCycles(dormant float64) {
	c := q.cell
	q.cycles = byLevel{}
	counts, frozen := tiny, 0.0
	for z := range c.levels {
		for counter := range q.counters {
			q.cycles[z] += q.empty[counter][z] + q.holding[counter][z]
		}
		open := &q.open[z]
		for k := range c.slots {
			lost := c.at(z, k)
			if k >= q.first(z) {
				counts += q.cycles[z] * open[k]
				lost = c.params.AIFS(q.index) - c.params.Slot
			}
			frozen += q.cycles[z] * max(open[k]-open[k+1], 0) * (lost + c.busy)
		}
	}
	q.tick = min(c.params.Slot+frozen/counts, maxService)
	for z := range c.levels {
		q.cycles[z] *= 1 + dormant/counts
	}
}

// sumAttempts finds the level after an attempt and the internal collisions.
func (q *queue) sumAttempts() {
	c := q.cell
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
	for _, other := range q.cell.queues {
		if other.index < q.index {
			chance *= other.silent[level][k+1] / other.silent[level][k]
		}
	}
	return chance
}

// publish moves silent towards what the visits imply: a queue has attempted by
// boundary k if its counter is at most k − AIFSN and it had or got a packet. It
// returns the mean change of that chance, as a share of itself.
func (q *queue) publish() float64 {
	c := q.cell
	change, size := 0.0, tiny
	for z := range c.levels {
		if q.cycles[z] < tiny {
			continue
		}
		var holding, empty float64
		for k := q.first(z); k < c.slots; k++ {
			if counter := k - q.first(z); counter < q.counters {
				holding += q.holding[counter][z] / q.cycles[z]
				empty += q.empty[counter][z] / q.cycles[z]
			}
			silent := &q.silent[z][k+1]
			step := max(1-holding-empty*(1-q.none[min(z, 1)][k]), 1e-12) - *silent
			*silent += q.share * step
			weight := q.cycles[z] * q.open[z][k]
			change, size = change+weight*math.Abs(step), size+weight*(1-*silent)
		}
	}
	return change / size
}
