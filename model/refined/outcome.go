package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// outcome is what the model keeps of a cell, in forms that interpolate well.
type outcome struct {
	busy    float64 // channel busy ratio
	blocked float64 // −ln of the chance that the cell is silent for one airtime from a random moment
	class   [edca.Classes]classOutcome
}

type classOutcome struct {
	logService float64 // ln of the mean service time
	c2         float64 // its variance over its squared mean
	rivalry    float64 // −ln of the chance that no neighbour starts with a frame
	bunching   float64 // overlaps with a hidden vehicle that hears the cell, over those of independent senders
}

// blend sets o to a + t·(b − a).
func (o *outcome) blend(a, b *outcome, t float64) {
	mix := func(a, b float64) float64 { return a + t*(b-a) }
	o.busy, o.blocked = mix(a.busy, b.busy), mix(a.blocked, b.blocked)
	for m := range o.class {
		x, y := &a.class[m], &b.class[m]
		o.class[m] = classOutcome{mix(x.logService, y.logService), mix(x.c2, y.c2), mix(x.rivalry, y.rivalry), mix(x.bunching, y.bunching)}
	}
}

func (c *cell) outcome() (o outcome) {
	if len(c.queues) == 0 {
		return o
	}
	o.busy, o.blocked = c.occupancy()
	var follows [edca.Classes][edca.Classes]float64
	sent := 0.0
	for _, q := range c.queues {
		sent += q.throughput
		for _, other := range c.queues {
			follows[q.index][other.index] = q.perSend(other.startsWithinFrame)
		}
	}
	for _, q := range c.queues {
		overlaps := 0.0
		for _, other := range c.queues {
			overlaps += follows[q.index][other.index] + follows[other.index][q.index]*other.throughput/q.throughput
		}
		o.class[q.index] = classOutcome{
			logService: math.Log(q.service),
			c2:         q.variance() / (q.service * q.service),
			rivalry:    -math.Log(min(max(q.perSend(c.alone), 1e-9), 1)),
			bunching:   overlaps / (2 * c.params.Airtime * sent),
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
	return math.Pow(min(c.silent[z][k+1]/c.silent[z][k], 1), c.inStep) * math.Exp(-2*noticeTime*c.strayRate)
}

// startsWithinFrame is the chance that a queue like q, which has not started
// before boundary k and does not hear the frame that starts there, starts before
// that frame ends. A start at k itself counts half: it is seen from both sides.
func (q *queue) startsWithinFrame(z, k int) float64 {
	c, silent := q.cell, &q.silent[z]
	end := float64(k) + 0.5 + c.params.Airtime/c.params.Slot
	var still float64
	if whole := int(end); whole < c.slots {
		still = silent[whole] + (end-float64(whole))*(silent[whole+1]-silent[whole])
	} else {
		still = silent[c.slots] * math.Pow(min(q.silent[quiet][c.slots], 1), (end-float64(c.slots))/float64(c.slots))
	}
	return max((silent[k]+silent[k+1])/2-still, 0) / silent[k]
}

// occupancy returns the busy ratio, and −ln of the share of time at which the
// medium is idle and stays so for one airtime: E[(idle − T)⁺] / E[cycle].
func (c *cell) occupancy() (ratio, blocked float64) {
	airtime, slot := c.params.Airtime, c.params.Slot
	reached := func(z, k int) float64 { return c.silent[z][k] * c.unopposed[z][k] }
	// Beyond a cycle's last boundary, starts come at the quiet level's rate.
	rate := max(-math.Log(max(reached(quiet, c.slots), tiny))/c.at(quiet, c.slots-1), minRate)
	var periods, idle, clear float64
	for z := 1; z < c.levels; z++ {
		weight := c.queues[0].cycles[z] + tiny
		periods += weight
		for k := range c.slots {
			taken := weight * (reached(z, k) - reached(z, k+1))
			idle += taken * c.at(z, k)
			clear += taken * max(c.at(z, k)-airtime, 0)
		}
		rest, from := weight*reached(z, c.slots), c.at(z, c.slots-1)+slot/2
		idle += rest * (from + 1/rate)
		clear += rest * (max(from-airtime, 0) + math.Exp(-rate*max(airtime-from, 0))/rate)
	}
	all := idle + periods*c.busy
	return periods * c.busy / all, -math.Log(min(max(clear/all, 1e-9), 1))
}
