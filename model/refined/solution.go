package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// solution is what the table keeps of a solved contention, in forms that interpolate well.
// A chance p is kept as its exponent, −ln p.
type solution struct {
	busy          float64 // This is the channel busy ratio.
	startExponent float64 // A medium found idle stays so for one airtime with this exponent.
	class         [edca.Classes]classSolution
}

type classSolution struct {
	logService        float64 // This is the logarithm of the mean service time.
	c2                float64 // This is the service time's variance over its squared mean.
	collisionExponent float64 // No neighbour starts together with a frame, with this exponent.

	// A hidden vehicle that hears the sender's neighbours defers to the same frames. So it
	// starts just before or after the sender this many times as often as an independent one.
	overlapBefore, overlapAfter float64
	// overlapLone is overlapBefore for the hidden frames that no neighbour starts together with.
	overlapLone float64
}

// blend sets o to a + t·(b − a).
func (o *solution) blend(a, b *solution, t float64) {
	mix := func(a, b float64) float64 { return a + t*(b-a) }
	o.busy, o.startExponent = mix(a.busy, b.busy), mix(a.startExponent, b.startExponent)
	for m := range o.class {
		c, x, y := &o.class[m], &a.class[m], &b.class[m]
		c.logService, c.c2 = mix(x.logService, y.logService), mix(x.c2, y.c2)
		c.collisionExponent = mix(x.collisionExponent, y.collisionExponent)
		c.overlapLone = mix(x.overlapLone, y.overlapLone)
		c.overlapBefore, c.overlapAfter = mix(x.overlapBefore, y.overlapBefore), mix(x.overlapAfter, y.overlapAfter)
	}
}

func (c *contention) solution() (o solution) {
	o.busy, o.startExponent = c.occupancy()
	load := 0.0
	for _, q := range c.queues {
		q.extrapolate()
		load += q.throughput * c.params.Airtime
	}
	var noCollision [maxLevels]bySlot
	for z := range c.levels {
		for k := range c.slots {
			noCollision[z][k] = c.noCollision(z, k)
		}
	}
	for _, q := range c.queues {
		class := &o.class[q.index]
		uncollided := q.perSend(func(z, k int) float64 { return noCollision[z][k] })
		class.logService, class.c2 = math.Log(q.service), q.variance()/(q.service*q.service)
		class.collisionExponent = -math.Log(min(max(uncollided, 1e-9), 1))
		for _, other := range c.queues {
			class.overlapBefore += other.perSend(q.startsWithinFrame) * other.throughput / q.throughput / load
			class.overlapLone += other.perSend(func(z, k int) float64 { return noCollision[z][k] * q.startsWithinFrame(z, k) }) * other.throughput / q.throughput / load
			// What follows a frame matters only if that frame has not collided already.
			follows := q.perSend(func(z, k int) float64 { return noCollision[z][k] * other.startsWithinFrame(z, k) })
			class.overlapAfter += follows / max(uncollided, tiny) / load
		}
	}
	return o
}

// perSend is the mean of a quantity over the level and boundary of the sends.
func (q *queue) perSend(quantity func(level, k int) float64) float64 {
	sum, sends := 0.0, tiny
	for z := range q.contention.levels {
		for k := q.first(z); k < q.contention.slots; k++ {
			mass := q.attempts[z][k] * q.wins(z, k)
			sum, sends = sum+mass*quantity(z, k), sends+mass
		}
	}
	return sum / sends
}

// noCollision is the chance that no neighbour starts at boundary k, once that is reached.
// An unsynchronized one collides if it starts within detectionTime before or after it.
func (c *contention) noCollision(z, k int) float64 {
	return math.Exp(-c.syncedStarts[z][k] - 2*detectionTime*c.unsyncedRate)
}

// startsWithinFrame is the chance that a queue like q, which has not started
// before boundary k and does not hear the frame that starts there, starts before
// that frame ends. A start at k itself counts half: it is seen from both sides.
func (q *queue) startsWithinFrame(z, k int) float64 {
	c, noAttempt := q.contention, &q.noAttempt[z]
	end := c.frameEnd(k)
	var still float64
	if whole := int(end); whole < c.slots {
		still = noAttempt[whole] + (end-float64(whole))*(noAttempt[whole+1]-noAttempt[whole])
	} else {
		still = noAttempt[c.slots] * q.beyond[k]
	}
	return max((noAttempt[k]+noAttempt[k+1])/2-still, 0) / noAttempt[k]
}

// frameEnd is where a frame that starts at boundary k ends, as an index of noAttempt.
func (c *contention) frameEnd(k int) float64 {
	return float64(k) + 0.5 + c.params.Airtime/c.params.Slot
}

// extrapolate continues noAttempt past a cycle's last boundary, at the rate of longIdle.
func (q *queue) extrapolate() {
	slots := float64(q.contention.slots)
	perSlot := math.Log(min(q.noAttempt[longIdle][q.contention.slots], 1)) / slots
	for k := range q.contention.slots {
		q.beyond[k] = math.Exp(perSlot * max(q.contention.frameEnd(k)-slots, 0))
	}
}

// occupancy returns the busy ratio, and −ln of the chance that a medium found
// idle stays so for one airtime: E[(idle − T)⁺] / E[idle].
func (c *contention) occupancy() (ratio, startExponent float64) {
	airtime := c.params.Airtime
	// Beyond a cycle's last boundary, frames start at the rate of the longIdle level.
	rate := max(-math.Log(max(c.reached(longIdle, c.slots), tiny))/c.at(longIdle, c.slots-1), minRate)
	var periods, idle, lasting float64
	for z := 1; z < c.levels; z++ {
		weight := c.queues[0].cycles[z] + tiny
		periods += weight
		for k := range c.slots {
			taken := weight * max(c.reached(z, k)-c.reached(z, k+1), 0)
			idle += taken * c.at(z, k)
			lasting += taken * max(c.at(z, k)-airtime, 0)
		}
		rest, from := weight*c.reached(z, c.slots), c.at(z, c.slots-1)+c.params.Slot/2
		idle += rest * (from + 1/rate)
		lasting += rest * (max(from-airtime, 0) + math.Exp(-rate*max(airtime-from, 0))/rate)
	}
	return periods * c.onAir / (idle + periods*c.busy), -math.Log(min(max(lasting/max(idle, tiny), 1e-9), 1))
}
