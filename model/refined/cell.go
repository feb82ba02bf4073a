package refined

import "github.com/crosstalk-sim/crosstalk/model/edca"

// Sizes of the discretization, which trade accuracy against time.
const (
	coarseRungs = 6
	fineRungs   = 18
	maxLevels   = fineRungs + 2 // with the quiet level, and one of padding
	countSlots  = 16            // boundaries followed in a cycle beyond the longest AIFS
	maxSlots    = edca.MaxAIFSN + countSlots
	maxCounters = 64 // a wider window is a dormant wait and then a draw from these
	maxRounds   = 200
	freeRounds  = 12 // later ones take ever smaller steps, which ends any oscillation
	tolerance   = 2e-3
)

// quiet is the level of a cycle that follows no busy period, but a cycle in
// which nobody started.
const quiet = 0

// bySlot holds a number for each slot boundary of a cycle, and one beyond them.
type bySlot [maxSlots + 1]float64

// cell is one vehicle among its neighbours, each of which is taken to be like
// it. It is watched in cycles: an idle time, and the busy period that ends it.
type cell struct {
	params    edca.Params
	neighbors float64
	deaf      float64  // the neighbours that do not hear a given other one
	queues    []*queue // of the classes in use, highest first
	slots     int      // boundaries in a cycle; as an index, "nobody started"
	levels    int
	next      [maxLevels][maxSlots]move // by level and the boundary taken
	channel
}

// solve finds the steady state of a vehicle with the given number of neighbours,
// if the share apart of their pairs do not hear each other.
func solve(p edca.Params, neighbors, apart float64) outcome {
	c := newCell(p, neighbors, apart)
	if len(c.queues) == 0 {
		return outcome{}
	}
	c.settle(10 * tolerance)

	// Fine ladders cost time, and only a crowded cell in which nearly all hear
	// each other is described well enough for them to matter.
	if busy, _ := c.occupancy(); busy < 0.3 || apart > 0.05 {
		return c.climb(c.ladder(c.queues, coarseRungs))
	}
	// The lowest class that is not saturated holds most packets and so sets the
	// ladder. Those above it forget faster, and get one of their own.
	slow := len(c.queues) - 1
	for slow > 0 && c.queues[slow].occupied > 0.9 {
		slow--
	}
	lower, upper := c.ladder(c.queues, fineRungs), c.ladder(c.queues[:slow], fineRungs)
	o := c.climb(lower)
	if slow > 0 {
		higher := c.climb(upper)
		copy(o.class[:c.queues[slow].index], higher.class[:])
	}
	return o
}

// newCell returns a cell of one level beside the quiet one: a plain mean field.
func newCell(p edca.Params, neighbors, apart float64) *cell {
	c := &cell{params: p, neighbors: neighbors, deaf: max(neighbors-1, 0) * apart, levels: 2}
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
	return c
}

// at is the time from the start of a cycle to its boundary k.
func (c *cell) at(level, k int) float64 {
	if level == quiet {
		return float64(k+1) * c.params.Slot
	}
	return c.params.SIFS + float64(k)*c.params.Slot
}

// settle lets the queues answer each other until nothing moves, or for maxRounds.
func (c *cell) settle(tolerance float64) {
	for _, q := range c.queues {
		q.share, q.trend = 1, 0
	}
	for round := range maxRounds {
		c.listen()
		for _, q := range c.queues {
			q.face()
		}
		change := 0.0
		for _, q := range c.queues {
			change = max(change, q.answer(min(1, freeRounds/float64(round+1))))
		}
		if change < tolerance {
			return
		}
	}
}
