package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// outcome is what the model keeps of a cell, in forms that interpolate well.
type outcome struct {
	busy     float64 // channel busy ratio
	restless float64 // −ln of the chance that a medium found idle stays so for one airtime
	class    [edca.Classes]classOutcome
}

type classOutcome struct {
	logService float64 // ln of the mean service time
	c2         float64 // its variance over its squared mean
	rivalry    float64 // −ln of the chance that no neighbour starts with a frame

	// A hidden vehicle that hears the rest of the cell defers to the same frames
	// as the sender. It overlaps the sender this many times as often as an
	// independent one would, by starting before it or after it.
	before, after float64
}

// blend sets o to a + t·(b − a).
func (o *outcome) blend(a, b *outcome, t float64) {
	mix := func(a, b float64) float64 { return a + t*(b-a) }
	o.busy, o.restless = mix(a.busy, b.busy), mix(a.restless, b.restless)
	for m := range o.class {
		c, x, y := &o.class[m], &a.class[m], &b.class[m]
		c.logService, c.c2, c.rivalry = mix(x.logService, y.logService), mix(x.c2, y.c2), mix(x.rivalry, y.rivalry)
		c.before, c.after = mix(x.before, y.before), mix(x.after, y.after)
	}
}

func (c *cell) outcome() (o outcome) {
	o.busy, o.restless = c.occupancy()
	load := 0.0
	for _, q := range c.queues {
		q.lookBeyond()
		load += q.throughput * c.params.Airtime
	}
	var alone [maxLevels]bySlot
	for z := range c.levels {
		for k := range c.slots {
			alone[z][k] = c.alone(z, k)
		}
	}
	for _, q := range c.queues {
		class := &o.class[q.index]
		unrivalled := q.perSend(func(z, k int) float64 { return alone[z][k] })
		class.logService, class.c2 = math.Log(q.service), q.variance()/(q.service*q.service)
		class.rivalry = -math.Log(min(max(unrivalled, 1e-9), 1))
		for _, other := range c.queues {
			class.before += other.perSend(q.startsWithinFrame) * other.throughput / q.throughput / load
			// Only for a frame that had no rival does it matter what follows.
			follows := q.perSend(func(z, k int) float64 { return alone[z][k] * other.startsWithinFrame(z, k) })
			class.after += follows / max(unrivalled, tiny) / load
		}
	}
	return o
}

// perSend is the mean of a quantity over the level and boundary of the sends.
func (q *queue) perSend(quantity func(level, k int) float64) float64 {
	sum, sends := 0.0, tiny
	for z := range q.cell.levels {
		for k := q.first(z); k < q.cell.slots; k++ {
			mass := q.attempts[z][k] * q.wins(z, k)
			sum, sends = sum+mass*quantity(z, k), sends+mass
		}
	}
	return sum / sends
}

// alone is the chance that no neighbour starts at a boundary that was reached.
// One astray must start within noticeTime, before or after, to collide.
func (c *cell) alone(z, k int) float64 {
	return math.Exp(-c.rivals[z][k] - 2*noticeTime*c.strayRate)
}

// startsWithinFrame is the chance that a queue like q, which has not started
// before boundary k and does not hear the frame that starts there, starts before
// that frame ends. A start at k itself counts half: it is seen from both sides.
func (q *queue) startsWithinFrame(z, k int) float64 {
	c, silent := q.cell, &q.silent[z]
	end := c.frameEnd(k)
	var still float64
	if whole := int(end); whole < c.slots {
		still = silent[whole] + (end-float64(whole))*(silent[whole+1]-silent[whole])
	} else {
		still = silent[c.slots] * q.beyond[k]
	}
	return max((silent[k]+silent[k+1])/2-still, 0) / silent[k]
}

// frameEnd is where a frame that starts at boundary k ends, as an index of silent.
func (c *cell) frameEnd(k int) float64 { return float64(k) + 0.5 + c.params.Airtime/c.params.Slot }

// lookBeyond continues silent past a cycle's last boundary at the quiet level's rate.
func (q *queue) lookBeyond() {
	slots := float64(q.cell.slots)
	perSlot := math.Log(min(q.silent[quiet][q.cell.slots], 1)) / slots
	for k := range q.cell.slots {
		q.beyond[k] = math.Exp(perSlot * max(q.cell.frameEnd(k)-slots, 0))
	}
}

// occupancy returns the busy ratio, and −ln of the chance that a medium found
// idle stays so for one airtime: E[(idle − T)⁺] / E[idle].
func (c *cell) occupancy() (ratio, restless float64) {
	airtime := c.params.Airtime
	// Beyond a cycle's last boundary, starts come at the quiet level's rate.
	rate := max(-math.Log(max(c.reached(quiet, c.slots), tiny))/c.at(quiet, c.slots-1), minRate)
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
