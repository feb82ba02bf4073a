package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// Sizes of the discretization. Raising any of them changes results little.
const (
	maxLevels   = 12 // of congestion, with the quiet level and one of padding
	countSlots  = 16 // boundaries followed in one cycle beyond the longest AIFS
	maxSlots    = edca.MaxAIFSN + countSlots
	maxCounters = 64 // a wider window is a dormant wait and then a draw from these
	maxRounds   = 300
	tolerance   = 1e-3
)

// noticeTime is how long a radio takes to notice a frame, in s: ns-3's preamble
// detection time.
const noticeTime = 4e-6

// quiet is the level of a cycle that follows no busy period, but a cycle in
// which nobody started.
const quiet = 0

// bySlot holds a number for each slot boundary of a cycle, and one beyond them.
type bySlot [maxSlots + 1]float64

// move is where a cycle leads: to level, or with chance up to the next above.
type move struct {
	level int
	up    float64
}

// cell is one vehicle among its neighbours, watched from the end of one busy
// period to the end of the next. Each neighbour is taken to be like the vehicle.
type cell struct {
	params edca.Params
	// The neighbours are in step if they heard the last frame, and else astray.
	inStep, astray float64

	queues []*queue // of the classes in use, highest first
	slots  int      // boundaries in a cycle; as an index, "nobody started"
	levels int
	next   [maxLevels][maxSlots + 1]move // by level and the boundary taken

	strayRate  float64           // busy periods that those astray start, per s
	busy       float64           // mean length of a busy period, s
	busySpread float64           // its mean square over its squared mean
	silent     [maxLevels]bySlot // one vehicle has not started before boundary k
	unopposed  [maxLevels]bySlot // no neighbour has
}

// solveCell finds the steady state of a vehicle with the given number of
// neighbours, of which the share apart do not hear a given other one.
func solveCell(p edca.Params, neighbors, apart float64) *cell {
	c := &cell{params: p, astray: max(neighbors-1, 0) * apart, levels: 2}
	c.inStep = neighbors - c.astray
	for _, class := range p.Class {
		if class.Rate > 0 {
			c.slots = max(c.slots, class.AIFSN+countSlots)
		}
	}
	for m, class := range p.Class {
		if class.Rate > 0 {
			c.queues = append(c.queues, newQueue(c, m))
		}
	}
	for z := range c.levels {
		for k := range c.slots {
			c.next[z][k] = move{level: 1}
		}
	}
	c.settle(10 * tolerance)
	c.splitLevels()
	c.settle(tolerance)
	return c
}

// at is the time from the start of a cycle to its boundary k.
func (c *cell) at(level, k int) float64 {
	if level == quiet {
		return float64(k+1) * c.params.Slot
	}
	return c.params.SIFS + float64(k)*c.params.Slot
}

// settle lets the queues answer each other until nothing moves. A queue takes a
// smaller share of its answer whenever its service time turns round.
func (c *cell) settle(tolerance float64) {
	for _, q := range c.queues {
		q.share, q.trend = 1, 0
	}
	for range maxRounds {
		c.listen()
		change := 0.0
		for _, q := range c.queues {
			q.face()
		}
		for _, q := range c.queues {
			change = max(change, q.answer())
		}
		if change < tolerance {
			break
		}
	}
}

// listen derives the channel from the queues. Those astray start as a Poisson
// stream of rate r, also during a frame, so a busy period is that of M/D/∞:
//
//	E[B] = (e^a − 1)/r,  Var[B] = (e^2a − 1 − 2a·e^a)/r²,  a = r·T
func (c *cell) listen() {
	sent := 0.0
	for _, q := range c.queues {
		sent += q.throughput
	}
	c.strayRate = c.astray * sent
	a := min(c.strayRate*c.params.Airtime, 30)
	c.busy, c.busySpread = c.params.Airtime, 1
	if a > 1e-4 {
		grown := math.Expm1(a)
		c.busy *= grown / a
		c.busySpread += (math.Expm1(2*a) - 2*a*(1+grown)) / (grown * grown)
	}
	for z := range c.levels {
		c.silent[z][0], c.unopposed[z][0] = 1, 1
		for k := 1; k <= c.slots; k++ {
			silent := 1.0
			for _, q := range c.queues {
				silent *= q.silent[z][k]
			}
			c.silent[z][k] = silent
			stray := c.strayRate * max(c.at(z, k)-noticeTime, 0)
			c.unopposed[z][k] = math.Exp(c.inStep*math.Log(max(silent, tiny)) - stray)
		}
	}
}

// splitLevels replaces the single level of a plain mean field with a ladder. A
// level stands for the busy periods z whose packets are still waiting. A cycle
// that ends at boundary k keeps a share of them and adds one:
//
//	z′ = 1 + z·keep(k)
func (c *cell) splitLevels() {
	keep, meanKeep := c.keep(), 0.0
	for k := range c.slots {
		meanKeep += keep[k] * (c.silent[1][k]*c.unopposed[1][k] - c.silent[1][k+1]*c.unopposed[1][k+1])
	}
	// The rungs rise by equal factors from 1 to several times the mean of z.
	const reach = 6
	top := reach / max(1-meanKeep, 1e-3)
	c.levels = maxLevels - 1
	factor := math.Pow(top, 1/float64(c.levels-2))
	rungs := byLevel{1: 1}
	for z := 2; z < c.levels; z++ {
		rungs[z] = rungs[z-1] * factor
	}
	for z := range c.levels {
		for k := range c.slots {
			next, level := 1+rungs[z]*keep[k], 1
			for level < c.levels-2 && rungs[level+1] <= next {
				level++
			}
			c.next[z][k] = move{level, min((next-rungs[level])/(rungs[level+1]-rungs[level]), 1)}
		}
	}
	for _, q := range c.queues {
		for z := 2; z < c.levels; z++ {
			q.silent[z] = q.silent[1]
		}
	}
}

// keep is the share of the waiting packets that outlast boundary k. A class
// counts as far as its queues are empty, since a full one cannot fill further.
func (c *cell) keep() (keep bySlot) {
	all := tiny
	for _, q := range c.queues {
		weight := (1 - q.occupied) / max(q.cycles[1], tiny)
		for counter := range q.counters {
			waiting := weight * q.holding[counter][1]
			all += waiting
			for k := range min(q.first(1)+counter, c.slots) {
				keep[k] += waiting
			}
		}
	}
	for k := range keep {
		keep[k] /= all
	}
	return keep
}
